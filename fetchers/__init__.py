"""From a source's bytes to checked observations.

`feeds` has the publishers' files, `own` anybody's table, and `tables` reads cells. The modules here serve them all.
"""
