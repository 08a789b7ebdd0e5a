"""What a matrix in a hand calculation must satisfy where it is not unique: size, rank, span."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra import exact
from symctrl.derivation.checkpoint import Checkpoint, Need, Seen


def sized(matrix: sp.MatrixBase, shape: tuple[int, int]) -> Need:
    return Need(matrix.shape, shape, f"It must be {shape[0]} by {shape[1]}.")


def orthonormal_needs(matrix: sp.MatrixBase, shape: tuple[int, int]) -> Iterator[Need]:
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

    def needs(matrix: sp.MatrixBase, seen: Seen) -> Iterator[Need]:
        yield Need(matrix.shape, basis.shape, "It has the wrong number of vectors, or of entries in them.")
        if equations.rows:
            yield Need(equations * matrix, sp.ImmutableMatrix.zeros(equations.rows, basis.cols), failure)
        gram = exact.determinant(exact.conjugate_transpose(matrix) * matrix)
        yield Need(gram, 0, "Its vectors are not independent.", differ=True)

    return Checkpoint(key, names, basis, needs=needs)


def kernel_checkpoint(A: sp.ImmutableMatrix, N: sp.ImmutableMatrix) -> Checkpoint:
    names = ("nullspace", "null space", "kernel", "N", "N(A)", "ker(A)", "null(A)")
    return basis_checkpoint("nullspace", names, N, A, "A times each of its vectors must be zero.")


def invertible(T: sp.MatrixBase, order: int) -> Iterator[Need]:
    yield sized(T, (order, order))
    yield Need(exact.determinant(T), 0, "It is singular: its columns are not independent.", differ=True)


def entrywise(matrix: sp.MatrixBase, right: sp.MatrixBase) -> Iterator[Need]:
    yield sized(matrix, right.shape)
    for i in range(right.rows):
        for j in range(right.cols):
            yield Need(matrix[i, j], right[i, j], f"Look at entry ({i + 1},{j + 1}).")
