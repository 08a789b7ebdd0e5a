"""The check and the checkpoints of a spectral decomposition."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg import eigenvector_checks
from symctrl.tasks.linalg.characteristic_checks import eigenvalue_checkpoints
from symctrl.tasks.linalg.claims import orthonormal_claim, product_is
from symctrl.tasks.linalg.needs import orthonormal_needs, sized
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.probe import Probe

EQUATION = equal(name("A"), name("U") * name("Lambda") * transposed("U"))


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    U = results["U"]
    yield orthonormal_claim(probe, "U", U)
    yield Claim(say("{}.", EQUATION), product_is(probe, A, U, sp.diag(*results["eigenvalues"]), U.T))


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    """Any order of the eigenvalues and any signs of the vectors will do."""
    U = results["U"]

    def together(U: Any, diagonal: Any) -> Iterator[Need]:
        if U is not None and diagonal is not None:
            yield Need(A * U, U * diagonal, "A U is not U Λ: each column of U must belong to the same column of Λ.")

    def needs_U(matrix: Any, seen: Seen) -> Iterator[Need]:
        yield from orthonormal_needs(matrix, A.shape)
        for index in range(A.cols):
            yield from eigenvector_checks.eigenvector_needs(A, matrix[:, index], seen)
        yield from together(matrix, seen.accepted("Lambda"))

    def needs_diagonal(matrix: Any, seen: Seen) -> Iterator[Need]:
        yield sized(matrix, A.shape)
        yield Need(matrix, sp.ImmutableMatrix(sp.diag(*matrix.diagonal())), "It must be diagonal.")
        polynomial = sp.Mul(*(s - entry for entry in matrix.diagonal()))
        yield Need(polynomial, seen.truth("charpoly"), "Its diagonal must hold the eigenvalues of A.")
        yield from together(seen.accepted("U"), matrix)

    for checkpoint in eigenvalue_checkpoints(A, facts):
        yield replace(checkpoint, value=results["eigenvalues"]) if checkpoint.key == "eigenvalues" else checkpoint
    yield from eigenvector_checks.vector_checkpoints(A, U)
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
