"""A service in a folder of its own, with weeks of advice behind it."""
