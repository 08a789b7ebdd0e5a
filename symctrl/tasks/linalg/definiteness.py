"""The definiteness of a matrix or a quadratic form."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.criteria.stability import all_positive
from symctrl.algebra.facts import NEGATIVE, NONNEGATIVE, POSITIVE, ZERO, Facts, Signs
from symctrl.algebra.field import Field
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import bars, joined, name, node, over
from symctrl.derivation.step import Step, step
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, det, forms, operands, orthonormal, properties
from symctrl.tasks.linalg.determinants import cross
from symctrl.tasks.linalg.forms import Form
from symctrl.tasks.linalg.properties import transposed
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, SMALL, stated
from symctrl.tasks.work import Work

_KINDS = ("positive definite", "negative definite", "positive semidefinite", "negative semidefinite", "indefinite")
_SAMPLES = 24


def by_minors(work: Work, Q: Form) -> Results:
    matrix = _show_matrix(work, Q)
    minors = _leading_minors(matrix)
    work.show(_minors_step, matrix, minors)
    return _finished(work, _kind_by_minors(work, matrix, minors), minors)


def by_eigenvalues(work: Work, Q: Form) -> Results:
    matrix = _show_matrix(work, Q)
    poles = orthonormal.show_real_eigenvalues(work, orthonormal.symmetric_square(work, matrix, "Q"))
    signs, minors = [work.facts.signs(pole.value) for pole in poles], _leading_minors(matrix)
    if any(len(sign) > 1 for sign in signs):
        work.show(step, "Their signs are not plain from these formulas. The minors tell the same, without roots.")
        work.show(_minors_step, matrix, minors)
        return _finished(work, _kind_by_minors(work, matrix, minors), minors)
    kind = _kind_of(frozenset().union(*signs))
    reasons = "all positive", "all negative", "zero or positive", "zero or negative", "of both signs"
    work.show(step, f"The eigenvalues are {reasons[_KINDS.index(kind)]}, so the form is {kind}.")
    return _finished(work, kind, minors)


def _kind_of(signs: Signs) -> str:
    """From the signs that occur among the eigenvalues. The zero form counts as positive semidefinite."""
    if {1, -1} <= signs:
        return "indefinite"
    return f"{'negative' if -1 in signs else 'positive'} {'semi' * (0 in signs)}definite"


def _show_matrix(work: Work, Q: Form) -> sp.ImmutableMatrix:
    operands.require_real("Q", Q.matrix)
    matrix, x = Q.symmetric, name("x")
    if Q.variables:
        heading = (
            "Write the form as {} with a symmetric matrix. The coefficients of the squares go on the diagonal, "
            "and half of each other coefficient on either side of it."
        )
        column = sp.Matrix([sp.Symbol(variable) for variable in Q.variables])
        written = node(column.T) * matrix * column
        working = [chain(Q.polynomial, written) if matrix.rows <= SMALL else None, chain(name("Q"), matrix)]
        work.show(step, say(heading, transposed("x") * name("Q") * x), working)
    elif matrix != Q.matrix:
        heading = "The matrix is not symmetric. Only its symmetric part counts in {}, so that takes its place."
        part = over(name("Q", Q.matrix) + transposed("Q", Q.matrix), 2)
        work.show(step, say(heading, transposed("x") * name("Q") * x), chain(part, matrix))
        work.notes.append("Q is not symmetric, so its symmetric part was tested.")
    return matrix


def _leading_minors(Q: sp.ImmutableMatrix) -> tuple[sp.Expr, ...]:
    return tuple(exact.without_unit_circle(exact.determinant(Q[:n, :n])) for n in range(1, Q.rows + 1))


def _minors_step(Q: sp.ImmutableMatrix, minors: Sequence[sp.Expr]) -> Step:
    lines: list[Any] = []
    for n, value in enumerate(minors, 1):
        label = name(f"Delta_{n}", value)
        if 2 < n <= SMALL:
            lines.append(chain(label, bars(Q[:n, :n])))
        if n == 2:
            lines.append(chain(label, bars(Q[:2, :2]), cross(Q[:2, :2]), value))
        else:
            lines.append(det.cofactor_working(label, Q[:n, :n], value) if 2 < n <= SMALL else chain(label, value))
    return step("The leading minors are the determinants of the upper left corners.", lines)


def _kind_by_minors(work: Work, Q: sp.ImmutableMatrix, minors: Sequence[sp.Expr]) -> str | None:
    signs = work.facts.signs
    if all(signs(minor) == POSITIVE for minor in minors):
        work.show(step, "All are positive, so by Sylvester's criterion the form is positive definite.")
        return "positive definite"
    if all(signs((-1) ** n * minor) == POSITIVE for n, minor in enumerate(minors, 1)):
        work.show(step, "They alternate in sign, starting negative, so the form is negative definite.")
        return "negative definite"
    leading = list(enumerate(minors, 1))
    if _refuted(leading, work.facts):
        work.show(step, "Their signs fit neither a positive nor a negative form, so it is indefinite.")
        return "indefinite"
    if 0 not in signs(minors[-1]) and all(len(signs(minor)) == 1 for minor in minors):
        heading = "They fit neither definite pattern. The determinant is not zero, so the form is indefinite."
        work.show(step, heading)
        return "indefinite"
    principal = _principal_minors(Q)
    kind = _kind_by_all([(order, value) for _, order, value in principal], work.facts, signs(minors[-1]) == ZERO)
    if kind or signs(minors[-1]) == ZERO:
        work.show(_principal_step, principal, kind)
    if kind is None:
        condition = _condition(minors, work.facts)
        verdict = "That never holds." if condition is False else chain(sp.S(condition))
        heading = (
            "The kind depends on the parameters. It is positive definite exactly when every leading minor is positive."
        )
        work.show(step, heading, verdict)
    return kind


def _refuted(minors: Sequence[tuple[int, sp.Expr]], facts: Facts) -> bool:
    """Whether principal minors, with their orders, rule out both semidefinite kinds."""
    return all(any(facts.signs(sign**order * value) == NEGATIVE for order, value in minors) for sign in (1, -1))


def _kind_by_all(minors: Sequence[tuple[int, sp.Expr]], facts: Facts, singular: bool) -> str | None:
    if _refuted(minors, facts):
        return "indefinite"
    if singular and all(facts.signs(value) <= NONNEGATIVE for _, value in minors):
        return "positive semidefinite"
    negative = all(facts.signs((-1) ** order * value) <= NONNEGATIVE for order, value in minors)
    nonzero = any(0 not in facts.signs(value) for _, value in minors)
    return "negative semidefinite" if singular and negative and nonzero else None


def _principal_minors(Q: sp.ImmutableMatrix) -> list[tuple[str, int, sp.Expr]]:
    """Each with its rows and its order. Of a large matrix, the sum for each order, which tells the same."""
    if Q.rows > SMALL:
        field = Field(Q.values())
        sums = field.matrix(-Q).charpoly()[1:]
        return [("sum of all", order, field.expr(value)) for order, value in enumerate(sums, 1)]
    subsets = (list(rows) for order in range(1, Q.rows + 1) for rows in combinations(range(Q.rows), order))
    return [
        (", ".join(str(n + 1) for n in rows), len(rows), exact.without_unit_circle(exact.determinant(Q[rows, rows])))
        for rows in subsets
    ]


def _principal_step(principal: list[tuple[str, int, sp.Expr]], kind: str | None) -> Step:
    verdicts = {
        "positive semidefinite": "None is negative, and the determinant is zero: the form is positive semidefinite.",
        "negative semidefinite": "Those of odd order are at most zero and those of even order at least zero, and the "
        "determinant is zero: the form is negative semidefinite.",
        "indefinite": "Their signs fit neither a positive nor a negative form, so it is indefinite.",
    }
    return step(
        "The leading minors alone cannot show that a form is semidefinite. That takes all principal minors.",
        table(principal, ["rows and columns", "order", "minor"], stub=True),
        verdicts.get(kind or ""),
    )


def _condition(minors: Sequence[sp.Expr], facts: Facts) -> Any:
    condition = all_positive(minors, facts)
    return bool(condition) if condition in (sp.true, sp.false) else condition


def _finished(work: Work, kind: str | None, minors: tuple[sp.Expr, ...]) -> Results:
    positive = _condition(minors, work.facts) if kind is None else kind == "positive definite"
    verdict = chain(joined(":", kind, sp.true)) if kind and not positive else None
    work.answer(lambda: [verdict, chain(joined(":", "positive definite", sp.S(positive)))])
    work.answer(stated, node("minors"), minors)
    return {"kind": kind, "minors": minors, "positive_definite": positive}


def _numeric_kind(Q: sp.ImmutableMatrix, at: Point) -> str:
    values = at.mp.eigsy(at(Q).apply(at.mp.re), eigvals_only=True)
    noise = max(max(map(abs, values)), 1) * at.mp.mpf(10) ** (20 - at.digits)
    return _kind_of(frozenset(int(at.mp.sign(value)) if abs(value) > noise else 0 for value in values))


def verify(probe: Probe, results: Results, Q: Form) -> Iterator[Claim]:
    matrix, outcomes = Q.symmetric, []
    bits = sum(number.p.bit_length() + number.q.bit_length() for number in matrix.atoms(sp.Rational))
    for values in probe.facts.points(matrix.free_symbols, _SAMPLES):
        at = Point(values, 100 + min(bits, 900) // 100 * 100)
        try:
            kind, positive = _numeric_kind(matrix, at), at(sp.S(results["positive_definite"]))
        except NoValue:
            continue
        outcomes.append(results["kind"] in (kind, None) and positive == (kind == "positive definite"))
    yield Claim(say("The signs of the eigenvalues, found in numbers, say the same."), bool(outcomes) and all(outcomes))

    def corners(at: Point) -> Any:
        return at.mp.matrix([properties.numeric_determinant(at(matrix[:n, :n]), at) for n in range(1, matrix.rows + 1)])

    yield Claim(
        say("Elimination in numbers gives the same minors."), probe.equal(sp.Matrix(results["minors"]), corners)
    )


def checkpoints(results: Results, facts: Facts, Q: Form) -> Iterator[Checkpoint]:
    matrix, kind = Q.symmetric, results["kind"]
    unhalved = 2 * matrix - sp.diag(*matrix.diagonal())
    halving = Mistake("The coefficient of a mixed term is shared by two entries, so halve it.", lambda seen: unhalved)
    yield Checkpoint(
        "Q", ("Q",), matrix, borrowed=("A", "P"), others=(Q.matrix,), mistakes=(halving,) * bool(Q.variables)
    )
    for n, value in enumerate(results["minors"], 1) if matrix.rows <= MEDIUM else ():
        names = tuple(f"{stem}_{n}" for stem in ("Delta", "D", "M", "d"))
        yield Checkpoint(f"minor{n}", names, value, rules=(partial(_corner, n),))
    yield Checkpoint(
        "minors",
        ("minors", "leading minors"),
        results["minors"],
        rules=(lambda seen: tuple(seen[f"minor{n + 1}"] for n in range(matrix.rows)),),
        mistakes=(
            Mistake(
                "These belong to the matrix as given, not to its symmetric part.", lambda _: _leading_minors(Q.matrix)
            ),
        ),
    )
    if not matrix.has(s) and matrix.rows <= SMALL:
        roots = characteristic.roots_of(exact.determinant(s * sp.eye(matrix.rows) - matrix), s, facts)
        yield Checkpoint("eigenvalues", ("eigenvalues", "lambda"), roots, compare="multiset", items=("lambda",))
    yield Checkpoint(
        "positive_definite",
        ("positive definite",),
        results["positive_definite"],
        rules=(lambda seen: _condition(seen["minors"], facts),),
        advice="Every leading minor must be positive.",
    )
    leading_only = Mistake(
        "The leading minors alone do not show this; all principal minors count.",
        lambda seen: all(facts.signs(minor) <= NONNEGATIVE for minor in results["minors"]) or None,
    )
    if kind is None:  # a bare yes or no is about positive definiteness
        yield Checkpoint("kind", ("kind",), None, others=(results["positive_definite"],))
    for label in _KINDS[1:] if kind else ():
        # A definite form is semidefinite as well, and the zero form is so both ways.
        holds = label in (kind, kind.replace(" def", " semidef")) or ("semi" in label and not matrix.values())
        mistakes = (leading_only,) * (label == "positive semidefinite")
        yield Checkpoint("verdict" if label == kind else label.replace(" ", "_"), (label,), holds, mistakes=mistakes)


def _corner(order: int, seen: Seen) -> sp.Expr:
    return exact.determinant(seen["Q"][:order, :order])


TASK = Task(
    name="definiteness",
    title="Definiteness",
    summary="Whether a matrix or a quadratic form is definite, semidefinite or indefinite.",
    givens=(forms.GIVEN,),
    results=(
        Result("kind", f"{', '.join(_KINDS)}; None if it depends on the parameters"),
        Result("minors", "the leading principal minors"),
        Result("positive_definite", "a bool, or the condition on the parameters"),
    ),
    methods={"minors": by_minors, "eigenvalues": by_eigenvalues},
    verify=verify,
    checkpoints=checkpoints,
    example={"Q": "2 x1^2 - 2 x1 x2 + 3 x2^2"},
    endings=(("verdict",), ("positive_definite",)),
)
