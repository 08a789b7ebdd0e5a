"""Matrices with chosen eigenvalues: a real Jordan form, hidden by a change of basis that has a whole inverse."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.exercises.dice import Dice, require

_LARGEST = 9
_MOSTLY_STABLE = (-5, -4, -3, -2, -1, 0, 1, 2)
STABLE = (-5, -4, -3, -2, -1)
PAIRS = tuple((sigma, omega) for sigma in (-3, -2, -1, 0, 1) for omega in (1, 2, 3))
STABLE_PAIRS = tuple(pair for pair in PAIRS if pair[0] < 0)
# In discrete time the angle matters, and these are at multiples of 45 degrees.
TURNING_PAIRS = ((0, 1), (0, 2), (0, 3), (1, 1), (-1, 1), (2, 2), (-2, 2))


def chain_block(value: Any, size: int) -> sp.Matrix:
    return sp.Matrix(size, size, lambda i, j: value if i == j else int(j == i + 1))


def _turning_block(sigma: Any, omega: Any) -> sp.Matrix:
    return sp.Matrix([[sigma, omega], [-omega, sigma]])


def jordan_form(
    dice: Dice,
    kind: str,
    values: Sequence[Any] = _MOSTLY_STABLE,
    pairs: Sequence[tuple[Any, Any]] = PAIRS,
    order: int = 0,
) -> sp.Matrix:
    """Of order 2 unless told otherwise; the kind "third_order" is any of the others, of order 3."""
    if kind == "third_order":
        kind, order = dice.pick(("distinct", "repeated", "complex")), 3
    first, second, *others = dice.several(values, order or 2)
    if kind == "distinct":
        return sp.diag(first, second, *others)
    return sp.diag(chain_block(first, 2) if kind == "repeated" else _turning_block(*dice.pick(pairs)), *others)


def unimodular(dice: Dice, order: int) -> sp.Matrix:
    """A few row operations on the identity."""
    T = sp.eye(order)
    for _ in range(dice.between(order, order + 2)):
        target, source = dice.several(range(order), 2)
        T[target, :] += dice.pick((-2, -1, -1, 1, 1, 2)) * T[source, :]
    require(small(T, largest=3))
    return T


def small(*matrices: sp.Matrix, largest: int = _LARGEST) -> bool:
    return all(abs(entry) <= largest for matrix in matrices for entry in matrix)


def disguised(dice: Dice, J: sp.Matrix) -> tuple[sp.Matrix, sp.Matrix]:
    """T J T^-1 with small entries, whose eigenvalues cannot be read off; and T."""
    T = unimodular(dice, J.rows)
    A = T * J * T.inv()
    require(small(A) and not (A.is_upper or A.is_lower))
    return A, T


def whole_matrix(dice: Dice, rows: int, columns: int, largest: int) -> sp.Matrix:
    found = sp.Matrix(rows, columns, [dice.between(-largest, largest) for _ in range(rows * columns)])
    require(any(found))
    return found


def reachable(A: sp.Matrix, B: sp.Matrix) -> sp.Matrix:
    return sp.Matrix.hstack(*(A**i * B for i in range(A.rows)))
