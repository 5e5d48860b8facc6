"""Pages of semesters, wishes, single meetings and scenarios."""
