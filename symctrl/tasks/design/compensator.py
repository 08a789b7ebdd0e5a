"""State feedback from an observer's estimate, as one controller."""

import sympy as sp

from symctrl.algebra.models.transfer import transfer_matrix
from symctrl.algebra.statespace.observers import closed_loop_model, controller_model
from symctrl.algebra.statespace.tidying import lowest_terms
from symctrl.algebra.systems import System
from symctrl.derivation.display import name
from symctrl.reading.poles import Poles
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.design.compensator_checks import checkpoints, verify
from symctrl.tasks.design.compensator_steps import controller_steps, separation_step
from symctrl.tasks.design.observer_design import KIND, show_estimator
from symctrl.tasks.design.plant_model import plant
from symctrl.tasks.design.pole_assignment import usual_method
from symctrl.tasks.design.reference_gain import show_reference_gain
from symctrl.tasks.design.state_feedback import show_state_feedback
from symctrl.tasks.design.wanted_poles import poles_given
from symctrl.tasks.showing import stated
from symctrl.tasks.structure.matrix_display import all_stated
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.work import Work


def find(work: Work, system: System, poles: Poles, observer_poles: Poles, kind: str | None) -> Results:
    model, kind = plant(work, system, CONTROL, OBSERVE), kind or "full"
    with work.under("Design the state feedback as if the whole state were measured."):
        feedback = show_state_feedback(work, model, poles, usual_method(model, CONTROL))
        N = show_reference_gain(work, model, feedback)
    with work.under("Design the observer, without regard to the feedback."):
        estimator = show_estimator(work, model, observer_poles, kind, usual_method(model, OBSERVE), alone=False)
    K, L = feedback.gain, estimator.assigned.gain
    controller = controller_model(estimator.system, K)
    ratios = transfer_matrix(controller, work.facts)
    G = lowest_terms(ratios)
    closed = closed_loop_model(model, K, N, estimator.system)
    charpoly = sp.collect(sp.expand(feedback.charpoly * estimator.assigned.charpoly), work.time.frequency)
    work.show(controller_steps, model, estimator, controller, ratios)
    work.show(separation_step, model, feedback, estimator, closed, charpoly)
    label = name("G", None, work.time.frequency)
    found = {"K": K, "T": estimator.T, "L": L}
    work.answer(lambda: [*all_stated(found), stated(label, G)])
    results = {"G": G, "closed_loop": closed, "system": controller, "N": N, "charpoly": charpoly, **found}
    return results | {"model": model, "feedback": feedback, "estimator": estimator}


TASK = Task(
    name="compensator",
    title="Observer-based controller",
    summary="The controller u = -G y that feeds back an observer's estimate, and the separation of its poles.",
    givens=(
        givens.system(sets_time=True),
        poles_given("poles", "the poles of the state feedback"),
        poles_given("observer_poles", "the poles of the observer"),
        KIND,
    ),
    results=(
        Result("G", "the controller's transfer function, with u = -G y"),
        Result("K", "the gain of the state feedback"),
        Result("L", "the gain of the observer"),
        Result("closed_loop", "the system from r to y, in the states x and the observer's error e"),
        Result("system", "the controller as a state-space model, from y to -u"),
        Result("N", "the gain on r in closed_loop, for a static gain of one; None where there is none"),
        Result("charpoly", "the closed loop's characteristic polynomial"),
        Result("T", "for a reduced observer, the change of state with C T = [I 0]; None where none is needed"),
    ),
    methods={"separation": find},
    verify=verify,
    checkpoints=checkpoints,
    endings=(("G",), ("D_c",)),
    example={"A": "[0 1; 0 0]", "B": "[0; 1]", "C": "[1 0]", "poles": "-1±j", "observer_poles": "-4, -4"},
)
