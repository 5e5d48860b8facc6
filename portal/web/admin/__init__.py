"""The portal's health, and personal data."""
