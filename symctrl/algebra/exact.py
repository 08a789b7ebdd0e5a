"""Linear algebra on sympy matrices, done in their field rather than with `simplify`."""

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import sympy as sp

from symctrl.algebra.conjugates import conjugated
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.matrices import Square, inverse, multiply, scaled
from symctrl.algebra.rootof import NAMED_ROOTS
from symctrl.algebra.symbols import bound

Tidying: TypeAlias = Callable[[sp.Expr], sp.Expr]
_Indices: TypeAlias = tuple[int, ...]

_LARGEST_UNEXPANDED = 6


def determinant(matrix: sp.MatrixBase) -> sp.Expr:
    if not matrix.rows:
        return sp.S.One
    if (has_named_roots(matrix) or _has_tower_of_roots(matrix)) and matrix.rows <= _LARGEST_UNEXPANDED:
        return determinant_by_cofactors(matrix)
    field = Field(matrix.values())
    constant = field.matrix(matrix).charpoly()[-1]
    return field.expr(-constant if matrix.rows % 2 else constant)


def has_named_roots(matrix: sp.MatrixBase) -> bool:
    """A field takes each root for one more parameter: it is slow with them, and blind to their relations."""
    return matrix.has(*NAMED_ROOTS)


def _has_tower_of_roots(matrix: sp.MatrixBase) -> bool:
    """sympy takes minutes to find the number field of several roots with roots under them."""
    roots = {power for power in matrix.atoms(sp.Pow) if power.is_number and not power.exp.is_Integer}
    return len({root.base for root in roots if root.base.is_Add}) > 1


def minors_by_cofactors(matrix: sp.MatrixBase, neat: Tidying) -> Callable[[_Indices, _Indices], sp.Expr]:
    """The determinant of some rows and columns. Each smaller one is found once, and nothing but `neat` tidies it."""

    @cache
    def of(rows: _Indices, columns: _Indices) -> sp.Expr:
        if not rows:
            return sp.S.One
        terms = (
            (-1) ** n * matrix[rows[0], j] * of(rows[1:], columns[:n] + columns[n + 1 :])
            for n, j in enumerate(columns)
            if matrix[rows[0], j] != 0
        )
        return neat(sp.Add(*terms))

    return of


def determinant_by_cofactors(matrix: sp.MatrixBase, neat: Tidying = lambda expr: expr) -> sp.Expr:
    everything = tuple(range(matrix.rows))
    return minors_by_cofactors(matrix, neat)(everything, everything)


def inverted(matrix: sp.MatrixBase) -> sp.ImmutableMatrix | None:
    """The inverse, or None for a singular matrix."""
    field = Field(matrix.values())
    try:
        return field.to_matrix(inverse(field.matrix(matrix)))
    except ZeroDivisionError:
        return None


def adjugate_by_recursion(matrix: sp.MatrixBase) -> sp.ImmutableMatrix:
    """From the characteristic polynomial: far quicker than cofactors for a large matrix, but not for named roots."""
    square = Square.of(matrix, bound, Facts())
    last = square.adjugate_coefficients[-1]
    return square.field.to_matrix(last if matrix.rows % 2 else -last)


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


def through_inverse(left: sp.MatrixBase, middle: sp.MatrixBase, right: sp.MatrixBase) -> sp.ImmutableMatrix:
    """left middle^-1 right, for a `middle` with a symbol in it. Nothing is factored, which is slow with surds."""
    field = Field([*left.values(), *middle.values(), *right.values()])
    result = multiply(multiply(field.matrix(left), inverse(field.matrix(middle))), field.matrix(right))
    return sp.ImmutableMatrix(*result.shape, [e.numer.as_expr() / e.denom.as_expr() for e in result.to_list_flat()])


def multiple(scale: sp.Expr, matrix: sp.MatrixBase) -> sp.ImmutableMatrix:
    field = Field([scale, *matrix.values()])
    return field.to_matrix(scaled(field.matrix(matrix), field.element(scale)))


def conjugate_transpose(matrix: sp.MatrixBase) -> sp.ImmutableMatrix:
    """For real parameters."""
    return conjugated(sp.ImmutableMatrix(matrix.T))
