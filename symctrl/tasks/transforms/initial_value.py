"""The initial value theorem."""

import sympy as sp

from symctrl.derivation.display import node
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.showing import stated
from symctrl.tasks.transforms import initial_value_checks
from symctrl.tasks.transforms.initial_value_steps import show_initial_value
from symctrl.tasks.work import Work


def find(work: Work, F: sp.Expr) -> Results:
    value = show_initial_value(work, F)
    work.answer(lambda: stated(node("value"), node("none") if value is None else value))
    return {"value": value}


TASK = Task(
    name="initial_value",
    title="Initial value",
    summary="The value of a signal just after t = 0, impulses aside, or at k = 0, from its transform.",
    givens=(givens.transform("F", "a function of s or of z", "s", "z"),),
    results=(Result("value", "f(0+) or f[0]; None where the signal starts unbounded"),),
    methods={"theorem": find},
    verify=initial_value_checks.verify,
    checkpoints=initial_value_checks.checkpoints,
    example={"F": "(2s+1)/(s^2+3s+2)"},
)
