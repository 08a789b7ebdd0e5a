"""Marks a statement by what its left side names: a checkpoint, a new name, or a formula."""
