"""The check and the checkpoints of eigenvalues and eigenvectors."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.exact import conjugate_transpose, determinant
from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import call, equal, name, node
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg import eigenvector_checks
from symctrl.tasks.linalg.characteristic_checks import eigenvalue_checkpoints
from symctrl.tasks.linalg.claims import is_charpoly
from symctrl.tasks.probe import Probe


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    complete = is_charpoly(probe, sp.Mul(*(s - value for value in results["eigenvalues"])), A)
    yield Claim(say("The eigenvalues multiply back to {}.", call("det", node(s) * name("I") - name("A"))), complete)
    counts: Counter[sp.Expr] = Counter(results["eigenvalues"])
    yield _vectors_claim(probe, results, A, counts)
    yield _projectors_claim(probe, results["projectors"], A, counts)


def _vectors_claim(probe: Probe, results: Results, A: sp.ImmutableMatrix, counts: Counter[sp.Expr]) -> Claim:
    def nullity(value: sp.Expr) -> int:
        return A.rows - probe.rank(A - value * sp.eye(A.rows)) if counts[value] > 1 else 1

    def are_eigenvectors(matrix: sp.MatrixBase, V: sp.MatrixBase) -> bool:
        return probe.equal(lambda at: at(matrix) * at(V), lambda at: at(V) * at(diagonal)) and probe.rank(V) == V.cols

    diagonal = sp.diag(*(value for value in counts for _ in range(nullity(value))))
    V, verdict = results["vectors"], sp.S(results["diagonalizable"])
    holds = are_eigenvectors(A, V) and are_eigenvectors(A.T, results["left_vectors"])
    holds = holds and all(Point(values)(verdict) == V.is_square for values in probe.parameters)
    statement = "{} for each vector, and likewise on the left; they are independent, and none is missing."
    return Claim(say(statement, equal(name("A") * name("v"), name("lambda") * name("v"))), holds)


def _projectors_claim(
    probe: Probe, projectors: Sequence[sp.MatrixBase], A: sp.ImmutableMatrix, counts: Counter[sp.Expr]
) -> Claim:
    def leftover(value: sp.Expr, projector: sp.MatrixBase, at: Point) -> Any:
        return (at(A) - at(value) * at.mp.eye(A.rows)) ** counts[value] * at(projector)

    pairs = zip(counts, projectors, strict=True)
    inside = all(probe.equal(partial(leftover, value, P), sp.zeros(A.rows)) for value, P in pairs)
    whole = probe.equal(lambda at: sum(map(at, projectors), at.mp.zeros(A.rows)), sp.eye(A.rows))
    statement = say("The projectors map into their eigenvalues' subspaces, and add up to {}.", name("I"))
    return Claim(statement, inside and whole)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    count = results["vectors"].cols

    def needs(matrix: sp.ImmutableMatrix, V: sp.MatrixBase, seen: Seen) -> Iterator[Need]:
        yield Need(V.shape, (A.rows, count), f"It must have {count} columns of {A.rows} entries.")
        for index in range(V.cols):
            yield from eigenvector_checks.eigenvector_needs(matrix, V[:, index], seen, index + 1)
        square = V if V.is_square else conjugate_transpose(V) * V
        yield Need(determinant(square), 0, "Its columns are not independent.", differ=True)

    def left_needs(W: sp.MatrixBase, seen: Seen) -> Iterator[Need]:
        for need in needs(A.T, W, seen):
            yield replace(need, failure=need.failure.replace("A times", "A^T times"))

    yield from eigenvalue_checkpoints(A, facts)
    yield from eigenvector_checks.vector_checkpoints(A, results["vectors"])
    names = ("V", "vectors", "eigenvectors")
    yield Checkpoint(
        "vectors",
        names,
        results["vectors"],
        needs=partial(needs, A),
        borrowed=("T", "M", "P", "S"),
        rules=(lambda seen: eigenvector_checks.written_columns(seen, count),),
    )
    in_rows = "The left eigenvectors stand in its rows, as in the inverse of V; here they are the columns."
    yield Checkpoint(
        "left_vectors",
        ("left_vectors", "W"),
        results["left_vectors"],
        needs=left_needs,
        mistakes=(Mistake(in_rows, undo=sp.transpose, is_convention=True),),
    )
    yield Checkpoint(
        "diagonalizable",
        ("diagonalizable", "diagonalisable"),
        results["diagonalizable"],
        advice="Count the independent eigenvectors.",
    )
    yield Checkpoint("projectors", ("projectors",), results["projectors"], compare="multiset", items=("P",))
