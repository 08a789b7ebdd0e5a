"""What inputs can reach and outputs can see."""

TOPIC = "Structure"
NAMES = (
    "controllability",
    "observability",
    "reconstruct",
    "gramian",
    "steer",
    "kalman_decomposition",
    "minimal",
    "balance",
)
