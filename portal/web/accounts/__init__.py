"""Pages for signing in, and for the accounts of others."""
