"""State feedback that places the poles."""

from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import equal, grid, name, node
from symctrl.derivation.step import Step, step
from symctrl.reading.poles import Poles
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.design.integral_action import integrator_step, with_integrator
from symctrl.tasks.design.place_checks import checkpoints, verify
from symctrl.tasks.design.plant_model import moved_poles, plant
from symctrl.tasks.design.pole_assignment import METHODS, Assigned, assign, usual_method
from symctrl.tasks.design.pole_assignment_pair import Pair
from symctrl.tasks.design.reference_gain import reference_gain
from symctrl.tasks.design.wanted_poles import poles_given, target_of
from symctrl.tasks.showing import stated
from symctrl.tasks.structure.rank_test import show_premise
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.work import Work


def find(method: str, work: Work, system: System, poles: Poles, integral: bool) -> Results:
    model = plant(work, system, CONTROL, *[OBSERVE] * integral)
    acted_on = with_integrator(model) if integral else model
    if integral:
        work.show(integrator_step, model, acted_on)
    assigned = state_feedback(
        work, acted_on, poles, method, "With the integrator, the system is not controllable" * integral
    )
    N = None if integral else reference_gain(work, model, assigned)
    figure = moved_poles(model.A, [assigned.closed], work.time, "the closed loop (crosses)")
    work.show(_law_step, model, assigned.gain, N, integral, figure)
    work.answer(
        lambda: [stated(name(key), value) for key, value in (("K", assigned.gain), ("N", N)) if value is not None]
    )
    return {"K": assigned.gain, "N": N, "assigned": assigned, "model": model}


def state_feedback(work: Work, model: StateSpace, poles: Poles, method: str, why_hidden: str = "") -> Assigned:
    target = target_of(work, poles, model.A.rows)
    found = show_premise(work, model, CONTROL, [target.coefficients])
    return assign(work, Pair.plain(found.A, found.B, CONTROL), found, target, method, why_hidden)


def _law_step(model: StateSpace, K: sp.ImmutableMatrix, N: Any, integral: bool, figure: Any) -> Step:
    order, x = model.A.rows, name("x")
    if integral:
        law = -(node(K[:, :order]) * x) - node(K[:, order:]) * name("x_i")
        return step(
            "The control law is:",
            chain(name("u"), -(name("K") * grid([x, name("x_i")], 1)), law),
            say(
                "In a steady state the integrator rests, so {} for any constant reference.", equal(name("y"), name("r"))
            ),
            figure,
        )
    law = -(node(K) * x)
    return step("The control law is:", chain(name("u"), law if N is None else law + node(N) * name("r")), figure)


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
