"""Bode diagrams, with straight-line asymptotes and margins."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import ceil, degrees, floor, isfinite, log10, pi
from typing import Any

import sympy as sp

from symctrl.algebra.floats import number
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.margins import Margins
from symctrl.algebra.loops.trace import Trace, in_s_plane
from symctrl.derivation.blocks import Figure, Prose, say
from symctrl.derivation.display import equal, name
from symctrl.derivation.drawing import XY, Axis, Curve, Mark, Panel, Plot
from symctrl.tasks.classical.unit_display import decibels, in_degrees, rounded
from symctrl.tasks.figures.frame import axis, figure

_OVERHANG = 30  # dB of an infinite peak or notch that are shown
_MOST_LAG = 270  # degrees of a delay's endless lag that are shown beyond all else


@dataclass(frozen=True)
class Spot:
    """A frequency to mark on the first curve's gain, on its phase, or on both."""

    frequency: sp.Expr
    on_gain: Prose | None = None
    on_phase: Prose | None = None


def bode_figure(
    caption: str | Prose,
    loops: Sequence[tuple[Any, Loop]],
    spots: Sequence[Spot] = (),
    margins: Callable[[], Margins | None] = lambda: None,
    asymptotes: bool = False,
) -> Figure:
    """`loops` have their names. The spots, the margins and the asymptotes are those of the first."""

    def draw() -> Plot:
        traces, found = [Trace.of(loop) for _, loop in loops], margins()
        crossings = [one.frequency for one in (found.for_phase, found.for_gain) if one] if found else []
        marked = [
            x for x in (number(f).real for f in (*crossings, *(spot.frequency for spot in spots))) if 0 < x < 1e300
        ]
        x = _frequency_axis(traces, marked)
        gain, phase = _Sheet(x), _Sheet(x)
        for color, ((label, _), trace) in enumerate(zip(loops, traces, strict=True)):
            grid = trace.grid(x.low, x.high * (1 - 1e-9), 60)
            legend = say("{}", label) if len(loops) > 1 else None
            gain.curves.append(Curve(tuple((f, _level(trace, f)) for f in grid), "solid", color, legend))
            phase.curves.append(Curve(tuple((f, degrees(trace.phase(f))) for f in grid), "solid", color))
            gain.heights += _bounded_levels(trace, grid)
            phase.heights += _bounded_phases(trace, grid, marked)
        if asymptotes:
            _add_asymptotes(gain, phase, traces[0])
        if found:
            _add_margins(gain, phase, traces[0], found)
        for spot, frequency in ((spot, number(spot.frequency).real) for spot in spots):
            if frequency in marked:
                gain.mark((frequency, _level(traces[0], frequency)), spot.on_gain)
                phase.mark((frequency, degrees(traces[0].phase(frequency))), spot.on_phase)
        return Plot((gain.panel("gain (dB)", 10), phase.panel("phase (degrees)", 45)))

    return figure(
        caption, draw, [[loop.expr for _, loop in loops], [spot.frequency for spot in spots]], loops[0][1].time
    )


class _Sheet:
    """A panel that is being filled. `heights` are the values that its axis must hold."""

    def __init__(self, x: Axis) -> None:
        self.x = x
        self.curves: list[Curve] = []
        self.marks: list[Mark] = []
        self.heights: list[float] = []

    def mark(self, at: XY, label: Prose | None) -> None:
        if label is not None and isfinite(at[1]):
            self.marks.append(Mark(at, "dot", label))
            self.heights.append(at[1])

    def level(self, height: float) -> None:
        self.curves.insert(0, Curve(((self.x.low, height), (self.x.high, height)), "guide"))
        self.heights.append(height)

    def panel(self, label: str, step: int) -> Panel:
        middle = (min(self.heights) + max(self.heights)) / 2
        y = axis(say(label), [*self.heights, middle - step, middle + step], 0.13, step=step)
        return Panel(self.x, y, tuple(self.curves), tuple(self.marks))


def _frequency_axis(traces: Sequence[Trace], marked: Sequence[float]) -> Axis:
    features = [*marked, *(corner for trace in traces for corner in trace.corners)]
    features += [1 / trace.delay for trace in traces if trace.delay]
    features = features or traces[0].landmarks
    low, high = floor(log10(min(features)) - 0.99), ceil(log10(max(features)) + 0.99 - 0.5 * bool(traces[0].delay))
    if traces[0].discrete:
        return Axis(say("{} (rad/sample)", name("omega")), 10.0 ** min(low, -2), pi, log=True)
    return Axis(say("{} (rad/s)", name("omega")), 10.0**low, 10.0**high, log=True)


def _level(trace: Trace, frequency: float) -> float:
    return 20 * log10(max(trace.gain(frequency), 1e-300))


def _bounded_levels(trace: Trace, grid: Sequence[float]) -> list[float]:
    """The levels away from the roots on the axis, and some room for what happens at those."""
    heights, near = [], set()
    for roots, side in ((trace.poles, 1), (trace.zeros, -1)):
        for root in (root for root in in_s_plane(roots, trace.discrete) if not root.real and root.imag > 0):
            near |= {f for f in grid if abs(f / root.imag - 1) < 0.1}
            heights.append(_level(trace, 0.9 * root.imag) + side * _OVERHANG)
    return heights + [_level(trace, f) for f in grid if f not in near]


def _bounded_phases(trace: Trace, grid: Sequence[float], marked: Sequence[float]) -> list[float]:
    lowest = min([*(trace.phase(f) + trace.delay * f for f in grid), *map(trace.phase, marked)])
    return [max(degrees(trace.phase(f)), degrees(lowest) - _MOST_LAG) for f in grid]


def _add_asymptotes(gain: _Sheet, phase: _Sheet, trace: Trace) -> None:
    """The phase of each factor is a ramp from a decade below its corner to a decade above it."""
    (order, static), x = trace.start, gain.x
    roots = [(root, side) for found, side in ((trace.zeros, 1), (trace.poles, -1)) for root in found if root]

    def straight_gain(f: float) -> float:
        return 20 * (log10(abs(static)) - order * log10(f) + sum(side * max(log10(f / abs(r)), 0) for r, side in roots))

    def shares(f: float) -> Iterator[float]:
        for root, side in roots:
            ramp = min(max(log10(f / abs(root)) + 1, 0), 2) if root.real else 2 * (f > abs(root))
            yield 45 * side * ramp * (-1 if root.real > 0 else 1)

    bends = sorted({x.low, x.high, *(c * f for c in trace.corners for f in (0.1, 1 - 1e-9, 1 + 1e-9, 10))})
    gain.curves.append(
        Curve(tuple((f, straight_gain(f)) for f in bends), "dashed", 1, say("straight-line approximation"))
    )
    gain.heights += map(straight_gain, trace.corners)
    start = -90 * order - 180 * (static < 0)
    label = say("straight lines, without the delay") if trace.delay else None
    phase.curves.append(Curve(tuple((f, start + sum(shares(f))) for f in bends), "dashed", 1, label))
    phase.heights += [start + sum(shares(f)) for f in bends]


def _add_margins(gain: _Sheet, phase: _Sheet, trace: Trace, margins: Margins) -> None:
    if margins.for_phase or margins.for_gain:
        gain.level(0.0)
    if margins.for_phase and (f := number(margins.for_phase.frequency).real) > 0:
        margin = in_degrees(margins.for_phase.margin)
        top = degrees(trace.phase(f))
        base = top - number(margin).real
        phase.level(base)
        phase.curves.append(Curve(((f, base), (f, top)), "solid", 2))
        phase.mark((f, top), say("{}", equal("PM", rounded(margin, "deg"))))
        gain.mark((f, 0.0), say("{}", name("omega_c")))
    if margins.for_gain and 0 < (f := number(margins.for_gain.frequency).real) < 1e300:
        f = min(f, gain.x.high * (1 - 1e-9))
        phase.level(degrees(trace.phase(f)))
        gain.curves.append(Curve(((f, 0.0), (f, _level(trace, f))), "solid", 2))
        gain.mark((f, _level(trace, f)), say("{}", equal("GM", rounded(decibels(margins.for_gain.margin), "dB"))))
        phase.mark((f, degrees(trace.phase(f))), say("{}", name("omega_180")))
