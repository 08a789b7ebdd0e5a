"""The first and the last step of a state feedback: the integrator, and the control law."""

from typing import Any

import sympy as sp

from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Grid, Node, equal, grid, name, node, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.pole_assignment import Assigned
from symctrl.tasks.design.pole_figure import moved_poles
from symctrl.tasks.design.signal_names import advanced, now


def integrator_step(model: StateSpace, larger: StateSpace) -> Step:
    time, error = model.time, now("y", model.time) - now("r", model.time)
    law = equal(advanced("x_i", time), now("x_i", time) + now("y", time) - now("r", time) if time.discrete else error)
    corner = name("I") if time.discrete else node(0)
    return step(
        say("For integral action, add the state {} with {}, behind the others.", name("x_i"), law),
        say("From here on, {} and {} are the larger matrices:", name("A"), name("B")),
        chain(Grid(((name("A"), node(0)), (name("C"), corner))), larger.A),
        chain(grid([name("B"), name("D")], 1), larger.B),
    )


def law_step(model: StateSpace, assigned: Assigned, N: Any, integral: bool) -> Step:
    K, order, x = assigned.gain, model.A.rows, name("x")
    figure = moved_poles(model.A, [assigned.closed], model.time, "the closed loop (crosses)")
    if not integral:
        law = total([_negated(K, x), 0 if N is None else times(N, name("r"))])
        return step("The control law is:", chain(name("u"), law), figure)
    law = total([_negated(K[:, :order], x), _negated(K[:, order:], name("x_i"))])
    rest = int(model.discrete)
    if sp.expand(assigned.charpoly.xreplace({model.time.frequency: sp.Integer(rest)})) == 0:
        where = equal(model.time.frequency, rest)
        outcome = say("The closed loop has a pole at {}, so the output need not settle at the reference.", where)
    else:
        outcome = say(
            "In a steady state the integrator rests, so {} for any constant reference.", equal(name("y"), name("r"))
        )
    return step(
        "The control law is:",
        chain(name("u"), -(name("K") * grid([x, name("x_i")], 1)), law),
        outcome,
        figure,
    )


def _negated(gain: sp.MatrixBase, signal: Node) -> Node:
    return times(-gain[0], signal) if len(gain) == 1 else -(node(gain) * signal)
