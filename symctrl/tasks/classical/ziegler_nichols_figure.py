"""A step response with its steepest tangent."""

import sympy as sp

from symctrl.algebra.floats import number, real_function
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.trace import Trace
from symctrl.algebra.symbols import t
from symctrl.derivation.blocks import Figure, say
from symctrl.derivation.display import name
from symctrl.derivation.drawing import Axis, Curve, Mark, Panel, Plot
from symctrl.tasks.figures.frame import axis, figure


def tangent_figure(loop: Loop, y: sp.Expr, a: sp.Expr, b: sp.Expr) -> Figure:
    def draw() -> Plot:
        delay, depth, foot = (number(x).real for x in (loop.delay, a, b))
        trace, response = Trace.of(loop), real_function(y, t)
        slowest = 1 / min((-pole.real for pole in trace.poles if pole), default=1 / foot)
        settling, rise = (3 + len(trace.poles)) * slowest, abs(trace.start[1]) * foot / depth
        last = 4 * foot if loop.start[0] else foot + min(settling, 40 * foot + 4 * rise)
        instants = [delay + (last - delay) * n / 400 for n in range(401)]
        points = ((0.0, 0.0), *((x, response(x - delay)) for x in instants))
        curves = (
            Curve(points, label=say("step response")),
            Curve(((0.0, -depth), (last, depth * (last / foot - 1))), "dashed", 1, say("steepest tangent")),
        )
        marks = (Mark((foot, 0.0), "dot", say("{}", name("b"))), Mark((0.0, -depth), "dot", say("{}", -name("a"))))
        heights = axis(say("{}", name("y")), [-depth, *(height for _, height in points)])
        return Plot((Panel(Axis(say("{}", t), -0.02 * last, last), heights, curves, marks),))

    return figure("The step response and its steepest tangent.", draw, [loop.expr], loop.time)
