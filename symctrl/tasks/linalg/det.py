"""The determinant."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.linear.elimination import Reduction
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Node, Product, bars, call, name, node, times
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import properties, rows
from symctrl.tasks.linalg.determinants import determinant_working
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, SMALL, stated
from symctrl.tasks.work import Work


def cofactor_working(label: Node, matrix: sp.MatrixBase, value: sp.Expr) -> Iterator[Any]:
    """A determinant by cofactors, from `label` to its `value`."""
    if matrix.rows > MEDIUM:
        yield "At this order the cofactors are too many to print, so it comes from Berkowitz's recursion."
        yield chain(label, value)
    else:
        ends = value, exact.without_unit_circle(value)
        yield from determinant_working(label, matrix, exact.determinant, *ends)


def show_cofactors(work: Work, A: sp.ImmutableMatrix) -> sp.Expr:
    value = exact.determinant(A)
    heading = "Find the determinant." if A.rows != 2 else say("A 2 by 2 determinant is {}.", _CROSS)
    work.show(lambda: step(heading, cofactor_working(_label(A), A, value)))
    return exact.without_unit_circle(value)


_CROSS = name("a") * name("d") - name("b") * name("c")


def _label(A: sp.ImmutableMatrix) -> Node:
    return call("det", name("A", A))


def by_cofactors(work: Work, A: sp.ImmutableMatrix) -> Results:
    return _finished(work, A, show_cofactors(work, A))


def by_elimination(work: Work, A: sp.ImmutableMatrix) -> Results:
    field = Field(A.values())
    echelon = rows.echelon_form(field, field.matrix(A))
    value = field.expr(echelon.minor) if len(echelon.pivots) == A.rows else sp.S.Zero
    work.show(_elimination_steps, A, field, echelon, value)
    return _finished(work, A, exact.without_unit_circle(value))


def _elimination_steps(A: sp.ImmutableMatrix, field: Field, echelon: Reduction, value: sp.Expr) -> Iterator[Step]:
    entry, sign, lines = rows.entries_of(field), 1, list[Any]()
    for stage in echelon.stages:
        sign *= -1 if stage.swapped is not None else 1
        if A.rows <= rows.IN_FULL:
            matrix = rows.shown_rows(stage.rows, entry).value()
            lines += [rows.operations(stage, entry), chain(_label(A), times(sign, bars(matrix)))]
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
        chain(_label(A), product, value, exact.without_unit_circle(value)),
    )


def signed_product(sign: int, factors: Iterable[sp.Expr]) -> Node:
    """A product with all its factors, ones included."""
    parts = tuple(map(node, factors))
    product = Product(parts) if len(parts) > 1 else parts[0]
    return product if sign > 0 else -product


def _finished(work: Work, A: sp.ImmutableMatrix, value: sp.Expr) -> Results:
    work.answer(stated, _label(A), value)
    return {"det": value}


def _usual_method(A: sp.ImmutableMatrix) -> str:
    """Cofactors suit small matrices, zeros and parameters."""
    sparse = any(len(line.values()) <= 2 for n in range(A.rows) for line in (A[n, :], A[:, n]))
    suits = A.rows < SMALL or (A.rows == SMALL and sparse) or (A.free_symbols and A.rows <= MEDIUM)
    return "cofactor" if suits else "elimination"


def determinant_claim(probe: Probe, value: sp.Expr, A: sp.ImmutableMatrix) -> Claim:
    holds = probe.equal(value, lambda at: properties.numeric_determinant(at(A), at))
    return Claim(say("Elimination in numbers, with other pivots, gives the same {}.", _label(A)), holds)


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    yield determinant_claim(probe, results["det"], A)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    places = [(i, j) for i in range(A.rows) for j in range(A.rows)] if 1 < A.rows <= SMALL else []
    lines = [[place for place in places if place[axis] == n] for axis in (0, 1) for n in range(A.rows) if places]

    def expanded(line: list[tuple[int, int]], seen: Seen) -> sp.Expr:
        return sp.Add(*(A[i, j] * seen[f"C{i + 1}{j + 1}"] for i, j in line))

    yield Checkpoint("A", ("A",), A)
    for i, j in places:
        yield from _cofactor_checkpoints(A, i, j)
    if places:
        keys = [f"C{i + 1}{j + 1}" for i, j in places]
        yield Checkpoint(
            "cofactors",
            ("C", "cof(A)"),
            exact.adjugate(A).T,
            rules=(lambda seen: sp.ImmutableMatrix(*A.shape, [seen[key] for key in keys]),),
        )
    own = properties.determinant_checkpoint(A, results["det"])
    yield replace(own, rules=(*own.rules, *(partial(expanded, line) for line in lines)))


def _cofactor_checkpoints(A: sp.ImmutableMatrix, i: int, j: int) -> Iterator[Checkpoint]:
    index, sign, minor = f"{i + 1}{j + 1}", (-1) ** (i + j), exact.determinant(exact.minor(A, i, j))
    yield Checkpoint(f"M{index}", (f"M_{index}",), minor, advice="Strike out that row and that column.")
    yield Checkpoint(
        f"C{index}",
        (f"C_{index}", f"c_{index}"),
        sign * minor,
        rules=(lambda seen: sign * seen[f"M{index}"],),
        mistakes=(Mistake("This is the minor; the cofactor has the sign (-1)^(i+j).", lambda seen: minor),),
    )


TASK = Task(
    name="det",
    title="Determinant",
    summary="The determinant of a matrix, by cofactors or by elimination.",
    givens=(givens.square_matrix(),),
    results=(Result("det", "the determinant"),),
    methods={"cofactor": by_cofactors, "elimination": by_elimination},
    choose=_usual_method,
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[2 -1 3; 1 0 4; -3 2 5]"},
)
