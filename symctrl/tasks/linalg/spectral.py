"""The spectral decomposition of a symmetric matrix."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name, node
from symctrl.derivation.step import step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, operands, orthonormal, properties, vector_checks
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, stated
from symctrl.tasks.work import Work

_EQUATION = equal(name("A"), name("U") * name("Lambda") * properties.transposed("U"))


def find(work: Work, A: sp.ImmutableMatrix) -> Results:
    operands.require_symmetric(work, A, "eigen or svd")
    square = orthonormal.symmetric_square(work, A, "A")
    basis = orthonormal.Eigenbasis.of(square, orthonormal.show_real_eigenvalues(work, square))
    values, U = basis.eigenvalues, basis.matrix
    work.show(basis.steps, "u")
    work.show(
        step,
        say(
            "The unit vectors are the columns of {}, in the order of their eigenvalues. Then {}.", name("U"), _EQUATION
        ),
        [chain(name("U"), U), chain(name("Lambda"), sp.diag(*values))] if A.rows <= MEDIUM else None,
    )
    work.answer(lambda: [stated(node("eigenvalues"), values), stated(name("U"), U)])
    return {"eigenvalues": values, "U": U}


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    U = results["U"]
    yield properties.orthonormal_claim(probe, "U", U)
    yield Claim(say("{}.", _EQUATION), properties.product_is(probe, A, U, sp.diag(*results["eigenvalues"]), U.T))


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    """Any order of the eigenvalues and any signs of the vectors will do."""
    U = results["U"]

    def together(U: Any, diagonal: Any) -> Iterator[Need]:
        if U is not None and diagonal is not None:
            yield Need(A * U, U * diagonal, "A U is not U Λ: each column of U must belong to the same column of Λ.")

    def needs_U(matrix: Any, seen: Seen) -> Iterator[Need]:
        yield from properties.orthonormal_needs(matrix, A.shape)
        for index in range(A.cols):
            yield from vector_checks.eigenvector_needs(A, matrix[:, index], seen, -1)
        yield from together(matrix, seen.accepted("Lambda"))

    def needs_diagonal(matrix: Any, seen: Seen) -> Iterator[Need]:
        yield properties.sized(matrix, A.shape)
        yield Need(matrix, sp.ImmutableMatrix(sp.diag(*matrix.diagonal())), "It must be diagonal.")
        polynomial = sp.Mul(*(s - entry for entry in matrix.diagonal()))
        yield Need(polynomial, seen.truth("charpoly"), "Its diagonal must hold the eigenvalues of A.")
        yield from together(seen.accepted("U"), matrix)

    for checkpoint in characteristic.checkpoints(A, s, facts):
        yield replace(checkpoint, value=results["eigenvalues"]) if checkpoint.key == "eigenvalues" else checkpoint
    yield from vector_checks.vector_checkpoints(A, U, generalized=False)
    yield Checkpoint(
        "Lambda",
        ("Lambda",),
        sp.ImmutableMatrix(sp.diag(*results["eigenvalues"])),
        needs=needs_diagonal,
        borrowed=("D",),
        rules=(lambda seen: sp.ImmutableMatrix(sp.diag(*seen["eigenvalues"])),),
    )
    yield Checkpoint(
        "U",
        ("U",),
        U,
        needs=needs_U,
        borrowed=("Q", "P", "V", "T"),
        mistakes=(Mistake("The vectors were written as the rows of U; they are its columns.", undo=sp.transpose),),
        advice="Check that U^T U = I, and multiply each column by A.",
    )


TASK = Task(
    name="spectral",
    title="Spectral decomposition",
    summary="A = U diag(eigenvalues) U^T for a symmetric matrix, with an orthogonal U.",
    givens=(givens.square_matrix("A", "a real symmetric matrix"),),
    results=(Result("eigenvalues", "falling, each as often as it occurs"), Result("U", "orthonormal eigenvectors")),
    methods={"eigenvectors": find},
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[5 2; 2 2]"},
    endings=(("U",),),
)
