"""Pages that every kind of plan has for its rules and closed times."""
