"""The landmarks of a root locus: the roots of D + K N as K runs from 0 to infinity."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

import sympy as sp

from symctrl.algebra.criteria.stability import root_counts
from symctrl.algebra.factors import Factor, factorize
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Polynomial
from symctrl.algebra.line import cells_at
from symctrl.algebra.loops.loop import Loop, value_at_whole
from symctrl.algebra.loops.real_roots import OutOfReach, kind_by_digits, real_roots, value_at
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import polynomial_gcd
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.signs import NEGATIVE, POSITIVE

_DIGITS = 60


@dataclass(frozen=True)
class Candidate:
    """A real point at which dK/ds is zero. It lies on the locus if its gain is positive."""

    root: Pole
    gain: sp.Expr
    is_on_locus: bool


@dataclass(frozen=True)
class Crossing:
    """A root on the boundary of stability, at a gain of either sign. `root` is None where it is real."""

    gain: sp.Expr
    frequency: sp.Expr
    root: Pole | None
    is_on_locus: bool


@dataclass(frozen=True)
class GainRange:
    """A range of the gain in which no root crosses the boundary, and how many are not stable in it."""

    low: sp.Expr
    high: sp.Expr
    sample: sp.Expr
    unstable: int


class Locus:
    """Making one may split a problem with parameters into cases; what it then holds asks for no more signs."""

    def __init__(self, loop: Loop, gain: sp.Symbol, premises: Premises) -> None:
        self.loop, self.gain, self.field = loop, gain, loop.field
        self.top, self.bottom, self.variable = loop.top, loop.bottom, loop.variable
        self.lead = self.field.expr(self.top.LC / self.bottom.LC)
        premises.nonzero(self.lead)
        self.direction = premises.sign(self.lead)
        self.poles = _located(loop.ratio.factors, premises)
        self.zeros = _located(factorize(self.top, self.field, premises.facts), premises)
        for pole in self.poles if self.field.generators else ():
            _exclude_zero(self.field.expr(pole.factor.norm(pole.factor.at_root(self.top))), premises)
        self.candidates = list(self._candidates(premises))
        self.crossings = list(self._crossings(premises))
        self.departures = [(p, self._angles(p, self.bottom, self.top, premises)) for p in _upper(self.poles)]
        self.arrivals = [(p, self._angles(p, self.top, self.bottom, premises)) for p in _upper(self.zeros)]
        self.facts = premises.facts

    @property
    def excess(self) -> int:
        return int(self.bottom.degree() - self.top.degree())

    @cached_property
    def is_numeric(self) -> bool:
        return not self.loop.given.expr.free_symbols - {self.variable}

    @cached_property
    def asymptotes(self) -> tuple[sp.Expr, ...]:
        count = abs(self.excess)
        return tuple(sp.Rational(360 * n + 180 * (self.direction > 0), count) for n in range(count))

    def root_sum(self, poly: Polynomial) -> sp.Expr:
        return self.field.expr(-poly.to_dense()[1] / poly.LC) if poly.degree() > 0 else sp.S.Zero

    @cached_property
    def centroid(self) -> sp.Expr | None:
        if not self.excess:
            return None
        return self.field.expr(self.field.element((self.root_sum(self.bottom) - self.root_sum(self.top)) / self.excess))

    @cached_property
    def stationary(self) -> Polynomial:
        """N D' - N' D, which vanishes where dK/ds does."""
        x = self.top.ring.gens[0]
        return self.top * self.bottom.diff(x) - self.top.diff(x) * self.bottom

    @cached_property
    def meeting(self) -> Polynomial:
        """`stationary` without the repeated poles and zeros, at which the gain is 0 or infinite."""
        return self.stationary.quo(polynomial_gcd(self.stationary, self.top * self.bottom))

    @property
    def gains(self) -> list[sp.Expr]:
        """Those at the crossings and the stationary points, of either sign."""
        return [*(found.gain for found in self.crossings), *(found.gain for found in self.candidates)]

    @property
    def escape(self) -> sp.Expr | None:
        """The positive gain at which the degree falls, so that a root passes through infinity."""
        return self.field.expr(-self.bottom.LC / self.top.LC) if not self.excess and self.direction < 0 else None

    def direction_at(self, found: Candidate) -> Literal["away", "in"] | None:
        """Whether two branches leave the real axis at a point of the locus, or join it; None if unknown or both."""
        root = found.root
        if root.factor.multiplicity > 1:
            return None
        slope = self.facts.signs(root.of(root.factor.taylor(self.stationary, 2)[1]))
        if slope not in (POSITIVE, NEGATIVE):
            return None
        return "away" if slope == POSITIVE else "in"

    def _candidates(self, premises: Premises) -> Iterator[Candidate]:
        for root in reversed(real_roots(self.meeting, self.field, premises)):
            gain = value_at(root, -self.bottom, self.top)
            assert gain is not None
            yield Candidate(root, gain, self._is_positive(root, -self.bottom, self.top, premises))

    def _is_positive(self, root: Pole, top: Polynomial, bottom: Polynomial, premises: Premises) -> bool:
        """Of a quotient at a real root. For a quadratic with parameters, no sign of a square root is asked for."""
        factor = root.factor
        if self.is_numeric or factor.degree != 2:
            return premises.sign(value_at(root, top, bottom)) > 0
        value = factor.at_root(top) * factor.at_root(bottom) ** -1
        product = self.field.expr(factor.norm(value))
        _exclude_zero(product, premises)
        if premises.sign(product) > 0:  # the two values have one sign
            return premises.sign(self.field.expr(factor.trace(value))) > 0
        return premises.sign(self.field.expr(factor.coordinates(value)[1])) == premises.sign(root.offset)

    def _crossings(self, premises: Premises) -> Iterator[Crossing]:
        boundary, ends = self.loop.boundary, [(1, sp.S.Zero), (-1, sp.pi)] if self.loop.discrete else [(0, sp.S.Zero)]
        for place, frequency in ends:
            top, bottom = (value_at_whole(poly, place) for poly in (self.top, self.bottom))
            if top and bottom:
                premises.nonzero(self.field.expr(top))
                gain = self.field.expr(-bottom / top)
                yield Crossing(gain, frequency, None, premises.sign(gain) > 0)
        real = boundary.imaginary
        while real and (resting := polynomial_gcd(real, boundary.top * boundary.bottom)).degree() > 0:
            real = real.quo(resting)  # poles and zeros on the boundary
        for root in boundary.roots(real, premises) if real else ():
            gain = value_at(root, -boundary.real, boundary.top)
            assert gain is not None
            frequency = boundary.frequency(root, premises)
            yield Crossing(gain, frequency, root, self._is_positive(root, -boundary.real, boundary.top, premises))

    def _angles(self, root: Pole, own: Polynomial, other: Polynomial, premises: Premises) -> tuple[sp.Expr, ...]:
        """The directions from a root of `own` in which -other/own is positive, in (-180, 180]."""
        factor, count = root.factor, root.factor.multiplicity
        above, below = -factor.at_root(other), factor.taylor(own, count + 1)[-1]
        if root.is_explicit:
            real, imaginary = root.parts(above * below**-1)
            side, angle = premises.sign(imaginary), _degrees(real, imaginary, premises)
        else:
            angle = 180 * sp.arg(root.of(above) / root.of(below), evaluate=False) / sp.pi
            digits = Point({}, _DIGITS)(angle)
            if abs(digits - round(digits)) < 1e-45:  # as where the poles lie symmetric
                angle = sp.Integer(round(digits) if round(digits) != -180 else 180)
            side = 1 if Point({})(angle) > 0 else -1
        is_positive = side > 0 or angle == 180
        first = -(count // 2) + (count % 2 == 0 and not is_positive)
        return tuple(angle / count + sp.Rational(360 * turn, count) for turn in reversed(range(first, first + count)))

    @cached_property
    def segments(self) -> list[tuple[sp.Expr, sp.Expr]] | None:
        """The parts of the real axis on the locus, from the right; None where parameters leave their order open."""
        real = [root for root in (*self.poles, *self.zeros) if root.kind == "real" and root.factor.multiplicity % 2]
        places = [root.value for root in real]
        for values in self.facts.points(self.loop.expr.free_symbols - {self.variable}, 1):
            point = Point(values, _DIGITS)
            places.sort(key=lambda place: -point(place).real)
        if not self.is_numeric and any(self.facts.signs(a - b) != {1} for a, b in pairwise(places)):
            return None
        pieces = [(low, high) for high, low in pairwise([sp.oo, *places, -sp.oo])]
        return pieces[self.direction > 0 :: 2]

    def gain_ranges(self) -> list[GainRange]:
        """For a locus without parameters."""
        gains = [*(c.gain for c in self.crossings if c.is_on_locus), *([self.escape] if self.escape else [])]
        found = []
        for cell in cells_at([sp.S.Zero, *gains])[2::2]:
            counts = root_counts(self.loop.closed_with(cell.sample), self.loop.discrete, Facts())
            assert counts is not None
            found.append(GainRange(cell.low, cell.high, cell.sample, counts.right + counts.axis))
        return found


def _exclude_zero(expr: sp.Expr, premises: Premises) -> None:
    """Take for granted that landmarks do not coincide, and open no case for it later."""
    premises.nonzero(expr)
    if fresh := [relation for relation in premises.taken.values() if relation not in premises.facts.relations]:
        premises.facts = premises.facts.plus(*fresh)


def _located(factors: Sequence[Factor], premises: Premises) -> list[Pole]:
    """With the kind of each root, also where its polynomial holds numbers such as exp(-1)."""
    found = []
    for root in locate(factors, premises):
        if isinstance(root.value, ParametricRoot) and root.value.free_symbols:
            names = sorted(map(str, root.value.free_symbols))
            raise OutOfReach(
                f"I cannot do this, because it needs the roots of {root.factor.expr}, which hold parameters. "
                f'Give values, as in assume="{names[0]} = 1".'
            )
        if root.kind == "unpaired":
            root = replace(root, kind=kind_by_digits(root.value))
        found.append(root)
    return found


def _upper(roots: Sequence[Pole]) -> list[Pole]:
    return [root for root in roots if root.kind == "upper"]


def _degrees(real: sp.Expr, imaginary: sp.Expr, premises: Premises) -> sp.Expr:
    up, right = premises.sign(imaginary), premises.sign(real)
    if not up:
        return sp.Integer(0 if right > 0 else 180)
    if not right:
        return sp.Integer(90 * up)
    slope = up * right * imaginary / real
    acute = 180 * sp.atan(sp.radsimp(slope) if slope.is_number and not slope.has(sp.exp) else slope) / sp.pi
    return up * (acute if right > 0 else 180 - acute)
