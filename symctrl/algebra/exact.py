"""Linear algebra on sympy matrices, done in their field rather than with `simplify`."""

import sympy as sp

from symctrl.algebra.field import Field
from symctrl.algebra.matrices import inverse, multiply


def determinant(matrix: sp.MatrixBase) -> sp.Expr:
    if not matrix.rows:
        return sp.S.One
    field = Field(matrix.values())
    constant = field.matrix(matrix).charpoly()[-1]
    return field.expr(-constant if matrix.rows % 2 else constant)


def inverted(matrix: sp.MatrixBase) -> sp.ImmutableMatrix | None:
    """The inverse, or None for a singular matrix."""
    field = Field(matrix.values())
    try:
        return field.to_matrix(inverse(field.matrix(matrix)))
    except ZeroDivisionError:
        return None


def adjugate(matrix: sp.MatrixBase) -> sp.ImmutableMatrix:
    size = matrix.rows
    return sp.ImmutableMatrix(size, size, lambda i, j: (-1) ** (i + j) * determinant(minor(matrix, j, i)))


def minor(matrix: sp.MatrixBase, row: int, column: int) -> sp.ImmutableMatrix:
    rows, columns = ([i for i in range(matrix.rows) if i != left_out] for left_out in (row, column))
    return sp.ImmutableMatrix(matrix.extract(rows, columns))


def rank(matrix: sp.MatrixBase) -> int:
    """The rank for general values of the parameters."""
    return int(Field(matrix.values()).matrix(matrix).rank())


def matrix_product(*matrices: sp.MatrixBase) -> sp.ImmutableMatrix:
    field = Field(entry for matrix in matrices for entry in matrix.values())
    result = field.matrix(matrices[0])
    for matrix in matrices[1:]:
        result = multiply(result, field.matrix(matrix))
    return field.to_matrix(result)
