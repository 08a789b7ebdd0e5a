"""Stability tests."""
