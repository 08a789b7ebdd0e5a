"""The working that leads from the Gramian to the input of least energy."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.symbols import t
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, call, equal, name, node, times
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.structure.gramian_lyapunov import Gramian
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.matrix_display import exact_and_digits, numbered, transpose
from symctrl.tasks.structure.side import CONTROL
from symctrl.tasks.structure.steer_figure import input_figure

_LONGEST_WORKED = 120  # characters in a transition matrix that is written into the formula


@dataclass(frozen=True)
class StateTransfer:
    """From `x0` at the start of the horizon to `x1` at its end."""

    x0: sp.MatrixBase
    x1: sp.MatrixBase
    horizon: Horizon

    @property
    def length(self) -> sp.Expr:
        return self.horizon[1] - self.horizon[0]


@dataclass(frozen=True)
class Plan:
    """`gap` is what the input must add to the last state, and W `eta` equals it. Only `rows` of that are needed."""

    found: Gramian
    last: sp.ImmutableMatrix
    gap: sp.ImmutableMatrix
    eta: sp.ImmutableMatrix
    u: sp.ImmutableMatrix
    energy: sp.Expr
    rows: list[int]


def plan_steps(plan: Plan, model: StateSpace, transfer: StateTransfer) -> Iterator[Step]:
    x0, x1, horizon, rows = transfer.x0, transfer.x1, transfer.horizon, plan.rows
    (start, end), W, eta, d = horizon, CONTROL.gramian_name(), name("eta"), name("d")
    free: Node = call("exp", times(name("A"), end - start))
    gains = transposed("B") * call("exp", transposed("A") * (end - t))
    if is_varying_system(model):
        free, gains = name("Phi", None, end, start), transposed("B") * transpose(name("Phi", None, end, t))
    small = plan.gap.rows <= MEDIUM
    is_exact = not plan.gap.has(sp.Float)
    is_worked = is_exact and any(x0) and x0.rows < SMALL and len(str(plan.last)) < _LONGEST_WORKED
    numbers = [node(x1) - node(plan.last) * x0 if is_worked else None, *exact_and_digits(plan.gap)] if small else []
    yield step(
        "The input must add what the free motion lacks at the end.",
        chain(name("d", plan.gap if is_exact else None), name("x_1") - free * name("x_0"), *numbers),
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
        chain(eta, None if partly else W**-1 * d, *exact_and_digits(plan.eta)) if small else None,
    )
    yield step(
        say("Put {} in.", eta),
        chain(name("u", None, t), gains * eta, scalar_if_single(plan.u) if small else None),
        input_figure(plan.u, horizon),
    )
    yield step(
        "Its energy follows from the same equation.",
        chain("energy", transpose(eta) * W * eta, transpose(d) * eta, *exact_and_digits(plan.energy)),
    )
