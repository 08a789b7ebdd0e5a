"""Matrices: elimination, eigenvectors, functions of a matrix."""
