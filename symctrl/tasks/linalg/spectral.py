"""The spectral decomposition of a symmetric matrix."""

import sympy as sp

from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import name, node
from symctrl.derivation.step import step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import operands, spectral_checks, symmetric
from symctrl.tasks.showing import MEDIUM, stated
from symctrl.tasks.work import Work


def find(work: Work, A: sp.ImmutableMatrix) -> Results:
    operands.require_symmetric(work, A, "eigen or svd")
    square = symmetric.symmetric_square(work, A, "A")
    basis = symmetric.Eigenbasis.of(square, symmetric.show_real_eigenvalues(work, square))
    if basis.has_parametric_surds:
        basis.take_lengths_for_granted(work)
        work.generic.add("U")
    values, U = basis.eigenvalues, basis.matrix
    work.show(basis.steps, "u")
    work.show(
        step,
        say(
            "The unit vectors are the columns of {}, in the order of their eigenvalues. Then {}.",
            name("U"),
            spectral_checks.EQUATION,
        ),
        [chain(name("U"), U), chain(name("Lambda"), sp.diag(*values))] if A.rows <= MEDIUM else None,
    )
    work.answer(lambda: [stated(node("eigenvalues"), values), stated(name("U"), U)])
    return {"eigenvalues": values, "U": U}


TASK = Task(
    name="spectral",
    title="Spectral decomposition",
    summary="A = U diag(eigenvalues) U^T for a symmetric matrix, with an orthogonal U.",
    givens=(givens.square_matrix("A", "a real symmetric matrix"),),
    results=(Result("eigenvalues", "falling, each as often as it occurs"), Result("U", "orthonormal eigenvectors")),
    methods={"eigenvectors": find},
    verify=spectral_checks.verify,
    checkpoints=spectral_checks.checkpoints,
    example={"A": "[5 2; 2 2]"},
    endings=(("U",),),
)
