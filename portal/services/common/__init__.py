"""What every service stands on: access rules, transactions, errors, the audit trail, notices and the clock."""
