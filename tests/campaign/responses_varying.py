"""Random time-varying systems, judged by SciPy's integration and by multiplying the samples out."""

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

from symctrl.algebra.numeric import Point
from symctrl.tasks import catalog
from symctrl.tasks.problem import read_problem

t, k = sp.symbols("t k")
FUNCTIONS = ["1", "-1", "2", "-0.5", "t", "-2t", "t^2", "e^(-t)", "e^(2t)", "cos(t)", "sin(2t)", "1/(t + 1)"]
FUNCTIONS += ["-2/(t + 2)", "t e^(-t)", "a", "a t", "sqrt(2)", "u(t - 1)", "t/(t^2 + 1)", "cos(t)^2"]
SEQUENCES = ["1", "-1", "1/2", "2", "0", "k", "k + 1", "(-1)^k", "2^k", "(k + 1)/(k + 2)", "a", "cos(pi k/2)", "k - 1"]
WAVES = ["0", "1", "-1", "-1/2", "cos(t)", "sin(t)", "-1 + cos(t)", "sin(2t)", "cos(t)^2", "a"]


def _matrix(rows):
    return "[" + "; ".join(", ".join(f"({entry})" for entry in row) for row in rows) + "]"


def _numbers(rng, rows, columns):
    return _matrix([[rng.choice([0, 1, 1, -1, 2, -2]) for _ in range(columns)] for _ in range(rows)])


def _structured(rng, entries, order, continuous):
    def pick():
        return rng.choice(entries)

    kind = rng.choice(["triangular", "triangular", "multiple", "switched", *["euler", "rotating"] * continuous])
    if kind == "multiple":
        return f"({pick()})*{_numbers(rng, order, order)}" + f" + ({pick()})*eye({order})" * continuous
    if kind == "switched":
        x = "t" if continuous else "k"
        return f"{_numbers(rng, order, order)} for {x} < 2; {_numbers(rng, order, order)} otherwise"
    if kind == "euler" and order == 2:
        return f"[0, 1; {rng.randint(-3, 3)}/(t + 1)^2, {rng.randint(-3, 3)}/(t + 1)]"
    if kind == "rotating" and order == 2:
        return f"[cos(t), -sin(t); sin(t), cos(t)]*{_numbers(rng, 2, 2)}*[cos(t), sin(t); -sin(t), cos(t)]"
    side = rng.choice([1, -1])
    return _matrix([[pick() if side * (i - j) >= 0 else 0 for j in range(order)] for i in range(order)])


def _free(rng):
    order, continuous = rng.choice([1, 2, 2, 2, 2, 3]), rng.random() < 0.7
    A = _structured(rng, FUNCTIONS if continuous else SEQUENCES, order, continuous)
    return order, {"A": A, "discrete": not continuous}


def _model(rng):
    order, given = _free(rng)
    x = "k" if given["discrete"] else "t"
    B = _matrix([[rng.choice(["0", "1", "1", x])] for _ in range(order - 1)] + [[rng.choice(["1", x, f"2^{x}"])]])
    return order, given | {"B": B, "C": _matrix([[f"1 + {x}", *"1" * (order - 1)]]), "D": rng.choice(["0", "0", "1"])}


def transition_matrix(rng):
    return _free(rng)[1] | {"t0": rng.choice(["0", "0", "1", "t0"])}


def response(rng):
    order, given = _model(rng)
    inputs = ["(1/2)^k", "u[k - 2]"] if given["discrete"] else ["e^(-t)", "u(t - 1)", "delta(t - 1)"]
    u = rng.choice(["step", "impulse", "ramp", *inputs])
    return given | {"u": u, "x0": _numbers(rng, order, 1), "t0": rng.choice(["0", "0", "1"])}


def floquet(rng):
    if rng.random() < 0.2:
        return {
            "A": _matrix([[rng.choice(["0", "1/2", "-1", "(-1)^k"]) for _ in "12"] for _ in "12"]),
            "period": "2",
            "discrete": True,
        }
    A = _structured(rng, WAVES, rng.choice([1, 2, 2, 3]), True)
    return {"A": f"[0, 1; -1 - {rng.randint(1, 9)}/4 cos(t), -1/5]" if "t + 1" in A else A, "period": "2 pi"}


def _floats(matrix, values):
    return np.array(Point(values, 30)(matrix).tolist(), dtype=complex)


def _propagated(model, start, end):
    n = model.A.rows
    if model.discrete:
        Phi = np.eye(n)
        for index in range(start, end):
            Phi = _floats(model.A, {k: index}) @ Phi
        return Phi

    def rate(time, flat):
        return (_floats(model.A, {t: time}).real @ flat.reshape(n, n)).ravel()

    solution = solve_ivp(rate, (start, end), np.eye(n).ravel(), method="DOP853", rtol=1e-9, atol=1e-12)
    return solution.y[:, -1].reshape(n, n)


def _close(ours, theirs):
    assert np.abs(ours - theirs).max() <= 1e-5 * (1 + np.abs(theirs).max())


def _model_of(given):
    """The system as it was read, unless it has parameters."""
    options = {"discrete": given.get("discrete", False), "method": "peano_baker"}
    model = read_problem(catalog.load("transition_matrix"), (given["A"],), options).givens["system"]
    return None if model.A.free_symbols - {t, k} else model


def judge_transition(given, results):
    is_series = given.get("method") == "peano_baker"
    if given["t0"].isdigit() and not is_series and (model := _model_of(given)):
        start, end = int(given["t0"]), 5 if model.discrete else 2.25
        _close(_floats(results["Phi"], {model.time.variable: end}), _propagated(model, start, end))


def judge_floquet(given, results):
    if model := _model_of(given):
        M = _propagated(model, 0, 2 if model.discrete else 2 * np.pi)
        _close(_floats(results["monodromy"], {}), M)
        radius = np.abs(np.linalg.eigvals(M)).max()
        assert abs(radius - 1) < 1e-2 or results["stable"] == (radius < 1)


GENERATORS = {
    "transition_matrix": transition_matrix,
    "floquet": floquet,
    "response": response,
    "weighting": lambda rng: _model(rng)[1],
}
ORACLES = {"transition_matrix": judge_transition, "floquet": judge_floquet}
