"""Signals and their transforms."""
