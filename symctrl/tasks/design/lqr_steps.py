"""The first and the last step of an optimal regulator: its cost, and the least value of that."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Integral, Node, Total, equal, name, node, signal_name, times
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.riccati_formulas import with_digits
from symctrl.tasks.design.riccati_weights import Weight
from symctrl.tasks.design.signal_names import now
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.matrix_display import transpose


@dataclass(frozen=True)
class Cost:
    """The weights `Q` along the way and `S` at the end, on the distance from `reference` if there is one."""

    Q: Weight
    S: Weight
    has_cross: bool
    horizon: Horizon | None
    reference: sp.ImmutableMatrix | None


def cost_step(model: StateSpace, cost: Cost) -> Step:
    Q, S, r = cost.Q, cost.S, cost.reference
    time, x, u = model.time, now("x", model.time), now("u", model.time)

    def form(vector: Node, letter: str) -> Node:
        return transpose(vector) * name(letter) * vector

    def gap(weight: Weight, moment: Any) -> Node:
        letter = "x" if weight.through is None else "y"
        signal = now(letter, time) if moment == time.variable else signal_name(letter, None, moment, time.discrete)
        return signal if r is None else Group(signal - name("r"))

    running = form(gap(Q, time.variable), "Q")
    running = Group((running + times(2, transpose(x), name("N"), u) if cost.has_cross else running) + form(u, "R"))
    start, end = cost.horizon or (sp.S.Zero, sp.oo)
    if time.discrete:
        whole: Node = Total(running, equal(time.variable, 0), node(end - 1))
    else:
        whole = Integral(running, time.variable, node(start), node(end))
    whole = form(gap(S, end), "S") + whole if any(S.matrix) else whole
    law = equal(name("u"), -(name("K") * name("x")) if r is None else -(name("K") * name("x")) + name("v"))
    return step(say("Find the feedback {} that makes the cost least.", law), chain(name("J"), whole))


def value_step(
    model: StateSpace,
    x0: sp.MatrixBase,
    P: sp.MatrixBase,
    values: tuple[sp.Expr, sp.MatrixBase],
    horizon: Horizon | None,
) -> Step:
    cost, costate = values
    start, first = name("x_0", x0), horizon[0] if horizon else 0
    exact_P = None if P.has(sp.Float) else P
    matrix = name("P", exact_P) if horizon is None else signal_name("P", exact_P, first, model.discrete)
    return step(
        say(
            "The least cost, and the costate {} at the start, follow from {}.",
            equal(name("lambda"), name("P") * name("x")),
            start,
        ),
        with_digits(name("J"), cost, transpose(name("x_0")) * matrix * name("x_0")),
        with_digits(signal_name("lambda", None, first, model.discrete), costate, matrix * start),
    )
