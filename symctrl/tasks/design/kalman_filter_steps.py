"""The first and the last step of a Kalman filter: its equation, and the gain of its update."""

import sympy as sp

from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, equal, name, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.riccati_formulas import with_digits
from symctrl.tasks.design.riccati_stationary import Optimal
from symctrl.tasks.design.signal_names import ESTIMATE, advanced, now


def filter_step(model: StateSpace) -> Step:
    time, estimate = model.time, now(ESTIMATE, model.time)
    acting = {letter: name(letter) * now("u", time) for letter, matrix in model.matrices.items() if any(matrix)}
    error = total([now("y", time), -(name("C") * estimate), -acting["D"] if "D" in acting else 0])
    size = "covariance" if model.discrete else "intensity"
    return step(
        say(
            f"White noise of {size} {{}} drives the state, and white noise of {size} {{}} disturbs the output. "
            "The filter is the observer whose error has the least variance.",
            name("Q"),
            name("R"),
        ),
        chain(advanced(ESTIMATE, time), total([name("A") * estimate, acting.get("B", 0), name("L") * Group(error)])),
    )


def update_step(optimal: Optimal, M: sp.ImmutableMatrix) -> Step:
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
