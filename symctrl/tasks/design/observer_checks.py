"""What makes an observer right, and what a person writes down."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.statespace.observers import keeping_states, measured_first, observed_pair
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.reading.poles import Poles
from symctrl.tasks.declaration import Results
from symctrl.tasks.design import pole_assignment_checks as checks
from symctrl.tasks.design.gain_checks import plant_checkpoints, their_models
from symctrl.tasks.design.observer_design import Estimator
from symctrl.tasks.linalg.needs import invertible
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure.rank_test_checks import rank_test_checkpoints
from symctrl.tasks.structure.side import OBSERVE


def error_matrix(model: StateSpace, kind: str | None, L: Any, T: Any, at: Point) -> Any:
    A, C = at(model.A), at(model.C)
    if kind != "reduced":
        return A - at(L) * (C * A if kind == "current" else C)
    A, p = A if T is None else at.mp.inverse(at(T)) * A * at(T), C.rows
    return A[p:, p:] - at(L) * A[:p, p:]


def verify(probe: Probe, results: Results, system: System, poles: Poles, kind: str | None) -> Iterator[Claim]:
    model, L, T, ours = results["model"], results["L"], results["T"], results["system"]
    error = partial(error_matrix, model, kind, L, T)
    claim = checks.poles_claim(probe, results["estimator"].assigned, error, L)
    fits = T is None or probe.equal(lambda at: at(model.C) * at(T), sp.eye(T.rows)[: model.C.rows, :])
    yield replace(claim, holds=claim.holds and fits and probe.equal(error, ours.A))
    if model.B is not None:
        yield Claim(
            say("Fed with the plant's own {} and {}, the observer gives back its state.", name("u"), name("y")),
            probe.same(*_estimate_and_state(model, ours)),
        )


def _estimate_and_state(model: StateSpace, observer: StateSpace) -> tuple[Any, Any]:
    """Both as transfer matrices from u."""
    x = model.time.frequency

    def resolvent(A: Any, at: Point) -> Any:
        return at.mp.inverse(at(x) * at.mp.eye(A.rows) - at(A))

    def response(at: Point) -> Any:
        return at(observer.C) * resolvent(observer.A, at) * at(observer.B) + at(observer.D)

    def estimate(at: Point) -> Any:
        width, whole = model.matrices["B"].cols, response(at)
        return whole[:, :width] + whole[:, width:] * (at(model.C) * state(at) + at(model.D))

    def state(at: Point) -> Any:
        return resolvent(model.A, at) * at(model.B)

    return estimate, state


def checkpoints(results: Results, facts: Facts, system: System, poles: Poles, kind: str | None) -> Iterator[Checkpoint]:
    yield from plant_checkpoints(system, results["model"], facts)
    if isinstance(system, StateSpace) and (kind or "full") == "full":
        yield from rank_test_checkpoints(system, OBSERVE, facts, verdict=True)
    yield from estimator_checkpoints(results["estimator"], system, results["model"])


def estimator_checkpoints(
    estimator: Estimator, system: System, model: StateSpace, alone: bool = True
) -> Iterator[Checkpoint]:
    """A reduced observer's gain depends on the choice of the unmeasured states: any T with C T = [I 0] will do."""
    C, kind = model.matrices["C"], estimator.kind

    def change_needs(T: Any, seen: Seen) -> Iterator[Need]:
        yield from invertible(T, C.cols)
        form = sp.ImmutableMatrix.eye(C.cols)[: C.rows, :]
        yield Need(form, (C * T, C * exact.inverted(T)), "It does not turn C into [I 0].", among=True)

    def changes(one: StateSpace, seen: Seen) -> list[Any]:
        if kind != "reduced":
            return [None]
        T = seen.accepted("T") if estimator.T is not None else None
        if T is None:
            return _usual_changes(one.matrices["C"])
        return [min(T, exact.inverted(T), key=lambda change: _misfit(C, change))]

    def pairs(seen: Seen) -> list[checks.Matrices]:
        models = [model] if isinstance(system, StateSpace) else their_models(seen, model)
        observed = (observed_pair(one, kind, T) for one in models for T in changes(one, seen))
        return [(A.T, output.T) for A, output in observed]

    if estimator.T is not None:
        yield Checkpoint("T", ("T",), estimator.T, needs=change_needs)
    is_fixed = isinstance(system, StateSpace) and estimator.T is None
    if kind == "reduced":
        yield from _block_checkpoints(model, estimator.T, is_fixed)
    for found in checks.gain_checkpoints(estimator.assigned, None if is_fixed else pairs, alone):
        if found.key == "L" and kind == "current":
            slip = Mistake("This is the predictor's gain, for A - LC.", lambda seen: model.A * seen.truth("L"))
            found = replace(found, mistakes=(*found.mistakes, slip))
        yield found


def _misfit(C: sp.MatrixBase, T: sp.MatrixBase) -> float:
    """How far C T is from [I 0]. The writer's T may be rounded, or be the inverse of ours."""
    gaps = exact.matrix_product(C, T) - sp.eye(C.cols)[: C.rows, :]
    return sum(abs(complex(gap)) if gap.is_number else 1 for gap in gaps)


def _block_checkpoints(model: StateSpace, T: Any, is_fixed: bool) -> Iterator[Checkpoint]:
    """A12 is a block here, and no entry. In states of the writer's own choice it is left undecided."""
    A = model.A if T is None else exact.matrix_product(exact.inverted(T), model.A, T)
    spans = slice(model.matrices["C"].rows), slice(model.matrices["C"].rows, None)

    def needs(ours: Any, value: Any, seen: Seen) -> Iterator[Need]:
        if value != ours:
            raise CannotTell("This block depends on the choice of the unmeasured states, and yours may be another.")
        yield from ()

    for i, j in product(range(2), repeat=2):
        block, names = A[spans[i], spans[j]], (f"A_{i + 1}{j + 1}", f"A_{'ab'[i]}{'ab'[j]}")
        yield Checkpoint(names[0], names, block, needs=None if is_fixed else partial(needs, block))


def _usual_changes(C: sp.MatrixBase) -> list[sp.ImmutableMatrix | None]:
    """Ours and, with one output, the other ways to keep given states as the unmeasured ones."""
    others = [keeping_states(C, [index]) for index, entry in enumerate(C) if entry != 0] if C.rows == 1 else []
    return [measured_first(C), *others]
