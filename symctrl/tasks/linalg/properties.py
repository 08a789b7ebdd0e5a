"""Defining properties that several tasks share: as claims of `verify()`, and as needs of a hand calculation."""

from collections.abc import Iterator
from functools import reduce
from operator import mul
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.numeric import Point
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Node, call, equal, name
from symctrl.tasks.probe import Probe


def transposed(letter: str, meaning: Any = None) -> Node:
    return call("transpose", name(letter, meaning))


def product_is(probe: Probe, value: sp.MatrixBase, *factors: sp.MatrixBase) -> bool:
    return probe.equal(lambda at: reduce(mul, map(at, factors)), value)


def numeric_determinant(matrix: Any, at: Point) -> Any:
    """By full pivoting. mpmath's own fails on some singular matrices."""
    rows, result = matrix.tolist(), at.mp.one
    while rows:
        size, i, j = max((abs(entry), i, j) for i, row in enumerate(rows) for j, entry in enumerate(row))
        if not size:
            return at.mp.zero
        pivot = rows.pop(i)
        result *= (-1) ** (i + j) * pivot[j]
        rows = [[a - row[j] / pivot[j] * pivot[n] for n, a in enumerate(row) if n != j] for row in rows]
    return result


def numeric_adjugate(matrix: Any, at: Point) -> Any:
    """By the Faddeev-LeVerrier recursion, which needs no division by the determinant."""
    unit = result = at.mp.eye(matrix.rows)
    for index in range(1, matrix.rows):
        product = matrix * result
        result = product - unit * at.mp.fsum(product[n, n] for n in range(matrix.rows)) / index
    return result * (-1) ** (matrix.rows - 1)


def pivot_columns(R: sp.MatrixBase) -> list[int]:
    """Where each row that is not zero has its first entry."""
    return [next(j for j, entry in enumerate(row) if entry != 0) for row in R.tolist() if any(row)]


def is_nonnegative(probe: Probe, value: sp.Expr) -> bool:
    return probe.equal(value, lambda at: abs(at(value)))


def orthonormal_claim(probe: Probe, letter: str, matrix: sp.MatrixBase) -> Claim:
    holds = not matrix.cols or product_is(probe, sp.eye(matrix.cols), matrix.T, matrix)
    return Claim(say("{}.", equal(transposed(letter) * name(letter), name("I"))), holds)


def kernel_claim(probe: Probe, A: sp.MatrixBase, N: sp.MatrixBase) -> Claim:
    holds = A.cols - probe.rank(A) == N.cols
    if not N.cols:
        return Claim(say("Only the zero vector solves {}.", equal(name("A") * name("x"), 0)), holds)
    holds = holds and product_is(probe, sp.zeros(A.rows, N.cols), A, N) and probe.rank(N) == N.cols
    statement = "{} for each vector of the null space; they are independent, and none is missing."
    return Claim(say(statement, equal(name("A") * name("v"), 0)), holds)


def sized(matrix: Any, shape: tuple[int, int]) -> Need:
    return Need(matrix.shape, shape, f"It must be {shape[0]} by {shape[1]}.")


def orthonormal_needs(matrix: Any, shape: tuple[int, int]) -> Iterator[Need]:
    yield sized(matrix, shape)
    products = matrix.T * matrix
    yield Need(products.diagonal(), sp.ImmutableMatrix.ones(1, shape[1]), "Its columns must each have length 1.")
    yield Need(products, sp.ImmutableMatrix.eye(shape[1]), "Its columns must be orthogonal to each other.")


def basis_checkpoint(
    key: str, names: tuple[str, ...], basis: sp.ImmutableMatrix, equations: sp.MatrixBase, failure: str
) -> Checkpoint:
    """Any basis of the solutions of `equations` times v = 0 will do; where there is none, the zero vector."""
    if not basis.cols:
        return Checkpoint(key, names, sp.ImmutableMatrix.zeros(basis.rows, 1))

    def needs(matrix: Any, seen: Seen) -> Iterator[Need]:
        yield Need(matrix.shape, basis.shape, "It has the wrong number of vectors, or of entries in them.")
        if equations.rows:
            yield Need(equations * matrix, sp.ImmutableMatrix.zeros(equations.rows, basis.cols), failure)
        gram = exact.determinant(exact.conjugate_transpose(matrix) * matrix)
        yield Need(gram, 0, "Its vectors are not independent.", differ=True)

    return Checkpoint(key, names, basis, needs=needs)


def kernel_checkpoint(A: sp.ImmutableMatrix, N: sp.ImmutableMatrix) -> Checkpoint:
    names = ("nullspace", "null space", "kernel", "N", "N(A)", "ker(A)", "null(A)")
    return basis_checkpoint("nullspace", names, N, A, "A times each of its vectors must be zero.")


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
