"""Controllability and observability: one task, declared for either side."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import call, joined, node
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.showing import stated
from symctrl.tasks.structure import (
    controllability_by_gramian,
    controllability_by_modes,
    controllability_by_rank,
    controllability_checks,
    controllability_varying,
    hidden_modes,
)
from symctrl.tasks.structure.matrix_display import fits
from symctrl.tasks.structure.rank_drops import full_rank
from symctrl.tasks.structure.rank_test import reachable
from symctrl.tasks.structure.side import Side
from symctrl.tasks.structure.state_models import state_model
from symctrl.tasks.work import Work

# A route shows why the rank is what it is, for general values of the parameters.
_Route = Callable[[Work, StateSpace, Reachable, Side], None]
_ROUTES: dict[str, _Route] = {
    "rank": controllability_by_rank.show,
    "pbh": controllability_by_modes.show_pbh,
    "gramian": controllability_by_gramian.show,
    "jordan": controllability_by_modes.show_jordan,
}


def find(side: Side, method: str, work: Work, system: System) -> Results:
    model = state_model(work, system)
    results = (_varying if is_varying_system(model) else _constant)(work, model, side, method)
    work.answer(_answer, results, side)
    return {"output_controllable": None, "model": model} | results


def _constant(work: Work, model: StateSpace, side: Side, method: str) -> Results:
    found = reachable(work, model, side)
    _ROUTES[method](work, model, found, side)
    if method != "rank":
        work.show(controllability_by_rank.agreement_step, found, side)
    verdict = full_rank(work, found.ranked, found.order, model)
    work.show(controllability_by_rank.verdict_step, found.rank, found.order, verdict, side)
    results = {
        side.adjective: verdict,
        "matrix": side.turned(found.field.to_matrix(found.matrix)),
        "rank": found.rank,
        **hidden_modes.show(work, model, found, side),
    }
    if not side.observing and model.C is not None:
        results["output_controllable"] = controllability_by_rank.show_output_test(work, model, found)
    return results


def _varying(work: Work, model: StateSpace, side: Side, method: str) -> Results:
    if method in ("pbh", "jordan"):
        raise SymctrlError(
            f"The method {method} rests on eigenvalues, which say nothing of a system that changes with time. "
            "Use the method rank or gramian."
        )
    if method == "gramian":
        controllability_by_gramian.show_varying(work, model, side)
    return controllability_varying.show(work, model, side) | {"hidden_modes": None, side.weaker: None}


def _answer(results: Results, side: Side) -> Iterator[Any]:
    def verdict(key: str) -> Any:
        value = results.get(key)
        return None if value is None else chain(joined(":", key.replace("_", " "), sp.S(value)))

    order = results["subspace"].rows
    yield verdict(side.adjective)
    yield stated(side.matrix_name(), results["matrix"]) if fits(results["matrix"].shape) else None
    yield chain(call("rank", side.matrix_name()), results["rank"])
    if results["rank"] < order:
        basis = results["subspace"]
        yield stated(node(side.subspace), basis if basis.cols else sp.S.Zero)
        yield stated(node("hidden modes"), results["hidden_modes"]) if results["hidden_modes"] else None
        yield verdict(side.weaker)
    yield verdict("output_controllable")


def declared(side: Side, summary: str, example: Mapping[str, Any]) -> Task:
    pattern = "[C; CA; ...]" if side.observing else "[B, AB, ...]"
    outputs = Result("output_controllable", "whether the inputs can move the outputs anywhere; None without C")
    return Task(
        name=side.noun,
        title=side.noun.capitalize(),
        summary=summary,
        givens=(givens.system(varying=True),),
        results=(
            Result(side.adjective, "yes or no, or the condition on the parameters"),
            Result("matrix", f"the {side.noun} matrix {pattern}"),
            Result("rank", "its rank; if it depends on time, the rank at all but isolated times"),
            Result("subspace", f"a basis of the {side.subspace}, as columns", padded=True),
            Result("hidden_modes", f"the eigenvalues that the {side.signal}s cannot {side.verb}; None if time-varying"),
            Result(side.weaker, "whether all hidden modes decay; None if time-varying"),
            *([] if side.observing else [outputs]),
        ),
        methods={method: partial(find, side, method) for method in _ROUTES},
        verify=partial(controllability_checks.verify, side),
        checkpoints=partial(controllability_checks.checkpoints, side),
        example=example,
    )
