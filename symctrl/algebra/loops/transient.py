"""The instants at which a stable step response peaks, rises and settles, in numbers.

All is in terms of the deviation e = y/y(oo) - 1, a sum of decaying modes. Their sizes bound what it can still do,
which says when a search may stop.
"""

import cmath
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice
from math import exp, inf, log
from typing import Any

import sympy as sp

from symctrl.algebra.digits import context
from symctrl.errors import SymctrlError

LOW, HIGH, BAND = sp.Rational(1, 10), sp.Rational(9, 10), sp.Rational(1, 50)
DIGITS = 60
_MOST_STEPS = 300_000
_TURN = 0.2  # radians of the fastest living mode in one step
_NOTHING = 1e-200
_TOO_STIFF = "I cannot do this, because the response has too many oscillations or samples before it settles."

mp = context(DIGITS)


@dataclass(frozen=True)
class Mode:
    """The real part of weight t^power e^(rate t)."""

    weight: Any
    power: int
    rate: Any


@dataclass(frozen=True)
class Instants:
    """`peak` is None without an overshoot; `height` is the deviation there."""

    low: Any
    high: Any
    peak: Any
    height: Any
    settled: Any


class _Bounds:
    """What the modes can add up to from an instant on."""

    def __init__(self, modes: Sequence[Mode]) -> None:
        self.modes = [Mode(complex(m.weight), m.power, complex(m.rate)) for m in modes]
        self.last = max(
            self.modes, key=lambda m: (float(f"{m.rate.real:.12e}"), m.power, not m.rate.imag), default=None
        )

    @staticmethod
    def _largest(size: float, power: int, decay: float, start: float) -> float:
        """Of size t^power e^(-decay t), from `start` on."""
        if power > 0 and decay <= 0:
            return inf
        at = max(start, power / decay) if power > 0 else start
        return inf if power < 0 and not at else size * exp(min(power * log(at or 1) - decay * at, 700))

    def size(self, start: float) -> float:
        return sum(self._largest(abs(m.weight), m.power, -m.rate.real, start) for m in self.modes)

    def stays_below(self, level: float, start: float) -> bool:
        rising = [m for m in self.modes if m.rate.imag or m.weight.real > 0]
        if sum(self._largest(abs(m.weight), m.power, -m.rate.real, start) for m in rising) <= max(level, _NOTHING):
            return True
        last = self.last
        assert last is not None
        beside = (
            self._largest(abs(m.weight), m.power - last.power, max(last.rate.real - m.rate.real, 0), start)
            for m in rising
        )
        return last not in rising and sum(beside) <= abs(last.weight) * (1 + 1e-12)


def _derivative(modes: Sequence[Mode]) -> list[Mode]:
    lowered = (Mode(m.weight * m.power, m.power - 1, m.rate) for m in modes if m.power)
    return [*(Mode(m.weight * m.rate, m.power, m.rate) for m in modes), *lowered]


def _function(modes: Sequence[Mode], exponential: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda at: sum((m.weight * at**m.power * exponential(m.rate * at)).real for m in modes)


def _root(function: Callable[[Any], Any], level: Any, low: Any, high: Any, width: float) -> Any:
    """By the Illinois rule, between two instants at which the function lies on different sides of the level."""
    a, b = function(low) - level, function(high) - level
    if (a > 0) == (b > 0) or not a or not b:  # it differs from the level only by rounding, at one end
        return low if abs(a) < abs(b) else high
    for _ in range(200):
        middle = high - (high - low) * (b / (b - a))
        value = function(middle) - level
        if not value or abs(high - low) <= width * middle:
            break
        low, a = (high, b) if (value > 0) != (b > 0) else (low, a / 2)
        high, b = middle, value
    return middle


class Deviation:
    """In continuous time. It is searched in floats, unless its modes nearly cancel, and refined in many digits."""

    def __init__(self, modes: Sequence[Mode]) -> None:
        self.bounds = _Bounds(modes)
        self.fine, self.fine_slope = _function(modes, mp.exp), _function(_derivative(modes), mp.exp)
        self.value, self.slope = self.fine, self.fine_slope
        if self.bounds.size(0.0) < 1e5:
            rough = self.bounds.modes
            self.value, self.slope = _function(rough, cmath.exp), _function(_derivative(rough), cmath.exp)
        self.lives = [(self._life(mode), abs(mode.rate)) for mode in self.bounds.modes]

    def _life(self, mode: Mode) -> float:
        """Until when a mode matters beside the one that lasts longest."""
        last = self.bounds.last
        assert last is not None
        gap = last.rate.real - mode.rate.real
        if gap <= 1e-9 * abs(mode.rate):
            return inf
        return (max(log(abs(mode.weight / last.weight)), 0) + 25 + 8 * (mode.power + last.power)) / gap

    def _step(self, at: float) -> float:
        return _TURN / max(speed for life, speed in self.lives if life > at)

    def _pieces(self, start: float, forward: bool) -> Iterator[tuple[float, float, tuple[float, float] | None]]:
        """Stretches on which it is monotonic. One that ends in a turn comes with the step that holds the turn."""
        here, rising = start, self.slope(start) > 0
        for _ in range(_MOST_STEPS):
            there = here + self._step(here) if forward else max(here - self._step(max(here - self._step(here), 0)), 0)
            if (self.slope(there) > 0) != rising:
                rising = not rising
                turn = float(_root(self.slope, 0, min(here, there), max(here, there), 1e-10))
                yield here, turn, (here, there)
                here = turn
            yield here, there, None
            here = there
            if not here:
                return
        raise SymctrlError(_TOO_STIFF)

    def _refined(self, function: Callable[[Any], Any], level: sp.Rational | int, ends: Sequence[float]) -> Any:
        return _root(function, mp.mpf(level.numerator) / level.denominator, mp.mpf(min(ends)), mp.mpf(max(ends)), 1e-32)

    def instants(self, initial: Any) -> Instants:
        """`initial` is the deviation just after 0."""
        reached = {level: mp.zero for level in (LOW, HIGH) if initial - mp.mpf(level.p - level.q) / level.q > -1e-40}
        waiting = [(level, float(level - 1)) for level in (LOW, HIGH) if level not in reached]
        best, around = max(float(initial), 0.0) * (initial > 1e-40), None
        for index, (start, end, turn) in enumerate(self._pieces(0.0, forward=True)):
            value = self.value(end)
            while waiting and value >= waiting[0][1]:
                level = waiting.pop(0)[0]
                reached[level] = self._refined(self.fine, level - 1, (start, end))
            if turn and end and value > best and value > 1e-10 * min(self.bounds.size(end), 1):
                best, around = value, turn
            if not waiting and index % 8 == 0 and value <= best and self.bounds.stays_below(best, end):
                break
        peak = mp.zero if best else None
        if around:
            peak = self._refined(self.fine_slope, 0, around)
        height = mp.zero if peak is None else self.fine(peak)
        return Instants(reached[LOW], reached[HIGH], peak, height, self.settled(BAND))

    def settled(self, width: sp.Rational) -> Any:
        """From when it stays within a band of this half width."""
        band, early, late = float(width), 0.0, self._step(0.0)
        while self.bounds.size(late) >= band:
            early, late = late, 2 * late
        for _ in range(40):
            middle = (early + late) / 2
            early, late = (middle, late) if self.bounds.size(middle) >= band * (1 - 1e-6) else (early, middle)
        for start, end, _ in self._pieces(late, forward=False):
            if abs(value := self.value(end)) > band * (1 + 1e-12):
                return self._refined(self.fine, width if value > 0 else -width, (start, end))
        return mp.zero


def samples(top: Sequence[Any], bottom: Sequence[Any]) -> Iterator[Any]:
    """Those whose transform is top/bottom; the lists are equally long, and `bottom` is monic."""
    recent: list[Any] = []
    for index in count():
        value = (top[index] if index < len(top) else 0) - mp.fdot(zip(bottom[1:], recent, strict=False))
        recent = [value, *recent[: len(bottom) - 2]]
        yield value


def sampled_instants(deviations: Iterator[Any], modes: Sequence[Mode], order: int) -> Instants:
    """In discrete time, where the modes hold once `order` samples have passed."""
    bounds, tie = _Bounds(modes), mp.mpf(10) ** -40
    low, high, band = (mp.mpf(level.p) / level.q for level in (LOW - 1, HIGH - 1, BAND))
    reached: list[int] = []
    peak, height, settled = None, mp.zero, 0
    for index, value in enumerate(islice(deviations, _MOST_STEPS)):
        reached += [index for level in (low, high)[len(reached) :] if value > level - tie]
        if value > height + tie:
            peak, height = index, value
        if abs(value) > band + tie:
            settled = index + 1
        is_over = index >= order and index % 4 == 0 and len(reached) == 2 and bounds.size(index) <= band
        if is_over and bounds.stays_below(float(height + tie), index):
            return Instants(reached[0], reached[1], peak, height, settled)
    raise SymctrlError(_TOO_STIFF)
