"""Models, and the ways between them."""

TOPIC = "Models"
NAMES = (
    "transfer_function",
    "realize",
    "change_basis",
    "similarity",
    "poles_zeros",
    "linearize",
    "discretize",
    "feedback",
    "block_diagram",
)
