"""State feedback, observers and their optimal forms."""

TOPIC = "State-space design"
NAMES = ("place", "observer", "output_feedback", "compensator", "lqr", "kalman_filter")
