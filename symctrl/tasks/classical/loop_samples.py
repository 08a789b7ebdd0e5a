"""A loop in numbers, against which the tasks in the frequency domain test their results."""

import cmath
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import pi
from typing import Any

import sympy as sp

from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.trace import Trace, in_s_plane, root_floats
from symctrl.algebra.numeric import Point
from symctrl.algebra.samples import Values
from symctrl.algebra.signs import ZERO, number_signs
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import System
from symctrl.tasks.classical.open_loop import gain_at, show_loop
from symctrl.tasks.classical.rounded_loops import manageable
from symctrl.tasks.probe import Probe
from symctrl.tasks.work import Work

_MOST_POINTS = 50_000


@dataclass(frozen=True, eq=False)
class Sample:
    """A system with numbers for its parameters. `response` comes straight from it; `trace` is for scans."""

    system: System
    loop: Loop
    values: Values

    @cached_property
    def point(self) -> Point:
        return Point(self.values, 60)

    @cached_property
    def trace(self) -> Trace:
        return Trace.of(self.loop, self.values)

    def real(self, expr: Any) -> Any:
        """A value that is not real matches nothing."""
        value = self.point(sp.S(expr))
        return value.real if abs(value.imag) <= 1e-30 * abs(value) else self.point.mp.nan

    def response(self, frequency: Any) -> Any:
        """A hair beside the frequency, since the matrices may have a hidden mode there."""
        mp = self.point.mp
        frequency = self.real(frequency) if isinstance(frequency, sp.Basic) else frequency
        far = mp.mpf(10) ** (25 if self.loop.delay == 0 else 12)  # a delay has no value much further out
        near = far if mp.isinf(frequency) else frequency + mp.mpf(10) ** -25
        place = mp.expj(near) if self.system.discrete else mp.j * near
        return gain_at(self.system)(Point(self.values, 200), place)

    def phase(self, frequency: float) -> float:
        """The phase, followed from the frequency 0 along a path just to the right of the axis."""
        path = [f for f in self._path(frequency) if f < frequency]
        start = self.trace.at(self.trace.place(-1j * self._offset))
        return self._turned(self.trace.at, [*path, frequency]) - pi * (start.real < 0)

    @cached_property
    def _offset(self) -> float:
        """Floats cannot follow 1 + G that close to a double root at the origin."""
        starts_at_minus_one = self.trace.delay and abs(1 + self.trace.at(0)) < 1e-12
        return self.trace.landmarks[0] * (1e-4 if starts_at_minus_one else 1e-10)

    def _path(self, last: float) -> list[float]:
        trace = self.trace
        top = pi if trace.discrete else max(last, trace.landmarks[-1] * 1e4)
        steady = [n / (2 * trace.delay) for n in range(min(int(2 * last * trace.delay), _MOST_POINTS))]
        resonances = [root.imag for root in trace.roots if root.imag > 0]
        start = [self._offset * 2.0**n for n in range(-3, 24)]
        return sorted({0.0, *start, *trace.grid(start[-1], top, 12), *steady, *resonances, top})

    def _turned(self, function: Callable[[complex], complex], path: Sequence[float]) -> float:
        def value(frequency: float) -> complex:
            return function(self.trace.place(frequency - 1j * max(self._offset, 1e-10 * frequency)))

        def between(low: tuple[float, complex], high: tuple[float, complex]) -> float:
            turn, middle = cmath.phase(high[1] / low[1]), (low[0] + high[0]) / 2
            if (abs(turn) < 0.8 and abs(abs(high[1] / low[1]) - 1) < 0.8) or not low[0] < middle < high[0]:
                return turn
            return between(low, halfway := (middle, value(middle))) + between(halfway, high)

        return sum(between(low, high) for low, high in pairwise((f, value(f)) for f in path))

    def located(self, poly: Any) -> tuple[int, int]:
        """How many roots are unstable, and how many lie on the boundary."""
        roots = in_s_plane(root_floats(poly, self.loop.field, self.values), self.loop.discrete)
        return sum(root.real > 0 for root in roots), sum(root.real == 0 for root in roots)

    def closed_loop_roots(self) -> tuple[float, int]:
        """`located` for the closed loop. With a delay, by the turning of 1 + G along the axis."""
        loop, trace = self.loop, self.trace
        if loop.delay == 0:
            closed = loop.closed
            while closed and number_signs(loop.field.expr(closed.LC).xreplace(self.values)) == ZERO:
                closed -= closed.leading_term()
            unstable, marginal = self.located(closed) if closed else (0, 0)
            lost = max(loop.given.bottom.degree() - closed.degree(), 0)  # at infinity, so outside the unit circle
            if closed and trace.discrete:
                return unstable + lost, marginal
            return unstable, marginal + (lost > 0)
        if trace.gain(trace.landmarks[-1] * 1e9) > 1 - 1e-9:
            return float("inf"), 0
        crossings = list(trace.where_gain_is(1.0))
        last = 1.01 * max(crossings, default=trace.landmarks[0])
        turned = self._turned(lambda x: 1 + trace.at(x), [*(f for f in self._path(last) if f < last), last])
        turns = round((cmath.phase(1 + trace.at(1j * last)) - turned) / pi)
        touches = sum(abs(1 + trace.at(1j * f)) < 1e-9 for f in (0.0, *crossings))
        return turns + self.located(loop.given.bottom)[0], touches + self.located(loop.hidden)[1]

    def is_stable_with(self, gain: float) -> bool:
        """Of the closed loop, with a gain ahead of G."""
        given = self.loop.given
        top = given.top.mul_ground(given.field.element(sp.Rational(f"{gain:.12g}")))
        return replace(self, loop=replace(self.loop, given=given.with_top(top))).closed_loop_roots() == (0, 0)


def samples(probe: Probe, system: System, places: Sequence[Values] | None = None) -> list[Sample]:
    loop = show_loop(Work(probe.facts), manageable(system))
    return [Sample(system, loop, values) for values in places or probe.parameters]


def close(a: Any, b: Any, tolerance: float = 1e-14) -> bool:
    """Results that are only digits have 20 of them."""
    return bool(a == b or abs(a - b) <= tolerance * min(abs(a), abs(b)) + 1e-20)


def same_function(sample: Sample, left: sp.Expr, right: sp.Expr) -> bool:
    points = (sample.point.moved(s, sp.Rational(n, 7)) for n in (1, 31, 500))
    return all(close(point(left), point(right)) for point in points)
