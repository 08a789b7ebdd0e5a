"""Marks a statement as it is most plainly read."""
