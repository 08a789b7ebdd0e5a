"""The tasks, and the frame in which they are declared and run."""
