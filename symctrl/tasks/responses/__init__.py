"""Transition matrices and responses."""

TOPIC = "Responses"
NAMES = ("expm", "matrix_power", "response", "weighting", "step_info", "transition_matrix", "floquet")
