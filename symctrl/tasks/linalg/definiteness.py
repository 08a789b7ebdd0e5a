"""The definiteness of a matrix or a quadratic form."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symctrl.algebra.linear.definite import (
    KINDS,
    definite_when,
    kind_by_principal_minors,
    kind_of_signs,
    leading_minors,
    principal_minors,
    rules_out_semidefinite,
)
from symctrl.algebra.signs import POSITIVE, ZERO
from symctrl.derivation.blocks import Block, chain, say, table
from symctrl.derivation.display import bars, joined, name, node, over
from symctrl.derivation.step import Step, step
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import definiteness_checks, operands, quadratic_forms, symmetric
from symctrl.tasks.linalg.determinants import cofactor_working, cross
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.linalg.quadratic_forms import Form
from symctrl.tasks.showing import SMALL, stated
from symctrl.tasks.work import Work

_EIGENVALUES = {
    "positive definite": "all positive",
    "negative definite": "all negative",
    "positive semidefinite": "zero or positive",
    "negative semidefinite": "zero or negative",
    "indefinite": "of both signs",
}
_MINORS = {
    "positive semidefinite": "None is negative, and the determinant is zero: the form is positive semidefinite.",
    "negative semidefinite": "Those of odd order are at most zero and those of even order at least zero, and the "
    "determinant is zero: the form is negative semidefinite.",
    "indefinite": "Their signs fit neither a positive nor a negative form, so it is indefinite.",
}


def by_minors(work: Work, Q: Form) -> Results:
    matrix = _show_matrix(work, Q)
    minors = leading_minors(matrix)
    work.show(_minors_step, matrix, minors)
    return _finished(work, _kind_by_minors(work, matrix, minors), minors)


def by_eigenvalues(work: Work, Q: Form) -> Results:
    matrix = _show_matrix(work, Q)
    poles = symmetric.show_real_eigenvalues(work, symmetric.symmetric_square(work, matrix, "Q"))
    signs, minors = [work.facts.signs(pole.value) for pole in poles], leading_minors(matrix)
    if any(len(sign) > 1 for sign in signs):
        work.show(step, "Their signs are not plain from these formulas. The minors tell the same, without roots.")
        work.show(_minors_step, matrix, minors)
        return _finished(work, _kind_by_minors(work, matrix, minors), minors)
    kind = kind_of_signs(frozenset().union(*signs))
    work.show(step, f"The eigenvalues are {_EIGENVALUES[kind]}, so the form is {kind}.")
    return _finished(work, kind, minors)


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


def _minors_step(Q: sp.ImmutableMatrix, minors: Sequence[sp.Expr]) -> Step:
    lines = (_minor_working(Q[:n, :n], value) for n, value in enumerate(minors, 1))
    return step("The leading minors are the determinants of the upper left corners.", lines)


def _minor_working(corner: sp.ImmutableMatrix, value: sp.Expr) -> Iterator[Block | str]:
    label = name(f"Delta_{corner.rows}", value)
    if corner.rows == 2:
        yield chain(label, bars(corner), cross(corner), value)
    elif 2 < corner.rows <= SMALL:
        yield chain(label, bars(corner))
        yield from cofactor_working(label, corner, value)
    else:
        yield chain(label, value)


def _kind_by_minors(work: Work, Q: sp.ImmutableMatrix, minors: Sequence[sp.Expr]) -> str | None:
    signs = work.facts.signs
    if all(signs(minor) == POSITIVE for minor in minors):
        work.show(step, "All are positive, so by Sylvester's criterion the form is positive definite.")
        return "positive definite"
    if all(signs((-1) ** n * minor) == POSITIVE for n, minor in enumerate(minors, 1)):
        work.show(step, "They alternate in sign, starting negative, so the form is negative definite.")
        return "negative definite"
    leading = list(enumerate(minors, 1))
    if rules_out_semidefinite(leading, work.facts):
        work.show(step, _MINORS["indefinite"])
        return "indefinite"
    if 0 not in signs(minors[-1]) and all(len(signs(minor)) == 1 for minor in minors):
        heading = "They fit neither definite pattern. The determinant is not zero, so the form is indefinite."
        work.show(step, heading)
        return "indefinite"
    principal = principal_minors(Q)
    kind = kind_by_principal_minors(
        [(order, value) for _, order, value in principal], work.facts, signs(minors[-1]) == ZERO
    )
    if kind or signs(minors[-1]) == ZERO:
        work.show(_principal_step, principal, kind)
    if kind is None:
        condition = definite_when(minors, work.facts)
        verdict = "That never holds." if condition is False else chain(sp.S(condition))
        heading = (
            "The kind depends on the parameters. It is positive definite exactly when every leading minor is positive."
        )
        work.show(step, heading, verdict)
    return kind


def _principal_step(principal: list[tuple[str, int, sp.Expr]], kind: str | None) -> Step:
    return step(
        "The leading minors alone cannot show that a form is semidefinite. That takes all principal minors.",
        table(principal, ["rows and columns", "order", "minor"], stub=True),
        _MINORS[kind] if kind else None,
    )


def _finished(work: Work, kind: str | None, minors: tuple[sp.Expr, ...]) -> Results:
    positive = definite_when(minors, work.facts) if kind is None else kind == "positive definite"
    verdict = chain(joined(":", kind, sp.true)) if kind and not positive else None
    work.answer(lambda: [verdict, chain(joined(":", "positive definite", sp.S(positive)))])
    work.answer(stated, node("minors"), minors)
    return {"kind": kind, "minors": minors, "positive_definite": positive}


TASK = Task(
    name="definiteness",
    title="Definiteness",
    summary="Whether a matrix or a quadratic form is definite, semidefinite or indefinite.",
    givens=(quadratic_forms.GIVEN,),
    results=(
        Result("kind", f"{', '.join(KINDS)}; None if it depends on the parameters"),
        Result("minors", "the leading principal minors"),
        Result("positive_definite", "a bool, or the condition on the parameters"),
    ),
    methods={"minors": by_minors, "eigenvalues": by_eigenvalues},
    verify=definiteness_checks.verify,
    checkpoints=definiteness_checks.checkpoints,
    example={"Q": "2 x1^2 - 2 x1 x2 + 3 x2^2"},
    endings=(("verdict",), ("positive_definite",)),
)
