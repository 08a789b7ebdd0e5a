"""The check and the checkpoints of eigenvalues and eigenvectors."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.exact import determinant
from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import call, equal, name, node
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg import eigenvector_checks
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.probe import Probe


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    values, order = results["eigenvalues"], A.rows
    distinct = list(dict.fromkeys(values))
    complete = probe.same(
        sp.Mul(*(s - value for value in values)), lambda at: at.mp.det(at(s) * at.mp.eye(order) - at(A))
    )
    yield Claim(say("The eigenvalues multiply back to {}.", call("det", node(s) * name("I") - name("A"))), complete)

    def nullity(value: sp.Expr) -> int:
        return order - probe.rank(A - value * sp.eye(order)) if values.count(value) > 1 else 1

    diagonal = sp.diag(*(value for value in distinct for _ in range(nullity(value))))
    V, W = results["vectors"], results["left_vectors"]
    right = probe.equal(lambda at: at(A) * at(V), lambda at: at(V) * at(diagonal)) and probe.rank(V) == V.cols
    left = probe.equal(lambda at: at(A.T) * at(W), lambda at: at(W) * at(diagonal)) and probe.rank(W) == W.cols
    verdict = all(Point(point)(sp.S(results["diagonalizable"])) == (V.cols == order) for point in probe.parameters)
    equation = equal(name("A") * name("v"), name("lambda") * name("v"))
    yield Claim(
        say("{} for each vector, and likewise on the left; they are independent, and none is missing.", equation),
        right and left and verdict,
    )

    def leftover(value: sp.Expr, projector: sp.MatrixBase, at: Point) -> Any:
        return (at(A) - at(value) * at.mp.eye(order)) ** values.count(value) * at(projector)

    projectors = results["projectors"]
    inside = all(
        probe.equal(partial(leftover, v, P), sp.zeros(order)) for v, P in zip(distinct, projectors, strict=True)
    )
    whole = probe.equal(lambda at: sum(map(at, projectors), at.mp.zeros(order)), sp.eye(order))
    yield Claim(
        say("The projectors map into their eigenvalues' subspaces, and add up to {}.", name("I")), inside and whole
    )


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    count = results["vectors"].cols

    def needs(matrix: sp.ImmutableMatrix, V: Any, seen: Seen) -> Iterator[Need]:
        yield Need(V.shape, (A.rows, count), f"It must have {count} columns of {A.rows} entries.")
        for index in range(V.cols):
            yield from eigenvector_checks.eigenvector_needs(matrix, V[:, index], seen, index)
        square = V if V.is_square else V.xreplace({sp.I: -sp.I}).T * V
        yield Need(determinant(square), 0, "Its columns are not independent.", differ=True)

    yield from characteristic_checkpoints(A, s, facts)
    yield from eigenvector_checks.vector_checkpoints(A, results["vectors"], generalized=False)
    names = ("V", "vectors", "eigenvectors")
    yield Checkpoint(
        "vectors",
        names,
        results["vectors"],
        needs=partial(needs, A),
        borrowed=("T", "M", "P", "S"),
        rules=(lambda seen: eigenvector_checks.written_columns(seen, count),),
    )
    yield Checkpoint("left_vectors", ("left_vectors", "W"), results["left_vectors"], needs=partial(needs, A.T))
    yield Checkpoint(
        "diagonalizable",
        ("diagonalizable", "diagonalisable"),
        results["diagonalizable"],
        advice="Count the independent eigenvectors.",
    )
    yield Checkpoint("projectors", ("projectors",), results["projectors"], compare="multiset", items=("P",))
