"""Phase portraits of second-order systems."""

from cmath import rect, sqrt
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from math import dist, isfinite, pi
from typing import Any

import sympy as sp

from symctrl.algebra.floats import number, real_function
from symctrl.algebra.time import CONTINUOUS
from symctrl.derivation.blocks import Figure, Prose, say
from symctrl.derivation.display import name
from symctrl.derivation.drawing import XY, Axis, Curve, Mark, Panel, Plot
from symctrl.tasks.figures.frame import figure

_Field = Callable[[complex], complex]
_CELLS = 11  # along each side of the square; a trajectory starts only in one that is still empty
_STEPS, _LONGEST = 70, 700  # from the centre to an edge, and in one trajectory
_STRAIGHT = 0.7  # a mean of unit directions that is shorter than this has passed a rest
_RINGS, _SEEDS = (0.55, 0.85, 0.28, 1.15), 14  # where trajectories start, the most telling ring first


def linear_portrait(A: sp.MatrixBase, x0: sp.MatrixBase | None = None) -> Figure:
    """The trajectories of x' = A x for a real 2 by 2 matrix, with the one from `x0` set off."""

    def draw() -> Plot:
        a, b, c, d = (number(entry).real for entry in A)
        start = None if x0 is None else complex(number(x0[0]).real, number(x0[1]).real)

        def field(x: complex) -> complex:
            return complex(a * x.real + b * x.imag, c * x.real + d * x.imag)

        flow = _Flow(field, 0j, 1.6 * abs(start) if start else 2.0)
        curves = []
        if start:
            curves.append(flow.through(start, backward=False, color=1, label=say("from {}", name("x", None, 0))))
        for direction in _real_eigenvectors(a, b, c, d):
            curves += [flow.through(side * direction, color=2, label=say("eigenvectors")) for side in (1, -1)]
        marks = (Mark((0, 0)), *([Mark((start.real, start.imag))] if start else []))
        return flow.plot(curves, marks, (name("x_1"), name("x_2")))

    return figure(say("The phase portrait of the free motion."), draw, [A, x0], CONTINUOUS)


def portrait(
    caption: str | Prose, f: Sequence[sp.Expr], states: Sequence[sp.Symbol], equilibria: Sequence[Sequence[sp.Expr]]
) -> Figure:
    """The trajectories of x' = f(x) around its equilibria."""

    def draw() -> Plot:
        across, up = (real_function(entry, *states) for entry in f)
        rests = [complex(number(x).real, number(y).real) for x, y in equilibria]
        centre = sum(rests) / len(rests) if rests else 0j
        spread = max((abs(rest - centre) for rest in rests), default=0)
        flow = _Flow(lambda x: complex(across(x.real, x.imag), up(x.real, x.imag)), centre, 2.2 * spread or 2.0)
        return flow.plot([], tuple(Mark((rest.real, rest.imag)) for rest in rests), states)

    parameters = [symbol for entry in f for symbol in entry.free_symbols if symbol not in states]
    return figure(caption, draw, [parameters, equilibria], CONTINUOUS, variables=())


def _real_eigenvectors(a: float, b: float, c: float, d: float) -> Iterator[complex]:
    root = sqrt((a - d) ** 2 + 4 * b * c)
    for value in {(a + d + sign * root.real) / 2 for sign in (1, -1)} if abs(root.imag) < 1e-9 else ():
        if vector := max(complex(b, value - a), complex(value - d, c), key=abs):
            yield vector / abs(vector)


class _Flow:
    """Trajectories in a square, each started where no other has passed yet."""

    def __init__(self, field: _Field, centre: complex, reach: float) -> None:
        self.field, self.centre, self.reach = field, centre, reach
        self.visited: set[tuple[int, int]] = set()

    def _cell(self, x: complex) -> tuple[int, int]:
        place = (x - self.centre) / self.reach * _CELLS / 2
        return round(place.real), round(place.imag)

    def _direction(self, x: complex) -> complex:
        speed = self.field(x)
        return speed / abs(speed) if speed and isfinite(abs(speed)) else 0j

    def _walk(self, start: complex, length: float) -> list[complex]:
        """By the classical Runge-Kutta rule, in steps of equal length, to an edge, a rest or a closed orbit."""
        path = [start]
        while len(path) < _LONGEST:
            x = path[-1]
            first = self._direction(x)
            second = self._direction(x + length / 2 * first)
            third = self._direction(x + length / 2 * second)
            mean = (first + 2 * second + 2 * third + self._direction(x + length * third)) / 6
            offset = x - self.centre
            if abs(mean) < _STRAIGHT or max(abs(offset.real), abs(offset.imag)) > 1.5 * self.reach:
                break
            path.append(x + length * mean)
            if len(path) > 8 and abs(path[-1] - start) < 0.6 * abs(length):
                return [*path, start]
        return path

    def through(self, start: complex, backward: bool = True, **style: Any) -> Curve:
        path = self._walk(start, self.reach / _STEPS)
        behind = (
            self._walk(start, -self.reach / _STEPS)[:0:-1] if backward and (len(path) == 1 or path[-1] != start) else []
        )
        self.visited |= set(map(self._cell, behind + path))
        points: list[XY] = [(x.real, x.imag) for x in behind + path]
        lengths = list(accumulate((dist(p, q) for p, q in pairwise(points)), initial=0.0))
        tip = len(behind) + min(len(path) - 1, 6 if backward else 25)
        return Curve(tuple(points), arrows=(tip,) * (lengths[-1] > self.reach / 5), **style)

    def plot(self, special: list[Curve], marks: tuple[Mark, ...], names: Sequence[Any]) -> Plot:
        curves = []
        for radius in _RINGS:
            for n in range(_SEEDS):
                seed = self.centre + rect(radius * self.reach, 2 * pi * (n + 0.37) / _SEEDS)
                if self._cell(seed) not in self.visited and max(map(abs, self._cell(seed))) <= _CELLS // 2:
                    curves.append(self.through(seed, style="thin"))
        x, y = (
            Axis(say("{}", label), middle - self.reach, middle + self.reach)
            for label, middle in zip(names, (self.centre.real, self.centre.imag), strict=True)
        )
        return Plot((Panel(x, y, (*curves, *special), marks, equal=True),))
