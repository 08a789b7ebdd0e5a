"""Results are scalars where they have one entry, though the calculation takes them as matrices."""

from typing import Any

import sympy as sp


def scalar_if_single(matrix: sp.MatrixBase) -> Any:
    return matrix[0, 0] if matrix.shape == (1, 1) else sp.ImmutableMatrix(matrix)


def as_matrix(value: Any) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(value if isinstance(value, sp.MatrixBase) else [[value]])
