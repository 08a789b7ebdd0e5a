"""Models: transfer and transition matrices, canonical forms, block diagrams, equilibria and linearization."""
