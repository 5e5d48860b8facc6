"""Pages of rounds, theses, registrations and marks."""
