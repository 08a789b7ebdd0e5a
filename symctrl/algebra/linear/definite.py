"""The kind of a symmetric matrix, from the signs of its eigenvalues or of its minors."""

from collections.abc import Sequence
from itertools import combinations

import sympy as sp
from sympy.logic.boolalg import Boolean

from symctrl.algebra import exact
from symctrl.algebra.criteria.conditions import all_positive, as_verdict, joined_condition
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.premises import relation
from symctrl.algebra.signs import NEGATIVE, NONNEGATIVE, Signs
from symctrl.algebra.trigonometry import without_unit_circle

_LARGEST_LISTED = 4  # a matrix of order 5 has 31 principal minors

KINDS = ("positive definite", "negative definite", "positive semidefinite", "negative semidefinite", "indefinite")


def kind_of_signs(signs: Signs) -> str:
    """From the signs that occur among the eigenvalues. The zero form counts as positive semidefinite."""
    if {1, -1} <= signs:
        return "indefinite"
    return f"{'negative' if -1 in signs else 'positive'} {'semi' * (0 in signs)}definite"


def leading_minor(Q: sp.MatrixBase, order: int) -> sp.Expr:
    return without_unit_circle(exact.determinant(Q[:order, :order]))


def leading_minors(Q: sp.MatrixBase) -> tuple[sp.Expr, ...]:
    return tuple(leading_minor(Q, order) for order in range(1, Q.rows + 1))


def rules_out_semidefinite(minors: Sequence[tuple[int, sp.Expr]], facts: Facts) -> bool:
    """Whether principal minors, with their orders, rule out both semidefinite kinds."""
    return all(any(facts.signs(sign**order * value) == NEGATIVE for order, value in minors) for sign in (1, -1))


def kind_by_principal_minors(minors: Sequence[tuple[int, sp.Expr]], facts: Facts, singular: bool) -> str | None:
    if rules_out_semidefinite(minors, facts):
        return "indefinite"
    if singular and all(facts.signs(value) <= NONNEGATIVE for _, value in minors):
        return "positive semidefinite"
    negative = all(facts.signs((-1) ** order * value) <= NONNEGATIVE for order, value in minors)
    nonzero = any(0 not in facts.signs(value) for _, value in minors)
    return "negative semidefinite" if singular and negative and nonzero else None


def principal_minors(Q: sp.ImmutableMatrix) -> list[tuple[str, int, sp.Expr]]:
    """Each with its rows and its order. Of a large matrix, the sum for each order, which tells the same."""
    if Q.rows > _LARGEST_LISTED:
        field = Field(Q.values())
        sums = field.matrix(-Q).charpoly()[1:]
        return [("sum of all", order, field.expr(value)) for order, value in enumerate(sums, 1)]
    subsets = (list(rows) for order in range(1, Q.rows + 1) for rows in combinations(range(Q.rows), order))
    return [
        (", ".join(str(n + 1) for n in rows), len(rows), without_unit_circle(exact.determinant(Q[rows, rows])))
        for rows in subsets
    ]


def definite_when(minors: Sequence[sp.Expr], facts: Facts) -> bool | Boolean:
    return as_verdict(all_positive(minors, facts))


def other_kinds_when(Q: sp.ImmutableMatrix, facts: Facts) -> dict[str, bool | Boolean]:
    """The condition for each kind but the first. A definite form counts as semidefinite too."""
    minors = principal_minors(Q)

    def semidefinite(sign: int) -> Boolean:
        bounds = (relation(sign**order * value, ">=") for _, order, value in minors if value != 0)
        return sp.And(*(bound if (holds := facts.holds(bound)) is None else holds for bound in bounds))

    above, below = semidefinite(1), semidefinite(-1)
    conditions = all_positive(leading_minors(-Q), facts), above, below, sp.to_nnf(~above & ~below, simplify=False)
    return {kind: as_verdict(joined_condition([one], facts)) for kind, one in zip(KINDS[1:], conditions, strict=True)}
