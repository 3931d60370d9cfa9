"""What is asked for outside the schedule."""
