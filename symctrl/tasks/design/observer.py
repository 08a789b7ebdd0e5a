"""Observers: pole placement on the output side."""

from functools import partial

from symctrl.algebra.systems import System
from symctrl.reading.poles import Poles
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.design.observer_checks import checkpoints, verify
from symctrl.tasks.design.observer_design import KIND, show_estimator
from symctrl.tasks.design.plant_model import plant
from symctrl.tasks.design.pole_assignment import METHODS, usual_method
from symctrl.tasks.design.wanted_poles import poles_given
from symctrl.tasks.structure.matrix_display import all_stated
from symctrl.tasks.structure.side import OBSERVE
from symctrl.tasks.work import Work


def find(method: str, work: Work, system: System, poles: Poles, kind: str | None) -> Results:
    model = plant(work, system, OBSERVE)
    estimator = show_estimator(work, model, poles, kind or "full", method, alone=True)
    L, T = estimator.assigned.gain, estimator.T
    work.answer(all_stated, {"T": T, "L": L})
    return {"L": L, "system": estimator.system, "T": T, "estimator": estimator, "model": model}


TASK = Task(
    name="observer",
    title="Observer",
    summary="An observer of the state, whose error has the poles asked for.",
    givens=(givens.system(sets_time=True), poles_given("poles", "the poles of the observer"), KIND),
    results=(
        Result("L", "the gain: the error matrix is A - LC, A - LCA (current) or A22 - L A12 (reduced)"),
        Result("system", "the observer, with the inputs u and then y, and the estimate of x as its output"),
        Result("T", "for a reduced observer, the change of state with C T = [I 0]; None where none is needed"),
    ),
    methods={method: partial(find, method) for method in METHODS},
    choose=lambda system, **_: usual_method(system, OBSERVE),
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]", "poles": "-5, -6"},
)
