"""The transfer function of a single loop: a ratio of polynomials, perhaps with a delay."""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symctrl.algebra.field import Field, Polynomial
from symctrl.algebra.frequency import Boundary
from symctrl.algebra.rational import Ratio
from symctrl.algebra.time import Time


@dataclass(frozen=True, eq=False)
class Loop:
    """G = e^(-delay s) `top`/`bottom`, in lowest terms. `given` is the rational part with nothing cancelled."""

    given: Ratio
    delay: sp.Expr
    time: Time

    @property
    def ratio(self) -> Ratio:
        return self.given.cancelled

    @property
    def field(self) -> Field:
        return self.given.field

    @property
    def variable(self) -> sp.Symbol:
        return self.time.frequency

    @property
    def discrete(self) -> bool:
        return self.time.discrete

    @cached_property
    def top(self) -> Polynomial:
        """The numerator, at the scale with which it was written."""
        return self.ratio.top.mul_ground(self.ratio.lead)

    @cached_property
    def bottom(self) -> Polynomial:
        return self.ratio.bottom.mul_ground(self.ratio.lead)

    @property
    def hidden(self) -> Polynomial:
        """The monic factor that cancelled. Feedback does not move its roots."""
        return self.given.common_factor

    @cached_property
    def rational(self) -> sp.Expr:
        return self.field.to_polynomial(self.top) / self.field.to_polynomial(self.bottom)

    @cached_property
    def expr(self) -> sp.Expr:
        return self.rational * sp.exp(-self.delay * self.variable)

    @cached_property
    def boundary(self) -> Boundary:
        """The rational part on the axis or the circle."""
        return Boundary.of(self.ratio, self.discrete)
