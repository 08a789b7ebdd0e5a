"""Linear algebra."""

TOPIC = "Linear algebra"
NAMES = ("charpoly", "eigen", "jordan", "resolvent")
