"""The rank, the range and the null space."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.linear.elimination import Reduction
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Node, call, equal, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import operands, properties, rows
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, stated
from symctrl.tasks.work import Work


def show_rank(work: Work, A: sp.ImmutableMatrix, field: Field, label: Node | None = None) -> Reduction:
    """The echelon form, and the rank that it shows."""
    echelon = rows.show_echelon(work, field.matrix(A), field)
    count = chain(call("rank", label or name("A", A)), len(echelon.pivots))
    work.show(step, "The rank is the number of pivots.", count)
    return echelon


def find(work: Work, A: sp.ImmutableMatrix) -> Results:
    field = Field(A.values())
    reduced = rows.show_upward(work, show_rank(work, A, field), field)
    results = {
        "rank": len(reduced.pivots),
        "rref": field.to_matrix(reduced.matrix),
        "range": A.extract(list(range(A.rows)), list(reduced.pivots)),
        "nullspace": rows.whole_kernel(reduced.matrix, field),
    }
    work.show(_range_step, reduced.pivots, results["range"])
    work.show(kernel_step, reduced, field, results["nullspace"])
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


def kernel_step(reduced: Reduction, field: Field, basis: sp.ImmutableMatrix) -> Step:
    if not basis.cols:
        return step("Every column has a pivot, so the null space holds only the zero vector.")
    working = [
        rows.free_variables(reduced, rows.entries_of(field), basis.rows),
        "Set one free variable at a time to a value that avoids fractions, and any others to zero:",
        chain("nullspace", basis),
    ]
    heading = say("The null space solves {}, with a vector for each free variable.", equal(name("A") * name("x"), 0))
    return step(heading, working if basis.rows <= MEDIUM else None)


def _answer(results: Results) -> Iterator[Any]:
    yield chain(call("rank", name("A")), results["rank"])
    for key in ("rref", "range", "nullspace"):
        yield stated(node(key), results[key] if results[key].cols else 0)


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    rank, R, basis = results["rank"], results["rref"], results["range"]
    yield Claim(say("Elimination in numbers, with other pivots, gives the same rank."), probe.rank(A) == rank)
    pivots = properties.pivot_columns(R)
    shaped = pivots == sorted(set(pivots)) and len(pivots) == rank == basis.cols
    if shaped and pivots:
        shaped = R[:, pivots] == sp.eye(A.rows)[:, :rank] and properties.product_is(probe, A, basis, R[:rank, :])
    yield Claim(say("The basis of the range, times the nonzero rows of the reduced form, gives {}.", name("A")), shaped)
    yield properties.kernel_claim(probe, A, results["nullspace"])


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    def counted(seen: Seen) -> sp.Integer:
        return sp.Integer(len(properties.pivot_columns(seen["rref"])))

    field, rank = Field(A.values()), sp.Integer(results["rank"])
    yield Checkpoint("A", ("A",), A)
    yield Checkpoint("rref", ("rref", "rref(A)"), results["rref"], borrowed=("R",), advice="Redo each row operation.")
    yield Checkpoint(
        "rank",
        ("rank(A)", "rank", "rk(A)"),
        rank,
        borrowed=("r",),
        rules=(counted,),
        mistakes=(
            Mistake(
                "The rows were counted before reducing them.", lambda seen: sp.Integer(len(properties.pivot_columns(A)))
            ),
            Mistake("This is the nullity; the rank counts the pivots.", lambda seen: A.cols - rank),
        ),
        advice="Count the nonzero rows of an echelon form.",
    )
    yield Checkpoint("nullity", ("nullity", "nullity(A)"), A.cols - rank, rules=(lambda seen: A.cols - seen["rank"],))
    yield properties.basis_checkpoint(
        "range",
        ("range", "range(A)", "column space", "image", "R(A)", "col(A)"),
        results["range"],
        rows.whole_kernel(field.matrix(A.T), field).T,
        "Its vectors must be combinations of the columns of A; those of the reduced form need not be.",
    )
    yield properties.kernel_checkpoint(A, results["nullspace"])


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
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[1 2 1 3; 2 4 0 4; 3 6 1 7]"},
)
