"""The made-up faculty of `sidang demo`."""
