"""The final value theorem, with its condition tested first."""

import sympy as sp

from symctrl.derivation.display import node
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.showing import stated
from symctrl.tasks.transforms import final_value_checks
from symctrl.tasks.transforms.final_value_steps import show_final_value
from symctrl.tasks.work import Work


def find(work: Work, F: sp.Expr) -> Results:
    value = show_final_value(work, F)
    work.answer(lambda: stated(node("value"), node("none") if value is None else value))
    return {"value": value}


TASK = Task(
    name="final_value",
    title="Final value",
    summary="The limit of a signal for large times, from its transform; the theorem's condition is tested first.",
    givens=(givens.transform("F", "a function of s or of z", "s", "z"),),
    results=(Result("value", "the limit, or None where there is no finite one"),),
    methods={"theorem": find},
    verify=final_value_checks.verify,
    checkpoints=final_value_checks.checkpoints,
    example={"F": "5(s+2)/(s(s^2+2s+4))"},
)
