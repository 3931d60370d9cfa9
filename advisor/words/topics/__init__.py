"""Each module decides what to say on one topic. The words themselves are in templates/sentences."""
