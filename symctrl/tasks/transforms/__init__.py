"""Laplace and Z transforms."""

TOPIC = "Transforms"
NAMES = (
    "partial_fractions",
    "laplace",
    "inverse_laplace",
    "z_transform",
    "inverse_z",
    "initial_value",
    "final_value",
    "convolve",
    "solve_ode",
    "solve_difference",
)
