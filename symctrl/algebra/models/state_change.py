"""A change of state x = T z that may depend on time."""

from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.calculus import sampled
from symctrl.algebra.timevarying.elementary import is_plain, simplified
from symctrl.algebra.trigonometry import neat_matrix


@dataclass(frozen=True)
class StateChange:
    """`ahead` z' = `moved` z + B u, and the same for z[k+1]."""

    old: StateSpace
    T: sp.ImmutableMatrix

    def in_next_sample(self, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
        """In continuous time, the matrix itself."""
        x = self.old.time.variable
        return matrix.xreplace({x: x + 1}) if self.old.discrete else matrix

    @property
    def ahead(self) -> sp.ImmutableMatrix:
        return self.in_next_sample(self.T)

    @cached_property
    def rate(self) -> sp.ImmutableMatrix:
        """T', which only continuous time has."""
        return 0 * self.T if self.old.discrete else sp.ImmutableMatrix(self.T.diff(self.old.time.variable))

    @cached_property
    def determinant(self) -> sp.Expr:
        return self._tidied(sp.ImmutableMatrix([exact.determinant(self.T)]))[0]

    @cached_property
    def inverse(self) -> sp.ImmutableMatrix:
        """That of `ahead`."""
        return self._tidied(exact.inverted(self.ahead))

    @cached_property
    def moved(self) -> sp.ImmutableMatrix:
        return self._tidied(self.old.A * self.T - self.rate)

    @cached_property
    def new(self) -> StateSpace:
        old = self.old
        B = None if old.B is None else self._tidied(exact.matrix_product(self.inverse, old.B))
        C = None if old.C is None else self._tidied(exact.matrix_product(old.C, self.T))
        return replace(old, A=self._tidied(exact.matrix_product(self.inverse, self.moved)), B=B, C=C)

    def _tidied(self, matrix: sp.MatrixBase) -> sp.ImmutableMatrix:
        """Functions of time may also cancel through sums of angles and of exponents."""
        x = self.old.time.variable

        def shortest(entry: sp.Expr) -> sp.Expr:
            if not entry.has(x) or is_plain(entry):
                return entry
            top, bottom = (sampled(part, x) if self.old.discrete else simplified(part) for part in sp.fraction(entry))
            return min(entry, simplified(top / bottom), key=sp.count_ops)

        return sp.ImmutableMatrix(neat_matrix(matrix).applyfunc(shortest))
