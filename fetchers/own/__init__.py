"""Anybody's table as a source. `table.read` is the way in."""
