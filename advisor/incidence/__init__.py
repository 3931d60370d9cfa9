"""Keeping sources fresh, and which figure counts for whom on which day."""
