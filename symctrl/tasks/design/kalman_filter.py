"""The stationary Kalman filter: the optimal regulator of the dual system."""

from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.matrices import inverse, multiply
from symctrl.algebra.numeric import Point
from symctrl.algebra.statespace.riccati_digits import shortened
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, equal, name, total
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.design.kalman_filter_checks import checkpoints, verify
from symctrl.tasks.design.observer_design import ESTIMATE
from symctrl.tasks.design.plant_model import advanced, now, plant
from symctrl.tasks.design.riccati_checks import update_in_numbers
from symctrl.tasks.design.riccati_formulas import with_digits
from symctrl.tasks.design.riccati_stationary import METHODS, Optimal, answer_lines, show_optimal, usual_method
from symctrl.tasks.design.riccati_weights import equation_of, state_weight, system_with_letters, weight_given
from symctrl.tasks.structure.side import OBSERVE
from symctrl.tasks.work import Work


def find(method: str, work: Work, system: System, Q: Any, R: Any, N: Any) -> Results:
    model = plant(work, system, OBSERVE)
    givens.require_constant([Q, R, N], work.time, "transition_matrix")
    noise = state_weight(work, "Q", Q, model.A.rows, None if model.B is None else model.B.T, OBSERVE)
    work.show(_filter_step, model)
    optimal = show_optimal(work, model, equation_of(work, model, OBSERVE, noise, R, N), OBSERVE, method)
    M = _update_gain(optimal) if model.discrete else None
    if M is not None:
        work.show(_update_step, optimal, M)
    work.answer(answer_lines, optimal)
    solution = optimal.solution
    return {"L": optimal.gain, "P": solution.P, "poles": solution.poles, "M": M, "optimal": optimal, "model": model}


def _filter_step(model: StateSpace) -> Step:
    time, estimate = model.time, now(ESTIMATE, model.time)
    drive, direct = (
        [name(letter) * now("u", time)] * (matrix is not None and any(matrix))
        for letter, matrix in (("B", model.B), ("D", model.D))
    )
    error = total([now("y", time), -(name("C") * estimate), *(-term for term in direct)])
    size = "covariance" if model.discrete else "intensity"
    return step(
        say(
            f"White noise of {size} {{}} drives the state, and white noise of {size} {{}} disturbs the output. "
            "The filter is the observer whose error has the least variance.",
            name("Q"),
            name("R"),
        ),
        chain(advanced(ESTIMATE, time), total([name("A") * estimate, *drive, name("L") * Group(error)])),
    )


def _update_gain(optimal: Optimal) -> sp.ImmutableMatrix:
    """P C^T (R + C P C^T)^-1."""
    radicals = optimal.solution.radicals
    if radicals is None:
        numbers = update_in_numbers(optimal, Point({}, 90)).tolist()
        return shortened(
            sp.ImmutableMatrix([[sp.Float(entry, 40) if entry else 0 for entry in row] for row in numbers])
        )
    _, B, _, R, _ = map(radicals.tower.lift_matrix, optimal.letters.equation.over(radicals.tower.base))
    coupling = multiply(radicals.P, B)
    return radicals.tower.to_matrix(multiply(coupling, inverse(R + multiply(B.transpose(), coupling))))


def _update_step(optimal: Optimal, M: sp.ImmutableMatrix) -> Step:
    letters, P = optimal.letters, name("P", optimal.proved(optimal.solution.P))
    relation = [] if letters.has_cross else [equal(name("L"), name("A") * name("M"))]
    return step(
        say(
            "{} is the gain of the predictor. The estimate that also uses the newest output is corrected with "
            f"{{}}{', where {}' * len(relation)}.",
            name("L"),
            name("M"),
            *relation,
        ),
        with_digits(name("M"), M, P * letters.B * letters.weight(P) ** -1),
    )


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
    endings=(("L",), ("K",)),
    example={"A": "[0 1; 0 0]", "C": "[1 0]", "Q": "[0 0; 0 4]", "R": "1"},
)
