"""The working of a response by transform."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import coefficient_field, is_rational_in
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transfer import with_outputs
from symctrl.algebra.rational import polynomial_gcd, read_ratio
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import chain, pair, say
from symctrl.derivation.display import Group, Node, equal, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.characteristic import show_resolvent
from symctrl.tasks.models import transfer
from symctrl.tasks.responses.experiment import Experiment
from symctrl.tasks.responses.signals import entry_of, show_inverses
from symctrl.tasks.showing import SMALL, in_factors, polynomial
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class Transforms:
    """Those of the input, of the two parts of the output and of the state; and the transfer matrix."""

    U: sp.ImmutableMatrix | None
    G: sp.ImmutableMatrix
    free: sp.ImmutableMatrix
    forced: sp.ImmutableMatrix
    X: sp.ImmutableMatrix | None = None


def by_transform(work: Work, trial: Experiment, found: Transforms) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    time, system, free, forced = trial.time, trial.system, 0 * found.free, 0 * found.free
    moved = trial.x0 is not None and any(trial.x0)
    if isinstance(system, StateSpace):
        A = Square.of(system.A, time.frequency, work.facts)
        work.show(_equations_step, trial)
        with work.under(say("Find {}.", _resolvent(time))):
            show_resolvent(work, A)
        if moved:
            with work.under("The free response comes from the initial state alone."):
                work.show(_free_step, trial, A, found)
                free = show_inverses(work, found.free, time, "Y_free", signal_label("y_free", time))
    if found.U is not None:
        letter = "_forced" * moved
        with work.under("The forced response comes from the input alone, with the system at rest."):
            work.show(_input_step, trial, found)
            if isinstance(system, StateSpace):
                work.show(_function_step, system, A, found)
            work.show(_product_step, trial, found, "Y" + letter, work.facts)
            forced = show_inverses(work, found.forced, time, "Y" + letter, signal_label("y" + letter, time))
    elif not moved:
        work.show(
            step, "The system is at rest and has no input, so it stays at rest.", chain(signal_label("y", time), 0)
        )
    return free, forced


def _resolvent(time: Time) -> Node:
    return Group(node(time.frequency) * name("I") - name("A")) ** -1


def _state_formula(trial: Experiment) -> tuple[Node, Node]:
    """What the initial state and the input put into the transformed equation."""
    x = trial.time.frequency
    start = times(x if trial.time.discrete else 1, name("x_0"))
    driven = node(0) if trial.u is None else name("B") * name("U", None, x)
    return start, driven


def _equations_step(trial: Experiment) -> Step:
    x, (start, driven) = trial.time.frequency, _state_formula(trial)
    X, U = name("X", None, x), name("U", None, x)
    kicked = trial.u is not None and trial.u.has(sp.DiracDelta(trial.time.variable))
    return step(
        "Transform the state equation, and solve for the state.",
        chain(node(x) * X - start, total([name("A") * X, driven])),
        chain(X, _resolvent(trial.time) * total([start, driven])),
        chain(name("Y", None, x), total([name("C") * X, 0 if trial.u is None else name("D") * U])),
        say("{} is the state just before the impulse at 0, which makes it jump.", name("x_0")) if kicked else None,
    )


def _written(A: Square, left: sp.MatrixBase, right: sp.MatrixBase, scale: Any = 1) -> Node | None:
    if A.order >= SMALL:
        return None
    outer = [] if left == sp.eye(A.order) else [left]
    return times(over(scale, in_factors(A.factors)), *outer, characteristic.adjugate_matrix(A), right)


def _free_step(trial: Experiment, A: Square, found: Transforms) -> Step:
    assert isinstance(trial.system, StateSpace)
    time, C = trial.time, with_outputs(trial.system).C
    own = name("Y_free", None, time.frequency)
    formula = name("C") * _resolvent(time) * _state_formula(trial)[0]
    written = _written(A, C, trial.x0, time.frequency if time.discrete else 1)
    return step(say("Put in {}.", name("x_0")), chain(own, formula, written, entry_of(found.free)))


def _input_step(trial: Experiment, found: Transforms) -> Step:
    assert trial.u is not None and found.U is not None
    time, lines = trial.time, []
    for index, (signal, U) in enumerate(zip(trial.u, found.U, strict=True), 1):
        mark = f"_{index}" * (len(trial.u) > 1)
        lines.append(
            pair(equal(signal_label("u" + mark, time), signal), equal(name("U" + mark, None, time.frequency), U))
        )
    a = sp.Symbol("a")
    delayed = not time.discrete and trial.u.has(sp.Heaviside)
    shift = say(
        "A term that starts at {} is written in {}, and gets the factor {}.",
        a,
        time.variable - a,
        sp.exp(-a * time.frequency),
    )
    return step("Transform the input, term by term from the table.", shift if delayed else None, lines)


def _function_step(system: StateSpace, A: Square, found: Transforms) -> Step:
    _, B, C, D = with_outputs(system).matrices.values()
    written = _written(A, C, B)
    written = written and total([written, D if any(D) else 0])
    x = A.variable
    return step(
        "The transfer function takes the input to the output.",
        chain(name("G", None, x), transfer.resolvent_formula(x), written, entry_of(found.G)),
    )


def _product_step(trial: Experiment, found: Transforms, letter: str, facts: Facts) -> Step:
    assert found.U is not None
    x = trial.time.frequency
    G, U = (scalar_if_single(matrix) for matrix in (found.G, found.U))
    formula = name("G", None, x) * name("U", None, x)
    return step(
        "Multiply.",
        chain(name(letter, None, x), formula, times(G, U), scalar_if_single(found.forced)),
        _resonance(trial, found, facts),
    )


def _resonance(trial: Experiment, found: Transforms, facts: Facts) -> Iterator[Any]:
    assert found.U is not None
    x, functions = trial.time.frequency, (found.G[0], found.U[0])
    if len(found.G) > 1 or not all(is_rational_in(F, x) for F in functions):
        return
    both = coefficient_field(functions, x)
    G, U = (read_ratio(F, x, facts, both).cancelled for F in functions)
    shared = polynomial_gcd(G.bottom, U.bottom)
    if shared.degree() > 0 and not (trial.time.discrete and len(shared) == 1):
        yield say(
            "The input and the system share the factor {} below the line. This is resonance: the pole is "
            "repeated, and the response gains a factor {}.",
            polynomial(shared, both),
            trial.time.variable,
        )


def state_step(trial: Experiment, found: Transforms, x: sp.ImmutableMatrix) -> Step:
    time, (start, driven) = trial.time, _state_formula(trial)
    formula = _resolvent(time) * total([start if any(trial.x0 or ()) or trial.u is None else 0, driven])
    return step(
        "The state follows from its transform in the same way, entry by entry.",
        chain(name("X", None, time.frequency), formula, found.X if x.rows <= SMALL else None),
        chain(signal_label("x", time), x) if x.rows <= SMALL else None,
    )
