"""Stability tests."""

TOPIC = "Stability"
NAMES = ("routh", "jury", "stability", "lyapunov", "lyapunov_function")
