"""Jinja templates, static files and the translation catalogue."""
