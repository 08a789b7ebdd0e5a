"""A Gramian, and its working over all time from the Lyapunov equation."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.matrices import Square
from symctrl.algebra.statespace.reachable import decays
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, call, name, node
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.showing import MEDIUM, in_factors, regions
from symctrl.tasks.stability.lyapunov_steps import Lyapunov, show_lyapunov
from symctrl.tasks.structure.side import Side
from symctrl.tasks.structure.state_models import take_for_granted
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class Gramian:
    """`Phi` is the transition matrix from the start, in the time variable, where the working found it.

    For a time-varying system, `running` is the integral of `kernel` times its transpose from the start on.
    `short_form` builds the lines that stand for a W too long to print.
    """

    W: sp.ImmutableMatrix
    Phi: sp.ImmutableMatrix | None = None
    kernel: sp.ImmutableMatrix | None = None
    running: sp.ImmutableMatrix | None = None
    short_form: Callable[[], Any] | None = None


def weight_name(side: Side) -> Node:
    """B B^T or C^T C."""
    return side.product(name(side.letter), transposed(side.letter))


def require_stable(work: Work, model: StateSpace, consequence: str) -> None:
    """With parameters, the condition is taken for granted."""
    A = Square.of(model.A, model.time.frequency, work.facts)
    condition = decays(A.factors, model.discrete, work.facts)
    region = regions(model.discrete).stable
    if condition is False:
        raise SymctrlError(
            f"The system is not asymptotically stable: not all eigenvalues of A lie {region}. {consequence}"
        )
    take_for_granted(work, condition)
    provided = f"Its roots lie {region}." if condition is True else say(f"Its roots lie {region} if {{}}.", condition)
    label = call("det", node(A.variable) * name("I") - name("A"))
    work.show(
        lambda: step("Over all time, a Gramian needs a stable system.", chain(label, in_factors(A.factors)), provided)
    )


def equation_of(model: StateSpace, side: Side, letter: str | None = None) -> Lyapunov:
    B = side.pair(model)[1]
    Q = exact.matrix_product(B, B.T)
    return Lyapunov(model.A, Q, model.discrete, letter or f"W_{side.index}", not side.observing, weight_name(side))


def by_lyapunov(work: Work, model: StateSpace, side: Side) -> Gramian:
    """For a stable system, over all time."""
    equation = equation_of(model, side)
    work.show(lambda: step(say("The Gramian solves {}.", equation.formula), weight_line(equation, side)))
    W = show_lyapunov(work, equation)
    assert W is not None
    return Gramian(W)


def weight_line(equation: Lyapunov, side: Side) -> Any:
    return chain(weight_name(side), equation.Q) if equation.Q.rows <= MEDIUM else None
