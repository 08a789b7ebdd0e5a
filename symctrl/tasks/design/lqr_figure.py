"""The figure of the gains over a finite horizon."""

from symctrl.algebra.floats import number, real_function
from symctrl.algebra.symbols import t
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.derivation.blocks import Figure, say
from symctrl.derivation.display import name
from symctrl.derivation.drawing import Axis, Curve, Panel, Plot
from symctrl.tasks.design.lqr_finite import Finite
from symctrl.tasks.figures.frame import axis, figure

_MOST_CURVES = 6
_STEPS = 200  # along a curve
_MOST_TICKED = 14  # samples that each get a tick


def gain_figure(finite: Finite) -> Figure:
    time = DISCRETE if finite.gains else CONTINUOUS
    return figure("The gain over the horizon.", lambda: _plot(finite, time), [finite.K, finite.start, finite.end], time)


def _plot(finite: Finite, time: Time) -> Plot:
    count, curves = min(len(finite.K), _MOST_CURVES), []
    for index in range(count):
        row, column = divmod(index, finite.K.cols)
        label = say("{}", name(f"K_{row + 1}{column + 1}")) if count > 1 else None
        curves.append(Curve(_points(finite, index), "stems" if time.discrete else "solid", index, label))
    heights = [0.0, *(y for curve in curves for _, y in curve.points)]
    (first, _), (last, _), room = curves[0].points[0], curves[0].points[-1], 0.5 if time.discrete else 0.0
    tick = 1 if 0 < len(finite.gains) <= _MOST_TICKED else None
    across = Axis(say("{}", time.variable), first - room, last + room, step=tick)
    return Plot((Panel(across, axis(say("{}", name("K")), heights), tuple(curves)),))


def _points(finite: Finite, index: int) -> tuple[tuple[float, float], ...]:
    if finite.gains:
        return tuple((float(n), number(gain[index]).real) for n, gain in enumerate(finite.gains))
    value, start, end = real_function(finite.K[index], t), number(finite.start).real, number(finite.end).real
    return tuple((when, value(when)) for when in (start + (end - start) * n / _STEPS for n in range(_STEPS + 1)))
