"""The givens of the linear algebra tasks, and the premises that several of them test."""

from itertools import combinations
from typing import Any

import sympy as sp

from symctrl.algebra.conjugates import with_explicit_j
from symctrl.algebra.identity import is_zero
from symctrl.derivation.display import name, node
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks.declaration import Given
from symctrl.tasks.givens import single
from symctrl.tasks.work import Work


def read_matrix(reader: Reader, label: str, given: Any) -> sp.ImmutableMatrix:
    matrix = reader.matrix(label, given, reader.scope)
    reader.show(name(label), node(matrix))
    return matrix


def matrix(label: str = "A", meaning: str = "a matrix", required: bool = True) -> Given:
    return single(label, meaning, read_matrix, required=required)


def right_side(A: sp.ImmutableMatrix, b: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    """b with as many rows as A; a row is turned where only that fits."""
    if b.rows == A.rows:
        return b
    if b.shape == (1, A.rows):
        return b.T
    raise SymctrlError(
        f"The sizes do not fit: A has {A.rows} rows, so b needs {A.rows} entries, but it is {b.rows} by {b.cols}."
    )


def require_real(label: str, given: sp.MatrixBase) -> None:
    if with_explicit_j(given).has(sp.I):
        raise SymctrlError(f"{label} has complex entries, and this task is for real matrices.")


def require_symmetric(work: Work, A: sp.ImmutableMatrix, instead: str) -> None:
    """`instead` names the task for other matrices."""
    require_real("A", A)
    for j, i in combinations(range(A.rows), 2):
        if A[i, j] != A[j, i] and not is_zero(A[i, j] - A[j, i], work.facts):
            raise SymctrlError(
                f"A must be symmetric, but entry ({j + 1},{i + 1}) is {A[j, i]} and entry ({i + 1},{j + 1}) is "
                f"{A[i, j]}. For other matrices, try {instead}."
            )
