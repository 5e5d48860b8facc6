"""What the faculty does. `docs/developers/architecture.md` has the order of these packages."""
