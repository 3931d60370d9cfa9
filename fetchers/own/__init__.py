"""Reads anybody's table as a source. The entry point is `table.read`."""
