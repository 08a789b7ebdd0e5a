"""Whether two matrices, or two models, differ only by a change of state."""

from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.trigonometry import neat, neat_matrix
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import joined, name
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import operands
from symctrl.tasks.models import similarity_checks
from symctrl.tasks.models.similarity_checks import models
from symctrl.tasks.models.similarity_steps import show_search
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work


def find(work: Work, **given: Any) -> Results:
    first, second = models(**given)
    givens.require_constant([first, second], work.time, "change_basis, which applies a given T(t)")
    T = show_search(work, first, second)
    if T is not None:
        T = neat_matrix(T)
        work.nonzero(neat(exact.determinant(T)))
    work.answer(
        lambda: [chain(joined(":", "similar", sp.S(T is not None))), None if T is None else stated(name("T"), T)]
    )
    return {"T": T, "similar": T is not None}


TASK = Task(
    name="similarity",
    title="Similarity",
    summary="Whether A2 = T^-1 A T, and B2 = T^-1 B and C2 = C T where these are given, for some T.",
    givens=(
        givens.square_matrix("A", "the first matrix"),
        givens.square_matrix("A2", "the second matrix"),
        operands.matrix("B", "the first input matrix", required=False),
        operands.matrix("C", "the first output matrix", required=False),
        operands.matrix("B2", "the second input matrix", required=False),
        operands.matrix("C2", "the second output matrix", required=False),
    ),
    results=(Result("T", "one such change of state; None if there is none"), Result("similar", "whether there is one")),
    methods={"invariants": find},
    verify=similarity_checks.verify,
    checkpoints=similarity_checks.checkpoints,
    endings=(("T",), ("change",), ("similar",)),
    example={"A": "[0 1; -2 -3]", "A2": "[-1 0; 0 -2]"},
)
