"""Determinants and inverses of matrices of elementary functions, by cofactors that are tidied one by one."""

from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import sympy as sp

from symctrl.algebra.timevarying.elementary import simplified

_Tidying: TypeAlias = Callable[[sp.Expr], sp.Expr]


def determinant(matrix: sp.MatrixBase) -> sp.Expr:
    """Of a matrix of functions, `simplified`."""
    return _minors(sp.ImmutableMatrix(matrix), simplified)(tuple(range(matrix.rows)), tuple(range(matrix.rows)))


def _minors(matrix: sp.ImmutableMatrix, neat: _Tidying) -> Callable[[tuple[int, ...], tuple[int, ...]], sp.Expr]:
    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> sp.Expr:
        if not rows:
            return sp.S.One
        terms = (
            (-1) ** n * matrix[rows[0], j] * minor(rows[1:], columns[:n] + columns[n + 1 :])
            for n, j in enumerate(columns)
            if matrix[rows[0], j] != 0
        )
        return neat(sp.Add(*terms))

    return minor


def inverted(matrix: sp.ImmutableMatrix, neat: _Tidying = simplified) -> sp.ImmutableMatrix | None:
    """The inverse of a matrix of functions; None if `neat` shows that it is singular."""
    minor, everything = _minors(matrix, neat), tuple(range(matrix.rows))
    whole = minor(everything, everything)
    if whole == 0:
        return None

    def entry(i: int, j: int) -> sp.Expr:
        rows, columns = (everything[:n] + everything[n + 1 :] for n in (j, i))
        return neat((-1) ** (i + j) * minor(rows, columns) / whole)

    return sp.ImmutableMatrix(*matrix.shape, lambda i, j: entry(int(i), int(j)))
