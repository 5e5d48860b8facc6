"""The documents that users upload: what kind each is, and its bytes in the data folder."""
