"""Turns a source's bytes into checked observations.

`feeds` reads the publishers' files, `own` reads anybody's table, and `tables` reads cells. The other modules serve all
three.
"""
