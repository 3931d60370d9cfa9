"""The mathematical model. It takes numbers, returns frozen dataclasses, and does no I/O."""
