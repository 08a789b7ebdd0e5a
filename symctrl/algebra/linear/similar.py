"""The linear equations A T = T A2, T B2 = B and C T = C2, and an invertible solution of them."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.field import Field
from symctrl.algebra.matrices import nullspace, scaled
from symctrl.algebra.systems import StateSpace

_SMALL_TRIALS = 30
_LARGE_TRIALS = 4


def equations(first: StateSpace, second: StateSpace) -> sp.Matrix:
    """The augmented matrix. The unknowns are the entries of T, row by row."""
    unit = sp.eye(first.A.rows)
    left = [sp.kronecker_product(first.A, unit) - sp.kronecker_product(unit, second.A.T)]
    right = [0] * len(first.A)
    if first.B is not None and second.B is not None:
        left.append(sp.kronecker_product(unit, second.B.T))
        right += list(first.B)
    if first.C is not None and second.C is not None:
        left.append(sp.kronecker_product(first.C, unit))
        right += list(second.C)
    return sp.Matrix.vstack(*map(sp.Matrix, left)).row_join(sp.Matrix(right))


@dataclass(frozen=True)
class Family:
    """The solutions: `particular` plus any combination of `directions`."""

    field: Field
    particular: DomainMatrix
    directions: Sequence[DomainMatrix]

    def member(self, weights: Sequence[int]) -> DomainMatrix:
        terms = (scaled(d, self.field.element(sp.Integer(w))) for d, w in zip(self.directions, weights, strict=True))
        return sum(terms, self.particular)

    def invertible(self) -> list[int] | None:
        """Weights that give an invertible member, small where possible.

        The determinant is a polynomial of low degree in the weights. Unless it is zero for all of them,
        the chance that it vanishes at every one of the large trials is below 1e-100.
        """
        order = self.particular.shape[0]
        return next((weights for weights in self._trials() if self.member(weights).rank() == order), None)

    def _trials(self) -> Iterator[list[int]]:
        count, source = len(self.directions), random.Random(0)
        yield [0] * count
        for index in range(count if count <= _SMALL_TRIALS else 0):
            yield [int(n == index) for n in range(count)]
        for trial in range(_SMALL_TRIALS + _LARGE_TRIALS if count else 0):
            yield [source.randint(0, 1 + trial // 10 if trial < _SMALL_TRIALS else 10**30) for _ in range(count)]


def solutions(first: StateSpace, second: StateSpace, field: Field) -> Family | None:
    """None if the equations contradict each other."""
    shape = first.A.shape
    basis = nullspace(field.matrix(equations(first, second)))
    if not basis or not basis[-1][-1]:
        return None
    *directions, last = (DomainMatrix.from_list_flat(vector[:-1], shape, field.domain) for vector in basis)
    return Family(field, -last, directions)
