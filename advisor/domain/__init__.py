"""Plain values that all parts share: an organization, its slot, a figure, an advice and an overview."""
