"""Translations, templates, and the wording of fields."""
