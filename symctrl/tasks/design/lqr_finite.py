"""The solution of a Riccati equation on a finite horizon, in either time."""

from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.statespace.riccati import Riccati
from symctrl.algebra.symbols import t


@dataclass(frozen=True, eq=False)
class Finite:
    """`P` and `K` are in t, or by cases in k. In discrete time `costs` and `gains` list them, and `X` is None."""

    equation: Riccati
    S: sp.ImmutableMatrix
    start: sp.Expr
    end: sp.Expr
    P: sp.ImmutableMatrix
    K: sp.ImmutableMatrix
    X: sp.ImmutableMatrix | None = None
    costs: tuple[sp.ImmutableMatrix, ...] = ()
    gains: tuple[sp.ImmutableMatrix, ...] = ()

    @property
    def first(self) -> sp.ImmutableMatrix:
        return self.costs[0] if self.costs else self.P.xreplace({t: self.start})
