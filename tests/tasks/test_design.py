"""State-space design against books, SciPy and python-control."""

import random

import control
import numpy as np
import pytest
import scipy.linalg as la
import sympy as sp

import symctrl as sc
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.premises import Premises
from symctrl.algebra.statespace.tower import Tower

DOUBLE = {"A": "[0 1; 0 0]", "B": "[0; 1]", "C": "[1 0]"}
s, t, k, R, F = sp.symbols("s t k R F")


def floats(value):
    return np.array(sp.Matrix(value).evalf(20).tolist(), dtype=float)


def drawn(seed, order, inputs):
    """Every third has a Jordan block, and every third a mode at -1/2 that no input reaches."""
    rng = random.Random(seed)
    A, B = (sp.Matrix(order, width, lambda i, j: rng.choice([-2, -1, 1, 2, 3])) for width in (order, inputs))
    if seed % 3 == 1:
        A = sp.Matrix.jordan_block(order, 2)
    if seed % 3 == 2:
        A[-1, :], B[-1, :] = -sp.eye(order)[-1, :] / 2, 0 * B[-1, :]
    return A, B


@pytest.mark.parametrize("method", ["ackermann", "canonical", "coefficients"])
@pytest.mark.parametrize("seed", range(6))
def test_gains_give_the_poles(seed, method):
    A, B = drawn(seed, 4, 1 + seed // 3)
    poles = [-0.5, -3, -1 + 2j, -1 - 2j]
    K = floats(sc.place(A=A, B=B, poles=poles, method=method).result)
    assert np.poly(floats(A) - floats(B) @ K) == pytest.approx(np.poly(poles))
    assert floats(sc.observer(A=A.T, C=B.T, poles=poles, method=method).result) == pytest.approx(K.T)
    if seed < 2:
        assert K.ravel() == pytest.approx(np.ravel(control.acker(floats(A), floats(B), poles)))


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize(
    ("seed", "order", "inputs"), [(0, 2, 1), (1, 2, 2), (2, 3, 1), (3, 4, 2), (4, 3, 1), (5, 7, 2)]
)
def test_riccati_solutions_are_scipys(seed, order, inputs, discrete):
    A, B = drawn(seed, order, inputs)
    Q, weight, N = sp.diag(*range(2, order + 2)), sp.eye(inputs) * 3, sp.ones(order, inputs) / 4
    solver = la.solve_discrete_are if discrete else la.solve_continuous_are
    P = solver(*map(floats, (A, B, Q, weight)), s=floats(N))
    regulator = sc.lqr(A=A, B=B, Q=Q, R=weight, N=N, discrete=discrete)
    assert floats(regulator.results["P"]) == pytest.approx(P, rel=1e-7)
    dual = sc.kalman_filter(A=A.T, C=B.T, Q=Q, R=weight, N=N, discrete=discrete)
    assert dual.result == regulator.result.T


def test_discrete_filter_has_the_predictors_gain():
    A, C = np.array([[1, 1], [0, 1]]), np.array([[1, 0]])
    L, P, _ = control.dlqe(A, np.eye(2), C, np.eye(2), 2)
    results = sc.kalman_filter(A=A, C=C, Q="I", R=2, discrete=True).results
    assert floats(results["L"]) == pytest.approx(L)
    assert floats(results["P"]) == pytest.approx(P)
    assert A @ floats(results["M"]) == pytest.approx(L)


def test_closed_forms():
    d = sc.lqr(**DOUBLE, Q="C'C", R="R")
    root, quarter = sp.sqrt(2), R ** sp.Rational(1, 4)
    assert d.results["P"] == sp.Matrix([[root * quarter, quarter**2], [quarter**2, root * quarter**3]])
    assert d.assumptions == (R > 0,)
    assert sc.lqr(G="1/s^3", Q=1, R=1).result == sp.Matrix([[1, 2, 2]])  # Butterworth
    assert sc.kalman_filter(A=1, C=1, Q=1, R=1, discrete=True).results["P"][0] == (1 + sp.sqrt(5)) / 2
    assert sc.lqr(A="[0 1 0; 0 0 1; -1 -3 -1]", B="[0; 0; 1]", Q=0, R=1).result == sp.zeros(1, 3)


def test_digits_are_marked_and_can_be_trusted():
    d = sc.lqr(A="[0 1 0 0; 0 0 -1 0; 0 0 0 1; 0 0 5 0]", B="[0; 1; 0; -2]", Q="diag(2, 0, 0, 0)", R=1)
    assert "20 digits" in d.notes[0]
    assert abs(d.result[0] + sp.sqrt(2)).evalf(30) < 1e-18  # the gain on an integrator is sqrt(q/r)


def test_a_root_that_lies_in_the_tower_is_not_adjoined():
    tower = Tower(Field([]), Premises(Facts()), 1000)
    two, three = tower.sqrt(tower.number(2)), tower.sqrt(tower.number(3))
    assert tower.expr(tower.sqrt(tower.number(5) - tower.number(2) * two * three)) == sp.sqrt(3) - sp.sqrt(2)
    assert len(tower.roots) == 2


def test_finite_horizons():
    P = sc.lqr(A=0, B=1, Q=1, R=1, horizon=2).results["P"][0]
    assert float(P.subs(t, 0.5)) == pytest.approx(np.tanh(1.5))
    K = sc.lqr(A=1, B=1, Q=1, R=1, S=1, horizon=3, discrete=True).result[0]
    assert [K.subs(k, n) for n in range(3)] == [sp.Rational(8, 13), sp.Rational(3, 5), sp.Rational(1, 2)]
    varying = sc.lqr(A=0, B="t", Q=0, R=1, S=1, horizon=1).results["P"][0]
    assert sp.cancel(varying - 3 / (4 - t**3)) == 0
    long = sc.lqr(A="[1 -1; 1 2]", B="[1; -2]", Q="I", R=1, horizon=40).results["P"].subs(t, 0)
    assert floats(long) == pytest.approx(la.solve_continuous_are([[1, -1], [1, 2]], [[1], [-2]], np.eye(2), 1))


def test_tracking_settles_where_the_steady_cost_is_least():
    results = sc.lqr(A=-1, B=1, C=1, Q=3, R=1, r=4).results
    assert results["feedforward"][0] / (1 + results["K"][0]) == 3  # 3 (x - 4)^2 + x^2 is least at x = 3


def test_compensators():
    reduced = sc.compensator(**DOUBLE, poles="-1±j", observer_poles="-5", kind="reduced")
    assert sp.cancel(reduced.result - (12 * s + 10) / (s + 7)) == 0
    loop = sc.compensator(**DOUBLE, poles="-1±j", observer_poles="-4, -4").results["closed_loop"]
    assert sp.cancel(sc.transfer_function(loop).result - 2 / (s**2 + 2 * s + 2)) == 0


def test_integral_action_has_its_gain_last():
    assert sc.place(A=-1, B=1, C=1, poles="-2, -3", integral=True).result == sp.Matrix([[4, 6]])


def test_static_output_feedback():
    assert sc.output_feedback("1/(s (s + 1)(s + 2))").results["stable"] == (F > 0) & (F < 6)
    assert sc.output_feedback(**DOUBLE, poles="-1, -2").results == {"F": None, "charpoly": s**2 + F, "stable": False}
    assert sc.output_feedback("(s + 1)/s^2", poles="-2, -2").result == sp.Matrix([4])


@pytest.mark.parametrize(
    "poles",
    [
        "-1±2j",
        "-1 + 2i, -1 - 2i",
        "[-1+2j -1-2j]",
        "s1,2 = -1 ± j2",
        "s_1 = -1+2j, s_2 = -1-2j",
        "-1+2j and -1-2j",
        "-1 ± j sqrt(4)",
        r"-1 \pm 2j",
        "s^2 + 2s + 5",
        "2s^2 + 4s + 10 = 0",
        "(s + 1 - 2j)(s + 1 + 2j)",
        "λ^2 + 2λ + 5",
        "[1 2 5]",
        ["-1+2j", "-1-2j"],
        np.array([-1 + 2j, -1 - 2j]),
        s**2 + 2 * s + 5,
    ],
    ids=str,
)
def test_poles_as_people_type_them(poles):
    assert sc.place(**DOUBLE, poles=poles).result == sp.Matrix([[5, 2]])


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("place", DOUBLE | {"poles": "-1"}, "gives 1 pole, but the design has 2"),
        ("place", DOUBLE | {"poles": "-1+j, -2"}, "conjugate"),
        ("place", DOUBLE | {"poles": "deadbeat"}, "discrete-time"),
        ("place", DOUBLE | {"poles": "z^2"}, "polynomial in s"),
        ("place", {"A": "[1 0; 0 2]", "B": "[1; 0]", "poles": "-1, -2"}, "not controllable.*s = 2"),
        ("place", {"A": "[1 0; 0 2]", "poles": "-1, -2"}, "B is missing"),
        ("observer", DOUBLE | {"C": "[0 1]", "poles": "-1, -2"}, "not observable"),
        ("observer", DOUBLE | {"poles": "-1, -2", "kind": "current"}, "discrete-time"),
        ("lqr", DOUBLE | {"Q": "I", "R": "0"}, "R must be positive definite"),
        ("lqr", DOUBLE | {"Q": "[1 2; 2 1]", "R": "1"}, "Q must be positive semidefinite"),
        ("lqr", DOUBLE | {"Q": "[0 0; 0 1]", "R": "1"}, "not detectable.*no stabilizing solution"),
        ("lqr", DOUBLE | {"Q": "I", "R": "1", "S": "I"}, "needs a horizon"),
        ("lqr", {"A": "[1 0; 0 2]", "B": "[1; 0]", "Q": "I", "R": "1"}, "not stabilizable"),
        ("lqr", {"A": "t", "B": "1", "Q": "1", "R": "1"}, "time-varying problem needs a horizon"),
        ("lqr", {"G": "1/(s^3 + s + 1)", "Q": "q", "R": "1"}, "no short solution"),
        ("kalman_filter", {"A": "0", "C": "1", "Q": "0", "R": "1"}, "does not excite"),
    ],
)
def test_refusals_name_their_cause(task, given, words):
    with pytest.raises(sc.SymctrlError, match=words):
        sc.solve(task, **given)


def test_the_steps_argue_each_root():
    text = " ".join(sc.lqr(**DOUBLE, Q="[4 0; 0 0]", R=1).text().split())
    assert "p₁₂ = 2 or p₁₂ = -2 The second would give the polynomial of the closed loop the constant term -2" in text
    assert "its diagonal cannot be negative" in text
    assert "det(sI - A + BK) = s² + 2s + 2" in text


def test_a_horizon_may_start_later():
    # 1/P solves a linear equation here: 1/P = t(4 - t)/4.
    results = sc.lqr(A="1/t", B="1", Q="0", R="1", S="1", horizon="[1, 2]", x0="3").results
    assert sp.cancel(results["P"][0] - 4 / sp.sympify("t*(4 - t)")) == 0
    assert results["cost"] == 12


def test_a_weight_that_may_be_zero_needs_no_assumption():
    derivation = sc.lqr(A="[0 1; 0 0]", B="[0; 1]", Q="[1 0; 0 mu]", R="1", assume="mu >= 0")
    assert derivation.result == sp.ImmutableMatrix([[1, sp.sqrt(sp.Symbol("mu") + 2)]])
    assert not derivation.assumptions


def test_no_static_gain_stabilizes_a_hidden_unstable_mode():
    derivation = sc.output_feedback(A="sqrt(2) * [1 0; 0 1]", B="[1; 2]", C="[-5 1; 3 0]", discrete=True)
    assert derivation.results["stable"] is False
    assert derivation.verify()
