"""The mathematics: numbers in, frozen dataclasses out."""
