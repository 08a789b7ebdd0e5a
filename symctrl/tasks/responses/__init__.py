"""Transition matrices and responses."""
