"""The working that joins a state feedback and an observer."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.models.transfer import RatioMatrix
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Grid, Group, call, equal, grid, identity, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.observer_design import ESTIMATE, Estimator
from symctrl.tasks.design.plant_model import advanced, moved_poles, now
from symctrl.tasks.design.pole_assignment import Assigned
from symctrl.tasks.models.transfer import monic_fractions
from symctrl.tasks.showing import MEDIUM, SMALL


def controller_steps(
    model: StateSpace, kind: str, K: Any, L: Any, controller: StateSpace, ratios: RatioMatrix, G: Any
) -> Iterator[Step]:
    time, x, is_small = model.time, model.time.frequency, controller.A.rows <= MEDIUM
    law = equal(name("u"), -(name("K") * name(ESTIMATE)))
    own = {letter: name(f"{letter}_k", matrix) for letter, matrix in controller.matrices.items()}
    state, y = now(ESTIMATE if kind == "full" else "w", time), now("y", time)
    heading = say("Put {} into the observer. What results is a controller with the input {}.", law, name("y"))
    if kind == "full":
        A, B, C, D = (name(letter, matrix) for letter, matrix in model.matrices.items())
        own |= {"B": name("L", L), "C": name("K", K)}
        formula = A - B * own["C"] - own["B"] * C
        formula = formula + own["B"] * D * own["C"] if any(D.meaning) else formula
        matrices = [chain(own["A"], formula, controller.A if is_small else None)]
    else:
        matrices = [chain(label, label.meaning) for label in own.values() if is_small]
    output = own["C"] * state
    yield step(
        heading,
        chain(advanced(ESTIMATE if kind == "full" else "w", time), own["A"] * state + own["B"] * y),
        chain(now("u", time), -output if kind == "full" else -output - own["D"] * y),
        matrices,
    )
    unit = identity(controller.A.rows) if controller.A.rows <= SMALL else name("I")
    shifted = node(x) * unit - own["A"]
    formula = own["C"] * Group(shifted) ** -1 * own["B"]
    formula = formula if kind == "full" else formula + own["D"]
    written = None
    if 1 < controller.A.rows <= 3 and ratios.field.domain.is_QQ:
        matrix = shifted.value()
        written = (
            over(1, sp.expand(exact.determinant(matrix)))
            * controller.C
            * exact.adjugate(matrix).expand()
            * controller.B
        )
        written = written if kind == "full" else written + controller.D
    label = name("G", None, x)
    yield step(
        say("Its transfer function, with {}, is:", equal(name("U", None, x), -(label * name("Y", None, x)))),
        chain(
            label,
            formula,
            written,
            monic_fractions(ratios),
            G if any(e.cancelled is not e for e in ratios.entries) else None,
        ),
    )


def separation_step(
    model: StateSpace, kind: str, feedback: Assigned, estimator: Estimator, closed: StateSpace, charpoly: sp.Expr
) -> Step:
    time, other, order = model.time, estimator.assigned, model.A.rows
    coupling = times(name("B"), name("K"), name("V") if kind == "reduced" else 1)
    corners = feedback.pair.closed_name(feedback.K), coupling, node(0), other.pair.closed_name(other.K)
    whole = name("A_cl", closed.A)
    estimate = equal(name(ESTIMATE), name("x") - times(name("V") if kind == "reduced" else 1, name("e")))
    return step(
        say("In the states {} and {}, the loop separates.", name("x"), name("e")),
        say("Since {}, and the input does not reach the error:", estimate),
        chain(name("V"), estimator.system.C) if kind == "reduced" and order <= MEDIUM else None,
        chain(
            whole,
            Grid(grid(corners, 2).rows, split=(1, 1)),
            Grid(grid(closed.A, closed.A.cols).rows, split=(order, order)) if closed.A.rows <= MEDIUM else None,
        ),
        "The matrix is block triangular, so its poles are those of the state feedback and those of the observer.",
        chain(
            call("det", node(time.frequency) * name("I") - whole),
            feedback.pair.determinant_name(feedback.K) * other.pair.determinant_name(other.K),
            times(feedback.charpoly, other.charpoly),
            charpoly if closed.A.rows <= MEDIUM else None,
        ),
        moved_poles(
            model.A, [feedback.closed, other.closed], time, "the state feedback (crosses) and the observer (rings)"
        ),
    )
