"""Composing a message, and sending it."""
