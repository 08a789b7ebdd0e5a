"""Exact mathematics, with no steps and no printing."""
