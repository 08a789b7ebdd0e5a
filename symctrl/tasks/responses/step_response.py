"""A step response with its measures, as the working and the check of `step_info` share it."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.approximate import PRECISION
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.step_measures import Measures, Transient
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole


@dataclass(frozen=True)
class Response:
    """`y` is without the delay. `measures` are those of `transient`, whose times are `speed` times as long."""

    loop: Loop
    poles: Sequence[Pole]
    y: sp.Expr | None
    final: sp.Expr | None
    measures: Measures | None = None
    speed: sp.Expr = sp.S.One
    transient: Transient | None = None

    def undelayed(self, measure: sp.Expr | None) -> sp.Expr | None:
        return None if measure is None else measure / self.speed

    def instant(self, measure: sp.Expr | None) -> sp.Expr | None:
        return None if measure is None else measure / self.speed + self.loop.delay

    def settled_within(self, band: sp.Rational) -> list[sp.Expr | None]:
        """The settling time for another band than the usual one; nothing where parameters leave it open."""
        return [self.instant(self.transient.settled_within(band))] if self.transient else []

    @property
    def is_standard(self) -> bool:
        """Whether it is of second order, without zeros, in continuous time."""
        return (self.loop.top.degree(), self.loop.bottom.degree(), self.loop.discrete) == (0, 2, False)

    def slowest_pair(self) -> tuple[sp.Expr, sp.Expr] | None:
        """The damping ratio and natural frequency of the dominant poles of a system of higher order, if complex."""
        if self.loop.discrete or self.loop.bottom.degree() < 3:
            return None
        unscaled = self.poles[0].value if self.speed == 1 else sp.expand(self.poles[0].value / self.speed)
        if unscaled.free_symbols:
            return None
        place = Point({})(unscaled)
        if abs(place.imag) < 1e-20 * abs(place):
            return None
        return sp.Float(-place.real / abs(place), PRECISION), sp.Float(abs(place), PRECISION) * self.speed
