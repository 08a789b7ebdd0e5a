"""The check and the checkpoints of a determinant."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.numerical import numeric_determinant
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.determinants import determinant_name
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import SMALL


def determinant_checkpoint(A: sp.ImmutableMatrix, value: sp.Expr) -> Checkpoint:
    def first_row_unsigned(seen: Seen) -> sp.Expr:
        return sp.Add(*(A[0, j] * exact.determinant(exact.minor(A, 0, j)) for j in range(A.cols)))

    def sarrus(seen: Seen) -> sp.Expr | None:
        n = A.rows
        falling = (sp.Mul(*(A[i, (j + i) % n] for i in range(n))) for j in range(n))
        rising = (sp.Mul(*(A[i, (j - i) % n] for i in range(n))) for j in range(n))
        return sp.Add(*falling) - sp.Add(*rising) if n > 3 else None

    unsigned = "The two products were added: it is ad - bc." if A.rows == 2 else "The cofactors lack their signs."
    return Checkpoint(
        "det",
        ("det(A)", "|A|", "determinant", "Delta"),
        value,
        rules=(lambda seen: exact.determinant(seen["A"]),),
        borrowed=("D", "d"),
        mistakes=(
            Mistake(unsigned, first_row_unsigned),
            Mistake("A sign was lost: each row exchange changes it, and cofactors alternate.", lambda seen: -value),
            Mistake("The rule of Sarrus holds only for 3 by 3 matrices.", sarrus),
            Mistake("Only for a triangular matrix is it the product of the diagonal.", lambda _: sp.Mul(*A.diagonal())),
        ),
        advice="Expand along another row or column, and compare.",
    )


def determinant_claim(probe: Probe, value: sp.Expr, A: sp.ImmutableMatrix) -> Claim:
    holds = probe.equal(value, lambda at: numeric_determinant(at(A), at))
    return Claim(say("Elimination in numbers, with other pivots, gives the same {}.", determinant_name(A)), holds)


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
    own = determinant_checkpoint(A, results["det"])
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
        conventions=(Convention((f"A_{index}",)),),
    )
