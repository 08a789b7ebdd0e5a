"""The stationary Kalman filter: the optimal regulator of the dual system."""

from functools import partial
from typing import Any

from symctrl.algebra.statespace import riccati
from symctrl.algebra.statespace.riccati_digits import shortened
from symctrl.algebra.systems import System
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.design.kalman_filter_checks import checkpoints, verify
from symctrl.tasks.design.kalman_filter_steps import filter_step, update_step
from symctrl.tasks.design.plant_model import plant
from symctrl.tasks.design.riccati_givens import system_with_letters, weight_given
from symctrl.tasks.design.riccati_stationary import METHODS, answer_lines, show_optimal, usual_method
from symctrl.tasks.design.riccati_weights import riccati_equation, state_weight
from symctrl.tasks.structure.side import OBSERVE
from symctrl.tasks.work import Work


def find(method: str, work: Work, system: System, Q: Any, R: Any, N: Any) -> Results:
    model = plant(work, system, OBSERVE)
    givens.require_constant([Q, R, N], work.time, "transition_matrix")
    noise = state_weight(work, "Q", Q, model.A.rows, None if model.B is None else model.B.T, OBSERVE)
    work.show(filter_step, model)
    optimal = show_optimal(work, model, riccati_equation(work, model, OBSERVE, noise, R, N), OBSERVE, method)
    M = shortened(riccati.update_gain(optimal.letters.equation, optimal.precise)) if model.discrete else None
    if M is not None:
        work.show(update_step, optimal, M)
    work.answer(answer_lines, optimal)
    solution = optimal.solution
    return {"L": optimal.gain, "P": solution.P, "poles": solution.poles, "M": M, "optimal": optimal, "model": model}


TASK = Task(
    name="kalman_filter",
    title="Kalman filter",
    summary="The stationary Kalman filter: its gain, the covariance of its error, and its poles.",
    givens=(
        system_with_letters(),
        weight_given("Q", "the covariance of the process noise: n by n, or with the size of u if it enters through B"),
        weight_given("R", "the covariance of the measurement noise"),
        weight_given("N", "the covariance between the two noises, with a row for each state", required=False),
    ),
    results=(
        Result("L", "the gain; in discrete time that of the predictor"),
        Result("P", "the covariance of the error; in discrete time before the measurement"),
        Result("poles", "the eigenvalues of A - LC"),
        Result("M", "in discrete time the gain of the measurement update; otherwise None"),
    ),
    methods={method: partial(find, method) for method in METHODS},
    choose=lambda system, **_: usual_method(system),
    verify=verify,
    checkpoints=checkpoints,
    endings=(("L",), ("K",), ("M",)),
    example={"A": "[0 1; 0 0]", "C": "[1 0]", "Q": "[0 0; 0 4]", "R": "1"},
)
