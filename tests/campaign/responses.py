"""Generated problems on the responses of constant systems, against SciPy and python-control."""

import control
import numpy as np
import scipy.linalg as la
import scipy.signal
import sympy as sp

from tests.campaign import typed
from tests.campaign.floats import (
    LATER,
    assert_close,
    found,
    given,
    is_discrete,
    matrices,
    samples,
    simulated,
)
from tests.campaign.plants import as_control, plant
from tests.campaign.typed import Typed, k, t


def _response(rng):
    givens = typed.system(rng, largest=rng.choice([2, 2, 3]))
    variable = k if is_discrete(givens) else t
    named = [Typed("step", sp.S.One), Typed("ramp", variable)]
    givens["u"] = rng.choice([*named, typed.signal(rng, variable, 2), typed.signal(rng, variable, 2, 1)])
    return givens | ({"x0": typed.matrix(rng, givens["A"].value.rows, 1)} if "A" in givens else {})


def _exponential(rng):
    """The series refuses nearly every other matrix."""
    if rng.random() < 1 / 6:
        return {"A": typed.square(rng, one_eigenvalue=True), "method": "series"}
    return {"A": typed.square(rng)}


GENERATORS = {
    "expm": _exponential,
    "matrix_power": lambda rng: {"A": typed.square(rng)} | rng.choice([{}, {}, {}, {"n": rng.randint(-3, 12)}]),
    "response": _response,
    "weighting": typed.system,
    "step_info": lambda rng: {"G": plant(rng, 0.95)},
}


def expm(givens, results):
    assert_close(found(results["Phi"], {t: LATER}), la.expm(given(givens["A"]) * float(LATER)))


def matrix_power(givens, results):
    for n in [givens["n"]] if "n" in givens else range(6):
        assert_close(found(results["Phi"], {k: n}), np.linalg.matrix_power(given(givens["A"]), n))


def response(givens, results):
    A, B, C, D = matrices(givens)
    x0 = given(givens["x0"]).ravel() if "x0" in givens else np.zeros(len(A))
    if is_discrete(givens):
        inputs = np.outer(samples(givens["u"], 7), np.ones(B.shape[1]))
        theirs = scipy.signal.dlsim((A, B, C, D, 1), inputs, x0=x0)[1]
        assert_close([found(results["y"], {k: n}) for n in range(7)], theirs)
    else:
        assert_close(found(results["y"], {t: LATER}), simulated(A, B, C, D, givens["u"], x0, float(LATER))[0], 1e-6)


def weighting(givens, results):
    A, B, C, D = matrices(givens)
    if is_discrete(givens):
        theirs = [D, *(C @ np.linalg.matrix_power(A, n) @ B for n in range(5))]
        assert_close([found(results["h"], {k: n}) for n in range(6)], theirs)
    else:
        assert_close(found(results["h"], {t: LATER}), C @ la.expm(A * float(LATER)) @ B)


def step_info(givens, results):
    """Against a fine simulation, whose grid limits the agreement."""
    G = as_control(givens)
    growth = np.log(abs(G.poles()) + 1e-9) if G.isdtime(True) else G.poles().real
    final = found(results["final_value"])
    assert (final is None) == (max(growth, default=-1) > -1e-6)
    if not final or found(results["settling_time"]) is None or not len(growth):
        return
    end = 2 * found(results["settling_time"]) - 12 / max(growth) + 5 * G.isdtime(True)
    times = np.arange(int(end)) if G.isdtime(True) else np.linspace(0, end, 20001)
    y, grid = control.step_response(G, times).outputs / G.dcgain(), 1e-9 if G.isdtime(True) else 2 * times[1]
    assert_close(final, G.dcgain())
    assert abs(found(results["overshoot"]) - 100 * max(y.max() - 1, 0)) < 0.02 + 20 * np.abs(np.diff(y, 2)).max()
    assert abs(found(results["rise_time"]) - times[np.argmax(y > 0.9 - 1e-9)] + times[np.argmax(y > 0.1 - 1e-9)]) < grid
    outside = np.flatnonzero(abs(y - 1) > 0.02 + 1e-9)
    assert abs(found(results["settling_time"]) - (times[outside[-1] + 1] if len(outside) else 0)) < grid


ORACLES = {task: globals()[task] for task in GENERATORS}
