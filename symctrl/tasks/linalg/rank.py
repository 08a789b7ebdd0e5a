"""The rank, the range and the null space."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.field import Field
from symctrl.algebra.linear.elimination import whole_kernel
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import call, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import operands, rank_checks, rows
from symctrl.tasks.showing import MEDIUM, stated
from symctrl.tasks.work import Work


def find(work: Work, A: sp.ImmutableMatrix) -> Results:
    field = Field(A.values())
    reduced = rows.show_upward(work, rows.show_rank(work, A, field), field)
    results = {
        "rank": len(reduced.pivots),
        "rref": field.to_matrix(reduced.matrix),
        "range": A.extract(list(range(A.rows)), list(reduced.pivots)),
        "nullspace": whole_kernel(reduced.matrix, field),
    }
    work.show(_range_step, reduced.pivots, results["range"])
    work.show(rows.kernel_step, reduced, field, results["nullspace"])
    work.answer(_answer, results)
    return results


def _range_step(pivots: tuple[int, ...], basis: sp.ImmutableMatrix) -> Step:
    if not pivots:
        return step("With no pivot, the range holds only the zero vector.")
    columns = f"column{'s' * (len(pivots) > 1)} {', '.join(str(pivot + 1) for pivot in pivots)}"
    return step(
        say(f"The pivots stand in {columns}. Pick the same from {{}} itself for a basis of its range.", name("A")),
        chain("range", basis) if basis.rows <= MEDIUM else None,
    )


def _answer(results: Results) -> Iterator[Any]:
    yield chain(call("rank", name("A")), results["rank"])
    for key in ("rref", "range", "nullspace"):
        yield stated(node(key), results[key] if results[key].cols else 0)


TASK = Task(
    name="rank",
    title="Rank, range and null space",
    summary="The rank, the reduced row echelon form, and bases of the range and the null space.",
    givens=(operands.matrix(),),
    results=(
        Result("rank", "the rank; with parameters, in each case in which it may drop"),
        Result("rref", "the reduced row echelon form"),
        Result("range", "the pivot columns of A", padded=True),
        Result("nullspace", "a basis, as columns", padded=True),
    ),
    methods={"elimination": find},
    verify=rank_checks.verify,
    checkpoints=rank_checks.checkpoints,
    example={"A": "[1 2 1 3; 2 4 0 4; 3 6 1 7]"},
)
