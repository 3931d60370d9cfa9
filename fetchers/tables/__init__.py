"""One reader for tables as people save them."""
