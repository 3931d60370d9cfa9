"""The paper's results beside ours, and both methods beside the simulation."""
