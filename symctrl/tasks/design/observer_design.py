"""The three kinds of observer, each brought to the form w' = F w + H u + J y with the estimate V w + W y."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.matrices import assured_rank, reduced
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Grid, Group, Name, Node, equal, grid, listed, name, node, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.poles import Poles
from symctrl.tasks.design.plant_model import advanced, moved_poles, now, tidied
from symctrl.tasks.design.pole_assignment import Assigned, assign
from symctrl.tasks.design.pole_assignment_pair import Pair
from symctrl.tasks.design.wanted_poles import target_of
from symctrl.tasks.showing import MEDIUM
from symctrl.tasks.structure.rank_test import show_premise
from symctrl.tasks.structure.side import OBSERVE
from symctrl.tasks.work import Work

KINDS = ("full", "current", "reduced")
ESTIMATE = "x_e"
_LETTERS = {"full": (name("A"), name("C")), "current": (name("A"), name("C") * name("A"))}


@dataclass(frozen=True, eq=False)
class Estimator:
    """`system` has the inputs u and then y, and the estimate of x as its output."""

    assigned: Assigned
    system: StateSpace
    T: sp.ImmutableMatrix | None


def observed_pair(model: StateSpace, kind: str, T: sp.MatrixBase | None) -> tuple[Any, Any]:
    """The two matrices of the error matrix: A and C, A and CA, or A22 and A12."""
    A, C = model.A, model.matrices["C"]
    if kind != "reduced":
        return A, exact.matrix_product(C, A) if kind == "current" else C
    A = A if T is None else exact.matrix_product(exact.inverted(T), A, T)
    return A[C.rows :, C.rows :], A[: C.rows, C.rows :]


def measured_first(C: sp.MatrixBase) -> sp.ImmutableMatrix | None:
    """T with C T = [I 0], which keeps given states as the unmeasured ones; None where C is [I 0]."""
    unit = sp.ImmutableMatrix.eye(C.cols)
    if unit[: C.rows, :] == C:
        return None
    pivots = reduced(Field(C.values()).matrix(C))[1]
    return exact.inverted(C.col_join(unit[[n for n in range(C.cols) if n not in pivots], :]))


def show_estimator(work: Work, model: StateSpace, poles: Poles, kind: str, method: str, alone: bool) -> Estimator:
    """An observer that is not `alone` is part of a controller, which has poles and a figure of its own."""
    label = "poles" if alone else "observer_poles"
    C, order, T = model.matrices["C"], model.A.rows, None
    if kind == "current" and not model.discrete:
        raise SymctrlError("A current observer uses the newest sample of y, so it needs a discrete-time system.")
    if kind == "reduced":
        field = Field(C.values())
        if assured_rank(field.matrix(C), field, work) < C.rows:
            raise SymctrlError("A reduced observer needs independent outputs, but the rows of C are dependent.")
        if C.rows == order:
            raise SymctrlError("The outputs give the whole state, x = C^-1 y, so a reduced observer has no states.")
        T = measured_first(C)
    target = target_of(work, poles, order - C.rows * (kind == "reduced"), label)
    found, why_hidden = show_premise(work, model, OBSERVE, [target.coefficients]), ""
    if kind != "full":
        A, seen = observed_pair(model, kind, T)
        if kind == "current" and found.is_controllable:
            why_hidden = "A is singular, so the pair (A, CA) of a current observer is not observable"
        found = Reachable.of(A.T, seen.T, target.variable, work.facts, [target.coefficients])
    work.show(_idea_step, model, kind, T)
    pair = Pair(found.A, found.B, OBSERVE, _LETTERS.get(kind, (name("A_22"), name("A_12"))), "L")
    assigned = assign(work, pair, found, target, method, why_hidden)
    F, H, J, V, W = _matrices(model, kind, T, assigned)
    D = model.D if model.D is not None else sp.zeros(C.rows, 0)
    inputs, direct = tidied((H - J * D).row_join(J)), tidied((-W * D).row_join(W))
    system = StateSpace(F, inputs, V, direct, model.discrete, model.sample_time)
    figure = moved_poles(model.A, [F], work.time, "the observer (crosses)") if alone else None
    work.show(_equation_step, model, kind, assigned, system, figure)
    return Estimator(assigned, system, T)


def _matrices(model: StateSpace, kind: str, T: sp.MatrixBase | None, assigned: Assigned) -> list[sp.ImmutableMatrix]:
    """F, H, J, V and W, for D = 0."""
    A, C, F, L = model.A, model.matrices["C"], assigned.closed, assigned.gain
    B, unit, p = model.B if model.B is not None else sp.zeros(A.rows, 0), sp.eye(A.rows), C.rows
    if kind == "full":
        found = [F, B, L, unit, 0 * L]
    elif kind == "current":
        found = [F, B - L * C * B, F * L, unit, L]
    else:
        T = unit if T is None else T
        back = exact.inverted(T)
        A, B = exact.matrix_product(back, A, T), back * B
        J = F * L + A[p:, :p] - L * A[:p, :p]
        found = [F, B[p:, :] - L * B[:p, :], J, T[:, p:], T * sp.eye(p).col_join(L)]
    return list(map(tidied, found))


def _measured(model: StateSpace, moment: Any = now) -> Node:
    y = moment("y", model.time)
    return y - name("D") * moment("u", model.time) if model.D is not None and any(model.D) else y


def _idea_step(model: StateSpace, kind: str, T: sp.MatrixBase | None) -> Step:
    if kind == "reduced":
        return step("The outputs give some states directly, so only the others need an observer.", _partition(model, T))
    time, A, C, L = model.time, name("A"), name("C"), name("L")
    estimate, drive = now(ESTIMATE, time), [name("B") * now("u", time)] * (model.B is not None)
    predicted = total([A * estimate, *drive])
    if kind == "full":
        heading = "The observer is a copy of the model, whose estimate {} is corrected by the error in the output."
        correction, error = _measured(model) - C * estimate, A - L * C
    else:
        heading = "A current observer predicts its estimate {}, and corrects that with the newest output."
        correction, error = _measured(model, advanced) - C * predicted, A - L * C * A
    return step(
        say(heading, name(ESTIMATE)),
        chain(advanced(ESTIMATE, time), predicted + L * Group(correction)),
        say("Subtract this from the state equation. The error {} obeys:", equal(name("e"), name("x") - name(ESTIMATE))),
        chain(advanced("e", time), Group(error) * now("e", time)),
    )


def _partition(model: StateSpace, T: sp.MatrixBase | None) -> Iterator[Any]:
    C, time, A = model.matrices["C"], model.time, model.A
    label: Node = name("A", A)
    if T is not None:
        change = name("T", T)
        yield say(
            "Take {} as the first new states, and keep given states as the others. With {}:",
            name("C") * name("x"),
            equal(name("x"), change * grid([name("x_a"), name("x_b")], 1)),
        )
        yield chain(listed([equal(change**-1, exact.inverted(T)), equal(change, T)]))
        label, A = change**-1 * label * change, exact.matrix_product(exact.inverted(T), A, T)
    yield say("Part the matrices by the measured states {} and the others, {}:", name("x_a"), name("x_b"))
    letters = Grid(grid(map(name, ("A_11", "A_12", "A_21", "A_22")), 2).rows, split=(1, 1))
    yield chain(label, letters, Grid(grid(A, A.cols).rows, split=(C.rows, C.rows)) if A.rows <= MEDIUM else None)
    yield say(
        "The equation of {} reveals {}, which serves as the output of {}. So the error of its estimate obeys:",
        name("x_a"),
        name("A_12") * name("x_b"),
        name("x_b"),
    )
    yield chain(advanced("e", time), Group(name("A_22") - name("L") * name("A_12")) * now("e", time))


def _equation_step(model: StateSpace, kind: str, assigned: Assigned, system: StateSpace, figure: Any) -> Step:
    time, L, F = model.time, name("L"), name("F")
    width, state = system.matrices["B"].cols - model.matrices["C"].rows, ESTIMATE if kind == "full" else "w"

    def side(first: sp.MatrixBase, rest: sp.MatrixBase) -> Node:
        parts = ((first, state), (rest[:, :width], "u"), (rest[:, width:], "y"))
        return total(_term(matrix, now(letter, time)) for matrix, letter in parts if any(matrix))

    is_small = model.A.rows <= MEDIUM
    dynamics = chain(advanced(state, time), side(system.A, system.matrices["B"])) if is_small else None
    if kind == "full":
        return step(
            "With this gain the observer is:" if is_small else "This gain completes the observer.", dynamics, figure
        )
    if kind == "current":
        reason, estimated = "So that no future output appears", name(ESTIMATE)
        on_u, on_y = name("B") - L * name("C") * name("B"), F * L
    else:
        reason, estimated = (
            f"So that no {'future value' if time.discrete else 'derivative'} of the output is needed",
            Name("x_be"),
        )
        on_u, on_y = name("B_2") - L * name("B_1"), Group(F * L + name("A_21") - L * name("A_11"))
    measured = _measured(model)
    general = total([F * now("w", time), *[Group(on_u) * now("u", time)] * bool(width), on_y * measured])
    return step(
        say(
            f"{reason}, take {{}} as the observer's state, where {{}} is the estimate. With {{}}:",
            equal(name("w"), estimated - L * measured),
            estimated,
            equal(F, assigned.pair.closed_name(assigned.K)),
        ),
        chain(advanced("w", time), general, side(system.A, system.matrices["B"]) if is_small else None),
        "The estimate of the whole state is:" if is_small else None,
        chain(now(ESTIMATE, time), side(system.matrices["C"], system.matrices["D"])) if is_small else None,
        figure,
    )


def _term(matrix: sp.MatrixBase, signal: Node) -> Node:
    if matrix.is_square and matrix == sp.eye(matrix.rows):
        return signal
    return node(matrix[0] if matrix.shape == (1, 1) else matrix) * signal
