"""Models, and the ways between them."""

TOPIC = "Models"
NAMES = ("transfer_function", "realize")
