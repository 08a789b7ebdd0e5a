"""Generated problems on sensitivity, steady-state errors and root loci, against python-control and NumPy."""

import control
import numpy as np
import sympy as sp

from symctrl.algebra.numeric import Point
from tests.campaign import typed
from tests.campaign.floats import (
    PLACE,
    VALUES,
    assert_close,
    found,
    given,
    in_this_case,
)
from tests.campaign.plants import as_control, plant, variable
from tests.campaign.typed import R, a, s, z

K = sp.Symbol("K")


def _sensitivity(rng):
    G = plant(rng).value * rng.choice([a, a**2, 1 / (a + 3), sp.sqrt(a)])
    G = rng.choice([G, G / (1 + G), G / (1 + typed.b * G), G + a])
    return {"G": typed.written(G), "parameter": "a"}


def _steady_state_error(rng):
    givens = {"G": plant(rng)} if rng.random() < 0.8 else typed.system(rng)
    x = typed.k if givens.get("discrete") or "z" in givens.get("G", "") else typed.t
    return givens | {"r": rng.choice(["step", "ramp", "parabola", "step", "ramp", typed.signal(rng, x, 2)])}


GENERATORS = {
    "sensitivity": _sensitivity,
    "steady_state_error": _steady_state_error,
    "root_locus": lambda rng: {"G": plant(rng, 0.6)},
}


def sensitivity(givens, results):
    place, step = {s: PLACE, z: PLACE}, R(1, 10**5)
    low, here, high = (given(givens["G"], place | {a: VALUES[a] * (1 + n * step)}) for n in (-1, 0, 1))
    assert_close(found(results["S"], place), (high - low) / (2 * float(step) * here), 1e-6)


def steady_state_error(givens, results):
    if (
        "G" not in givens
        or givens["G"].value.is_Matrix
        or givens["G"].value.has(*VALUES)
        or hasattr(givens["r"], "value")
    ):
        return
    x, order = variable(givens), ["step", "ramp", "parabola"].index(givens["r"])
    poles = control.feedback(as_control(givens)).poles()
    if max(abs(poles) - 1 if x == z else poles.real, default=-1) > -1e-6:
        assert results["error"] is None
    elif results["error"] is not None:  # a factor that cancels may be unstable
        h = R(1, 10**12)
        near = given(1 / (1 + givens["G"].value) / h**order, {x: int(x == z) + h})
        assert (
            abs(near) > 1e6
            if results["error"] == sp.oo
            else abs(found(results["error"]) - near) < 1e-6 * (1 + abs(near))
        )


def root_locus(givens, results):
    x, G = variable(givens), as_control(givens)
    top, bottom = G.num[0][0], G.den[0][0]

    def poles(value):
        return np.roots(np.polyadd(bottom, value * top))

    for place in found(results["breakaway"]):
        value = -np.polyval(bottom, place) / np.polyval(top, place)
        assert value > 0 and sorted(abs(poles(value) - place))[1] < 1e-3 * (1 + abs(place))
    for value, frequency in map(found, in_this_case(results["crossings"])):
        assert min(abs(poles(value) - (np.exp(1j * frequency) if x == z else 1j * frequency))) < 1e-4 * (1 + frequency)
    for value in (R(13, 1000), R(37, 100), R(23, 10), R(171, 10), R(911)):
        margin = max(abs(poles(float(value))) - 1 if x == z else poles(float(value)).real)
        says = Point(VALUES | {K: value})(sp.S(results["stable"]))
        assert says == (margin < -1e-9) or (not says and givens["G"].cancels)


ORACLES = {task: globals()[task] for task in GENERATORS}
