"""Papers, and the letters that are issued of them."""
