"""One disease that tests can find: the paper's method, the refined one, and their simulation."""
