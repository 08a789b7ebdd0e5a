"""Kalman's decomposition into four parts."""

from dataclasses import replace

from symctrl.algebra.linear.minors import determinant
from symctrl.algebra.matrices import multiply
from symctrl.algebra.models.transfer import with_outputs
from symctrl.algebra.statespace.decomposition import Decomposition
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import name
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.models import new_model
from symctrl.tasks.showing import stated
from symctrl.tasks.structure import hidden_modes, kalman_decomposition_checks, state_change_checks
from symctrl.tasks.structure.kalman_decomposition_steps import basis_step, change_step, parts_step
from symctrl.tasks.structure.rank_test import reachable, show_rank_test
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.structure.state_models import state_model
from symctrl.tasks.work import Work


def find(work: Work, system: System) -> Results:
    given = state_model(work, system)
    if given.B is None and given.C is None:
        raise SymctrlError("B and C are missing: the decomposition depends on the inputs and the outputs.")
    for side in (CONTROL, OBSERVE):
        if side.letter not in given.matrices:
            work.notes.append(f"There is no {side.letter}, so every state was taken as {side.adjective}.")
    model, found = with_outputs(given), []
    for side in (CONTROL, OBSERVE):
        if side.letter in given.matrices:
            found.append(show_rank_test(work, model, side, first=False))
            if not found[-1].is_controllable:
                work.show(hidden_modes.subspace_step, found[-1], side)
        else:
            found.append(reachable(work, model, side))
    parts = Decomposition(*found)
    field, T = parts.field, parts.field.to_matrix(parts.change)
    if field.generators:
        work.nonzero(field.expr(determinant(parts.change)))
    A, B, C = (field.matrix(model.matrices[letter]) for letter in "ABC")
    new = replace(
        given,
        A=field.to_matrix(multiply(parts.change_back, multiply(A, parts.change))),
        B=None if given.B is None else field.to_matrix(multiply(parts.change_back, B)),
        C=None if given.C is None else field.to_matrix(multiply(C, parts.change)),
    )
    work.show(basis_step, parts)
    work.show(change_step, given, new, parts)
    work.show(parts_step, new, parts)
    work.answer(lambda: [chain("sizes", parts.sizes), stated(name("T"), T), new_model.answer(new, "_z")])
    return new_model.results_of(new) | {"T": T, "sizes": parts.sizes, "model": given}


TASK = Task(
    name="kalman_decomposition",
    title="Kalman decomposition",
    summary="A change of state that parts what is controllable and observable from what is not.",
    givens=(givens.system(),),
    results=(
        Result("system", "the model in the new states, with the attributes A, B, C and D"),
        *new_model.MATRICES,
        Result("T", "the change of state x = T z"),
        Result(
            "sizes",
            "the numbers of states that are controllable and observable, only the one, only the other, and neither",
        ),
    ),
    methods={"subspaces": find},
    verify=kalman_decomposition_checks.verify,
    checkpoints=kalman_decomposition_checks.checkpoints,
    endings=(("T",), *state_change_checks.ENDINGS, ("new A", "new B"), ("new A", "new C")),
    example={"A": "[1 -1 2; 1 3 -4; 0 0 1]", "B": "[0; 1; 0]", "C": "[1 1 -1]"},
)
