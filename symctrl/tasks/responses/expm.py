"""The transition matrix e^(At)."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.time import CONTINUOUS
from symctrl.derivation.checkpoint import Checkpoint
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


def _checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    # Imported late: they load all the inverse transforms, which a mere solution does not need.
    from symctrl.tasks.responses.exponential_checkpoints import checkpoints

    return checkpoints(CONTINUOUS, results, facts, A)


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
    checkpoints=_checkpoints,
    example={"A": "[0 1; -2 -3]"},
)
