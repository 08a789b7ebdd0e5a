"""The determinant."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.field import Field
from symctrl.algebra.linear.elimination import Reduction, echelon_form
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import bars, times
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import det_checks, rows
from symctrl.tasks.linalg.determinants import determinant_name, show_cofactors, signed_product
from symctrl.tasks.showing import MEDIUM, SMALL, stated
from symctrl.tasks.work import Work


def by_cofactors(work: Work, A: sp.ImmutableMatrix) -> Results:
    return _finished(work, A, show_cofactors(work, A))


def by_elimination(work: Work, A: sp.ImmutableMatrix) -> Results:
    field = Field(A.values())
    echelon = echelon_form(field, field.matrix(A))
    value = field.expr(echelon.minor) if len(echelon.pivots) == A.rows else sp.S.Zero
    work.show(_elimination_steps, A, field, echelon, value)
    return _finished(work, A, without_unit_circle(value))


def _elimination_steps(A: sp.ImmutableMatrix, field: Field, echelon: Reduction, value: sp.Expr) -> Iterator[Step]:
    entry, sign, lines = rows.entries_of(field), 1, list[Any]()
    for stage in echelon.stages:
        sign *= -1 if stage.swapped is not None else 1
        if A.rows <= rows.IN_FULL:
            matrix = rows.shown_rows(stage.rows, entry).value()
            lines += [rows.operations(stage, entry), chain(determinant_name(A), times(sign, bars(matrix)))]
    if echelon.stages:
        yield step(
            "Make the matrix triangular. Adding a multiple of one row to another keeps the determinant, and "
            "swapping two rows changes its sign.",
            lines or rows.reduction_working(echelon, entry),
            rows.fragile_remark(echelon, field),
        )
    diagonal = [field.expr(row[index]) for index, row in enumerate(echelon.rows)]
    product = signed_product(sign, diagonal) if A.rows <= MEDIUM else None
    yield step(
        "The determinant of a triangular matrix is the product of its diagonal.",
        None if value != 0 else "One entry of the diagonal is zero.",
        chain(determinant_name(A), product, value, without_unit_circle(value)),
    )


def _finished(work: Work, A: sp.ImmutableMatrix, value: sp.Expr) -> Results:
    work.answer(stated, determinant_name(A), value)
    return {"det": value}


def _usual_method(A: sp.ImmutableMatrix) -> str:
    """Cofactors suit small matrices, zeros and parameters."""
    sparse = any(len(line.values()) <= 2 for n in range(A.rows) for line in (A[n, :], A[:, n]))
    suits = A.rows < SMALL or (A.rows == SMALL and sparse) or (A.free_symbols and A.rows <= MEDIUM)
    return "cofactor" if suits else "elimination"


TASK = Task(
    name="det",
    title="Determinant",
    summary="The determinant of a matrix, by cofactors or by elimination.",
    givens=(givens.square_matrix(),),
    results=(Result("det", "the determinant"),),
    methods={"cofactor": by_cofactors, "elimination": by_elimination},
    choose=_usual_method,
    verify=det_checks.verify,
    checkpoints=det_checks.checkpoints,
    example={"A": "[2 -1 3; 1 0 4; -3 2 5]"},
)
