"""The transition matrix e^(At)."""

from functools import partial

import sympy as sp

from symctrl.algebra.time import CONTINUOUS
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.responses import exponential, exponential_checks
from symctrl.tasks.responses.exponential import Route
from symctrl.tasks.responses.exponential_by_interpolation import by_cayley_hamilton
from symctrl.tasks.responses.exponential_by_jordan import by_jordan
from symctrl.tasks.responses.exponential_by_resolvent import by_leverrier, by_transform
from symctrl.tasks.responses.exponential_by_series import by_series
from symctrl.tasks.responses.exponential_by_sylvester import by_sylvester
from symctrl.tasks.work import Work


def find(route: Route, work: Work, A: sp.ImmutableMatrix) -> Results:
    return {"Phi": exponential.finished(work, route(work, exponential.prepared(work, A, CONTINUOUS)))}


def _choose(A: sp.ImmutableMatrix) -> str:
    one_eigenvalue = (A.is_upper or A.is_lower) and len(set(A.diagonal())) == 1
    return "series" if one_eigenvalue or A.is_diagonal() else "laplace"


TASK = Task(
    name="expm",
    title="Transition matrix",
    summary="The transition matrix Phi(t) = e^(At) of a constant matrix.",
    givens=(givens.square_matrix(),),
    results=(Result("Phi", "e^(At), in t"),),
    methods={
        "laplace": partial(find, by_transform),
        "jordan": partial(find, by_jordan),
        "cayley_hamilton": partial(find, by_cayley_hamilton),
        "sylvester": partial(find, by_sylvester),
        "leverrier": partial(find, by_leverrier),
        "series": partial(find, by_series),
    },
    choose=_choose,
    verify=partial(exponential_checks.verify, CONTINUOUS),
    checkpoints=partial(exponential_checks.checkpoints, CONTINUOUS),
    example={"A": "[0 1; -2 -3]"},
)
