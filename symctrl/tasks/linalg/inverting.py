"""The working of an inverse that a larger calculation needs."""

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.linear.elimination import reduce_rows
from symctrl.algebra.symbols import s, z
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, call, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg import rows
from symctrl.tasks.linalg.determinants import adjugate_working, cofactor_working
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.work import Work


def show_inverse(work: Work, A: sp.ImmutableMatrix, label: Node) -> sp.ImmutableMatrix | None:
    """One step for the inverse; None for a singular matrix."""
    inverse = exact.inverted(A)
    if inverse is not None:
        take_invertible(work, exact.determinant(A))
        work.show(inverse_step, label, A, inverse)
    return inverse


def inverse_step(label: Node, A: sp.ImmutableMatrix, inverse: sp.ImmutableMatrix) -> Step:
    heading, result = say("Invert {}.", label), label**-1
    if A.rows > MEDIUM:
        return step(heading, "Row reduction gives it, but is too long to print at this order.")
    if A.is_diagonal():
        return step(heading, "Take the reciprocal of each entry on the diagonal.", chain(result, inverse))
    if A.rows > SMALL or (A.rows == SMALL and not A.free_symbols):
        field = Field(A.values())
        reduction = reduce_rows(field.matrix(A.row_join(sp.eye(A.rows))), field.expr)
        working = rows.reduction_working(reduction, rows.entries_of(field), A.rows)
        return step(heading, say("Put {} beside it, and reduce the rows.", name("I")), working, chain(result, inverse))
    value, adjugate = exact.determinant(A), without_unit_circle(exact.adjugate(A))
    return step(
        heading,
        cofactor_working(call("det", label), A, value),
        adjugate_working(call("adj", label), A, adjugate),
        chain(result, times(reciprocal_node(without_unit_circle(value)), adjugate), inverse),
    )


def reciprocal_node(value: sp.Expr) -> Node:
    return node(1 / value) if value.is_Rational else over(1, value)


def take_invertible(work: Work, value: sp.Expr) -> None:
    """A function of s or z that is not zero throughout needs no assumption."""
    if not value.has(s, z):
        work.nonzero(without_unit_circle(value) or value)
