"""The check and the checkpoints of a system of linear equations."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg import operands
from symctrl.tasks.linalg.claims import kernel_claim, product_is
from symctrl.tasks.linalg.det_checks import determinant_checkpoint
from symctrl.tasks.linalg.needs import kernel_checkpoint, sized
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM

EQUATION = equal(name("A") * name("x"), name("b"))


def with_column(A: sp.ImmutableMatrix, b: sp.ImmutableMatrix, index: int) -> sp.ImmutableMatrix:
    return A[:, :index].row_join(b).row_join(A[:, index + 1 :])


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix, b: sp.ImmutableMatrix) -> Iterator[Claim]:
    b, x, rank = operands.right_side(A, b), results["x"], probe.rank(A)
    if x is None:
        holds = probe.rank(A.row_join(b)) > rank and results["kind"] == "none"
        yield Claim(say("Putting {} beside {} raises the rank.", name("b"), name("A")), holds)
    else:
        kind = "unique" if rank == A.cols else "infinite"
        yield Claim(say("{}.", EQUATION), product_is(probe, b, A, x) and results["kind"] == kind)
    yield kernel_claim(probe, A, results["nullspace"])


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix, b: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    b, x = operands.right_side(A, b), results["x"]
    yield Checkpoint("A", ("A",), A)
    yield Checkpoint("b", ("b",), b)
    if A.is_square and A.rows <= MEDIUM:
        yield determinant_checkpoint(A, exact.determinant(A))
    if results["kind"] == "unique":
        yield from _unique_checkpoints(A, b, x)
    else:

        def needs(vector: Any, seen: Seen) -> Iterator[Need]:
            if len(vector) == 1 < len(x):
                raise CannotTell("This may name the first of the unknowns, so it was not taken for the solution.")
            yield sized(vector, x.shape)
            yield Need(A * vector, b, "A times it is not b.")

        yield Checkpoint("x", ("x", "x_p", "solution"), x, needs=None if x is None else needs)
    yield kernel_checkpoint(A, results["nullspace"])


def _unique_checkpoints(A: sp.ImmutableMatrix, b: sp.ImmutableMatrix, x: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    def unknown(n: int) -> Iterator[Checkpoint]:
        if A.is_square:
            names = (f"det(A_{n})", f"|A_{n}|", f"D_{n}", f"Delta_{n}")
            yield Checkpoint(f"top{n}", names, exact.determinant(with_column(A, b, n - 1)))
        yield Checkpoint(
            f"x{n}",
            (f"x_{n}",),
            x[n - 1],
            rules=(lambda seen: seen[f"top{n}"] / seen["det"], *(partial(from_row, n, row) for row in range(A.rows))),
            mistakes=(Mistake("Cramer's quotient is upside down.", lambda seen: seen["det"] / seen[f"top{n}"]),),
        )

    def from_row(n: int, row: int, seen: Seen) -> sp.Expr | None:
        """One equation, solved with the writer's other unknowns."""
        others = {j: seen.written(f"x{j + 1}") for j in range(A.cols) if j != n - 1 and A[row, j] != 0}
        if A[row, n - 1] == 0 or None in others.values():
            return None
        return (b[row] - sp.Add(*(A[row, j] * value for j, value in others.items()))) / A[row, n - 1]

    for n in range(1, x.rows + 1) if x.cols == 1 and x.rows <= MEDIUM else ():
        yield from unknown(n)
    yield Checkpoint(
        "x",
        ("x", "solution"),
        x,
        rules=(lambda seen: sp.ImmutableMatrix([seen[f"x{n + 1}"] for n in range(x.rows)]),),
        mistakes=(
            Mistake("b was multiplied by A instead of by its inverse.", lambda seen: A * b),
            Mistake("This solves the system with the transpose of A.", lambda seen: exact.inverted(A.T) * b),
        ),
        spellings=(_listed_unknowns(x.rows),),
        advice="Put it into each equation.",
        parts=tuple(f"x{n + 1}" for n in range(x.rows)),
    )


def _listed_unknowns(count: int) -> tuple[str, str]:
    """(x1, x2) = ... or (x, y) = ..., with all unknowns in their order, names the solution."""
    lists = [[f"x_?{n + 1}" for n in range(count)], *([list("xyz"[:count])] if count <= 3 else [])]
    either = "|".join(r"\s*,\s*".join(names) for names in lists)
    return rf"(?<![\w)])\(\s*(?:{either})\s*\)(?=\s*=)", "solution"
