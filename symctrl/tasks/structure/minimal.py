"""A realization with the fewest states."""

from symctrl.algebra.systems import System
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import name
from symctrl.derivation.step import step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.models import new_model
from symctrl.tasks.showing import stated
from symctrl.tasks.structure import state_change_checks
from symctrl.tasks.structure.minimal_checks import checkpoints, verify
from symctrl.tasks.structure.minimal_reduction import minimal_model
from symctrl.tasks.work import Work


def find(work: Work, system: System) -> Results:
    model = minimal_model(work, system)
    order = model.A.rows
    if order:
        work.show(step, f"This model is controllable and observable, so it is minimal, and its order is {order}.")
    else:
        work.show(step, say("The system is a constant gain {}, which needs no states.", name("D")))
    work.answer(
        lambda: [chain("order", order), new_model.answer(model, "_min") if order else stated(name("D"), model.D)]
    )
    return new_model.results_of(model) | {"order": order}


TASK = Task(
    name="minimal",
    title="Minimal realization",
    summary="A state-space model with the fewest states that has the system's transfer function.",
    givens=(givens.system(),),
    results=(
        Result("system", "a minimal realization, with the attributes A, B, C and D"),
        *new_model.MATRICES,
        Result("order", "its number of states, the McMillan degree"),
    ),
    methods={"reduction": find},
    verify=verify,
    checkpoints=checkpoints,
    endings=state_change_checks.ENDINGS,
    example={"A": "[1 0 0; 2 2 3; -2 0 -1]", "B": "[1; 2; -2]", "C": "[1 1 2]"},
)
