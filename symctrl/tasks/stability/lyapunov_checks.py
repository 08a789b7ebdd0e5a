"""The check of a Lyapunov equation's solution, and its checkpoints."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.conditions import all_positive, as_verdict
from symctrl.algebra.criteria.lyapunov import lyapunov_solution
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.definite import leading_minor, leading_minors
from symctrl.algebra.numeric import Point
from symctrl.algebra.samples import Values
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import SMALL
from symctrl.tasks.stability import verdict_phrases
from symctrl.tasks.stability.lyapunov_steps import Lyapunov, weight_of
from symctrl.tasks.stability.polynomial import coefficients_of
from symctrl.tasks.stability.root_checks import roots_claim, roots_in_digits
from symctrl.tasks.stability.verdict_checkpoints import marginal_verdict


def verify(
    probe: Probe, results: Results, A: sp.ImmutableMatrix, Q: sp.ImmutableMatrix | None, discrete: bool
) -> Iterator[Claim]:
    P, weight = results["P"], weight_of(A, Q)
    coefficients = coefficients_of(StateSpace(A, discrete=discrete), probe.facts)

    def left(at: Point) -> Any:
        return at(A).T * at(P) * at(A) - at(P) if discrete else at(A).T * at(P) + at(P) * at(A)

    if P is None:
        pairs = all(_resonates(coefficients, values, discrete) for values in probe.parameters)
        yield Claim(say(f"Two eigenvalues {'have the product 1' if discrete else 'add up to 0'}."), pairs)
    else:
        yield Claim(say("Putting it back gives {}.", Lyapunov(A, weight, discrete).formula), probe.equal(left, -weight))
    yield roots_claim(probe, coefficients, discrete, results["stable"])


def _resonates(coefficients: list[sp.Expr], values: Values, discrete: bool) -> bool:
    roots = roots_in_digits([c.xreplace(values) for c in coefficients])
    return any(abs(a * b - 1 if discrete else a + b) < 1e-20 for a in roots for b in roots)


def _entry(place: tuple[int, int], seen: Seen) -> sp.Expr | None:
    P = seen.written("P")
    return None if P is None else P[place]


def checkpoints(
    results: Results, facts: Facts, A: sp.ImmutableMatrix, Q: sp.ImmutableMatrix | None, discrete: bool
) -> Iterator[Checkpoint]:
    P, weight = results["P"], weight_of(A, Q)
    equation = Lyapunov(A, weight, discrete)
    places = equation.places if P is not None and 1 < A.rows <= SMALL else []
    other = "continuous" if discrete else "discrete"
    wrong_rules = {
        "A and its transpose are swapped: the transpose stands on the left.": (A.T, weight, discrete),
        "The right side is -Q, and its sign was lost.": (A, -weight, discrete),
        f"This solves the equation of {other} time.": (A, weight, not discrete),
    }

    def mistakes(place: Any) -> tuple[Mistake, ...]:
        def value(rule: Any, seen: Seen) -> Any:
            solution = lyapunov_solution(*rule)
            return solution[place] if place else solution  # type: ignore[index]

        return tuple(Mistake(words, partial(value, rule)) for words, rule in wrong_rules.items())

    def key(i: int, j: int) -> str:
        return f"p{i + 1}{j + 1}"

    def assembled(seen: Seen) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(*A.shape, lambda i, j: seen[key(*equation.place(i, j))])

    yield Checkpoint("A", ("A",), A)
    yield Checkpoint("Q", ("Q",), weight)
    for i, j in places:
        names = tuple(f"{letter}_{i + 1}{j + 1}" for letter in "pP")
        yield Checkpoint(key(i, j), names, P[i, j], rules=(partial(_entry, (i, j)),), mistakes=mistakes((i, j)))
    yield Checkpoint(
        "P",
        ("P",),
        P,
        rules=(assembled,) * bool(places),
        parts=tuple(key(*place) for place in places),
        borrowed=("M", "X"),
        mistakes=mistakes(None) * (P is not None),
        phrases=((r"\bno unique solution\b|\b(?:P|the solution) is not unique\b", "none"),),
        spellings=(verdict_phrases.SUPPOSED, verdict_phrases.VALUE_WITH_SIGN),
        advice="Put it into the equation, and compare the entries.",
    )
    yield from _conclusions(results, facts)
    yield marginal_verdict(StateSpace(A, discrete=discrete), facts)


def _conclusions(results: Results, facts: Facts) -> Iterator[Checkpoint]:
    P = results["P"]
    minors = leading_minors(P) if P is not None and P.rows <= (3 if P.free_symbols else SMALL) else ()

    def minor(size: int, seen: Seen) -> sp.Expr:
        return leading_minor(seen["P"], size)

    for size, value in enumerate(minors, 1):
        names = tuple(f"{stem}_{size}" for stem in ("Delta", "D", "M"))
        yield Checkpoint(f"minor{size}", names, value, rules=(partial(minor, size),))

    def is_definite(seen: Seen) -> Any:
        return as_verdict(all_positive(leading_minors(seen["P"]), facts))

    if minors and P == P.T and isinstance(definite := as_verdict(all_positive(minors, facts)), bool):
        subject = r"(?<![\w*'^)])P\s+is\s+"
        phrases = (rf"{subject}not\s+positive\s+definite", "no"), (rf"{subject}positive\s+definite", "yes")
        sign = (r"(^|[,;]|\bso|\bthus|\bsince|\bSince)\s*P\s*[>≻]\s*0(?![.\d]\d)", r"\1 P is positive definite")
        yield Checkpoint("definite", ("definite",), definite, rules=(is_definite,), phrases=phrases, spellings=(sign,))
    yield Checkpoint(
        "stable",
        ("stable",),
        results["stable"],
        rules=(is_definite,),
        phrases=verdict_phrases.said_where(verdict_phrases.ASYMPTOTIC),
        advice="Test every leading minor of P.",
    )
