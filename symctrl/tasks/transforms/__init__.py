"""Laplace and Z transforms."""

TOPIC = "Transforms"
NAMES = ("partial_fractions", "inverse_laplace", "inverse_z")
