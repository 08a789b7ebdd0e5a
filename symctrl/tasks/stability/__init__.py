"""Stability tests."""

TOPIC = "Stability"
NAMES = ("routh",)
