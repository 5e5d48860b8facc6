"""Pages of the agenda, time away and absences."""
