"""A step response with its measures marked."""

from math import ceil
from typing import Any

import sympy as sp

from symctrl.algebra.floats import number, real_function
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.transient import BAND
from symctrl.derivation.blocks import Figure, Prose, say
from symctrl.derivation.display import name, signal_name
from symctrl.derivation.drawing import Axis, Curve, Mark, Panel, Plot
from symctrl.tasks.declaration import Results
from symctrl.tasks.figures.frame import axis, figure
from symctrl.tasks.figures.signals import sampled

_MOST_STEMS = 90
_CROWDED = 25  # marks within this part of the time get a view of their own


def step_figure(loop: Loop, y: sp.Expr, results: Results, low: Any, high: Any) -> Figure:
    """`y` is without the delay; `low` and `high` are the ends of the rise."""
    time = loop.time

    def draw() -> Plot:
        final, delay, settled = (number(v).real for v in (results["final_value"], loop.delay, results["settling_time"]))
        value = real_function(y, time.variable)

        def mark(instant: sp.Expr, label: Prose) -> Mark:
            at = number(instant).real
            return Mark((at, value(max(at - delay, 0.0))), "dot", label)

        marks = [mark(low, say("10 %")), mark(high, say("90 %"))] if low != high else []
        if results["peak_time"] is not None:
            overshoot = number(results["overshoot"]).real
            marks.append(mark(results["peak_time"], say(f"{{}}, overshoot {overshoot:.3g} %", name("t_p"))))
        marks.append(mark(results["settling_time"], say("{}", name("t_s"))))
        levels = [final * (1 + side * float(BAND)) for side in (-1, 1)]

        def panel(end: float, own: list[Mark]) -> Panel:
            last = max(ceil(end) + 1, 8) if time.discrete else end
            points = [(at + delay, height) for at, height in sampled(y, time, 0.0, last - delay)]
            points = points if time.discrete else [(0.0, 0.0), (delay, 0.0), *points]
            stems = time.discrete and last <= _MOST_STEMS
            first = -0.6 if stems else -0.02 * last
            curves = (
                *(Curve(((first, level), (last + stems, level)), "guide") for level in levels),
                *[Curve(((settled, 0.0), marks[-1].at), "guide")] * (settled <= last),
                Curve(tuple(points), "stems" if stems else "solid"),
            )
            x = Axis(say("{}", time.variable), first, last + 0.6 * stems, step=1 if stems else None)
            label = say("{}", signal_name("y", None, time.variable, time.discrete))
            return Panel(x, axis(label, [0.0, *levels, *(height for _, height in points)], 0.12), curves, tuple(own))

        end = 1.3 * max(mark.at[0] for mark in marks) or 1.0
        early = [mark for mark in marks if mark.at[0] < end / _CROWDED]
        if len(early) < 2 or not early[-1].at[0]:
            return Plot((panel(end, marks),))
        start = 3 * max(mark.at[0] for mark in early)
        early = [mark for mark in marks if mark.at[0] < start]
        return Plot((panel(start, early), panel(end, [mark for mark in marks if mark not in early])))

    return figure("The step response, with the band of 2 % about its final value.", draw, [y, loop.delay], time)
