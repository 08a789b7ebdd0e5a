"""The initial state that matches given initial conditions."""

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field, tidy
from symctrl.algebra.matrices import reduced
from symctrl.algebra.models.initial_values import Conditions, Initial, conditions
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, equal, name, node, signal_name
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.work import Work


def initial_state(
    work: Work, system: System, model: StateSpace, T: sp.ImmutableMatrix | None, initial: Initial
) -> sp.ImmutableMatrix:
    if any(exact.has_named_roots(matrix) for matrix in model.matrices.values()):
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
    found = conditions(system, model, initial)
    if not found.matched:
        raise SymctrlError("initial gives no value of an output.")
    earliest = _solved(found.M, found.y, work)
    x0 = exact.matrix_product(found.F.row_join(found.g), sp.Matrix([*earliest, 1]))
    work.show(_matching_step, found, initial, system.discrete, earliest, x0)
    return x0


def _matching_step(
    found: Conditions, initial: Initial, discrete: bool, earliest: sp.ImmutableMatrix, x0: sp.ImmutableMatrix
) -> Step:
    def label(signal: str, n: int) -> Name:
        return signal_name(signal, None, n, True) if discrete else Name(signal, None, (node(0),), primes=n)

    start = min(n for _, n in found.matched)
    unknown = signal_name("x", None, start, True) if start < 0 else name("x_0")
    values = [equal(label(*key), initial.get(key, 0)) for key in found.matched]
    return step(
        say("The state must give the initial values {}. What is not given, of the input too, is zero.", values),
        chain(node(found.M.applyfunc(tidy)) * unknown, found.y),
        chain(unknown, earliest),
        ["Run the state equation forward to time 0:", chain(name("x_0"), x0)] if start < 0 else None,
    )


def _solved(matrix: sp.MatrixBase, right: sp.MatrixBase, work: Work) -> sp.ImmutableMatrix:
    augmented = sp.Matrix(matrix).row_join(right)
    field = Field(augmented.values())
    echelon, pivots = reduced(field.matrix(augmented))
    if matrix.cols in pivots:
        reason = "they contradict the system's equation"
        if len(pivots) <= matrix.cols:
            reason = "it is not observable. For a G or an equation, use the form observable"
        raise SymctrlError(f"No state of this realization gives those initial values, since {reason}.")
    if len(pivots) < matrix.cols:
        work.notes.append("The initial values do not fix the whole state; its free entries were set to 0.")
    values = dict(zip(pivots, (row[-1] for row in echelon.to_list()), strict=False))
    return sp.ImmutableMatrix([field.expr(values[n]) if n in values else 0 for n in range(matrix.cols)])
