"""Orthonormal and reciprocal bases."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.linear.lengths import divided
from symctrl.algebra.linear.orthogonal import Direction, Residual, orthogonalize_columns
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Node, call, equal, name, node
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import gram_schmidt_checks, operands
from symctrl.tasks.linalg.inverting import show_inverse
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.linalg.orthonormal import projection_working, unit_working
from symctrl.tasks.showing import MEDIUM, stated
from symctrl.tasks.work import Work


def find(work: Work, A: sp.ImmutableMatrix) -> Results:
    operands.require_real("A", A)
    field, residuals = orthogonalize_columns(A)
    kept = [n for n, residual in enumerate(residuals) if residual.square]
    if not kept:
        raise SymctrlError("All the vectors are zero, so they span nothing and there is no basis.")
    for n in kept:
        work.nonzero(without_unit_circle(field.expr(residuals[n].square)))
    directions = {n: Direction.of(residuals[n], field.expr, work.facts) for n in kept}

    def coordinate(row: int, column: int) -> sp.Expr:
        n = kept[row]
        if column <= n:
            return directions[n].length if column == n else sp.S.Zero
        return divided(without_unit_circle(field.expr(residuals[column].products[n])), directions[n].length)

    Q = sp.ImmutableMatrix.hstack(*(direction.unit for direction in directions.values()))
    R = sp.ImmutableMatrix(len(kept), A.cols, coordinate)
    work.show(_columns_step, A, field, residuals, directions)
    work.show(_factors_step, A, Q, R)
    results = {"Q": Q, "R": R, "reciprocal": _show_reciprocal(work, A, kept)}
    work.answer(lambda: [stated(name("Q"), Q), stated(name("R"), R), stated(node("reciprocal"), results["reciprocal"])])
    return results


def _columns_step(
    A: sp.ImmutableMatrix, field: Field, residuals: Sequence[Residual], directions: dict[int, Direction]
) -> Step:
    given = [name(f"a_{n + 1}", A[:, n]) for n in range(A.cols)]
    made = [name(f"w_{n + 1}", directions[n].vector if n in directions else 0 * A[:, n]) for n in range(A.cols)]
    substeps = []
    for n in range(A.cols) if max(A.shape) <= MEDIUM else ():
        working: list[Any] = [projection_working(given, made, residuals, n, field.expr)]
        if n in directions:
            working.append(unit_working(name(f"q_{list(directions).index(n) + 1}"), made[n], directions[n]))
        else:
            working.append("Nothing is left, so this column depends on the earlier ones. It is dropped.")
        substeps.append(step(f"Column {n + 1}.", working))
    heading = "From each column {} subtract its projections on the vectors so far, and scale the rest to length 1."
    return step(say(heading, name("a_j")), substeps)


def _factors_step(A: sp.ImmutableMatrix, Q: sp.ImmutableMatrix, R: sp.ImmutableMatrix) -> Step:
    entry = equal(name("r_ij"), transposed("q_i") * name("a_j"))
    lines = [chain(name("Q"), Q), chain(name("R"), transposed("Q", Q) * name("A", A), R)]
    heading = "The unit vectors make up {}, and {} holds the columns' coordinates {}."
    return step(say(heading, name("Q"), name("R"), entry), lines if max(A.shape) <= MEDIUM else None)


def _show_reciprocal(work: Work, A: sp.ImmutableMatrix, kept: list[int]) -> sp.ImmutableMatrix:
    basis = A[:, kept]
    B = name("A" if len(kept) == A.cols else "B", basis)
    which = "column" if len(kept) == A.cols else "column that was kept"
    with work.under(f"Each {which} has a reciprocal vector, whose inner product is 1 with it and 0 with the others."):
        if len(kept) < A.cols:
            work.show(step, "The columns that were kept:", chain(B, basis))
        formula: Node
        if basis.is_square:
            result, formula = sp.transpose(show_inverse(work, basis, B)), call("transpose", Group(B**-1))
        else:
            product, gram = call("transpose", B) * B, exact.matrix_product(basis.T, basis)
            work.show(
                step,
                "These vectors lie in the columns' span, so start from the columns' inner products.",
                chain(product, gram),
            )
            result = exact.matrix_product(basis, show_inverse(work, gram, product))
            formula = B * Group(product) ** -1
        result = without_unit_circle(result)
        work.show(step, "The reciprocal vectors are the columns of:", chain(formula, result))
    return result


TASK = Task(
    name="gram_schmidt",
    title="Gram-Schmidt process",
    summary="An orthonormal basis of some vectors, A = Q R, and their reciprocal basis.",
    givens=(operands.matrix("A", "the vectors as columns"),),
    results=(
        Result("Q", "the orthonormal vectors; dependent columns are dropped"),
        Result("R", "the coordinates of the given vectors, with positive pivots"),
        Result("reciprocal", "the reciprocal basis of the given vectors that were kept, as columns"),
    ),
    methods={"projections": find},
    verify=gram_schmidt_checks.verify,
    checkpoints=gram_schmidt_checks.checkpoints,
    example={"A": "[1 1; 1 0; 0 1]"},
)
