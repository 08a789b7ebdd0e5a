"""The gains of a finite horizon, as they vary in time."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.statespace.riccati import Riccati
from symctrl.algebra.symbols import k, t
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.derivation.blocks import say
from symctrl.derivation.display import name
from symctrl.derivation.drawing import Axis, Curve, Panel, Plot
from symctrl.tasks.figures.floats import number, real_function
from symctrl.tasks.figures.frame import axis, figure


@dataclass(frozen=True, eq=False)
class Finite:
    """`P` and `K` are in t, or by cases in k. In discrete time `costs` and `gains` list them, and `X` is None."""

    equation: Riccati
    S: sp.ImmutableMatrix
    start: sp.Expr
    end: sp.Expr
    P: sp.ImmutableMatrix
    K: sp.ImmutableMatrix
    X: sp.ImmutableMatrix | None = None
    costs: tuple[sp.ImmutableMatrix, ...] = ()
    gains: tuple[sp.ImmutableMatrix, ...] = ()

    @property
    def first(self) -> sp.ImmutableMatrix:
        return self.costs[0] if self.costs else self.P.xreplace({t: self.start})


def gain_figure(finite: Finite) -> Any:
    time = k if finite.gains else t

    def points(index: int) -> tuple[tuple[float, float], ...]:
        if finite.gains:
            return tuple((float(n), number(gain[index]).real) for n, gain in enumerate(finite.gains))
        value, start, end = real_function(finite.K[index], t), number(finite.start).real, number(finite.end).real
        return tuple((when, value(when)) for when in (start + (end - start) * n / 200 for n in range(201)))

    def draw() -> Plot:
        count = min(len(finite.K), 6)
        labels = [
            say("{}", name(f"K_{n // finite.K.cols + 1}{n % finite.K.cols + 1}")) if count > 1 else None
            for n in range(count)
        ]
        curves = tuple(Curve(points(n), "stems" if finite.gains else "solid", n, labels[n]) for n in range(count))
        heights = [0.0, *(y for curve in curves for _, y in curve.points)]
        room = 0.5 * bool(finite.gains)
        across = Axis(
            say("{}", time),
            curves[0].points[0][0] - room,
            curves[0].points[-1][0] + room,
            step=1 if 0 < len(finite.gains) < 15 else None,
        )
        return Plot((Panel(across, axis(say("{}", name("K")), heights), curves),))

    return figure(
        "The gain over the horizon.",
        draw,
        [finite.K, finite.start, finite.end],
        DISCRETE if finite.gains else CONTINUOUS,
    )
