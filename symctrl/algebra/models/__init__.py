"""Models: transfer matrices, canonical forms, linearization."""
