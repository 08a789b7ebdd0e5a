"""What makes a stationary optimal gain right, and what a person writes down on the way to it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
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
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.design.pole_assignment_checks import charpoly_at, entry_checkpoints, from_entries, model_checkpoints
from symctrl.tasks.design.pole_assignment_pair import gain_letter
from symctrl.tasks.design.riccati_stationary import Optimal
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import SMALL

Places = Sequence[Mapping[sp.Symbol, Any]]


def agree(probe: Probe, left: Any, right: Any, tolerance: float, places: Places = ({},)) -> bool:
    """Exactly where the tolerance is 0, and otherwise relative to the size of the two."""
    if not tolerance:
        return probe.same(left, right, places)
    for place in places:
        at = Point({**probe.parameters[0], **place}, 90)
        a, b = (at(side) if isinstance(side, (sp.Basic, sp.MatrixBase)) else side(at) for side in (left, right))
        a, b = (list(value) if hasattr(value, "rows") else [value] for value in (a, b))
        size = max(map(abs, [*a, *b]))
        if len(a) != len(b) or max(abs(x - y) for x, y in zip(a, b, strict=True)) > tolerance * size + 1e-40:
            return False
    return True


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


def claims(probe: Probe, optimal: Optimal, P: Any, gain: Any, poles: tuple[sp.Expr, ...]) -> Iterator[Claim]:
    """Digits are tested through the longer ones that they were cut from."""
    equation, side, x = optimal.letters.equation, optimal.letters.side, optimal.letters.equation.variable
    K, tolerance = side.turned(gain), 1e-22 * optimal.is_numeric
    is_cut = [True, True]
    if optimal.is_numeric:
        is_cut = [agree(probe, *pair, 1e-18) for pair in ((P, optimal.precise.P), (K, optimal.precise.K))]
        P, K = optimal.precise.P, optimal.precise.K

    @cache
    def sides(at: Point) -> tuple[Any, Any]:
        linear, quadratic = riccati_sides(equation, at(P), at)
        return linear + at(P), quadratic + at(P) * (1 + equation.discrete)

    solves = agree(probe, lambda at: sides(at)[0], lambda at: sides(at)[1], tolerance) and agree(
        probe, P, P.T, tolerance
    )
    yield Claim(say("{} is symmetric, and solves the Riccati equation.", name("P")), solves and is_cut[0])
    follows = agree(probe, lambda at: best_gain(equation, at(P), at), K, tolerance)
    yield Claim(say("{} is the gain that belongs to it.", optimal.letters.gain()), follows and is_cut[1])
    determinant = charpoly_at(lambda at: at(equation.A) - at(equation.B) * at(K), x)
    places = [{x: sp.Rational(331, 97)}, {x: sp.Rational(173, 103)}]
    are_roots = agree(
        probe, determinant, lambda at: at.mp.fprod(at(x) - at(p) for p in poles), 1e-14 * optimal.is_numeric, places
    )
    yield Claim(
        say("The poles are the eigenvalues of {}, and are stable.", optimal.letters.closed()),
        are_roots and _are_stable(probe, poles, equation.discrete),
    )


def _are_stable(probe: Probe, poles: tuple[sp.Expr, ...], discrete: bool) -> bool:
    for values in probe.parameters:
        try:
            numbers = list(map(Point(values, 60), poles))
        except NoValue:
            continue
        if not all(abs(pole) < 1 if discrete else pole.real < 0 for pole in numbers):
            return False
    return True


def gain_from(equation: Riccati, P: Any, discrete: bool | None = None) -> sp.ImmutableMatrix:
    """For a writer's P, which may be anything."""
    A, B, _, R, N = equation.matrices
    P = as_matrix(P)
    if equation.discrete if discrete is None else discrete:
        return sp.ImmutableMatrix(_inverse(R + B.T * P * B) * (B.T * P * A + N.T))
    return sp.ImmutableMatrix(exact.inverted(R) * (B.T * P + N.T))


def _inverse(matrix: sp.MatrixBase) -> sp.MatrixBase:
    """Without a field, which nested radicals would make slow."""
    return matrix.adjugate() / matrix.det(method="laplace")


def given_checkpoints(
    system: System, model: StateSpace, equation: Riccati, weights: Mapping[str, Any], facts: Facts
) -> Iterator[Checkpoint]:
    """A weight may be written as it was given, or as it acts on the states."""
    yield from model_checkpoints(system, model, facts)
    for key, value in zip("QRN", equation.matrices[2:], strict=True):
        if key != "N" or any(value):
            yield Checkpoint(
                key, (key,), value, others=tuple(m for m in [weights.get(key)] if isinstance(m, sp.MatrixBase))
            )


def checkpoints(optimal: Optimal, system: System, model: StateSpace) -> Iterator[Checkpoint]:
    equation, side, solution = optimal.letters.equation, optimal.letters.side, optimal.solution
    order, key, x, span = equation.order, gain_letter(side), equation.variable, range(equation.order)
    rejected = _rejected_roots(optimal)
    unstable = "This root of the Riccati equation is not the stabilizing one."
    if order <= SMALL and not equation.discrete:
        H = equation.field.to_matrix(riccati.hamiltonian(equation, equation.field))
        mirror = sp.diag(sp.eye(order), -sp.eye(order))
        if not side.observing:  # a filter's H is often its output matrix
            yield Checkpoint("Hamiltonian", ("H",), H, others=(sp.ImmutableMatrix(mirror * H * mirror), -H))
    whole = Checkpoint(
        "P",
        ("P", "P_inf"),
        solution.P,
        borrowed=("Sigma" if side.observing else "S", *["p"] * (order == 1)),
        advice="Put it into the Riccati equation.",
    )
    if order == 1:
        roots = tuple(rejected.values())
        slips = tuple(Mistake(unstable, lambda seen, root=root: as_matrix(root)) for root in roots)  # type: ignore[misc]
        whole = replace(whole, candidates=roots, mistakes=slips)
    elif order < 10 and isinstance(system, StateSpace):
        names = [f"p{min(i, j) + 1}{max(i, j) + 1}" for i in span for j in span]
        entries = entry_checkpoints("P", solution.P, names, equation.matrices)
        for entry, place in zip(entries, [(i, j) for i in span for j in range(i, order)], strict=True):
            roots = (rejected[place],) if place in rejected else (-entry.value,)
            slips = tuple(Mistake(unstable, lambda seen, root=root: root) for root in roots if place in rejected)  # type: ignore[misc]
            yield replace(entry, candidates=roots, mistakes=slips)
        parts = tuple(f"P {spelling}" for spelling in names)
        whole = replace(whole, parts=parts, rules=(from_entries("P", names, (order, order)),))
    yield _in_their_states(whole, system, model)
    slips = (
        Mistake(
            f"The sign is reversed: the convention is A - {'LC' if side.observing else 'BK'}.", undo=lambda gain: -gain
        ),
        Mistake("The factor R^-1 is missing.", lambda seen: side.turned(equation.B.T * as_matrix(seen["P"]))),
        Mistake(
            "R stands where its inverse should.",
            lambda seen: side.turned(equation.R * equation.B.T * as_matrix(seen["P"])),
        ),
        Mistake(
            "This is the formula for continuous time.", lambda seen: side.turned(gain_from(equation, seen["P"], False))
        ),
    )
    gain = Checkpoint(
        key,
        (key,),
        optimal.gain,
        rules=(lambda seen: side.turned(gain_from(equation, seen["P"])),),
        mistakes=slips,
        borrowed=() if side.observing and equation.discrete else ("K",) if side.observing else ("L",),
        advice="Work it out from P.",
    )
    if equation.B.cols == 1 and order > 1 and isinstance(system, StateSpace):
        names = [f"{key.lower()}{n + 1}" for n in span]
        entries = entry_checkpoints(key, optimal.gain, names, equation.matrices)
        yield from (replace(one, rules=(lambda seen, n=n: gain.rules[0](seen)[n],)) for n, one in enumerate(entries))  # type: ignore[misc]
        rules = from_entries(key, names, optimal.gain.shape), *gain.rules
        yield replace(gain, parts=tuple(entry.key for entry in entries), rules=rules)
    else:
        yield _in_their_states(gain, system, model)
    mirrored = [1 / pole if equation.discrete else -pole for pole in solution.poles if pole != 0]
    yield Checkpoint(
        "poles",
        ("poles", "pole", "closed-loop poles"),
        solution.poles,
        compare="multiset",
        candidates=tuple(mirrored),
        rules=(lambda seen: _eigenvalues(equation.A - equation.B * side.turned(as_matrix(seen[key])), x),),
    )


def _eigenvalues(matrix: sp.MatrixBase, x: sp.Symbol) -> tuple[sp.Expr, ...] | None:
    if matrix.rows > 2 or (matrix.rows == 2 and matrix.free_symbols):
        return None
    centre = matrix.trace() / matrix.rows
    offset = sp.sqrt(sp.expand(centre**2 - matrix.det(method="laplace")))
    return (centre,) if matrix.rows == 1 else (centre + offset, centre - offset)


def _in_their_states(checkpoint: Checkpoint, system: System, model: StateSpace) -> Checkpoint:
    """A transfer function does not fix the states, so a value for other ones is left undecided."""
    if isinstance(system, StateSpace):
        return checkpoint

    def needs(value: Any, seen: Seen) -> Iterator[Need]:
        if any(seen.accepted(key) not in (None, matrix) for key, matrix in model.matrices.items() if len(matrix) > 1):
            raise LookupError
        yield Need(value, checkpoint.value, "It is not right for the canonical form that the problem was given.")

    return replace(checkpoint, needs=needs)


def _rejected_roots(optimal: Optimal) -> dict[tuple[int, int], sp.Expr]:
    equation, radicals = optimal.letters.equation, optimal.solution.radicals
    if radicals is None or equation.order > 2:
        return {}
    entries = Entries(equation, radicals)
    moves = (move for move in entries.plan() or () if isinstance(move, Solved))
    return {entries.places[move.unknown]: radicals.tower.expr(move.other) for move in moves if move.other is not None}


def update_in_numbers(optimal: Optimal, at: Point) -> Any:
    equation, P = optimal.letters.equation, at(optimal.precise.P)
    B = at(equation.B)
    return P * B * at.mp.inverse(at(equation.R) + B.T * P * B)
