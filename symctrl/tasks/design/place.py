"""State feedback that places the poles."""

from functools import partial

from symctrl.algebra.statespace.placement import with_integrator
from symctrl.algebra.systems import System
from symctrl.reading.poles import Poles
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.design.place_checks import checkpoints, verify
from symctrl.tasks.design.place_steps import integrator_step, law_step
from symctrl.tasks.design.plant_model import plant
from symctrl.tasks.design.pole_assignment import METHODS, usual_method
from symctrl.tasks.design.reference_gain import show_reference_gain
from symctrl.tasks.design.state_feedback import show_state_feedback
from symctrl.tasks.design.wanted_poles import poles_given
from symctrl.tasks.structure.matrix_display import all_stated
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.work import Work


def find(method: str, work: Work, system: System, poles: Poles, integral: bool) -> Results:
    model = plant(work, system, CONTROL, OBSERVE) if integral else plant(work, system, CONTROL)
    acted_on = with_integrator(model) if integral else model
    if integral:
        work.show(integrator_step, model, acted_on)
    why_hidden = "With the integrator, the system is not controllable" if integral else ""
    assigned = show_state_feedback(work, acted_on, poles, method, why_hidden)
    N = None if integral else show_reference_gain(work, model, assigned)
    work.show(law_step, model, assigned, N, integral)
    work.answer(lambda: all_stated({"K": assigned.gain, "N": N}))
    return {"K": assigned.gain, "N": N, "assigned": assigned, "model": model}


TASK = Task(
    name="place",
    title="Pole placement",
    summary="The state feedback u = -K x + N r that gives the closed loop the poles asked for.",
    givens=(
        givens.system(sets_time=True),
        poles_given("poles", "the poles of the closed loop"),
        givens.flag("integral", "add a state that integrates y - r; its gain is the last in K"),
    ),
    results=(
        Result("K", "the gain, with a row for each input"),
        Result("N", "the gain on r for a static gain of one; None without C, with integral, or where there is none"),
    ),
    methods={method: partial(find, method) for method in METHODS},
    choose=lambda system, **_: usual_method(system, CONTROL),
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[1 2; 3 4]", "B": "[0; 1]", "C": "[1 0]", "poles": "-1±2j"},
)
