"""Profiles and organizations from what people type or save, and back."""
