"""What makes a stationary optimal gain right, and what a person writes down on the way to it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import combinations_with_replacement
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.statespace import riccati
from symctrl.algebra.statespace.riccati import Riccati
from symctrl.algebra.statespace.riccati_entries import Entries, Solved
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.design import riccati_letter_checks as letter_checks
from symctrl.tasks.design.gain_checks import (
    entry_checkpoints,
    from_entries,
    plant_checkpoints,
    sign_mistake,
    with_entries,
)
from symctrl.tasks.design.gain_names import gain_letter
from symctrl.tasks.design.riccati_stationary import Optimal
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import SMALL
from symctrl.tasks.structure.numeric_checks import all_decay, charpoly_at, to_digits
from symctrl.tasks.structure.state_model_checks import ours_or_unknown


def best_gain(equation: Riccati, P: Any, at: Point) -> Any:
    """From P in numbers."""
    A, B, _, R, N = map(at, equation.matrices)
    if equation.discrete:
        return at.mp.inverse(R + B.T * P * B) * (B.T * P * A + N.T)
    return at.mp.inverse(R) * (B.T * P + N.T)


def riccati_sides(equation: Riccati, P: Any, at: Point) -> tuple[Any, Any]:
    """The linear part with Q, and the quadratic part."""
    A, B, Q, _, N = map(at, equation.matrices)
    linear, coupling = (A.T * P * A, A.T * P * B) if equation.discrete else (A.T * P + P * A, P * B)
    return linear + Q, (coupling + N) * best_gain(equation, P, at)


def claims(
    probe: Probe, optimal: Optimal, P: sp.MatrixBase, gain: sp.MatrixBase, poles: tuple[sp.Expr, ...]
) -> Iterator[Claim]:
    """Digits are tested through the longer ones that they were cut from."""
    equation, x, K = optimal.letters.equation, optimal.letters.equation.variable, optimal.letters.side.turned(gain)
    is_P_cut = is_K_cut = True
    if optimal.is_numeric:
        is_P_cut = to_digits(probe, 18).equal(P, optimal.precise.P)
        is_K_cut = to_digits(probe, 18).equal(K, optimal.precise.K)
        P, K = optimal.precise.P, optimal.precise.K
    fine = to_digits(probe, 22, optimal.is_numeric)

    @cache
    def sides(at: Point) -> tuple[Any, Any]:
        linear, quadratic = riccati_sides(equation, at(P), at)
        return linear + at(P), quadratic + at(P) * (1 + equation.discrete)

    solves = fine.equal(lambda at: sides(at)[0], lambda at: sides(at)[1]) and fine.equal(P, P.T)
    yield Claim(say("{} is symmetric, and solves the Riccati equation.", name("P")), solves and is_P_cut)
    follows = fine.equal(lambda at: best_gain(equation, at(P), at), K)
    yield Claim(say("{} is the gain that belongs to it.", optimal.letters.gain()), follows and is_K_cut)
    are_roots = to_digits(probe, 14, optimal.is_numeric).same(
        charpoly_at(lambda at: at(equation.A) - at(equation.B) * at(K), x),
        lambda at: at.mp.fprod(at(x) - at(pole) for pole in poles),
        [{x: sp.Rational(331, 97)}, {x: sp.Rational(173, 103)}],
    )
    statement = say("The poles are the eigenvalues of {}, and are stable.", optimal.letters.closed())
    yield Claim(statement, are_roots and _are_stable(probe, poles, equation.discrete))


def _are_stable(probe: Probe, poles: tuple[sp.Expr, ...], discrete: bool) -> bool:
    for values in probe.parameters:
        with suppress(NoValue):
            if not all_decay(values, poles, discrete):
                return False
    return True


def gain_from(equation: Riccati, P: Any) -> sp.ImmutableMatrix:
    """For a writer's P, which may be anything."""
    A, B, _, R, N = equation.matrices
    P = as_matrix(P)
    if equation.discrete:
        return sp.ImmutableMatrix(_inverse(R + B.T * P * B) * (B.T * P * A + N.T))
    return sp.ImmutableMatrix(exact.inverted(R) * (B.T * P + N.T))


def _inverse(matrix: sp.MatrixBase) -> sp.MatrixBase:
    """Without a field, which nested radicals would make slow."""
    return matrix.adjugate() / matrix.det(method="laplace")


def given_checkpoints(
    system: System, model: StateSpace, equation: Riccati, weights: Mapping[str, Any], facts: Facts
) -> Iterator[Checkpoint]:
    """A weight may be written as it was given, or as it acts on the states."""
    yield from plant_checkpoints(system, model, facts)
    for key, value in zip("QRN", equation.matrices[2:], strict=True):
        given = weights.get(key)
        if key != "N" or any(value):
            yield Checkpoint(key, (key,), value, others=(given,) if isinstance(given, sp.MatrixBase) else ())


def checkpoints(optimal: Optimal, system: System) -> Iterator[Checkpoint]:
    equation, side, poles = optimal.letters.equation, optimal.letters.side, optimal.solution.poles
    order, is_given = equation.order, isinstance(system, StateSpace)
    if order <= SMALL and not equation.discrete and not side.observing:  # a filter's H is often its output matrix
        H = equation.field.to_matrix(riccati.hamiltonian(equation, equation.field))
        yield Checkpoint("Hamiltonian", ("H",), H, needs=partial(_hamiltonian_needs, H))
    yield from _solution_checkpoints(optimal, is_given)
    gain = _gain_checkpoint(optimal)
    if not is_given:
        yield _in_their_states(gain)
    elif equation.B.cols == 1 and order > 1:
        yield from with_entries(gain, [f"{gain.key.lower()}{n + 1}" for n in range(order)], equation.matrices)
    elif not side.observing and letter_checks.looks_like_a_slip(equation):
        yield from letter_checks.told_by_the_rest(gain, optimal.solution.P)
    else:
        yield gain
    yield Checkpoint(
        "poles",
        ("poles", "pole", "closed-loop poles"),
        poles,
        compare="multiset",
        candidates=tuple(1 / pole if equation.discrete else -pole for pole in poles if pole != 0),
        rules=(lambda seen: _eigenvalues(equation.A - equation.B * side.turned(as_matrix(seen[gain.key]))),),
    )


def _hamiltonian_needs(H: sp.ImmutableMatrix, matrix: sp.MatrixBase, seen: Seen) -> Iterator[Need]:
    """Books differ in the sign of the costate, and in the direction of time."""
    if matrix.shape != H.shape:
        raise CannotTell("I check H only as the Hamiltonian matrix, and this may be the Hamiltonian function.")
    mirror = sp.diag(sp.eye(H.rows // 2), -sp.eye(H.rows // 2))
    forms = (H, sp.ImmutableMatrix(mirror * H * mirror), -H)
    yield Need(matrix, forms, "It is not the Hamiltonian matrix.", among=True)


def _may_be_called_K(optimal: Optimal) -> bool:
    return not optimal.letters.side.observing and not letter_checks.looks_like_a_slip(optimal.letters.equation)


def _solution_checkpoints(optimal: Optimal, is_given: bool) -> Iterator[Checkpoint]:
    equation, P, rejected = optimal.letters.equation, optimal.solution.P, _rejected_roots(optimal)
    order, letter = equation.order, "Sigma" if optimal.letters.side.observing else "S"
    whole = Checkpoint(
        "P",
        ("P", "P_inf"),
        P,
        borrowed=(letter, "p") if order == 1 else (letter,),
        conventions=letter_checks.also_called("K") if _may_be_called_K(optimal) else (),
        spellings=() if optimal.letters.side.observing else letter_checks.ansatz_spellings(equation),
        advice="Put it into the Riccati equation.",
    )
    if order == 1 and rejected:
        whole = _with_other_root(whole, rejected[0, 0])
    elif 1 < order < 10 and is_given:  # then an entry's name has two digits
        names = [f"p{min(i, j) + 1}{max(i, j) + 1}" for i in range(order) for j in range(order)]
        upper = combinations_with_replacement(range(order), 2)
        for entry, place in zip(entry_checkpoints("P", P, names, equation.matrices), upper, strict=True):
            yield (
                _with_other_root(entry, rejected[place])
                if place in rejected
                else replace(entry, candidates=(-entry.value,))
            )
        whole = from_entries(whole, names)
    yield whole if is_given else _in_their_states(whole)


def _with_other_root(checkpoint: Checkpoint, root: sp.Expr) -> Checkpoint:
    value = as_matrix(root) if isinstance(checkpoint.value, sp.MatrixBase) else root
    slip = Mistake("This root of the Riccati equation is not the stabilizing one.", lambda seen: value)
    return replace(checkpoint, candidates=(root,), mistakes=(slip,))


def _gain_checkpoint(optimal: Optimal) -> Checkpoint:
    equation, side = optimal.letters.equation, optimal.letters.side
    key, other = gain_letter(side), gain_letter(side.other)
    for_solution = [letter_checks.taken_for_gain("P", optimal.solution.P, optimal.gain)] * _may_be_called_K(optimal)

    def from_P(formula: Callable[[sp.MatrixBase], sp.MatrixBase]) -> Callable[[Seen], sp.MatrixBase]:
        return lambda seen: side.turned(formula(as_matrix(seen["P"])))

    return Checkpoint(
        key,
        (key,),
        optimal.gain,
        rules=(from_P(partial(gain_from, equation)),),
        mistakes=(
            *for_solution,
            sign_mistake("A - LC" if side.observing else "A - BK"),
            Mistake("The factor R^-1 is missing.", from_P(lambda P: equation.B.T * P)),
            Mistake("R stands where its inverse should.", from_P(lambda P: equation.R * equation.B.T * P)),
            Mistake(
                "This is the formula for continuous time.",
                from_P(partial(gain_from, replace(equation, discrete=False))),
            ),
        ),
        borrowed=() if side.observing and equation.discrete else (other,),
        advice="Work it out from P.",
    )


def _eigenvalues(matrix: sp.MatrixBase) -> tuple[sp.Expr, ...] | None:
    if matrix.rows > 2 or (matrix.rows == 2 and matrix.free_symbols):
        return None
    centre = matrix.trace() / matrix.rows
    offset = sp.sqrt(sp.expand(centre**2 - matrix.det(method="laplace")))
    return (centre,) if matrix.rows == 1 else (centre + offset, centre - offset)


def _in_their_states(checkpoint: Checkpoint) -> Checkpoint:
    """A transfer function does not fix the states, so a value for other ones is left undecided."""
    reverse = Mistake(
        "This is the value for the canonical form with its states in reverse order, as some books have it.",
        lambda seen: checkpoint.value[::-1, ::-1],
        is_convention=True,
    )
    return replace(
        checkpoint, needs=partial(ours_or_unknown, checkpoint.value), mistakes=(reverse, *checkpoint.mistakes)
    )


def _rejected_roots(optimal: Optimal) -> dict[tuple[int, int], sp.Expr]:
    equation, radicals = optimal.letters.equation, optimal.solution.radicals
    if radicals is None or equation.order > 2:
        return {}
    entries = Entries(equation, radicals)
    moves = (move for move in entries.plan() or () if isinstance(move, Solved))
    return {entries.places[move.unknown]: radicals.tower.expr(move.other) for move in moves if move.other is not None}
