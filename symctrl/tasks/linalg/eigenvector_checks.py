"""What a hand calculation's eigenvectors and chains must satisfy."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.derivation.checkpoint import Checkpoint, Need, Seen


def vector_checkpoints(A: sp.ImmutableMatrix, T: sp.ImmutableMatrix, generalized: bool) -> Iterator[Checkpoint]:
    """v1, v2, ...: any eigenvectors will do, or with `generalized` any members of chains."""

    for index in range(T.cols):
        needs = partial(eigenvector_needs, A, index=index, generalized=generalized)
        yield Checkpoint(
            f"v{index + 1}", (f"v_{index + 1}",), T[:, index], needs=needs, advice="Multiply it by A - λI."
        )


def eigenvector_needs(
    A: sp.ImmutableMatrix, vector: Any, seen: Seen, index: int, generalized: bool = False
) -> Iterator[Need]:
    """Where eigenvalues and vectors can be numbered alike, a vector must belong to the eigenvalue with its number."""
    yield Need(len(vector), A.rows, f"It must have {A.rows} entries.")
    vector, zero = vector.reshape(A.rows, 1), sp.ImmutableMatrix.zeros(A.rows, 1)
    yield Need(vector, zero, "The zero vector is no eigenvector.", differ=True)
    roots, own = seen.truth("eigenvalues"), seen.accepted(f"eigenvalues.{index + 1}")
    residuals = []
    for value in dict.fromkeys(roots):
        residual = vector
        for _ in range(roots.count(value) if generalized else 1):
            residual = A * residual - value * residual
        residuals.append(residual)
    yield Need(zero, tuple(residuals), "A times it is not an eigenvalue times it.", among=True)
    if generalized and seen.coming("T") == seen.truth("T"):
        T = seen.truth("T")
        crossed = tuple(vector * T[:, n].T - T[:, n] * vector.T for n in range(T.cols))
        yield Need(sp.ImmutableMatrix.zeros(A.rows), crossed, "It is none of the columns of your T.", among=True)
    if own is not None and len(set(roots)) == len(roots):
        yield Need(
            A * vector, own * vector, f"It is an eigenvector, but not one of your eigenvalue number {index + 1}."
        )


def written_columns(seen: Seen, count: int) -> sp.ImmutableMatrix | None:
    """The matrix of the writer's own vectors."""
    vectors = [seen.written(f"v{index + 1}") for index in range(count)]
    return None if any(v is None for v in vectors) else sp.ImmutableMatrix([list(vector) for vector in vectors]).T
