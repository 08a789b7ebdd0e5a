"""What makes an observer-based controller right, and what a person writes down."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.models.transfer import response_at, transfer_matrix
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.statespace.tidying import lowest_terms, tidied
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.reading.poles import Poles
from symctrl.tasks.declaration import Results
from symctrl.tasks.design import observer_checks
from symctrl.tasks.design import pole_assignment_checks as checks
from symctrl.tasks.design.control_law_checks import with_law
from symctrl.tasks.design.gain_checks import plant_checkpoints, their_models
from symctrl.tasks.design.reference_gain_checks import reference_checkpoints, reference_claims
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure.numeric_checks import charpoly_at
from symctrl.tasks.structure.rank_test_checks import rank_test_checkpoints
from symctrl.tasks.structure.side import CONTROL, OBSERVE


def verify(
    probe: Probe, results: Results, system: System, poles: Poles, observer_poles: Poles, kind: str | None
) -> Iterator[Claim]:
    model, K, L, controller = results["model"], results["K"], results["L"], results["system"]
    x, G = model.time.frequency, as_matrix(results["G"])
    yield checks.poles_claim(probe, results["feedback"], lambda at: at(model.A) - at(model.B) * at(K), K)
    error = partial(observer_checks.error_matrix, model, kind, L, results["T"])
    yield checks.poles_claim(probe, results["estimator"].assigned, error, L)
    yield from reference_claims(probe, model, K, results["N"])

    def from_return_difference(at: Any) -> Any:
        loop = at.mp.det(at.mp.eye(G.rows) + at(G) * response_at(model)(at))
        direct = at.mp.det(at.mp.eye(G.rows) + at(controller.D) * at(model.D))
        first, second = (at.mp.det(at(x * sp.eye(A.rows) - A)) for A in (model.A, controller.A))
        return loop * first * second / direct

    def wanted(at: Any) -> Any:
        return at(results["feedback"].charpoly) * at(results["estimator"].assigned.charpoly)

    same = [from_return_difference, results["charpoly"], charpoly_at(lambda at: at(results["closed_loop"].A), x)]
    holds = all(probe.same(one, wanted) for one in same) and probe.same(response_at(controller), G)
    yield Claim(say("The loop of the plant and {} has both sets of poles.", name("G", None, x)), holds)


def checkpoints(
    results: Results, facts: Facts, system: System, poles: Poles, observer_poles: Poles, kind: str | None
) -> Iterator[Checkpoint]:
    model, kind = results["model"], results["estimator"].kind

    def pairs(seen: Seen) -> list[checks.Matrices]:
        return [CONTROL.pair(one) for one in their_models(seen, model)]

    yield from plant_checkpoints(system, model, facts)
    if isinstance(system, StateSpace):
        yield from rank_test_checkpoints(model, CONTROL, facts)
        yield from rank_test_checkpoints(model, OBSERVE, facts) if kind == "full" else ()
    for found in checks.gain_checkpoints(results["feedback"], None if isinstance(system, StateSpace) else pairs, False):
        yield with_law(found, has_reference=results["N"] is not None) if found.key == "K" else found
    yield from observer_checks.estimator_checkpoints(results["estimator"], system, model, alone=False)
    yield from reference_checkpoints(model, results["N"])
    yield from _controller_checkpoints(results, facts)
    yield Checkpoint("charpoly", (f"p_cl({system.time.frequency})",), results["charpoly"])


def _controller_checkpoints(results: Results, facts: Facts) -> Iterator[Checkpoint]:
    model, G, kind = results["model"], results["G"], results["estimator"].kind
    (A, B, C, D), x = model.matrices.values(), model.time.frequency
    is_unique = results["feedback"].is_unique and results["estimator"].assigned.is_unique

    function = partial(_with_their_gains, model, facts)

    def from_gains(seen: Seen) -> Any:
        return function(A - B * seen["K"] - seen["L"] * (C - D * seen["K"]), seen) if kind == "full" else None

    def needs(value: Any, seen: Seen) -> Iterator[Need]:
        K, L = seen.accepted("K"), seen.accepted("L")
        if K is None or L is None or (kind != "full" and (results["K"], results["L"]) != (K, L)):
            if value != G:
                raise CannotTell("With other gains the controller is another, so give your K and L first.")
            return
        yield Need(value, from_gains(seen) if kind == "full" else G, "It is not the controller of your K and L.")

    slips = (
        Mistake("The sign is reversed: the control law is u = -G y.", undo=lambda value: -value),
        Mistake(
            "The feedback was left out of the observer: its matrix is A - BK - LC.",
            lambda seen: function(A - seen["L"] * C, seen),
        ),
        Mistake(
            "The correction was left out of the observer: its matrix is A - BK - LC.",
            lambda seen: function(A - B * seen["K"], seen),
        ),
    )
    yield Checkpoint(
        "G",
        (f"G({x})", *(f"{letter}({x})" for letter in ("G_c", "F_y", "C", "K")), "G_c"),
        G,
        rules=(from_gains,),
        needs=None if is_unique else needs,
        mistakes=slips if kind == "full" else slips[:1],
        candidates=(lowest_terms(transfer_matrix(model, facts)),),
        spellings=((rf"(?:^|(?<=[,;:]))\s*(?:U\({x}\)/\(-Y\({x}\)\)|-U\({x}\)/Y\({x}\))(?=\s*=)", f" G({x})"),),
        advice="Work out K (sI - A + BK + LC)^-1 L.",
    )
    if is_unique:  # books that call it D count the minus sign in, or leave it out
        yield Checkpoint(
            "D_c", (f"D_c({x})", f"D({x})"), -G, others=(G,), rules=(lambda seen: -from_gains(seen), from_gains)
        )


def _with_their_gains(model: StateSpace, facts: Facts, matrix: sp.MatrixBase, seen: Seen) -> Any:
    """K (sI - matrix)^-1 L."""
    L, K = as_matrix(seen["L"]), as_matrix(seen["K"])
    return lowest_terms(transfer_matrix(StateSpace(tidied(matrix), L, K, 0 * K * L, model.discrete), facts))
