"""The linear model of small deviations from an equilibrium or a trajectory."""

import sympy as sp

from symctrl.algebra.models.linearization import evaluated, jacobians, linear_model, switches_at
from symctrl.algebra.models.nonlinear import Nonlinear
from symctrl.reading.nonlinear import read_nonlinear
from symctrl.tasks.declaration import Given, Result, Results, Task
from symctrl.tasks.models import linearize_checks, linearize_steps, new_model, operating_point
from symctrl.tasks.models.operating_point import MOST_SHOWN
from symctrl.tasks.work import Work


def find(work: Work, model: Nonlinear) -> Results:
    work.time = model.time
    work.show(linearize_steps.first_order_step, model)
    points = operating_point.show_points(work, model)
    for switch in switches_at(model, points[0]):
        work.nonzero(switch)
    general = jacobians(model, points[0])
    work.show(linearize_steps.jacobian_step, model, general)
    values = evaluated(model, general, points[0], work.granted)
    linear = linear_model(model, values, points[0])
    work.show(linearize_steps.substitution_steps, model, values, points[0], linear)
    work.show(linearize_steps.model_step, model, linear)
    for point in points[1:MOST_SHOWN]:
        work.show(linearize_steps.other_step, model, general, point, work.facts)
    work.show(linearize_steps.portrait_step, model, points)
    work.answer(new_model.answer, linear)
    equilibria = tuple(sp.ImmutableMatrix(list(point.values())) for point in points)
    return new_model.results_of(linear) | {"equilibria": equilibria}


_KEYS = {
    "f": "the right sides of the state equations, a list",
    "states": "the names of the states; with equation, of the coordinates",
    "inputs": "the names of the inputs; u, or u1, u2 and so on, by default",
    "g": "the outputs, a list; the states by default",
    "at": 'the operating point or trajectory, such as "x1=pi, x2=0, u=0"; what it leaves open is found',
    "equation": "in place of f, equations of motion of first or second order",
    "discrete": "f is the next state of a discrete-time model",
}

TASK = Task(
    name="linearize",
    title="Linearization",
    summary="The equilibria of a nonlinear model, and its linear model at one of them or along a trajectory.",
    givens=(Given("model", _KEYS, read_nonlinear, flags=("discrete",)),),
    results=(
        Result("system", "the linear model at the first equilibrium, with the attributes A, B, C and D"),
        *new_model.MATRICES,
        Result("equilibria", "a column for each, of the states and then the inputs; or the trajectory"),
    ),
    methods={"jacobian": find},
    verify=linearize_checks.verify,
    checkpoints=linearize_checks.checkpoints,
    endings=(("system",),),
    example={"f": "x2, -sin(x1) - x2 + u", "states": "x1, x2", "g": "x1", "at": "x1=pi"},
)
