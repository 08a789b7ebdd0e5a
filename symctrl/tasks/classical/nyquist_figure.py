"""Nyquist diagrams: the whole image of the contour, and the part near -1 to scale."""

import cmath
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from math import log10, pi, sin
from typing import Literal

from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.trace import Trace, in_s_plane
from symctrl.derivation.blocks import Figure, Prose, say
from symctrl.derivation.display import equal, name
from symctrl.derivation.drawing import Axis, Curve, Mark, Panel, Plot
from symctrl.tasks.figures.frame import figure, plane, xy
from symctrl.tasks.figures.pole_zero import UNIT_CIRCLE

_LARGEST_PLAIN = 12  # a curve that reaches further makes -1 too small to see
_SMALLEST_PLAIN = 0.12  # a curve that stays within this is too small to see beside -1
_MOST_POINTS = 3000
_KINDS: dict[str, tuple[Literal["solid", "dashed"], int]] = {
    "forward": ("solid", 0),
    "mirror": ("dashed", 0),
    "detour": ("solid", 1),
}


@dataclass(frozen=True)
class _Piece:
    kind: str
    points: tuple[complex, ...]


def nyquist_figure(caption: str | Prose, loop: Loop, critical: bool = True) -> Figure:
    """Without `critical`, the gain is open and so -1 is not marked."""
    return figure(caption, lambda: _plot(Trace.of(loop), critical), [loop.expr], loop.time)


def _plot(trace: Trace, critical: bool) -> Plot:
    crossings = [-trace.gain(frequency) for frequency in trace.where_negative()]
    if trace.delay:
        crossings = crossings[:1] + [x for x in crossings[1:3] if x < -0.6]
    pieces = list(_pieces(trace, max([1.0, *map(abs, crossings)])))
    points = [point for piece in pieces for point in piece.points]
    minus_one = [Mark((-1.0, 0.0), "plus", say("{}", -1))] * critical
    apart = (x for x in crossings if abs(x + 1) > 1e-6 or not critical)
    on_axis = [Mark((x, 0.0), "dot", say(f"{x:.3g}".replace("-", "−"))) for x in apart]
    start = [Mark(xy(trace.at(trace.place(0))), "dot", say("{}", equal(name("omega"), 0)))] * (trace.start[0] == 0)
    reach = max(map(abs, points))
    if any(piece.kind == "detour" for piece in pieces) or (critical and reach > _LARGEST_PLAIN):
        whole = _compressed_view(pieces, points, [*minus_one, *start])
        return Plot((whole, _close_up(pieces, [*minus_one, *on_axis], crossings, critical)))
    x, y = plane([*points, *[-1] * critical], 0.12)
    whole = Panel(x, y, _curves(pieces, complex), (*minus_one, *on_axis, *start), equal=True)
    if not critical or reach >= _SMALLEST_PLAIN:
        return Plot((whole,))
    x, y = plane(points, 0.12)
    return Plot((whole, Panel(x, y, _curves(pieces, complex, named=False), (*on_axis, *start), equal=True)))


def _compressed_view(pieces: Sequence[_Piece], points: Sequence[complex], marks: Sequence[Mark]) -> Panel:
    x, y = plane([-1, 1, *map(_compressed, points)], 0.07)
    x = Axis(say("Re; outside the unit circle, each unit of radius is a factor of 10"), x.low, x.high, step=1)
    moved = tuple(replace(mark, at=xy(_compressed(complex(*mark.at)))) for mark in marks)
    return Panel(x, replace(y, step=1), (UNIT_CIRCLE, *_curves(pieces, _compressed)), moved, equal=True)


def _compressed(point: complex) -> complex:
    return point if abs(point) <= 1 else point / abs(point) * (1 + log10(abs(point)))


def _close_up(pieces: Sequence[_Piece], marks: Sequence[Mark], crossings: Sequence[float], critical: bool) -> Panel:
    within = [-x for x in crossings if x > -6 or not critical]
    size = max([*within, *[1.0] * (critical or not within)])
    x = Axis(say("Re, near the origin"), -1.5 * size, 0.6 * size)
    passing = [abs(p.imag) for piece in pieces for p in piece.points if -1.2 * size < p.real < 0.6 * size]
    height = 1.5 * max(passing, default=size)
    is_flat = 1e-6 * size < height < 0.25 * size  # to scale, the side on which it passes -1 would not show
    height = height if is_flat else 0.55 * size
    y = Axis(say("Im, stretched" if is_flat else "Im"), -height, height)

    def is_inside(point: complex) -> bool:
        return x.low < point.real < x.high and y.low < point.imag < y.high

    finite = [piece for piece in pieces if piece.kind != "detour"]
    return Panel(x, y, _curves(finite, complex, False, is_inside), tuple(marks), not is_flat)


def _curves(
    pieces: Sequence[_Piece],
    mapping: Callable[[complex], complex],
    named: bool = True,
    is_inside: Callable[[complex], bool] = lambda point: True,
) -> tuple[Curve, ...]:
    names = {
        "forward": say("positive frequencies"),
        "mirror": say("their mirror image"),
        "detour": say("arcs at infinity"),
    }
    curves = []
    for piece in pieces:
        points = [mapping(point) for point in piece.points]
        lengths = list(accumulate(abs(b - a) * is_inside(a) * is_inside(b) for a, b in pairwise(points)))
        arrows = {
            next(n for n, length in enumerate(lengths, 1) if length >= share * lengths[-1]) for share in (0.3, 0.7)
        }
        label = names[piece.kind] if named else None
        curves.append(Curve(tuple(map(xy, points)), *_KINDS[piece.kind], label, tuple(sorted(arrows))))
    return tuple(curves)


def _pieces(trace: Trace, largest: float) -> Iterator[_Piece]:
    """The image of a contour with small but finite detours, whose arcs lie beyond all else that matters."""
    poles = sorted({root.imag for root in in_s_plane(trace.poles, trace.discrete) if not root.real and root.imag >= 0})
    radii = {pole: _radius(trace, pole, 8 * largest) for pole in poles}
    low, high = trace.landmarks[0] / 1e3, pi if trace.discrete else trace.landmarks[-1] * 1e3
    improper = not trace.discrete and len(trace.zeros) > len(trace.poles)
    if improper:
        high = 10 * trace.landmarks[-1]
        while trace.gain(high) < 8 * largest:
            high *= 1.5
    ends = [0.0, *(pole + side * radii[pole] for pole in poles for side in (-1, 1)), high]
    for first, last in zip(ends[::2], ends[1::2], strict=True):
        if first < last:
            inner = trace.grid(max(first, min(low, last / 10)), last, 40)
            points = tuple(_followed(trace, [first, *inner]))
            yield _Piece("forward", points)
            yield _Piece("mirror", tuple(point.conjugate() for point in reversed(points)))
    half_circle = [cmath.rect(1, pi * (1 + n / 120)) for n in range(121)]
    for pole, radius in radii.items():
        for centre in {pole, -pole} if 0 < pole < high else {pole}:
            yield _arc([trace.at(trace.place(centre + radius * point)) for point in half_circle])
    if improper:
        yield _arc([trace.at(trace.place(high * point)) for point in reversed(half_circle)])


def _arc(points: Sequence[complex]) -> _Piece:
    """An arc of a whole turn or more is widened in its middle, so that it does not hide itself."""
    turned = abs(sum(cmath.phase(b / a) for a, b in pairwise(points)))
    widening = 10 if turned > 1.6 * pi else 1
    return _Piece("detour", tuple(p * widening ** sin(pi * n / (len(points) - 1)) for n, p in enumerate(points)))


def _radius(trace: Trace, pole: float, gain: float) -> float:
    others = [abs(root - 1j * pole) for root in trace.roots]
    room = [*(gap for gap in others if gap > 1e-12 * pole), trace.landmarks[-1]]
    radius = min([*room, 1 / trace.delay] if trace.delay else room) / 8
    while abs(trace.at(trace.place(pole - 1j * radius))) < gain and radius > 1e-11 * pole:
        radius /= 1.5
    return radius


def _followed(trace: Trace, frequencies: Sequence[float]) -> Iterator[complex]:
    """A delay's spiral needs more points than a logarithmic grid has. It ends where it has shrunk to a dot."""
    count, largest = 0, max(map(trace.gain, frequencies))
    dot = 0.05 if len(trace.poles) - len(trace.zeros) < 2 else 0.003  # a slow spiral would become a blot
    last = max((n for n, f in enumerate(frequencies) if trace.gain(f) > dot * min(largest, 1)), default=0)
    for low, high in pairwise(frequencies[: last + 2] if trace.delay else frequencies):
        steps = int((high - low) * trace.delay / 0.12) + 1
        if (count := count + steps) > _MOST_POINTS and trace.delay:
            return
        yield from (trace.at(trace.place(low + (high - low) * n / steps)) for n in range(steps))
    if not trace.delay:
        yield trace.at(trace.place(frequencies[-1]))
