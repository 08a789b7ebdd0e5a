"""The figure of the input of least energy."""

import sympy as sp

from symctrl.algebra.floats import number
from symctrl.algebra.symbols import t
from symctrl.algebra.time import CONTINUOUS
from symctrl.derivation.blocks import Figure, say
from symctrl.derivation.display import name
from symctrl.derivation.drawing import Axis, Curve, Panel, Plot
from symctrl.tasks.figures.frame import axis, figure
from symctrl.tasks.figures.signals import MOST_CURVES, sampled
from symctrl.tasks.structure.horizon import Horizon


def input_figure(u: sp.MatrixBase, horizon: Horizon) -> Figure:
    def draw() -> Plot:
        first, last = (number(end).real for end in horizon)
        curves = tuple(
            Curve(
                sampled(signal, CONTINUOUS, first, last),
                color=n,
                label=say("{}", name(f"u_{n + 1}")) if u.rows > 1 else None,
            )
            for n, signal in enumerate(u[:MOST_CURVES])
        )
        heights = [0.0, *(y for curve in curves for _, y in curve.points)]
        return Plot((Panel(Axis(say("{}", t), first, last), axis(say("{}", name("u")), heights), curves),))

    return figure("The input of least energy.", draw, [u, horizon], CONTINUOUS)
