"""One module decides each kind of advice: for a wave, with steps, or under a limit on sick days."""
