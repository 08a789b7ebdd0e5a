"""Continuous and discrete time."""

from dataclasses import dataclass
from math import factorial
from typing import Any

import sympy as sp

from symctrl.algebra.symbols import k, s, t, z


@dataclass(frozen=True)
class Time:
    """A time domain: its variable, and the variable of its transform."""

    variable: sp.Symbol
    frequency: sp.Symbol
    discrete: bool

    def mode(self, root: sp.Expr, order: int = 0) -> sp.Expr:
        """The signal of a pole of order `order + 1`: t^n e^(pt)/n!, or binomial(k, n) p^(k-n)."""
        if not self.discrete:
            return t**order / factorial(order) * sp.exp(root * t)
        if root == 0:
            return sp.KroneckerDelta(k, order)
        return sp.Mul(*(k - n for n in range(order)), root ** (k - order), sp.Rational(1, factorial(order)))


CONTINUOUS, DISCRETE = Time(t, s, False), Time(k, z, True)


class InTime:
    """For a dataclass with the field `discrete`."""

    discrete: bool

    @property
    def time(self) -> Time:
        return DISCRETE if self.discrete else CONTINUOUS


def with_closed_steps(value: Any) -> Any:
    """Each step is on at its own instant, where sympy's is 1/2: as at a sample, or just after a switch."""
    return value.replace(sp.Heaviside, lambda argument, *_: sp.Heaviside(argument, 1))
