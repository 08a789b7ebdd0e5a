"""The initial state that matches given initial conditions."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.matrices import reduced
from symctrl.algebra.models.transfer import signal_names
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, equal, name, node
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.tasks.work import Work

Initial = Mapping[tuple[str, int], Any]


def conditions(
    system: System, model: StateSpace, initial: Initial
) -> tuple[list[tuple[str, int]], sp.Matrix, sp.Matrix, sp.Matrix, sp.Matrix]:
    """Which outputs are matched, and `M`, `y`, `F`, `g` such that M w = y and x(0) = F w + g.

    w is the state at the earliest time that the conditions name. What they leave out is zero.
    """
    shape = 0 if model.C is None else model.C.rows, 0 if model.B is None else model.B.cols
    outputs, inputs = signal_names(system, shape)
    for signal, _ in initial:
        if signal not in (*outputs, *inputs):
            raise SymctrlError(
                f"initial names {signal}, but the system's signals are {', '.join([*outputs, *inputs]) or 'only x'}."
            )
    A, order = model.A, model.A.rows
    count = -(-order // len(outputs)) if outputs else 0
    times = [time for signal, time in initial if signal in outputs] or [0]
    start = min(min(times), max(times) - count + 1) if min(times) < 0 else 0
    state, offset = sp.eye(order), sp.zeros(order, 1)
    matched, rows, values, now = [], [], [], (state, offset)
    for time in range(start, max(max(times) + 1, start + count, 1)):
        now = (state, offset) if time == 0 else now
        u = sp.Matrix([initial.get((signal, time), 0) for signal in inputs]) if inputs else None
        for index, signal in enumerate(outputs):
            if (signal, time) in initial or (time < start + count and (len(outputs) == 1 or not initial)):
                C, D = model.matrices["C"][index, :], model.matrices["D"][index, :] * u if inputs else sp.zeros(1)
                matched.append((signal, time))
                rows.append(C * state)
                values.append(initial.get((signal, time), 0) - (C * offset + D)[0, 0])
        state, offset = A * state, A * offset + (model.matrices["B"] * u if inputs else sp.zeros(order, 1))
    return matched, sp.Matrix.vstack(*rows) if rows else sp.zeros(0, order), sp.Matrix(values), *now


def initial_state(
    work: Work, system: System, model: StateSpace, T: sp.ImmutableMatrix | None, initial: Initial
) -> sp.ImmutableMatrix:
    if any(matrix.has(sp.CRootOf, ParametricRoot) for matrix in model.matrices.values()):
        raise SymctrlError(
            "I cannot give x0 in this form, because its poles have no closed form. Use the form observable."
        )
    if ("x", 0) in initial and T is not None:
        given = sp.ImmutableMatrix(list(as_matrix(initial["x", 0])))
        if given.rows != T.rows:
            raise SymctrlError(f"The initial state must have {T.rows} entries, but it has {given.rows}.")
        x0 = _solved(T, given, work)
        work.show(
            step, "The initial state changes in the same way.", chain(name("x_0"), name("T", T) ** -1 * given, x0)
        )
        return x0
    if any(isinstance(value, sp.MatrixBase) for value in initial.values()):
        raise SymctrlError("An initial state needs a state-space model. Give y(0), y'(0) and so on instead.")
    matched, M, y, F, g = conditions(system, model, initial)
    if not matched:
        raise SymctrlError("initial gives no value of an output.")
    earliest = _solved(M, y, work)
    x0 = exact.matrix_product(F.row_join(g), sp.Matrix([*earliest, 1]))
    labels = [
        Name(signal, None, (node(n if system.discrete else 0),), 0 if system.discrete else n, system.discrete)
        for signal, n in matched
    ]
    start = min(n for _, n in matched)
    unknown = Name("x", None, (node(start),), indexed=True) if start < 0 else name("x_0")
    lines = [chain(node(exact.matrix_product(M, sp.eye(M.cols))) * unknown, y), chain(unknown, earliest)]
    forward = ["Run the state equation forward to time 0:", chain(name("x_0"), x0)] if start < 0 else None
    heading = say(
        "The state must give the initial values {}. What is not given, of the input too, is zero.",
        [equal(label, initial.get(key, 0)) for label, key in zip(labels, matched, strict=True)],
    )
    work.show(step, heading, lines, forward)
    return x0


def _solved(matrix: sp.MatrixBase, right: sp.MatrixBase, work: Work) -> sp.ImmutableMatrix:
    augmented = sp.Matrix(matrix).row_join(right)
    field = Field(augmented.values())
    echelon, pivots = reduced(field.matrix(augmented))
    if matrix.cols in pivots:
        raise SymctrlError(
            "No state of this realization gives those initial values, since it is not observable. Use the form "
            "observable."
        )
    if len(pivots) < matrix.cols:
        work.notes.append("The initial values do not fix the whole state; its free entries were set to 0.")
    values = dict(zip(pivots, (row[-1] for row in echelon.to_list()), strict=False))
    return sp.ImmutableMatrix([field.expr(values[n]) if n in values else 0 for n in range(matrix.cols)])
