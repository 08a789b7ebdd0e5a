"""The Jordan form."""

from collections.abc import Sequence

import sympy as sp

from symctrl.algebra.linear.jordan import jordan_matrices
from symctrl.algebra.matrices import Square
from symctrl.algebra.poles import Pole
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import Block
from symctrl.derivation.display import name
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import jordan_checks
from symctrl.tasks.linalg.jordan_steps import show_jordan_form
from symctrl.tasks.showing import factor_definitions, stated
from symctrl.tasks.work import Work


def find(work: Work, A: sp.ImmutableMatrix, real: bool) -> Results:
    givens.require_free_of(A, s)
    form = show_jordan_form(work, Square.of(A, s, work.facts).split_further(), real)
    J, T = jordan_matrices(form.spaces, form.poles, real)
    work.answer(lambda: [_named_eigenvalues(form.poles), stated(name("J"), J), stated(name("T"), T)])
    return {"J": J, "T": T}


def _named_eigenvalues(poles: Sequence[Pole]) -> list[Block | str]:
    definitions = factor_definitions(poles)
    return ["The exact eigenvalues include the roots of:", *definitions] if definitions else []


TASK = Task(
    name="jordan",
    title="Jordan form",
    summary="The Jordan form A = T J T^-1, from ranks and chains of generalized eigenvectors.",
    givens=(givens.square_matrix(), givens.flag("real", "give complex pairs real blocks")),
    results=(Result("J", "the Jordan matrix, larger blocks first"), Result("T", "the chains as columns")),
    methods={"chains": find},
    verify=jordan_checks.verify,
    checkpoints=jordan_checks.checkpoints,
    example={"A": "[2 1 1; 0 3 1; 0 -1 1]"},
)
