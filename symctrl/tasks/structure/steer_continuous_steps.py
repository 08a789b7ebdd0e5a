"""The working that leads from the Gramian to the input of least energy."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.symbols import t
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import CONTINUOUS
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.derivation.blocks import Figure, chain, say
from symctrl.derivation.display import Node, call, equal, name, node, times
from symctrl.derivation.drawing import Axis, Curve, Panel, Plot
from symctrl.derivation.step import Step, step
from symctrl.tasks.figures.floats import number
from symctrl.tasks.figures.frame import axis, figure
from symctrl.tasks.figures.signals import MOST_CURVES, sampled
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.structure.gramian_lyapunov import Gramian, members
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.rank_test import numbered
from symctrl.tasks.structure.side import CONTROL


@dataclass(frozen=True)
class Plan:
    """`gap` is what the input must add to the last state, and W `eta` equals it."""

    found: Gramian
    last: sp.ImmutableMatrix
    gap: sp.ImmutableMatrix
    eta: sp.ImmutableMatrix
    u: sp.ImmutableMatrix
    energy: sp.Expr


def plan_steps(plan: Plan, model: StateSpace, x0: Any, x1: Any, horizon: Horizon, rows: list[int]) -> Iterator[Step]:
    (start, end), W, eta, d = horizon, CONTROL.gramian_name(), name("eta"), name("d")
    free: Node = call("exp", times(name("A"), end - start))
    gains = transposed("B") * call("exp", transposed("A") * (end - t))
    if is_varying_system(model):
        free, gains = name("Phi", None, end, start), transposed("B") * call("transpose", name("Phi", None, end, t))
    small = plan.gap.rows <= MEDIUM
    written = node(x1) - node(plan.last) * x0 if any(x0) and x0.rows < SMALL and len(str(plan.last)) < 120 else None
    yield step(
        "The input must add what the free motion lacks at the end.",
        chain(
            name("d", None if plan.gap.has(sp.Float) else plan.gap),
            name("x_1") - free * name("x_0"),
            *([None if plan.gap.has(sp.Float) else written, *members(plan.gap)] if small else []),
        ),
    )
    partly = None
    if len(rows) < plan.gap.rows:
        used = f" Only {numbered('row', rows)} of the equation count, and the other unknowns may be 0." if rows else ""
        partly = say(f"{{}} is singular, but {{}} lies in its range.{used}", W, d)
    yield step(
        say(
            "The input of least energy has the form {}. It adds {} to the last state, so solve {}.",
            equal(name("u", None, t), gains * eta),
            W * eta,
            equal(W * eta, d),
        ),
        partly,
        chain(eta, None if partly else W**-1 * d, *members(plan.eta)) if small else None,
    )
    yield step(
        say("Put {} in.", eta),
        chain(name("u", None, t), gains * eta, scalar_if_single(plan.u) if small else None),
        _figure(plan.u, horizon),
    )
    yield step(
        "Its energy follows from the same equation.",
        chain("energy", call("transpose", eta) * W * eta, call("transpose", d) * eta, *members(plan.energy)),
    )


def _figure(u: sp.MatrixBase, horizon: Horizon) -> Figure:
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
