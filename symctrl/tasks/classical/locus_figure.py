"""The picture of a root locus, with each branch followed from its pole."""

from cmath import isfinite, rect
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from math import prod, radians, sqrt

import sympy as sp

from symctrl.algebra.factors import factorize
from symctrl.algebra.frequency import omega
from symctrl.algebra.locus import Locus
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.premises import Premises
from symctrl.derivation.blocks import Figure, Prose, say
from symctrl.derivation.display import Rounded, equal, joined, node
from symctrl.derivation.drawing import Axis, Curve, Mark, Panel, Plot
from symctrl.tasks.figures.floats import number
from symctrl.tasks.figures.frame import figure, plane, xy
from symctrl.tasks.figures.pole_zero import UNIT_CIRCLE, root_marks

_FINENESS = 90  # the least number of steps across the landmarks
_DEEPEST = 24
_FAR = 6  # in sizes of the landmarks: beyond this, a branch is out of sight


def locus_figure(locus: Locus) -> Figure:
    boundary = "unit circle" if locus.loop.discrete else "imaginary axis"
    caption = say(
        "The root locus, with arrows for rising {}. Crosses are poles and rings are zeros; dots mark where branches "
        f"meet, and where they cross the {boundary}.",
        locus.gain,
    )
    return figure(caption, lambda: _plot(locus), [locus.loop.given.expr], locus.loop.time)


def _repeated(roots: Sequence[Pole]) -> list[complex]:
    return [number(root.value) for root in roots for _ in range(root.factor.multiplicity)]


class Branches:
    """The roots of prod(s - poles) + K lead prod(s - zeros). In this form, floats serve at any order."""

    def __init__(self, poles: list[complex], zeros: list[complex], lead: float, size: float) -> None:
        self.poles, self.zeros, self.lead, self.size = poles, zeros, lead, size
        self.count = max(len(poles), len(zeros))

    def roots(self, gain: float, near: Sequence[complex]) -> list[complex]:
        """By Aberth's iteration, each in the place of the nearest of `near`."""
        roots = [root + rect(1e-4 * self.size, 0.7 + 2.4 * n) for n, root in enumerate(near)]
        for _ in range(300):
            largest = 0.0
            for n, root in enumerate(roots):
                try:
                    ratio = gain * self.lead * prod(root - x for x in self.zeros) / prod(root - x for x in self.poles)
                    slope = sum(1 / (root - x) for x in self.poles) + ratio * sum(1 / (root - x) for x in self.zeros)
                    change = 1 / (slope / (1 + ratio) - sum(1 / (root - x) for m, x in enumerate(roots) if m != n))
                except (ZeroDivisionError, OverflowError):
                    continue
                if isfinite(change):
                    roots[n] -= change
                    largest = max(largest, abs(change) / (abs(root) + self.size))
            if largest < 1e-7:
                break
        return _matched(near, roots)

    def _gap(self, before: Sequence[complex], after: Sequence[complex]) -> float:
        """The longest step of a branch that is in sight; it is allowed to grow with the distance."""
        steps = zip(before, after, strict=True)
        return max(
            (
                abs(a - b) / max(self.size, min(abs(a), abs(b)))
                for a, b in steps
                if min(abs(a), abs(b)) < _FAR * self.size
            ),
            default=0.0,
        )

    def _follow(
        self, low: float, high: float, start: list[complex], depth: int
    ) -> Iterator[tuple[float, list[complex]]]:
        end = self.roots(high, start)
        if depth == _DEEPEST or self._gap(start, end) < 1 / _FINENESS:
            yield high, end
            return
        middle = sqrt(low * high)
        first = list(self._follow(low, middle, start, depth + 1))
        yield from first
        yield from self._follow(middle, high, first[-1][1], depth + 1)

    def traced(self, landmarks: Sequence[float]) -> list[tuple[float, list[complex]]]:
        """Gains with their roots, from where the branches start to where they end. The landmarks are among them."""
        typical = self.size ** (len(self.poles) - len(self.zeros)) / abs(self.lead)
        low, high = min([typical, *landmarks]) / 7, max([typical, *landmarks]) * 7
        outside = [rect(self.size, 1 + 2.4 * n) for n in range(self.count - len(self.poles))]
        start = self.roots(low, [*self.poles, *outside])
        while not self._rests(start, self.poles) and low > 1e-200:
            start = self.roots(low := low / 10, start)
        found = [(low, start)]
        for gain in (*sorted(set(landmarks)), high):
            found += self._follow(found[-1][0], gain, found[-1][1], 0)
        while not self._rests(found[-1][1], self.zeros) and found[-1][0] < 1e200:
            found += self._follow(found[-1][0], 10 * found[-1][0], found[-1][1], 0)
        return found

    def _rests(self, roots: Sequence[complex], ends: Sequence[complex]) -> bool:
        arrived = [root for root in roots if any(abs(root - end) < self.size / 400 for end in ends)]
        return len(arrived) >= len(ends) and all(r in arrived or abs(r) > _FAR * self.size for r in roots)


def _matched(before: Sequence[complex], after: Sequence[complex]) -> list[complex]:
    pairs = sorted((abs(a - b), n, m) for n, a in enumerate(before) for m, b in enumerate(after))
    partner: dict[int, int] = {}
    for _, n, m in pairs:
        if n not in partner and m not in partner.values():
            partner[n] = m
    return [after[partner[n]] for n in range(len(before))]


def _gain_label(locus: Locus, gain: sp.Expr) -> Prose:
    value = sp.Float(number(gain).real, 15)
    short = sp.Rational(f"{float(value):.3g}")
    return say(
        "{}",
        equal(locus.gain, Rounded(node(short))) if short == gain else joined("≈", locus.gain, Rounded(node(short))),
    )


def _plot(locus: Locus) -> Plot:
    poles, zeros, discrete = _repeated(locus.poles), _repeated(locus.zeros), locus.loop.discrete
    fixed = _repeated(locate(factorize(locus.loop.hidden, locus.field, locus.facts), Premises()))
    meetings = [(number(c.root.value), c.gain) for c in locus.candidates if c.is_on_locus]
    crossings = [
        (number(locus.loop.boundary.place.xreplace({omega: c.frequency})), c.gain)
        for c in locus.crossings
        if c.is_on_locus
    ]
    centroid = [number(locus.centroid)] if abs(locus.excess) > 1 else []
    dots = [*meetings, *crossings]
    places = [*poles, *zeros, *fixed, *centroid, *(p for p, _ in dots), *(p.conjugate() for p, _ in crossings)]
    places += [1, -1, 1j, -1j] * discrete
    size = max(map(abs, places)) or 1.0
    gains = [number(gain).real for _, gain in dots]
    escape = [number(locus.escape).real * side for side in (0.9993, 1.0005)] if locus.escape else []
    traced = Branches(poles, zeros, number(locus.lead).real, size).traced([*gains, *escape])
    branches = [list(branch) for branch in zip(*(roots for _, roots in traced), strict=True)]
    x, y = _frame([*places, *_loops(branches, size)], locus)
    curves = [UNIT_CIRCLE] * discrete
    for centre in centroid:
        tips = (centre + rect(4 * _FAR * size, radians(angle)) for angle in locus.asymptotes)
        curves += [Curve((xy(centre), xy(tip)), "guide") for tip in tips]
    for color, branch in enumerate(branches):
        curves += _visible(branch, color, x, y)
    marks = [*root_marks([*zeros, *fixed], "zero"), *root_marks([*poles, *fixed], "pole")]
    marks += [Mark(xy(place), "dot", _gain_label(locus, gain)) for place, gain in dict(dots).items()]
    marks += [Mark(xy(place.conjugate())) for place, _ in crossings if abs(place.imag) > 1e-9 * size]
    return Plot((Panel(x, y, tuple(curves), tuple(marks), equal=True),))


def _loops(branches: Sequence[Sequence[complex]], size: float) -> Iterator[complex]:
    """The complex parts of branches that come back, to the axis or to a zero."""
    for branch in branches:
        arc: list[complex] = []
        for place in branch:
            if abs(place.imag) > 1e-3 * size:
                arc.append(place)
            else:
                yield from (point for point in arc if abs(point) < 2.5 * size)
                arc = []
        if abs(branch[-1]) < 1.1 * size:
            yield from (point for point in arc if abs(point) < 2.5 * size)


def _frame(places: list[complex], locus: Locus) -> tuple[Axis, Axis]:
    """With room to see where the branches that go to infinity are heading."""
    reals = [0.0, *(place.real for place in places)]
    extent = max(max(reals) - min(reals), 2 * max(abs(place.imag) for place in places)) or 2.0
    if 180 in locus.asymptotes or locus.escape:
        places = [*places, complex(min(reals) - 0.12 * extent)]
    if 0 in locus.asymptotes or locus.escape:
        places = [*places, complex(max(reals) + 0.12 * extent)]
    if any(angle % 180 for angle in locus.asymptotes):
        places = [*places, 0.4j * extent, -0.4j * extent]
    return plane([*places, *(place.conjugate() for place in places)], 0.15)


def _visible(branch: Sequence[complex], color: int, x: Axis, y: Axis) -> Iterator[Curve]:
    """Each stay within the axes, with an arrow half way along each of its real and complex parts."""

    def is_inside(place: complex) -> bool:
        return x.low <= place.real <= x.high and y.low <= place.imag <= y.high

    width, stays = x.high - x.low, [list[complex]()]
    for a, b in pairwise(branch):
        if is_inside(a) or is_inside(b):
            stays[-1] += [b] if stays[-1] else [a, b]
        elif stays[-1]:
            stays.append([])
    for stay in filter(None, stays):
        lengths = list(accumulate((abs(a - b) for a, b in pairwise(stay)), initial=0.0))
        is_real = [abs(place.imag) < 1e-4 * width for place in stay]
        turns = [0, *(n for n in range(1, len(stay)) if is_real[n] != is_real[n - 1]), len(stay) - 1]
        arrows = (
            next(n for n in range(start + 1, end + 1) if 2 * lengths[n] >= lengths[start] + lengths[end])
            for start, end in pairwise(turns)
            if lengths[end] - lengths[start] > width / 14
        )
        yield Curve(tuple(map(xy, stay)), color=color, arrows=tuple(arrows))
