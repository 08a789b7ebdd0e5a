"""The check and the checkpoints of the Gram-Schmidt process."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.elimination import pivot_columns
from symctrl.algebra.linear.orthogonal import orthogonalize_columns
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.claims import is_nonnegative, orthonormal_claim, product_is
from symctrl.tasks.linalg.needs import sized
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    Q, R, reciprocal = results["Q"], results["R"], results["reciprocal"]
    yield orthonormal_claim(probe, "Q", Q)
    pivots = pivot_columns(R)
    shaped = pivots == sorted(set(pivots)) and len(pivots) == R.rows
    shaped = shaped and all(is_nonnegative(probe, R[i, j]) for i, j in enumerate(pivots))
    statement = say(
        "{}, and {} is in echelon form with positive pivots.", equal(name("A"), name("Q") * name("R")), name("R")
    )
    yield Claim(statement, shaped and product_is(probe, A, Q, R))
    dual = shaped and product_is(probe, sp.eye(R.rows), reciprocal.T, A[:, pivots])
    inside = product_is(probe, reciprocal, Q, Q.T, reciprocal)
    yield Claim(say("The reciprocal vectors lie in the same span, and have those inner products."), dual and inside)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    Q, (field, residuals) = results["Q"], orthogonalize_columns(A)
    kept = [n for n, residual in enumerate(residuals) if residual.square]
    W = sp.ImmutableMatrix([[field.expr(entry) for entry in residual.vector] for residual in residuals]).T
    yield Checkpoint("A", ("A",), A)
    for n in range(A.cols) if A.cols <= MEDIUM else ():
        yield Checkpoint(f"a{n + 1}", (f"a_{n + 1}",), A[:, n])
        yield _residual_checkpoint(A[:, n], W[:, n], n, kept)
        if n in kept:
            yield _unit_checkpoint(A[:, n], W[:, n], Q[:, kept.index(n)], n, kept)
    units = tuple(f"q{n + 1}" for n in range(Q.cols))
    yield Checkpoint(
        "Q",
        ("Q",),
        Q,
        rules=(lambda seen: sp.ImmutableMatrix.hstack(*(seen[key] for key in units)),),
        mistakes=(Mistake("The columns were not scaled to length 1.", lambda seen: W[:, kept]),),
        advice="Q^T Q must be I, and each column must point along what is left of its column of A.",
        parts=units,
    )
    yield Checkpoint("R", ("R",), results["R"], rules=(lambda seen: seen["Q"].T * A,), advice="Multiply out Q R.")
    yield Checkpoint(
        "reciprocal",
        ("reciprocal", "reciprocal basis"),
        results["reciprocal"],
        mistakes=(Mistake("The rows of the inverse are the vectors, so transpose it.", undo=sp.transpose),),
    )


def _residual_checkpoint(given: sp.MatrixBase, residual: sp.MatrixBase, n: int, kept: list[int]) -> Checkpoint:
    """What is left of column n. People clear its fractions before they go on, so any multiple will do."""

    def rest(seen: Seen, divide: bool = True) -> sp.MatrixBase:
        earlier = (seen[f"w{m + 1}"] for m in kept if m < n)
        return sum((-w * given.dot(w) / (w.dot(w) if divide else 1) for w in earlier), given)

    def needs(vector: sp.MatrixBase, seen: Seen) -> Iterator[Need]:
        yield sized(vector, residual.shape)
        yield Need(vector, 0 * residual, "It must not be zero.", differ=True)
        yield Need(vector * residual.T, residual * vector.T, "It does not point along what the projections leave.")

    undivided = "The projection was not divided by the squared length of the vector that it is on."
    return Checkpoint(
        f"w{n + 1}",
        (f"w_{n + 1}",),
        residual,
        needs=needs if n in kept else None,
        rules=(rest,),
        mistakes=(
            Mistake(undivided, partial(rest, divide=False)),
            Mistake("The projections were added instead of subtracted.", lambda seen: 2 * given - residual),
        ),
        advice="Its inner product with each earlier vector must be zero.",
    )


def _unit_checkpoint(
    given: sp.MatrixBase, residual: sp.MatrixBase, unit: sp.MatrixBase, n: int, kept: list[int]
) -> Checkpoint:
    def scaled(vector: sp.MatrixBase) -> sp.MatrixBase:
        return vector / sp.sqrt(sp.expand(vector.dot(vector)))

    number = kept.index(n) + 1
    return Checkpoint(
        f"q{number}",
        (f"q_{number}", f"e_{number}"),
        unit,
        rules=(lambda seen: scaled(seen[f"w{n + 1}"]),),
        mistakes=(
            Mistake("It was not scaled to length 1.", lambda seen: residual),
            Mistake("It was scaled, but its projections were not subtracted.", lambda seen: scaled(given)),
        ),
    )
