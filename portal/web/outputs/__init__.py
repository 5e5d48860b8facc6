"""Pages of papers, email, calendars and lists of what to do."""
