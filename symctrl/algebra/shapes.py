"""Scalars and matrices: telling them apart, and taking one for the other."""

from typing import Any

import sympy as sp


def is_matrix(value: Any) -> bool:
    return isinstance(value, sp.MatrixBase)


def is_scalar(value: Any) -> bool:
    """To sympy, an immutable matrix is an `Expr` too."""
    return isinstance(value, sp.Expr) and not is_matrix(value)


def describe(value: Any) -> str:
    return f"a {value.rows} by {value.cols} matrix" if is_matrix(value) else "a scalar"


def scalar_if_single(matrix: sp.MatrixBase) -> Any:
    """Results are scalars where they have one entry, though the calculation takes them as matrices."""
    return matrix[0, 0] if matrix.shape == (1, 1) else sp.ImmutableMatrix(matrix)


def as_matrix(value: Any) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(value if isinstance(value, sp.MatrixBase) else [[value]])
