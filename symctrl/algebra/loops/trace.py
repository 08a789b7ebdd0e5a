"""A loop's frequency response in machine floats: for figures, for checks, and to bracket a delay's crossings."""

import cmath
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil, floor, inf, log, log10, pi, prod

from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.factors import factorize
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, Polynomial
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.numeric import Point
from symctrl.algebra.samples import Values

_DIGITS = 35
_NOISE = 1e-10


def root_floats(poly: Polynomial, field: Field, values: Values | None = None) -> list[complex]:
    """Each root as often as it occurs. A root that lies on an axis lies on it exactly."""
    if poly.degree() < 1:
        return []
    point, found = Point(values or {}, _DIGITS), list[complex]()
    parts = (
        poly.sqf_list()[1]
        if field.domain.is_QQ
        else [(f.poly, f.multiplicity) for f in factorize(poly, field, Facts())]
    )
    for part, count in parts:
        for root in numeric_roots([point(c) for c in field.coefficients(part)], _DIGITS):
            found += count * [complex(*(x if abs(x) > 1e-25 * abs(root) else 0 for x in (root.real, root.imag)))]
    return found


def bisected(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function changes its sign."""
    rising = function(high) > function(low)
    while low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if (function(middle) > 0) == rising else (middle, high)
    return low


def spaced(low: float, high: float, per_decade: int) -> list[float]:
    count = ceil(log10(high / low) * per_decade) or 1
    return [low * (high / low) ** (n / count) for n in range(count + 1)]


def turn_of(phase: float) -> int:
    """The number of the turn that a phase is in; it changes where the negative real axis is crossed."""
    return floor((phase + pi) / (2 * pi))


def in_s_plane(roots: Iterable[complex], discrete: bool) -> list[complex]:
    """Roots as values of s, with the sample time 1. One that lies on the unit circle comes to lie on the axis."""
    if not discrete:
        return list(roots)
    logarithms = (cmath.log(root) for root in roots if root)
    return [complex(x.real * (abs(x.real) > 1e-13), x.imag) for x in logarithms]


@dataclass(frozen=True)
class Trace:
    """G = scale e^(-delay s) times the product of (x - zero) over the product of (x - pole)."""

    scale: float
    zeros: tuple[complex, ...]
    poles: tuple[complex, ...]
    delay: float
    discrete: bool

    @classmethod
    def of(cls, loop: Loop, values: Values | None = None) -> "Trace":
        point = Point(values or {}, _DIGITS)
        zeros, poles = (tuple(root_floats(poly, loop.field, values)) for poly in (loop.top, loop.bottom))
        scale = point(loop.field.expr(loop.ratio.top.LC))
        return cls(float(scale.real), zeros, poles, float(point(loop.delay).real), loop.discrete)

    def at(self, x: complex) -> complex:
        value = complex(self.scale)
        for index in range(max(len(self.zeros), len(self.poles))):  # in turn, so that high orders do not overflow
            above, below = (x - roots[index] if index < len(roots) else 1 for roots in (self.zeros, self.poles))
            if not below:
                return complex(inf)
            value *= above / below
        return value * cmath.exp(-self.delay * x)

    def place(self, frequency: complex) -> complex:
        """The value of s or z. A negative imaginary part of the frequency moves it into the unstable region."""
        return cmath.exp(1j * frequency) if self.discrete else 1j * frequency

    def gain(self, frequency: float) -> float:
        return abs(self.at(self.place(frequency)))

    @cached_property
    def start(self) -> tuple[int, float]:
        """As `Loop.start`."""
        x = int(self.discrete)
        top, bottom = (prod(x - root for root in roots if root != x) for roots in (self.zeros, self.poles))
        return self.poles.count(x) - self.zeros.count(x), (self.scale * top / bottom).real

    def phase(self, frequency: float) -> float:
        """Unwrapped, in radians."""
        above, below = (sum(self._angle(root, frequency) for root in roots) for roots in (self.zeros, self.poles))
        return above - below - self.delay * frequency - pi * (self.start[1] < 0)

    def _angle(self, root: complex, frequency: float) -> float:
        if root == int(self.discrete):  # an integrator or a differentiator
            return (pi + frequency * self.discrete) / 2
        x = self.place(frequency)
        if self.discrete and abs(root) < 1 + 1e-13:
            return frequency + cmath.phase(1 - root / x)
        return cmath.phase(1 - x / root) if root.real or self.discrete else pi * (0 < root.imag < frequency)

    @cached_property
    def roots(self) -> list[complex]:
        """The zeros and the poles, `in_s_plane`."""
        return in_s_plane([*self.zeros, *self.poles], self.discrete)

    @cached_property
    def jumps(self) -> list[float]:
        """The positive frequencies of the roots on the boundary, at which the phase jumps."""
        return [root.imag for root in self.roots if not root.real and root.imag > 0]

    @cached_property
    def corners(self) -> list[float]:
        return sorted({abs(root) for root in self.roots if root})

    @cached_property
    def landmarks(self) -> list[float]:
        """The corners, the delay's own frequency, and where the two outer asymptotes pass the gain 1."""
        found, (order, gain), excess = list(self.corners), self.start, len(self.poles) - len(self.zeros)
        found += [abs(gain) ** (1 / order)] if order else []
        if self.discrete or excess:
            found.append(pi if self.discrete else abs(self.scale) ** (1 / excess))
        return sorted([*found, *([1 / self.delay] if self.delay else [])]) or [1.0]

    def grid(self, low: float, high: float, per_decade: int) -> list[float]:
        """Rising frequencies, which crowd about each lightly damped root."""
        points = spaced(low, high, per_decade)
        for root in set(self.roots):
            if abs(root.real) < 0.2 * root.imag:
                nearest = max(abs(root.real) / 20, 1e-8 * root.imag)
                steps = spaced(nearest, root.imag / 2, per_decade // 3)
                points += [root.imag + side * step for step in steps for side in (-1, 1)]
                points += [root.imag] if root.real else []
        return sorted({point for point in points if low <= point <= high})

    @cached_property
    def whole_grid(self) -> list[float]:
        return self.grid(self.landmarks[0] / 1e3, pi * (1 - 1e-7) if self.discrete else self.landmarks[-1] * 1e3, 20)

    def where_gain_is(self, level: float) -> Iterator[float]:
        """The frequencies at which a scan sees the gain pass a level."""

        def excess(frequency: float) -> float:
            return log(max(self.gain(frequency), 1e-300) / level)

        clear = [(point, value > 0) for point in self.whole_grid if abs(value := excess(point)) > _NOISE]
        return (bisected(excess, low, high) for (low, a), (high, b) in pairwise(clear) if a != b)

    def where_negative(self) -> Iterator[float]:
        """Frequencies at which a scan sees G pass the negative real axis: the first between two points of the grid."""
        phases = [(point, self.phase(point)) for point in self.whole_grid]
        clear = [(point, turn_of(phase)) for point, phase in phases if abs(phase % (2 * pi) - pi) > _NOISE]
        for (low, before), (high, after) in pairwise(clear):
            if before != after and (found := self.where_phase_is(2 * (before + (after > before)) - 1, low, high)):
                yield found

    def where_phase_is(self, half_turns: int, low: float, high: float) -> float | None:
        """None if the phase only jumps across that level."""
        found = bisected(lambda frequency: self.phase(frequency) - half_turns * pi, low, high)
        if any(abs(found - jump) < 1e-12 * jump for jump in self.jumps):  # also a jump that begins or ends on the level
            return None
        return found if abs(self.phase(found) - half_turns * pi) < 1e-4 else None
