"""What a person writes down in a test of controllability or observability."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import factored
from symctrl.algebra.linear.eigenvalues import polynomial_roots
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.linalg.needs import basis_checkpoint
from symctrl.tasks.structure import verdict_phrases
from symctrl.tasks.structure.gramian_checks import model_checkpoints
from symctrl.tasks.structure.rank_test_checks import matrix_checkpoints
from symctrl.tasks.structure.side import Side
from symctrl.tasks.structure.state_models import stable_region


def checkpoints(side: Side, results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    model = results["model"]
    for given in model_checkpoints(model, system):  # C may stand for the controllability matrix
        yield replace(given, others=(results["matrix"],)) if given.key == "C" and not side.observing else given
    if not is_varying_system(model):
        yield from islice(
            characteristic_checkpoints(model.A, model.time.frequency, facts),
            1 if isinstance(system, StateSpace) else 2,
            4,
        )
    yield from matrix_checkpoints(side, results, model, isinstance(system, StateSpace))
    names = (side.subspace, "subspace", *(["null space", "nullspace"] if side.observing else ["reachable subspace"]))
    if not side.observing and is_varying_system(model):
        equations = sp.ImmutableMatrix(results["annihilator"]).T
    elif side.observing:
        equations = results["matrix"]
    else:
        found = Reachable.of(*side.pair(model), model.time.frequency, facts)
        equations = found.field.to_matrix(found.annihilator).T
    failure = (
        "The observability matrix times each vector must be zero."
        if side.observing
        else "Each vector must be a combination of the columns of the controllability matrix."
    )
    yield basis_checkpoint("subspace", names, results["subspace"], equations, failure)
    yield from _of_verdicts(side, results, model, facts)


def _of_verdicts(side: Side, results: Results, model: StateSpace, facts: Facts) -> Iterator[Checkpoint]:
    word, order, modes = side.adjective, model.A.rows, results["hidden_modes"]
    if results["output_controllable"] is not None:
        yield verdict_checkpoint("output_controllable", results["output_controllable"])
    if modes is not None:
        roots = polynomial_roots(
            exact.determinant(model.time.frequency * sp.eye(order) - model.A), model.time.frequency, facts
        )
        others = tuple(dict.fromkeys(root for root in roots if root not in modes))
        yield Checkpoint(
            "hidden mode", ("hidden mode",), modes or None, "among", phrases=verdict_phrases.one_mode(word, True)
        )
        yield Checkpoint(
            f"{word} mode",
            (f"{word} mode",),
            others or None,
            "among",
            others=(roots,) * _is_shared(roots, modes),
            phrases=verdict_phrases.one_mode(word, False),
        )
        yield Checkpoint(
            "hidden_modes",
            ("hidden modes", *(f"un{word} {kind}" for kind in ("modes", "mode", "eigenvalues", "eigenvalue"))),
            modes or None,
            "multiset",
            mistakes=(Mistake(f"These are the modes that the {side.signal} does {side.verb}.", lambda seen: others),),
            advice=f"At a hidden mode, λI - A together with {side.letter} loses rank.",
            phrases=verdict_phrases.hidden_modes(word),
        )
    yield Checkpoint("remark", ("remark",), None, needs=_unjudged, phrases=verdict_phrases.about_a_part(word))
    rules = (lambda seen: bool(seen["rank"] == order), lambda seen: _by_determinant(seen.written("det")))
    yield verdict_checkpoint(word, results[word], rules, "Compare the rank with the number of states.")
    if modes is not None:
        region = stable_region(model.discrete)
        rule = partial(_decay_of_written, model.discrete)
        yield verdict_checkpoint(
            side.weaker, results[side.weaker], (rule,), f"Only the hidden modes count: they must lie {region}."
        )


def _is_shared(roots: tuple[sp.Expr, ...], modes: tuple[sp.Expr, ...]) -> bool:
    """Whether an eigenvalue belongs both to a hidden mode and to another."""
    return any(roots.count(mode) > modes.count(mode) for mode in modes)


def _unjudged(value: Any, seen: Seen) -> Iterator[Need]:
    yield from ()
    raise LookupError("it is about a part of the system")


def _by_determinant(value: sp.Expr | None) -> Any:
    return None if value is None else sp.Ne(value, 0) if value.free_symbols else bool(value != 0)


def _decay_of_written(discrete: bool, seen: Seen) -> bool:
    modes = seen.written("hidden_modes") or seen.written("hidden mode")
    return all(bool(abs(mode) < 1 if discrete else sp.re(mode) < 0) for mode in modes)


def verdict_checkpoint(key: str, value: Any, rules: tuple[Any, ...] = (), advice: str = "") -> Checkpoint:
    is_open = not isinstance(value, bool) and all(isinstance(part, sp.Ne) for part in sp.And.make_args(value))
    return Checkpoint(
        key,
        (key.replace("_", " "),),
        value,
        rules=rules,
        needs=partial(_same_exceptions, value) if is_open and key.endswith(("controllable", "observable")) else None,
        advice=advice,
        spellings=verdict_phrases.EXCEPTIONS,
        phrases=verdict_phrases.verdict(key),
    )


def _same_exceptions(right: sp.Basic, condition: Any, seen: Seen) -> Iterator[Need]:
    """The other results take the condition for granted, so it cannot be compared under their assumptions."""

    def exceptions(whole: sp.Basic) -> set[sp.Expr]:
        if not all(isinstance(part, sp.Ne) for part in sp.And.make_args(whole)):
            raise LookupError("another kind of condition")
        return {factor for part in sp.And.make_args(whole) for factor in factored(part.lhs - part.rhs)[1]}

    yield Need(int(condition is False), 0, "It does hold for most values of the parameters.")
    ours, theirs = exceptions(right), exceptions(sp.S(condition))
    if theirs - ours or not all(factor.is_polynomial() for factor in ours ^ theirs):
        raise LookupError("perhaps the same values, named in another way")
    yield Need(len(ours - theirs), 0, "It includes values at which the rank drops.")
