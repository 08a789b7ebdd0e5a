"""What a hand calculation's eigenvectors and chains must satisfy."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.conjugates import conjugated
from symctrl.derivation.checkpoint import Checkpoint, Need, Seen


def vector_checkpoints(A: sp.ImmutableMatrix, V: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    """v1, v2, ...: any independent eigenvectors will do."""

    def needs(vector: Any, seen: Seen, number: int) -> Iterator[Need]:
        yield from eigenvector_needs(A, vector, seen, number)
        roots = seen.truth("eigenvalues")
        earlier = [list(v) for n in range(1, number) if (v := seen.accepted(f"v{n}")) is not None]
        if earlier and len(set(roots)) < len(roots):
            rows = sp.ImmutableMatrix([*earlier, list(vector)])
            gram = exact.determinant(rows * exact.conjugate_transpose(rows))
            yield Need(gram, 0, "It is a combination of your earlier vectors.", differ=True)

    return _numbered(V, needs)


def chain_checkpoints(A: sp.ImmutableMatrix, T: sp.ImmutableMatrix, real: bool) -> Iterator[Checkpoint]:
    """v1, v2, ...: any members of chains will do and, for a `real` form, their real and imaginary parts."""
    return _numbered(T, partial(_chain_needs, A, real))


def _numbered(columns: sp.ImmutableMatrix, needs: Callable[..., Iterator[Need]]) -> Iterator[Checkpoint]:
    for n in range(1, columns.cols + 1):
        own = partial(needs, number=n)
        yield Checkpoint(f"v{n}", (f"v_{n}",), columns[:, n - 1], needs=own, advice="Multiply it by A - λI.")


def eigenvector_needs(A: sp.ImmutableMatrix, vector: Any, seen: Seen, number: int | None = None) -> Iterator[Need]:
    """With a `number`, the vector may have to belong to the writer's eigenvalue of that number."""
    yield from _nonzero_needs(vector, A.rows)
    vector = vector.reshape(A.rows, 1)
    yield _is_annulled(A, vector, [[value] for value in dict.fromkeys(seen.truth("eigenvalues"))])
    if number is not None:
        yield from _numbering_needs(A, vector, seen, number)


def _chain_needs(A: sp.ImmutableMatrix, real: bool, vector: Any, seen: Seen, number: int) -> Iterator[Need]:
    yield from _nonzero_needs(vector, A.rows)
    vector, counts = vector.reshape(A.rows, 1), Counter(seen.truth("eigenvalues"))
    is_complex = any(value != _conjugate(value) for value in counts)
    may_be_part = real and is_complex and not vector.has(sp.I)
    groups = ({value, _conjugate(value)} if may_be_part else {value} for value in counts)
    yield _is_annulled(A, vector, [[*group] * count for group, count in zip(groups, counts.values(), strict=True)])
    T = seen.truth("T")
    if seen.coming("T") == T and not (real and vector.has(sp.I)):
        # People also list eigenvectors ahead of the chains, which may start from other ones.
        partners = [T[:, n] for n in range(T.cols)] + [A * vector]
        crossed = tuple(vector * other.T - other * vector.T for other in partners)
        yield Need(sp.ImmutableMatrix.zeros(A.rows), crossed, "It is none of the columns of your T.", among=True)
    if not may_be_part:
        yield from _numbering_needs(A, vector, seen, number)


def _conjugate(eigenvalue: sp.Expr) -> sp.Expr:
    return sp.conjugate(eigenvalue) if isinstance(eigenvalue, sp.CRootOf) else conjugated(eigenvalue)


def _nonzero_needs(vector: Any, order: int) -> Iterator[Need]:
    yield Need(len(vector), order, f"It must have {order} entries.")
    zero = sp.ImmutableMatrix.zeros(order, 1)
    yield Need(vector.reshape(order, 1), zero, "The zero vector is no eigenvector.", differ=True)


def _is_annulled(A: sp.ImmutableMatrix, vector: sp.MatrixBase, options: list[list[sp.Expr]]) -> Need:
    """For one of the `options`, the product of A - λI over its values takes the vector to zero."""
    residuals = tuple(reduce(lambda v, value: A * v - value * v, values, vector) for values in options)
    return Need(sp.ImmutableMatrix.zeros(A.rows, 1), residuals, "A times it is not an eigenvalue times it.", among=True)


def _numbering_needs(A: sp.ImmutableMatrix, vector: sp.MatrixBase, seen: Seen, number: int) -> Iterator[Need]:
    """Only distinct eigenvalues are numbered as their vectors are."""
    roots, own = seen.truth("eigenvalues"), seen.accepted(f"eigenvalues.{number}")
    if own is not None and len(set(roots)) == len(roots):
        yield Need(A * vector, own * vector, f"It is an eigenvector, but not one of your eigenvalue number {number}.")


def written_columns(seen: Seen, count: int) -> sp.ImmutableMatrix | None:
    """The matrix of the writer's own vectors."""
    vectors = [seen.written(f"v{index + 1}") for index in range(count)]
    return None if any(v is None for v in vectors) else sp.ImmutableMatrix([list(vector) for vector in vectors]).T
