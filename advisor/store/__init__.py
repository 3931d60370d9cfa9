"""The database: its tables, and all queries."""
