"""Laplace and Z transforms."""
