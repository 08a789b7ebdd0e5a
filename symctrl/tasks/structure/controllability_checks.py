"""The check of controllability and of observability in numbers, and what a person writes down."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import factored
from symctrl.algebra.linear.eigenvalues import polynomial_roots
from symctrl.algebra.numeric import Point
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.linalg.needs import basis_checkpoint
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import regions
from symctrl.tasks.structure import verdict_phrases
from symctrl.tasks.structure.numeric_checks import all_decay, at_times, beside, blocks_at, charpoly_at, decides
from symctrl.tasks.structure.rank_test_checks import matrix_checkpoints
from symctrl.tasks.structure.side import Side
from symctrl.tasks.structure.state_model_checks import model_checkpoints, realization_claims


def verify(side: Side, probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    model = results["model"]
    yield from realization_claims(probe, model, system)
    yield from (_varying_claims if is_varying_system(model) else _constant_claims)(probe, results, model, side)


def _constant_claims(probe: Probe, results: Results, model: StateSpace, side: Side) -> Iterator[Claim]:
    (A, B), order, rank = side.pair(model), model.A.rows, results["rank"]

    def blocks(at: Point) -> Any:
        return blocks_at(at, A, B)

    def outputs(at: Point) -> Any:
        return beside(at, [at(model.C) * blocks(at), at(model.D)])

    holds = probe.equal(blocks, side.turned(results["matrix"])) and probe.rank(blocks) == rank
    holds = holds and decides(probe, results[side.adjective], lambda own: _has_rank(own, blocks, order))
    yield Claim(say("Multiplying and eliminating in numbers gives the same {} and rank.", side.matrix_name()), holds)
    yield _subspace_claim(probe, results["subspace"], blocks, rank, side)
    modes = results["hidden_modes"]
    holds = len(modes) == order - rank and (not modes or _are_hidden(probe, modes, model, results["subspace"], side))
    weaker = results[side.weaker]
    holds = holds and decides(probe, weaker, lambda own: all_decay(own.parameters[0], modes, model.discrete))
    where = "on that subspace" if side.observing else "that do not belong to that subspace"
    yield Claim(say(f"The hidden modes are the eigenvalues of {{}} {where}.", name("A")), holds)
    if not side.observing and model.C is not None:
        count = model.C.rows
        holds = decides(probe, results["output_controllable"], lambda own: _has_rank(own, outputs, count))
        yield Claim(say("The rank test for the outputs comes out the same in numbers."), holds)


def _varying_claims(probe: Probe, results: Results, model: StateSpace, side: Side) -> Iterator[Claim]:
    (A, B), time, matrix = side.pair(model), model.time, side.turned(results["matrix"])
    x, sign, width = time.variable, 1 if side.observing else -1, B.cols
    earlier, probes = matrix[:, : matrix.cols - width], at_times(probe, time)

    def following(at: Point) -> Any:
        if time.discrete:
            return at(A) * at.moved(x, at.values[x] + sign)(earlier)
        return sign * at(A) * at(earlier) + at.derivative(earlier, x)

    holds = matrix.shape == (A.rows, A.rows * width) and all(
        own.equal(matrix[:, :width], B) and (not earlier.cols or own.equal(following, matrix[:, width:]))
        for own in probes[:2]
    )
    statement = say("In numbers at sample times, each block of {} follows from the one before.", side.matrix_name())
    yield Claim(statement, holds)
    best = max(probes, key=lambda own: own.rank(matrix))
    rank = best.rank(matrix)
    holds = results["rank"] == rank and decides(best, results[side.adjective], lambda _: rank == A.rows)
    yield Claim(say("Elimination in numbers gives the same rank."), holds)
    yield _subspace_claim(best, results["subspace"], lambda at: at(matrix), rank, side)


def _has_rank(probe: Probe, matrix: Callable[[Point], Any], rank: int) -> bool:
    if len(probe.parameters) == 1:
        matrix(Point(probe.parameters[0]))  # where the model has no value, nothing can be said
    return probe.rank(matrix) == rank


def _subspace_claim(probe: Probe, basis: sp.MatrixBase, blocks: Any, rank: int, side: Side) -> Claim:
    """`blocks` gives the matrix of the input side in numbers."""
    holds = basis.cols == (basis.rows - rank if side.observing else rank)
    if basis.is_square:
        holds = holds and basis == sp.eye(basis.rows)
    elif holds and basis.cols:
        holds = probe.rank(basis) == basis.cols
        if side.observing:
            holds = holds and probe.same(lambda at: at.mp.mnorm(blocks(at).T * at(basis), 1), 0)
        else:
            holds = holds and probe.rank(lambda at: beside(at, [blocks(at), at(basis)])) == rank
    return Claim(
        say(f"The basis spans the {'null space' if side.observing else 'range'} of {{}}.", side.matrix_name()), holds
    )


def _are_hidden(probe: Probe, modes: tuple[sp.Expr, ...], model: StateSpace, basis: sp.MatrixBase, side: Side) -> bool:
    x = model.time.frequency

    def restricted(at: Point) -> Any:
        V = at(basis)
        return at.mp.inverse(V.H * V) * V.H * at(model.A) * V

    def hidden(at: Point) -> Any:
        within = charpoly_at(restricted, x)(at) if basis.cols else 1
        return within if side.observing else charpoly_at(lambda own: own(model.A), x)(at) / within

    return probe.same(hidden, lambda at: at.mp.fprod(at(x) - at(mode) for mode in modes))


def checkpoints(side: Side, results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    model, is_given = results["model"], isinstance(system, StateSpace)
    for given in model_checkpoints(model, system):  # C may stand for the controllability matrix
        yield replace(given, others=(results["matrix"],)) if given.key == "C" and not side.observing else given
    if not is_varying_system(model):
        kept = ("shifted", "charpoly", "eigenvalues") if is_given else ("charpoly", "eigenvalues")
        yield from (one for one in characteristic_checkpoints(model.A, model.time.frequency, facts) if one.key in kept)
    yield from matrix_checkpoints(side, results["matrix"], results["rank"], model, is_given)
    yield _subspace_checkpoint(side, results, model, facts)
    if results["output_controllable"] is not None:
        yield _verdict_checkpoint("output_controllable", results["output_controllable"])
    word, modes = side.adjective, results["hidden_modes"]
    if modes is not None:
        yield from _mode_checkpoints(side, modes, model, facts)
    yield Checkpoint("remark", ("remark",), None, needs=_unjudged, phrases=verdict_phrases.about_a_part(word))
    rules = (lambda seen: bool(seen["rank"] == model.A.rows), lambda seen: _by_determinant(seen.written("det")))
    yield _verdict_checkpoint(word, results[word], rules, "Compare the rank with the number of states.")
    if modes is not None:
        advice = f"Only the hidden modes count: they must lie {regions(model.discrete).stable}."
        yield _verdict_checkpoint(
            side.weaker, results[side.weaker], (partial(_decay_of_written, model.discrete),), advice
        )


def _subspace_checkpoint(side: Side, results: Results, model: StateSpace, facts: Facts) -> Checkpoint:
    names = (side.subspace, "subspace", *(["null space", "nullspace"] if side.observing else ["reachable subspace"]))
    if side.observing:
        equations, failure = results["matrix"], "The observability matrix times each vector must be zero."
        return basis_checkpoint("subspace", names, results["subspace"], equations, failure)
    if is_varying_system(model):
        annihilator = results["annihilator"]
    else:
        found = Reachable.of(*side.pair(model), model.time.frequency, facts)
        annihilator = found.field.to_matrix(found.annihilator)
    failure = "Each vector must be a combination of the columns of the controllability matrix."
    return basis_checkpoint("subspace", names, results["subspace"], annihilator.T, failure)


def _mode_checkpoints(side: Side, modes: tuple[sp.Expr, ...], model: StateSpace, facts: Facts) -> Iterator[Checkpoint]:
    word, order = side.adjective, model.A.rows
    roots = polynomial_roots(
        exact.determinant(model.time.frequency * sp.eye(order) - model.A), model.time.frequency, facts
    )
    others = tuple(dict.fromkeys(root for root in roots if root not in modes))
    is_shared = any(roots.count(mode) > modes.count(mode) for mode in modes)  # by a hidden mode and another
    yield Checkpoint(
        "hidden mode", ("hidden mode",), modes or None, "among", phrases=verdict_phrases.one_mode(word, True)
    )
    yield Checkpoint(
        f"{word} mode",
        (f"{word} mode",),
        others or None,
        "among",
        others=(roots,) if is_shared else (),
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


def _unjudged(value: Any, seen: Seen) -> Iterator[Need]:
    yield from ()
    raise CannotTell("This is about a part of the system, so it was not taken as the verdict.")


def _by_determinant(value: sp.Expr | None) -> bool | sp.Basic | None:
    if value is None:
        return None
    return sp.Ne(value, 0) if value.free_symbols else bool(value != 0)


def _decay_of_written(discrete: bool, seen: Seen) -> bool:
    modes = seen.written("hidden_modes") or seen.written("hidden mode")
    return all(bool(abs(mode) < 1 if discrete else sp.re(mode) < 0) for mode in modes)


def _verdict_checkpoint(key: str, value: Any, rules: tuple[Any, ...] = (), advice: str = "") -> Checkpoint:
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
            raise CannotTell("I can compare only a condition that names the values at which the rank drops.")
        return {factor for part in sp.And.make_args(whole) for factor in factored(part.lhs - part.rhs)[1]}

    yield Need(int(condition is False), 0, "It does hold for most values of the parameters.")
    ours, theirs = exceptions(right), exceptions(sp.S(condition))
    if theirs - ours or not all(factor.is_polynomial() for factor in ours ^ theirs):
        raise CannotTell("These may be the values at which the rank drops, but I cannot match them with mine.")
    yield Need(len(ours - theirs), 0, "It includes values at which the rank drops.")
