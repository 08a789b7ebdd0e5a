"""The check and the checkpoints of a singular value decomposition."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.eigenvalues import eigenvalues_of
from symctrl.algebra.linear.orthogonal import smaller_gram_matrix
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.claims import is_nonnegative, orthonormal_claim, product_is
from symctrl.tasks.linalg.needs import orthonormal_needs
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.probe import Probe

EQUATION = equal(name("A"), name("U") * name("S") * transposed("V"))
_REDUCED = "This has the size of the reduced decomposition. I judge only the full one, with square U and V."


def diagonal_matrix(values: Sequence[sp.Expr], shape: tuple[int, int]) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(*shape, lambda i, j: values[i] if i == j else 0)


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    values, U, S, V = (results[key] for key in ("singular_values", "U", "S", "V"))
    yield orthonormal_claim(probe, "U", U)
    yield orthonormal_claim(probe, "V", V)
    yield Claim(say("{}.", EQUATION), U.is_square and V.is_square and product_is(probe, A, U, S, V.T))
    falling = all(is_nonnegative(probe, a - b) for a, b in pairwise([*values, sp.S.Zero]))
    statement = say("{} holds the singular values, which fall and are not negative.", name("S"))
    yield Claim(statement, falling and diagonal_matrix(values, A.shape) == S)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    values, S = results["singular_values"], results["S"]
    M = smaller_gram_matrix(A)
    squares = tuple(sp.expand(value**2) if value.is_number else value**2 for value in values)
    unrooted = "These are the eigenvalues of A^T A; the singular values are their square roots."

    def reduced(width: int) -> Mistake:
        return Mistake(_REDUCED, lambda seen: S[:width, :width], is_convention=True)

    yield Checkpoint("A", ("A",), A)
    yield Checkpoint("M", ("M", "A^T A" if A.rows >= A.cols else "A A^T"), M)
    yield Checkpoint(
        "eigenvalues",
        ("eigenvalues", "lambda"),
        squares,
        compare="multiset",
        items=("lambda",),
        others=((*squares, *[sp.S.Zero] * abs(A.rows - A.cols)),),
        rules=(lambda seen: eigenvalues_of(seen["M"], facts),),
    )
    yield Checkpoint(
        "singular_values",
        ("singular values", "sigma"),
        values,
        compare="multiset",
        items=("sigma",),
        others=((*values, *[sp.S.Zero] * abs(A.rows - A.cols)), (S,)),  # some books count the larger dimension
        rules=(lambda seen: tuple(map(sp.sqrt, seen["eigenvalues"])),),
        mistakes=(Mistake(unrooted, lambda seen: squares),),
        advice="Their squares must add up to the sum of the squares of all entries.",
    )
    yield Checkpoint(
        "S",
        ("S", "Sigma"),
        S,
        borrowed=("D",),
        rules=(lambda seen: diagonal_matrix(seen["singular_values"], A.shape),),
        mistakes=(
            Mistake(unrooted, lambda seen: diagonal_matrix(squares, A.shape)),
            *map(reduced, _reduced_widths(S)),
        ),
        advice="It has the shape of A, with the singular values falling along its diagonal.",
    )
    yield from _vector_checkpoints(results, A)


def _reduced_widths(S: sp.ImmutableMatrix) -> tuple[int, int]:
    """Many books keep only as many vectors as there are singular values, or nonzero ones."""
    return min(S.shape), len(S.values())


def _vector_checkpoints(results: Results, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    """U and V are not unique; each is judged alone, and together with the other once that is there."""
    S = results["S"]

    def together(U: sp.MatrixBase | None, V: sp.MatrixBase | None) -> Iterator[Need]:
        if U is not None and V is not None:
            yield Need(A * V, U * S, "A V is not U S: once V is chosen, u = A v/σ fixes the signs in U.")

    def orthogonal(matrix: sp.MatrixBase, order: int) -> Iterator[Need]:
        if matrix.rows == order > matrix.cols and matrix.cols in _reduced_widths(S):
            raise CannotTell(_REDUCED)
        return orthonormal_needs(matrix, (order, order))

    def needs_U(U: sp.MatrixBase, seen: Seen) -> Iterator[Need]:
        yield from orthogonal(U, A.rows)
        yield Need(A * A.T * U, U * S * S.T, "Its columns must be eigenvectors of A A^T, by falling eigenvalue.")
        yield from together(U, seen.accepted("V"))

    def needs_V(V: sp.MatrixBase, seen: Seen) -> Iterator[Need]:
        yield from orthogonal(V, A.cols)
        yield Need(A.T * A * V, V * S.T * S, "Its columns must be eigenvectors of A^T A, by falling eigenvalue.")
        yield from together(seen.accepted("U"), V)

    turned = Mistake("This is the transpose: the vectors are the columns.", undo=sp.transpose)
    yield Checkpoint("V", ("V",), results["V"], needs=needs_V, mistakes=(turned,))
    yield Checkpoint("U", ("U",), results["U"], needs=needs_U, mistakes=(turned,))
