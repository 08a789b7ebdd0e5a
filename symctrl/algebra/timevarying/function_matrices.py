"""Determinants and inverses of matrices of elementary functions, by cofactors that are tidied one by one."""

import sympy as sp

from symctrl.algebra.exact import Tidying, determinant_by_cofactors, minors_by_cofactors
from symctrl.algebra.timevarying.elementary import simplified


def determinant(matrix: sp.MatrixBase) -> sp.Expr:
    """Of a matrix of functions, `simplified`."""
    return determinant_by_cofactors(matrix, simplified)


def inverted(matrix: sp.ImmutableMatrix, neat: Tidying = simplified) -> sp.ImmutableMatrix | None:
    """The inverse of a matrix of functions; None if `neat` shows that it is singular."""
    minor, everything = minors_by_cofactors(matrix, neat), tuple(range(matrix.rows))
    whole = minor(everything, everything)
    if whole == 0:
        return None

    def entry(i: int, j: int) -> sp.Expr:
        rows, columns = (everything[:n] + everything[n + 1 :] for n in (j, i))
        return neat((-1) ** (i + j) * minor(rows, columns) / whole)

    return sp.ImmutableMatrix(*matrix.shape, lambda i, j: entry(int(i), int(j)))
