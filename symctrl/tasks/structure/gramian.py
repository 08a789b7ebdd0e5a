"""The controllability and the observability Gramian."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact, rounded
from symctrl.algebra.facts import Facts
from symctrl.algebra.lyapunov import lyapunov_solution
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure import gramian_checks, gramian_integrals, gramian_sums, gramians
from symctrl.tasks.structure.dual_checks import realization_claims
from symctrl.tasks.structure.gramians import Gramian
from symctrl.tasks.structure.horizon import Horizon, length_of, read_horizon
from symctrl.tasks.structure.side import CONTROL, OBSERVE, Side
from symctrl.tasks.structure.states import is_varying, require_real, state_model
from symctrl.tasks.work import Work


def _side(kind: str | None) -> Side:
    return OBSERVE if kind == "observability" else CONTROL


def find(method: str, work: Work, system: System, kind: str | None, horizon: Horizon | None) -> Results:
    model, side = state_model(work, system), _side(kind)
    side.pair(model)
    require_real(model, "A Gramian")
    found = _endless(work, model, side, method) if horizon is None else _finite(work, model, side, horizon, method)
    work.answer(lambda: gramians.answer_line(side.gramian_name(), found.W))
    return {"W": found.W, "model": model, "found": found}


def _endless(work: Work, model: StateSpace, side: Side, method: str) -> Gramian:
    if is_varying(model):
        raise SymctrlError("The system changes with time, so its Gramian needs a horizon, such as 1 or [1, 3].")
    gramians.require_stable(work, model, "The Gramian over all time needs stability; give a finite horizon.")
    return (
        gramians.by_lyapunov(work, model, side)
        if method == "lyapunov"
        else gramian_integrals.by_integral(work, model, side, sp.oo)
    )


def _finite(work: Work, model: StateSpace, side: Side, horizon: Horizon, method: str) -> Gramian:
    length = length_of(work, horizon, model.time)
    if method == "lyapunov":
        if is_varying(model):
            raise SymctrlError("The method lyapunov is for constant matrices. Use the method integral.")
        return gramian_integrals.by_difference(work, model, side, length)
    if model.discrete and length.is_Integer:
        return gramian_sums.by_sum(work, model, side, horizon)
    if not is_varying(model):
        return gramian_integrals.by_integral(work, model, side, length)
    if model.discrete:
        raise SymctrlError("For a system that changes with k, the horizon must be a given number of samples.")
    return gramian_integrals.of_varying(work, model, side, horizon)


def verify(
    probe: Probe, results: Results, system: System, kind: str | None, horizon: Horizon | None
) -> Iterator[Claim]:
    yield from realization_claims(probe, results["model"], system)
    yield from gramian_checks.claims(probe, results["W"], results["found"], results["model"], _side(kind), horizon)


def checkpoints(
    results: Results, facts: Facts, system: System, kind: str | None, horizon: Horizon | None
) -> Iterator[Checkpoint]:
    model, side, found = results["model"], _side(kind), results["found"]
    (A, B), W = side.pair(model), rounded.as_fractions(results["W"])
    yield from gramian_checks.model_checkpoints(model, system, found.Phi, horizon)
    Q = exact.matrix_product(B, B.T)
    if horizon is None:
        mistakes = [
            Mistake(
                f"A and its transpose are swapped in the Lyapunov equation of {side.noun}.",
                lambda _: lyapunov_solution(A, Q, model.discrete),
            ),
            Mistake("The right side of the Lyapunov equation lacks its minus sign.", lambda _: -W),
            Mistake(
                "This solves the Lyapunov equation of the other kind of time.",
                lambda _: lyapunov_solution(A.T, Q, not model.discrete),
            ),
        ]
    elif model.discrete:
        longer = (horizon[0], horizon[1] + 1)

        def one_more(seen: Any) -> sp.ImmutableMatrix:
            whole = sp.ImmutableMatrix.hstack(*gramian_sums.sample_blocks(model, side, longer)[0])
            return exact.matrix_product(whole, whole.T)

        mistakes = [Mistake("The sum has one term too many: N samples give N terms.", one_more)] * (
            not is_varying(model)
        )
    else:
        mistakes = [
            Mistake("The integral ran over all time, not over the horizon.", lambda _: lyapunov_solution(A.T, Q, False))
        ]
    pulled = (
        () if found.running is None or horizon is None else (found.running.xreplace({model.time.variable: horizon[1]}),)
    )
    yield gramian_checks.checkpoint(
        "W", W, side, horizon, isinstance(system, StateSpace), mistakes=tuple(mistakes), others=pulled
    )


TASK = Task(
    name="gramian",
    title="Gramian",
    summary="The controllability or the observability Gramian, over all time or over a horizon.",
    givens=(
        givens.system(varying=True),
        givens.choice("kind", "which Gramian, the first by default", ("controllability", "observability")),
        givens.single(
            "horizon",
            "a length of time, a number of samples, or an interval [t0, t1]; all time by default",
            read_horizon,
            required=False,
        ),
    ),
    results=(Result("W", "the Gramian"),),
    methods={method: partial(find, method) for method in ("lyapunov", "integral")},
    choose=lambda system, kind, horizon: "lyapunov" if horizon is None else "integral",
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[0 1; -2 -3]", "B": "[0; 1]"},
)
