"""The check and the checkpoints of a form's definiteness."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.definite import (
    KINDS,
    definite_when,
    kind_of_signs,
    leading_minor,
    leading_minors,
    other_kinds_when,
)
from symctrl.algebra.linear.eigenvalues import eigenvalues_of
from symctrl.algebra.linear.numerical import numeric_determinant
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.signs import NONNEGATIVE
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.quadratic_forms import Form
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, SMALL

_SAMPLES = 24
# Q by itself, so not in det Q > 0.
_Q_AND_ZERO = r"(?:^|(?<=[,;:$⇒→])|(?<=\b[Ss]o)|(?<=\b[Hh]ence))\s*Q\s*(?:{})\s*0(?![.,]?\d)"
_SHORT_FORMS = (
    (r"\bPSD\b|(?i:\bnon[- ]?negative definite)|" + _Q_AND_ZERO.format("≥|>=|⪰"), " positive semidefinite"),
    (r"\bNSD\b|(?i:\bnon[- ]?positive definite)|" + _Q_AND_ZERO.format("≤|<=|⪯"), " negative semidefinite"),
    (r"\bPD\b|" + _Q_AND_ZERO.format(">|≻"), " positive definite"),
    (r"\bND\b|" + _Q_AND_ZERO.format("<|≺"), " negative definite"),
)


def _numeric_kind(Q: sp.ImmutableMatrix, at: Point) -> str:
    values = at.mp.eigsy(at(Q).apply(at.mp.re), eigvals_only=True)
    noise = max(max(map(abs, values)), 1) * at.mp.mpf(10) ** (20 - at.digits)
    return kind_of_signs(frozenset(int(at.mp.sign(value)) if abs(value) > noise else 0 for value in values))


def verify(probe: Probe, results: Results, Q: Form) -> Iterator[Claim]:
    matrix, outcomes = Q.symmetric, []
    bits = sum(number.p.bit_length() + number.q.bit_length() for number in matrix.atoms(sp.Rational))
    digits = 100 + min(bits, 900) // 100 * 100  # long numbers can give tiny eigenvalues
    for values in probe.points(matrix.free_symbols, _SAMPLES):
        at = Point(values, digits)
        try:
            kind, positive = _numeric_kind(matrix, at), at(sp.S(results["positive_definite"]))
        except NoValue:
            continue
        outcomes.append(results["kind"] in (kind, None) and positive == (kind == "positive definite"))
    yield Claim(say("The signs of the eigenvalues, found in numbers, say the same."), bool(outcomes) and all(outcomes))

    def corners(at: Point) -> Any:
        return at.mp.matrix([numeric_determinant(at(matrix[:n, :n]), at) for n in range(1, matrix.rows + 1)])

    yield Claim(
        say("Elimination in numbers gives the same minors."), probe.equal(sp.Matrix(results["minors"]), corners)
    )


def checkpoints(results: Results, facts: Facts, Q: Form) -> Iterator[Checkpoint]:
    matrix = Q.symmetric
    unhalved = 2 * matrix - sp.diag(*matrix.diagonal())
    halving = Mistake("The coefficient of a mixed term is shared by two entries, so halve it.", lambda seen: unhalved)
    yield Checkpoint(
        "Q", ("Q",), matrix, borrowed=("A", "P"), others=(Q.matrix,), mistakes=(halving,) * bool(Q.variables)
    )
    for n, value in enumerate(results["minors"], 1) if matrix.rows <= MEDIUM else ():
        names = tuple(f"{stem}_{n}" for stem in ("Delta", "D", "M", "d"))
        yield Checkpoint(f"minor{n}", names, value, rules=(partial(_from_matrix, n),))
    yield Checkpoint(
        "minors",
        ("minors", "leading minors"),
        results["minors"],
        rules=(lambda seen: tuple(seen[f"minor{n + 1}"] for n in range(matrix.rows)),),
        mistakes=(
            Mistake(
                "These belong to the matrix as given, not to its symmetric part.", lambda _: leading_minors(Q.matrix)
            ),
        ),
    )
    if not matrix.has(s) and matrix.rows <= SMALL:
        roots = eigenvalues_of(matrix, facts)
        yield Checkpoint("eigenvalues", ("eigenvalues", "lambda"), roots, compare="multiset", items=("lambda",))
    yield Checkpoint(
        "positive_definite",
        ("positive definite",),
        results["positive_definite"],
        rules=(lambda seen: definite_when(seen["minors"], facts),),
        spellings=() if matrix.has(sp.Symbol("Q")) else _SHORT_FORMS,
        advice="Every leading minor must be positive.",
    )
    yield from _kind_checkpoints(results, facts, matrix)


def _kind_checkpoints(results: Results, facts: Facts, matrix: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    kind, is_zero = results["kind"], not matrix.values()
    leading_only = Mistake(
        "The leading minors alone do not show this; all principal minors count.",
        lambda seen: all(facts.signs(minor) <= NONNEGATIVE for minor in results["minors"]) or None,
    )
    if kind is None:  # a bare yes or no is about positive definiteness
        yield Checkpoint("kind", ("kind",), None, others=(results["positive_definite"],))
        for label, condition in other_kinds_when(matrix, facts).items():
            needs = partial(_lies_within, sp.S(condition))
            yield Checkpoint(label.replace(" ", "_"), (label,), condition, needs=needs, may_be_partial=True)
        return
    for label in KINDS[1:]:
        # A definite form is semidefinite as well, and the zero form is so both ways.
        holds = label in (kind, kind.replace(" def", " semidef")) or (is_zero and "semi" in label)
        mistakes = (leading_only,) * (label == "positive semidefinite")
        yield Checkpoint("verdict" if label == kind else label.replace(" ", "_"), (label,), holds, mistakes=mistakes)


def _lies_within(condition: sp.Basic, value: Any, seen: Seen) -> Iterator[Need]:
    """A part of the range will do. A bare yes or no is about a case that the words around it name, so it must occur."""
    value, failure = sp.S(value), "The principal minors say otherwise."
    if value in (sp.true, sp.false):
        yield Need(int(condition == ~value), 0, failure)
    else:
        yield Need(value | condition, condition, failure)


def _from_matrix(order: int, seen: Seen) -> sp.Expr:
    return leading_minor(seen["Q"], order)
