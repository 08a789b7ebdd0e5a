"""The transfer function of a single loop: a ratio of polynomials, perhaps with a delay."""

from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from symctrl.algebra.approximate import nearby_fraction
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Element, Field, Polynomial
from symctrl.algebra.loops.frequency import Boundary
from symctrl.algebra.rational import Ratio
from symctrl.algebra.symbols import s
from symctrl.algebra.time import Time

_CONTROLLER_DIGITS = 12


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

    def _near(self, place: int) -> tuple[int, sp.Expr]:
        """`(n, c)` such that the rational part behaves as c/(x - place)^n; at a zero, n is negative."""
        (zeros, top), (poles, bottom) = leading_term_at(self.top, place), leading_term_at(self.bottom, place)
        return poles - zeros, self.field.expr(top / bottom)

    @cached_property
    def start(self) -> tuple[int, sp.Expr]:
        """`_near` at the frequency 0: the number of integrators, and the gain without them."""
        return self._near(int(self.discrete))

    @cached_property
    def end(self) -> tuple[int, sp.Expr]:
        """The same at the highest frequency: G behaves as c s^n, or as c/(z + 1)^n."""
        if self.discrete:
            return self._near(-1)
        return self.top.degree() - self.bottom.degree(), self.field.expr(self.top.LC / self.bottom.LC)

    @property
    def with_unit_gain(self) -> Ratio:
        """The rational part over its static gain, which must be finite and not zero."""
        return self.ratio.with_top(self.ratio.top.quo_ground(self.field.element(self.start[1])))

    @cached_property
    def closed(self) -> Polynomial:
        """The characteristic polynomial under unit negative feedback, with the hidden modes; no delay is in it."""
        return (self.given.top + self.given.bottom).mul_ground(self.given.lead)

    def closed_with(self, gain: sp.Expr) -> list[sp.Expr]:
        """The coefficients of `closed` for a gain ahead of the loop; the leading ones may be zero."""
        top, bottom, zero = self.top * self.hidden, self.bottom * self.hidden, self.field.domain.zero
        powers = reversed(range(max(top.degree(), bottom.degree()) + 1))
        return [self.field.expr(bottom.get((n,), zero)) + gain * self.field.expr(top.get((n,), zero)) for n in powers]

    @property
    def is_well_posed(self) -> bool:
        """Whether closing the loop keeps its order; it does not where G tends to -1."""
        return bool(self.closed.degree() >= self.given.bottom.degree())

    def coefficients(self, poly: Polynomial) -> list[sp.Expr]:
        return self.field.coefficients(poly)

    @cached_property
    def parameters(self) -> set[sp.Symbol]:
        return {x for part in (*self.field.generators, self.delay) for x in part.free_symbols}


def end_value(behaviour: tuple[int, sp.Expr]) -> sp.Expr:
    """The value of G at an end of the frequency range, from `Loop.start` or `Loop.end`."""
    order, gain = behaviour
    if order == 0:
        return gain
    return sp.oo if order > 0 else sp.S.Zero


def divided_out(poly: Polynomial, factor: Polynomial) -> tuple[int, Polynomial]:
    """How often a factor divides a polynomial, and what is left."""
    count = 0
    while poly and not poly % factor:
        count, poly = count + 1, poly.quo(factor)
    return count, poly


def value_at_whole(poly: Polynomial, place: int) -> Element:
    """A polynomial at a whole number, such as s = 0 or z = 1; sympy's own evaluation stumbles over 0^0."""
    return sum((c * int(place) ** n for (n,), c in poly.items()), poly.ring.domain.zero)


def leading_term_at(poly: Polynomial, place: int) -> tuple[int, Element]:
    """`(n, c)` such that a polynomial behaves as c (x - place)^n."""
    count, rest = divided_out(poly, poly.ring.gens[0] - place)
    return count, value_at_whole(rest, place)


def _fraction(number: sp.Expr) -> sp.Rational:
    return number if number.is_Rational else nearby_fraction(number, _CONTROLLER_DIGITS)


def with_controller(loop: Loop, top: list[sp.Expr], bottom: list[sp.Expr]) -> Loop:
    """The loop times a controller with these coefficients, which are rounded to fractions: exact ones are unwieldy."""
    field = Field([]) if loop.field.generators else loop.field
    ring = field.ring(s)

    def polynomial(coefficients: list[sp.Expr]) -> Polynomial:
        return ring.from_list([field.element(_fraction(c)) for c in coefficients])

    own = [p if field is loop.field else polynomial(loop.coefficients(p)) for p in (loop.given.top, loop.given.bottom)]
    above, below = own[0] * polynomial(top), own[1] * polynomial(bottom)
    return replace(
        loop, given=Ratio(field, above.quo_ground(below.LC), below.monic(), Facts()), delay=_fraction(loop.delay)
    )
