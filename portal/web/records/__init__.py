"""Pages of the registers and the settings."""
