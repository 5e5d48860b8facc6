"""What every service stands on: access, transactions, errors, the audit trail, notices and the clock."""
