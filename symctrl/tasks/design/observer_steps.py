"""The first and the last step of an observer: its idea, and its equations."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Figure, chain, say
from symctrl.derivation.display import Group, Node, equal, grid, listed, name, node, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.pole_assignment import Assigned
from symctrl.tasks.design.signal_names import ESTIMATE, advanced, now
from symctrl.tasks.showing import MEDIUM
from symctrl.tasks.structure.matrix_display import block_letters, ruled
from symctrl.tasks.structure.state_models import has_feedthrough


def idea_step(model: StateSpace, kind: str, T: sp.MatrixBase | None) -> Step:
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
    letters = block_letters("A")
    yield chain(label, letters, ruled(A, C.rows, C.rows) if A.rows <= MEDIUM else None)
    yield say(
        "The equation of {} reveals {}, which serves as the output of {}. So the error of its estimate obeys:",
        name("x_a"),
        name("A_12") * name("x_b"),
        name("x_b"),
    )
    yield chain(advanced("e", time), Group(name("A_22") - name("L") * name("A_12")) * now("e", time))


def equation_step(model: StateSpace, kind: str, assigned: Assigned, system: StateSpace, figure: Figure | None) -> Step:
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
        reason = f"So that no {'future value' if time.discrete else 'derivative'} of the output is needed"
        estimated = name("x_be")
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


def _measured(model: StateSpace, moment: Callable[[str, Time], Node] = now) -> Node:
    y = moment("y", model.time)
    return y - name("D") * moment("u", model.time) if has_feedthrough(model) else y


def _term(matrix: sp.MatrixBase, signal: Node) -> Node:
    if matrix.is_square and matrix == sp.eye(matrix.rows):
        return signal
    return node(matrix[0] if matrix.shape == (1, 1) else matrix) * signal
