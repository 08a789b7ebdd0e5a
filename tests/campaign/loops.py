"""Generators and oracles for feedback, block diagrams, sensitivity, step measures, errors and root loci."""

import control
import numpy as np
import sympy as sp

from symctrl.algebra.numeric import Point
from tests.campaign import typed
from tests.campaign.floats import PLACE, VALUES, assert_close, found, fraction, gain, given, in_this_case, matrices
from tests.campaign.typed import R, Typed, a, s, z

K = sp.Symbol("K")
_STABLE = {
    s: [
        s + 1,
        s + 2,
        s + 5,
        2 * s + 1,
        s + R(1, 10),
        s + 20,
        s**2 + 2 * s + 5,
        s**2 + s + 1,
        s**2 + 3 * s + 1,
        s**2 + s / 10 + 4,
        s**3 + 4 * s**2 + 5 * s + 3,
        s + sp.sqrt(2),
        s + a,
    ],
    z: [z, 2 * z - 1, z - R(9, 10), 2 * z + 1, z - R(1, 5), z**2 - z + R(1, 2), 4 * z**2 + 1, 5 * z**3 - 2 * z + 1],
}
_OTHERS = {s: [s, s, s - 1, 1 - 2 * s, s**2 + 4, s**2 - s + 2], z: [z - 1, z - 1, z + 1, z - 2, z**2 + 1]}


def plant(rng, stable=0.7, discrete=0.25):
    """Mostly stable factors, as exercises have them."""
    x = z if rng.random() < discrete else s
    below = [rng.choice(_STABLE[x] if rng.random() < stable else _OTHERS[x]) for _ in range(rng.randint(1, 3))]
    above = [rng.choice(_STABLE[x][:8] + _OTHERS[x][2:]) for _ in range(rng.choice([0, 0, 1, 1, 2]))]
    while sp.degree(sp.Mul(*above), x) > sp.degree(sp.Mul(*below), x):
        above.pop()
    factor = rng.choice([1, 1, 2, 10, R(1, 2), R(1, 10), -1])
    top, bottom = (" ".join(f"({typed.written(sp.S(f))})" for f in side) for side in ([factor, *above], below))
    G = Typed(f"{top}/({bottom})", factor * sp.Mul(*above) / sp.Mul(*below))
    G.cancels = sp.gcd(sp.Mul(*above), sp.Mul(*below)).has(x)
    return G


def variable(givens):
    return z if givens["G"].value.has(z) or "z" in givens["G"] else s


def feedback_problem(rng):
    givens = typed.system(rng) | {"sign": rng.choice([-1, -1, 1])}
    x = z if givens.get("discrete") or "z" in givens.get("G", "") else s
    return givens | ({"H": typed.rational(rng, x, 1)} if rng.random() < 0.6 else {})


def feedback_oracle(givens, results):
    G, place = gain(*matrices(givens)), {s: PLACE, z: PLACE}
    H = np.eye(len(G)) * (given(givens["H"], place) if "H" in givens else 1)
    S = np.linalg.inv(np.eye(len(G)) - givens["sign"] * G @ H)
    assert_close(found(results["sensitivity"], place), S)
    assert_close(found(results["G"], place), S @ G)


def diagram_problem(rng):
    count, x = rng.randint(2, 6), rng.choice([s, s, z])
    blocks = [1, 1, -1, -1, 2, R(1, 2), a, typed.b, -typed.c, typed.w, 1 / x, 1 / (x + 1), -2 / (x + 3), x + a]
    signals = sp.symbols(f"R X1:{count} Y")
    sides = [sp.S(rng.choice(blocks)) * before for before in signals[:-1]]
    for _ in range(rng.randint(0, 5)):
        sides[rng.randrange(count)] += rng.choice(blocks) * rng.choice(signals)
    equations = [
        Typed(f"{own} = {typed.written(side)}", own - side) for own, side in zip(signals[1:], sides, strict=True)
    ]
    return {"equations": equations, "input": "R", "output": "Y"}


def diagram_oracle(givens, results):
    place = {s: PLACE, z: PLACE}
    signals = sp.symbols(f"R X1:{len(givens['equations'])} Y")
    M = given(sp.Matrix([one.value for one in givens["equations"]]).jacobian(signals), place)
    assert_close(found(results["G"], place), np.linalg.solve(M[:, 1:], -M[:, 0])[-1])


def sensitivity_problem(rng):
    G = plant(rng).value * rng.choice([a, a**2, 1 / (a + 3), sp.sqrt(a)])
    G = rng.choice([G, G / (1 + G), G / (1 + typed.b * G), G + a])
    return {"G": typed.written(G), "parameter": "a"}


def sensitivity_oracle(givens, results):
    place, step = {s: PLACE, z: PLACE}, R(1, 10**5)
    low, here, high = (given(givens["G"], place | {a: VALUES[a] * (1 + n * step)}) for n in (-1, 0, 1))
    assert_close(found(results["S"], place), (high - low) / (2 * float(step) * here), 1e-6)


def as_control(givens):
    return control.tf(*fraction(givens["G"].value, variable(givens)), variable(givens) == z)


def step_oracle(givens, results):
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


def error_problem(rng):
    givens = {"G": plant(rng)} if rng.random() < 0.8 else typed.system(rng)
    x = typed.k if givens.get("discrete") or "z" in givens.get("G", "") else typed.t
    return givens | {"r": rng.choice(["step", "ramp", "parabola", "step", "ramp", typed.signal(rng, x, 2)])}


def error_oracle(givens, results):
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


def locus_oracle(givens, results):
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


GENERATORS = {
    "feedback": feedback_problem,
    "block_diagram": diagram_problem,
    "sensitivity": sensitivity_problem,
    "step_info": lambda rng: {"G": plant(rng, 0.95)},
    "steady_state_error": error_problem,
    "root_locus": lambda rng: {"G": plant(rng, 0.6)},
}
ORACLES = {
    "feedback": feedback_oracle,
    "block_diagram": diagram_oracle,
    "sensitivity": sensitivity_oracle,
    "step_info": step_oracle,
    "steady_state_error": error_oracle,
    "root_locus": locus_oracle,
}
