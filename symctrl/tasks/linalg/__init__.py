"""Linear algebra."""

TOPIC = "Linear algebra"
NAMES = (
    "evaluate",
    "det",
    "inverse",
    "solve_linear",
    "rank",
    "gram_schmidt",
    "lu",
    "cholesky",
    "spectral",
    "svd",
    "pinv",
    "norm",
    "definiteness",
    "charpoly",
    "eigen",
    "jordan",
    "matrix_function",
    "resolvent",
)
