"""Systems of linear equations."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.linear.elimination import Reduction, clear_upward, whole_kernel
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import bars, call, equal, name, node, over, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.cases import settle_nonzero
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import operands, rows, solve_linear_checks
from symctrl.tasks.linalg.determinants import cofactor_working, show_cofactors
from symctrl.tasks.showing import MEDIUM, stated
from symctrl.tasks.work import Work


def by_elimination(work: Work, A: sp.ImmutableMatrix, b: sp.ImmutableMatrix) -> Results:
    b, width = operands.right_side(A, b), A.cols
    field = Field([*A.values(), *b.values()])
    augmented = field.matrix(A.row_join(b))
    start = rows.shown_rows(tuple(augmented.to_list()), rows.entries_of(field), width)
    heading = say("Write {} as an augmented matrix. Row operations keep its solutions.", solve_linear_checks.EQUATION)
    work.show(step, heading, chain(start) if max(A.shape) <= MEDIUM else None)
    echelon = rows.show_echelon(work, augmented, field, width)
    if any(any(row) for row in echelon.rows[len(echelon.pivots) :]):
        return _without_solution(work, echelon, field, width)
    reduced = rows.show_upward(work, echelon, field, width)
    sides = dict(zip(reduced.pivots, reduced.rows, strict=False))
    x = sp.ImmutableMatrix(width, b.cols, lambda i, j: field.expr(sides[i][width + j]) if i in sides else 0)
    kernel = whole_kernel(reduced.matrix[:, :width], field)
    work.show(_reading_step, reduced, field, x, kernel)
    return _finished(work, x, kernel)


def _without_solution(work: Work, echelon: Reduction, field: Field, width: int) -> Results:
    """A row without a pivot has a right side."""
    rest = list(enumerate(echelon.rows, 1))[len(echelon.pivots) :]
    sides = [(number, field.expr(entry)) for number, row in rest for entry in row if entry]
    number, value = min(sides, key=lambda side: not side[1].is_number)
    settle_nonzero(work, value, always=True)
    work.show(step, say(f"Row {number} says {{}}, which is false. So there is no solution.", equal(0, value)))
    left = clear_upward(replace(echelon, rows=tuple(row[:width] for row in echelon.rows)))
    kernel = whole_kernel(left.matrix, field)
    if kernel.cols:
        work.show(rows.kernel_step, left, field, kernel)
    return _finished(work, None, kernel)


def _reading_step(reduced: Reduction, field: Field, x: sp.ImmutableMatrix, kernel: sp.ImmutableMatrix) -> Step:
    if not kernel.cols:
        return step(
            "Every unknown has a pivot, so the solution is unique. It stands on the right.", chain(name("x"), x)
        )
    heading = "No row is contradictory, and not every unknown has a pivot. So there are infinitely many solutions."
    if x.rows > MEDIUM or x.cols > 1:
        return step(heading, "One of them has every free variable zero. Any vector of the null space may be added.")
    return step(
        heading,
        rows.free_variables(reduced, rows.entries_of(field), x.rows),
        "With the free variables zero, this gives one solution. Each free variable adds a vector of the null space, "
        "in any multiple:",
        chain(name("x"), total([x, *(name(f"c_{n + 1}") * kernel[:, n] for n in range(kernel.cols))])),
    )


def by_cramer(work: Work, A: sp.ImmutableMatrix, b: sp.ImmutableMatrix) -> Results:
    b = operands.right_side(A, b)
    if not A.is_square or b.cols > 1:
        raise SymctrlError("Cramer's rule needs a square A and a single column b. Use the method elimination.")
    value = show_cofactors(work, A)
    if value == 0:
        work.show(step, "The determinant is zero, so Cramer's rule does not apply. Elimination decides instead.")
        return by_elimination(work, A, b)
    settle_nonzero(work, value)
    matrices = [solve_linear_checks.with_column(A, b, index) for index in range(A.cols)]
    tops = list(map(exact.determinant, matrices))
    field = Field([value, *tops])
    x = sp.ImmutableMatrix([field.expr(field.element(top) / field.element(value)) for top in tops])
    work.show(_cramer_steps, matrices, tops, value, x)
    return _finished(work, x, sp.ImmutableMatrix.zeros(A.cols, 0))


def _cramer_steps(
    matrices: list[sp.ImmutableMatrix], tops: list[sp.Expr], value: sp.Expr, x: sp.ImmutableMatrix
) -> Iterator[Step]:
    labels = [call("det", name(f"A_{n}", matrix)) for n, matrix in enumerate(matrices, 1)]
    small = x.rows <= MEDIUM
    yield step(
        say("Put {} in place of each column of {} in turn, and take the determinant.", name("b"), name("A")),
        chain(name("A_1"), matrices[0]) if small else None,
        cofactor_working(labels[0], matrices[0], tops[0]),
        "In the same way:" if x.rows > 1 else None,
        [chain(labels[n], bars(matrices[n]) if small else None, tops[n]) for n in range(1, x.rows)],
    )
    yield step(
        say("The determinant of {} is not zero, so the solution is unique, and Cramer's rule gives it.", name("A")),
        [
            chain(name(f"x_{n + 1}"), over(labels[n], call("det", name("A"))), over(tops[n], value), x[n])
            for n in range(x.rows)
        ],
    )


def _finished(work: Work, x: sp.ImmutableMatrix | None, kernel: sp.ImmutableMatrix) -> Results:
    if x is None:
        work.answer(chain, name("x"), "none")
        return {"x": None, "kind": "none", "nullspace": kernel}
    x = without_unit_circle(x)
    work.answer(stated, name("x"), x)
    if kernel.cols:
        work.answer(lambda: ["Any combination of these columns can be added:", stated(node("nullspace"), kernel)])
    return {"x": x, "kind": "infinite" if kernel.cols else "unique", "nullspace": kernel}


TASK = Task(
    name="solve_linear",
    title="Linear equations",
    summary="All solutions of A x = b.",
    givens=(operands.matrix(), operands.matrix("b", "the right side")),
    results=(
        Result("x", "one solution, or None"),
        Result("kind", "unique, infinite or none"),
        Result("nullspace", "a basis of what may be added to x, as columns", padded=True),
    ),
    methods={"elimination": by_elimination, "cramer": by_cramer},
    verify=solve_linear_checks.verify,
    checkpoints=solve_linear_checks.checkpoints,
    example={"A": "[2 1 -1; 1 3 2; 1 -1 4]", "b": "[1; 13; 11]"},
)
