"""A hand calculation, judged line by line against the checkpoints of its task."""
