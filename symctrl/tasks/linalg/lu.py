"""The LU decomposition."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.field import Field
from symctrl.algebra.linear.elimination import Reduction, eliminate
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import equal, name
from symctrl.derivation.step import Step, step
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import lu_checks, operands, rows
from symctrl.tasks.showing import MEDIUM, stated
from symctrl.tasks.work import Work


def find(work: Work, A: sp.ImmutableMatrix) -> Results:
    field = Field(A.values())
    echelon = eliminate(field.matrix(A))
    L, P = sp.zeros(A.rows), sp.eye(A.rows)
    for stage in echelon.stages:
        if stage.swapped is not None:
            L.row_swap(stage.row, stage.swapped)
            P.row_swap(stage.row, stage.swapped)
        for row, multiple in stage.multiples.items():
            L[row, stage.row] = field.expr(multiple)
        if stage.multiples:
            work.nonzero(field.expr(echelon.leading[stage.row]))
    matrices = {"L": (L + sp.eye(A.rows)).as_immutable(), "U": field.to_matrix(echelon.matrix), "P": P.as_immutable()}
    results = {key: without_unit_circle(matrix) for key, matrix in matrices.items()}
    work.show(rows.downward_step, echelon, field)
    work.show(_factor_steps, A, echelon, results)
    work.answer(lambda: [stated(name(key), matrix) for key, matrix in results.items()])
    return results


def _factor_steps(A: sp.ImmutableMatrix, echelon: Reduction, results: Results) -> Iterator[Step]:
    L, U, P = (name(key, matrix) for key, matrix in results.items())
    small, swapped = max(A.shape) <= MEDIUM, any(stage.swapped is not None for stage in echelon.stages)
    yield step(say("The echelon form is {}.", U), chain(U, U.meaning) if small else None)
    yield step(
        say("{} undoes the elimination: below its ones stands the multiple that was subtracted at each place.", L),
        "A later swap of two rows takes their multiples along." if swapped else None,
        chain(L, L.meaning) if small else None,
    )
    if swapped:
        yield step(say("{} is the identity with the same swaps.", P), chain(P, P.meaning) if small else None)
    else:
        yield step(say("No rows were swapped, so {}.", equal(P, name("I"))))
    if small:
        left = P * name("A", A) if swapped else name("A", A)
        yield step("The factors multiply back.", chain(L * U, P.meaning * A, left))


TASK = Task(
    name="lu",
    title="LU decomposition",
    summary="P A = L U by elimination, with rows swapped only at a zero pivot.",
    givens=(operands.matrix(),),
    results=(
        Result("L", "lower triangular, with ones on its diagonal"),
        Result("U", "the row echelon form"),
        Result("P", "the row exchanges"),
    ),
    methods={"elimination": find},
    verify=lu_checks.verify,
    checkpoints=lu_checks.checkpoints,
    example={"A": "[2 1 3; 4 5 7; -2 8 1]"},
    endings=(("L", "U"),),
)
