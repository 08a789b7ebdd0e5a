"""The picture of a root locus, with each branch followed from its pole."""

from cmath import rect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from math import hypot, radians

import sympy as sp

from symctrl.algebra.factors import factorize
from symctrl.algebra.floats import number
from symctrl.algebra.loops.branches import FAR, Branches
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.locus import Locus
from symctrl.algebra.poles import Pole, all_values, locate
from symctrl.algebra.premises import Premises
from symctrl.derivation.blocks import Figure, Prose, say
from symctrl.derivation.display import Rounded, joined, node
from symctrl.derivation.drawing import Axis, Curve, Mark, Panel, Plot
from symctrl.tasks.figures.frame import axis, figure, plane, xy
from symctrl.tasks.figures.pole_zero import UNIT_CIRCLE, root_marks

_CROWDED = 12  # landmarks that lie this many times closer to the origin than the rest get a view of their own


def locus_figure(locus: Locus) -> Figure:
    boundary = "unit circle" if locus.loop.discrete else "imaginary axis"
    caption = say(
        "The root locus, with arrows for rising {}. Crosses are poles and rings are zeros; dots mark where branches "
        f"meet, and where they cross the {boundary}.",
        locus.gain,
    )
    return figure(caption, lambda: _plot(locus), [locus.loop.given.expr], locus.loop.time)


def _repeated(roots: Sequence[Pole]) -> list[complex]:
    return list(map(number, all_values(roots)))


def _gain_label(locus: Locus, gain: sp.Expr) -> Prose:
    value = sp.Float(number(gain).real, 15)
    short = sp.Rational(f"{float(value):.3g}")
    return say("{}", joined("=" if short == gain else "≈", locus.gain, Rounded(node(short))))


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
    near = _crowded(places)
    lead, detail = number(locus.lead).real, max(map(abs, near), default=size)
    traced = Branches(poles, zeros, lead, size, detail).traced([*gains, *escape])
    branches = [list(branch) for branch in zip(*(roots for _, roots in traced), strict=True)]
    guides = [UNIT_CIRCLE] * discrete
    for centre in centroid:
        tips = (centre + rect(4 * FAR * size, radians(angle)) for angle in locus.asymptotes)
        guides += [Curve((xy(centre), xy(tip)), "guide") for tip in tips]
    marks = [*root_marks([*zeros, *fixed], "zero"), *root_marks([*poles, *fixed], "pole")]
    marks += [Mark(xy(place), "dot", _gain_label(locus, gain)) for place, gain in dict(dots).items()]
    marks += [Mark(xy(place.conjugate())) for place, _ in crossings if abs(place.imag) > 1e-9 * size]

    def panel(x: Axis, y: Axis, equal: bool = True, unlabelled: float = -1.0) -> Panel:
        curves = (curve for color, branch in enumerate(branches) for curve in _visible(branch, color, x, y))
        own = (
            replace(m, label=None) if abs(complex(*m.at)) <= unlabelled else m
            for m in marks
            if _holds(x, y, complex(*m.at))
        )
        return Panel(x, y, (*guides, *curves), tuple(own), equal)

    x, y = _frame([*places, *_loops(branches, size)], locus)
    if near:
        return Plot((panel(x, y, unlabelled=1.001 * detail), panel(*_frame([*near, *_loops(branches, detail)], locus))))
    reals = [place.real for place in (*places, *(p for branch in branches for p in branch)) if _holds(x, y, place)]
    if 1e-6 < (max(reals) - min(reals)) / (x.high - x.low) < 1 / _CROWDED:  # lightly damped: it hugs the axis
        return Plot((panel(axis(x.label, [0.0, *reals], 0.3), y, equal=False),))
    return Plot((panel(x, y),))


def _holds(x: Axis, y: Axis, place: complex) -> bool:
    return x.low <= place.real <= x.high and y.low <= place.imag <= y.high


def _crowded(places: Sequence[complex]) -> list[complex]:
    """The landmarks that would fall together at the origin; none if there are no such two."""
    inside = [place for place in places if _CROWDED * abs(place) < max(map(abs, places))]
    return inside if len(set(inside)) > 1 else []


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

    width, height, stays = x.high - x.low, y.high - y.low, [list[complex]()]
    for a, b in pairwise(branch):
        if _holds(x, y, a) or _holds(x, y, b):
            stays[-1] += [b] if stays[-1] else [a, b]
        elif stays[-1]:
            stays.append([])
    for stay in filter(None, stays):
        steps = (hypot((a - b).real / width, (a - b).imag / height) for a, b in pairwise(stay))
        lengths = list(accumulate(steps, initial=0.0))
        is_real = [abs(place.imag) < 1e-4 * height for place in stay]
        turns = [0, *(n for n in range(1, len(stay)) if is_real[n] != is_real[n - 1]), len(stay) - 1]
        arrows = (
            next(n for n in range(start + 1, end + 1) if 2 * lengths[n] >= lengths[start] + lengths[end])
            for start, end in pairwise(turns)
            if lengths[end] - lengths[start] > 0.06
        )
        yield Curve(tuple(map(xy, stay)), color=color, arrows=tuple(arrows))
