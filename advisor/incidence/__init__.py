"""Keeps the sources' figures up to date, and finds the figure for a place and day."""
