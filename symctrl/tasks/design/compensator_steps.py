"""The working that joins a state feedback and an observer."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.models.transfer import RatioMatrix
from symctrl.algebra.statespace.tidying import lowest_terms
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Grid, Group, Name, call, equal, grid, identity, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.observer_design import Estimator
from symctrl.tasks.design.pole_assignment import Assigned
from symctrl.tasks.design.pole_figure import moved_poles
from symctrl.tasks.design.signal_names import ESTIMATE, advanced, now
from symctrl.tasks.models.transfer import monic_fractions
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.structure.matrix_display import if_small, ruled


def controller_steps(
    model: StateSpace, estimator: Estimator, controller: StateSpace, ratios: RatioMatrix
) -> Iterator[Step]:
    time, is_full, is_small = model.time, estimator.kind == "full", controller.A.rows <= MEDIUM
    own = {letter: name(f"{letter}_k", matrix) for letter, matrix in controller.matrices.items()}
    if is_full:  # then the controller's B and C are the two gains
        A, B, C, D = (name(letter, matrix) for letter, matrix in model.matrices.items())
        L, K = name("L", controller.B), name("K", controller.C)
        own = {"A": own["A"], "B": L, "C": K}
        formula = A - B * K - L * C + L * D * K if any(D.meaning) else A - B * K - L * C
        matrices = [chain(own["A"], formula, if_small(controller.A))]
    else:
        matrices = [chain(label, label.meaning) for label in own.values() if is_small]
    letter, y = ESTIMATE if is_full else "w", now("y", time)
    output = own["C"] * now(letter, time)
    law = equal(name("u"), -(name("K") * name(ESTIMATE)))
    yield step(
        say("Put {} into the observer. What results is a controller with the input {}.", law, name("y")),
        chain(advanced(letter, time), own["A"] * now(letter, time) + own["B"] * y),
        chain(now("u", time), -output if is_full else -output - own["D"] * y),
        matrices,
    )
    yield _function_step(own, controller, ratios)


def _function_step(letters: dict[str, Name], controller: StateSpace, ratios: RatioMatrix) -> Step:
    x, order = controller.time.frequency, controller.A.rows
    shifted = node(x) * (identity(order) if order <= SMALL else name("I")) - letters["A"]
    formula, written = letters["C"] * Group(shifted) ** -1 * letters["B"], None
    if 1 < order < SMALL and ratios.field.domain.is_QQ:
        determinant, adjugate = sp.expand(exact.determinant(shifted.value())), exact.adjugate(shifted.value()).expand()
        written = over(1, determinant) * controller.C * adjugate * controller.B
    if "D" in letters:
        formula, written = formula + letters["D"], written and written + controller.D
    label, cancels = name("G", None, x), any(entry.cancelled is not entry for entry in ratios.entries)
    return step(
        say("Its transfer function, with {}, is:", equal(name("U", None, x), -(label * name("Y", None, x)))),
        chain(label, formula, written, monic_fractions(ratios), lowest_terms(ratios) if cancels else None),
    )


def separation_step(
    model: StateSpace, feedback: Assigned, estimator: Estimator, closed: StateSpace, charpoly: sp.Expr
) -> Step:
    time, other, order = model.time, estimator.assigned, model.A.rows
    is_reduced = estimator.kind == "reduced"
    V = name("V") if is_reduced else 1
    coupling = times(name("B"), name("K"), V)
    corners = feedback.pair.closed_name(feedback.K), coupling, node(0), other.pair.closed_name(other.K)
    whole = name("A_cl", closed.A)
    estimate = equal(name(ESTIMATE), name("x") - times(V, name("e")))
    return step(
        say("In the states {} and {}, the loop separates.", name("x"), name("e")),
        say("Since {}, and the input does not reach the error:", estimate),
        chain(name("V"), estimator.system.C) if is_reduced and order <= MEDIUM else None,
        chain(
            whole,
            Grid(grid(corners, 2).rows, split=(1, 1)),
            ruled(closed.A, order, order) if closed.A.rows <= MEDIUM else None,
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
