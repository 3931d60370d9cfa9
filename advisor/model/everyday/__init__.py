"""Everyday respiratory illness: its diseases, spread and outlook, the steps against it, and its simulation."""
