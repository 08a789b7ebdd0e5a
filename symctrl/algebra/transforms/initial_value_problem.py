"""One linear differential or difference equation, with its input and its initial conditions."""

from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.time import InTime


@dataclass(frozen=True)
class InitialValueProblem(InTime):
    """The sum of `left[n]` y^(n) equals that of `right[n]` u^(n), plus `forcing`.

    In discrete time the keys are shifts, as in y[k + n]. `initial` holds y^(n)(0), or the samples y[n]; it is
    empty for a system at rest, and otherwise has as many values as the equation's order, or more if it `starts_late`.
    """

    left: dict[int, sp.Expr]
    right: dict[int, sp.Expr]
    forcing: sp.Expr
    u: sp.Expr
    initial: dict[int, sp.Expr]
    output: str = "y"
    input: str = "u"
    discrete: bool = False

    @property
    def transform_letter(self) -> str:
        return self.output[0].upper() + self.output[1:]

    @property
    def order(self) -> int:
        return max(self.left) - (min(self.left) if self.discrete else 0)

    @property
    def starts_late(self) -> bool:
        """As y[k+2] = y[k+1] with y[0] and y[1]: the equation holds from k = 0 on, and never reaches y[0]."""
        return self.discrete and min(self.left) > 0 and set(self.initial) == set(range(max(self.left)))

    def operator(self, side: dict[int, sp.Expr]) -> sp.Expr:
        return sp.Add(*(c * self.time.frequency**n for n, c in side.items()))
