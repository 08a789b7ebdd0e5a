"""What makes a state feedback right, and what a person writes down."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from symctrl.algebra.facts import Facts
from symctrl.algebra.statespace.placement import with_integrator
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.reading.poles import Poles
from symctrl.tasks.declaration import Results
from symctrl.tasks.design import pole_assignment_checks as checks
from symctrl.tasks.design.control_law_checks import with_law
from symctrl.tasks.design.gain_checks import plant_checkpoints, their_models
from symctrl.tasks.design.reference_gain_checks import reference_checkpoints, reference_claims
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure.rank_test_checks import rank_test_checkpoints
from symctrl.tasks.structure.side import CONTROL


def verify(probe: Probe, results: Results, system: System, poles: Poles, integral: bool) -> Iterator[Claim]:
    model, K = results["model"], results["K"]
    acted_on = with_integrator(model) if integral else model

    def closed(at: Any) -> Any:
        return at(acted_on.A) - at(acted_on.B) * at(K)

    yield checks.poles_claim(probe, results["assigned"], closed, K)
    yield from reference_claims(probe, model, K, results["N"])


def checkpoints(results: Results, facts: Facts, system: System, poles: Poles, integral: bool) -> Iterator[Checkpoint]:
    model, assigned = results["model"], results["assigned"]
    given = list(plant_checkpoints(system, model, facts))

    def pairs(seen: Seen) -> list[checks.Matrices]:
        models = [model] if isinstance(system, StateSpace) else their_models(seen, model)
        if not integral:
            return [CONTROL.pair(one) for one in models]
        return [pair for one in models for pair in _integrator_layouts(one)]

    if integral:  # the letters may stand for the plant's matrices or for the larger ones
        layouts = _integrator_layouts(model)
        others = {"A": tuple(A for A, _ in layouts), "B": tuple(B for _, B in layouts)}
        given = [replace(one, others=others.get(one.key, ())) for one in given if one.key != "C" or one.needs]
    yield from given
    if isinstance(system, StateSpace) and not integral:
        yield from rank_test_checkpoints(model, CONTROL, facts, verdict=True)
    for found in checks.gain_checkpoints(assigned, pairs if integral or not isinstance(system, StateSpace) else None):
        if found.key == "K":
            found = replace(found, needs=partial(_in_one_piece, found)) if integral else found
            found = with_law(found, has_reference=results["N"] is not None)
        yield found
    yield from reference_checkpoints(model, results["N"])


def _in_one_piece(gain: Checkpoint, value: Any, seen: Seen) -> Iterator[Need]:
    if gain.needs is None or (value.rows == gain.value.rows and value.cols < gain.value.cols):
        raise CannotTell("Some books keep the integrator's gain out of K. Give K with it, to have it checked.")
    yield from gain.needs(value, seen)


def _integrator_layouts(model: StateSpace) -> list[checks.Matrices]:
    """Books integrate y - r or r - y, and put that state last or first."""
    order, layouts = model.A.rows, []
    for sign in (1, -1):
        A, B = CONTROL.pair(with_integrator(replace(model, C=sign * model.matrices["C"], D=sign * model.matrices["D"])))
        first = [*range(order, A.rows), *range(order)]
        layouts += [(A, B), (A[first, first], B[first, :])]
    return layouts
