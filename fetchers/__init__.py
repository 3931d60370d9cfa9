"""From a feed's bytes to checked observations."""
