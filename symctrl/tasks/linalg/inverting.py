"""The working of an inverse that a larger calculation needs."""

from functools import partial

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.linear.elimination import handiest, reduce_rows
from symctrl.algebra.symbols import s, z
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, call, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg import rows
from symctrl.tasks.linalg.determinants import adjugate_working, cofactor_working
from symctrl.tasks.showing import SMALL
from symctrl.tasks.work import Work


def show_inverse(work: Work, A: sp.ImmutableMatrix, label: Node) -> sp.ImmutableMatrix | None:
    """One step for an inverse that a larger calculation needs; None for a singular matrix."""
    value, inverse = exact.determinant(A), exact.inverted(A)
    if inverse is not None:
        take_invertible(work, value)
        work.show(inverse_step, A, label, value, inverse)
    return inverse


def inverse_step(A: sp.ImmutableMatrix, label: Node, value: sp.Expr, inverse: sp.ImmutableMatrix) -> Step:
    heading, result = say("Invert {}.", label), label**-1
    if A.is_diagonal():
        return step(heading, "Take the reciprocal of each entry on the diagonal.", chain(result, inverse))
    if A.rows >= SMALL:
        field = Field(A.values())
        reduction = reduce_rows(field.matrix(A.row_join(sp.eye(A.rows))), partial(handiest, field.expr))
        working = rows.reduction_working(reduction, rows.entries_of(field), A.rows)
        return step(heading, say("Put {} beside it, and reduce the rows.", name("I")), working, chain(result, inverse))
    adjugate = exact.adjugate(A)
    return step(
        heading,
        cofactor_working(call("det", label), A, value),
        adjugate_working(call("adj", label), A, adjugate),
        chain(result, times(reciprocal_node(value), adjugate), inverse),
    )


def reciprocal_node(value: sp.Expr) -> Node:
    return node(1 / value) if value.is_Rational else over(1, value)


def take_invertible(work: Work, value: sp.Expr) -> None:
    """A function of s or z that is not zero throughout needs no assumption."""
    if not value.has(s, z):
        work.nonzero(exact.without_unit_circle(value))
