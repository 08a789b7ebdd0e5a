"""Optimal regulators and filters, against books, SciPy and python-control."""

import control
import numpy as np
import pytest
import scipy.linalg as la
import sympy as sp

import symctrl
from tests.problems.design import DOUBLE
from tests.tasks.helpers import assert_refused, checked, float_array, random_pair, reads_back

t, k, R = sp.symbols("t k R")
LQR = "lqr", DOUBLE | {"Q": "[1 0; 0 0]", "R": "1"}
SCALAR = "lqr", {"A": "1", "B": "1", "Q": "6", "R": "2"}
FILTER = "kalman_filter", {"A": "2", "C": "1", "Q": "0", "R": "1", "discrete": True}
STEPS = "lqr", {"A": "1", "B": "1", "Q": "1", "R": "1", "horizon": 2, "discrete": True}
TIMED = {"A": "0", "B": "1", "Q": "1", "R": "1", "horizon": 2}
TRACKER = "kalman_filter", {"A": "[1 1; 0 1]", "C": "[1 0]", "Q": "[0 0; 0 1]", "R": "1", "discrete": True}


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize(
    ("seed", "order", "inputs"), [(0, 2, 1), (1, 2, 2), (2, 3, 1), (3, 4, 2), (4, 3, 1), (5, 7, 2)]
)
def test_riccati_solutions_are_scipys(seed, order, inputs, discrete):
    A, B = random_pair(seed, order, inputs)
    Q, weight, N = sp.diag(*range(2, order + 2)), sp.eye(inputs) * 3, sp.ones(order, inputs) / 4
    solver = la.solve_discrete_are if discrete else la.solve_continuous_are
    P = solver(*map(float_array, (A, B, Q, weight)), s=float_array(N))
    regulator = symctrl.lqr(A=A, B=B, Q=Q, R=weight, N=N, discrete=discrete)
    assert float_array(regulator.results["P"]) == pytest.approx(P, rel=1e-7)
    dual = symctrl.kalman_filter(A=A.T, C=B.T, Q=Q, R=weight, N=N, discrete=discrete)
    assert dual.result == regulator.result.T


def test_discrete_filter_has_the_predictors_gain():
    A, C = np.array([[1, 1], [0, 1]]), np.array([[1, 0]])
    L, P, _ = control.dlqe(A, np.eye(2), C, np.eye(2), 2)
    results = symctrl.kalman_filter(A=A, C=C, Q="I", R=2, discrete=True).results
    assert float_array(results["L"]) == pytest.approx(L)
    assert float_array(results["P"]) == pytest.approx(P)
    assert A @ float_array(results["M"]) == pytest.approx(L)


def test_gains_have_the_closed_forms_of_the_books():
    d = symctrl.lqr(**DOUBLE, Q="C'C", R="R")
    root, quarter = sp.sqrt(2), R ** sp.Rational(1, 4)
    assert d.results["P"] == sp.Matrix([[root * quarter, quarter**2], [quarter**2, root * quarter**3]])
    assert d.assumptions == (R > 0,)
    assert symctrl.lqr(G="1/s^3", Q=1, R=1).result == sp.Matrix([[1, 2, 2]])  # Butterworth
    assert symctrl.kalman_filter(A=1, C=1, Q=1, R=1, discrete=True).results["P"][0] == (1 + sp.sqrt(5)) / 2
    assert symctrl.lqr(A="[0 1 0; 0 0 1; -1 -3 -1]", B="[0; 0; 1]", Q=0, R=1).result == sp.zeros(1, 3)


def test_digits_are_marked_and_can_be_trusted():
    d = symctrl.lqr(A="[0 1 0 0; 0 0 -1 0; 0 0 0 1; 0 0 5 0]", B="[0; 1; 0; -2]", Q="diag(2, 0, 0, 0)", R=1)
    assert "20 digits" in d.notes[0]
    assert abs(d.result[0] + sp.sqrt(2)).evalf(30) < 1e-18  # the gain on an integrator is sqrt(q/r)


def test_a_finite_horizon_gives_a_varying_gain():
    P = symctrl.lqr(A=0, B=1, Q=1, R=1, horizon=2).results["P"][0]
    assert float(P.subs(t, 0.5)) == pytest.approx(np.tanh(1.5))
    K = symctrl.lqr(A=1, B=1, Q=1, R=1, S=1, horizon=3, discrete=True).result[0]
    assert [K.subs(k, n) for n in range(3)] == [sp.Rational(8, 13), sp.Rational(3, 5), sp.Rational(1, 2)]
    varying = symctrl.lqr(A=0, B="t", Q=0, R=1, S=1, horizon=1).results["P"][0]
    assert sp.cancel(varying - 3 / (4 - t**3)) == 0
    long = symctrl.lqr(A="[1 -1; 1 2]", B="[1; -2]", Q="I", R=1, horizon=40).results["P"].subs(t, 0)
    assert float_array(long) == pytest.approx(la.solve_continuous_are([[1, -1], [1, 2]], [[1], [-2]], np.eye(2), 1))


def test_tracking_settles_where_the_steady_cost_is_least():
    results = symctrl.lqr(A=-1, B=1, C=1, Q=3, R=1, r=4).results
    assert results["feedforward"][0] / (1 + results["K"][0]) == 3  # 3 (x - 4)^2 + x^2 is least at x = 3


def test_the_steps_argue_each_root():
    text = " ".join(symctrl.lqr(**DOUBLE, Q="[4 0; 0 0]", R=1).text().split())
    assert "p₁₂ = 2 or p₁₂ = -2 The second would give the polynomial of the closed loop the constant term -2" in text
    assert "its diagonal cannot be negative" in text
    assert "det(sI - A + BK) = s² + 2s + 2" in text


def test_a_horizon_may_start_later():
    # 1/P solves a linear equation here: 1/P = t(4 - t)/4.
    results = symctrl.lqr(A="1/t", B="1", Q="0", R="1", S="1", horizon="[1, 2]", x0="3").results
    assert sp.cancel(results["P"][0] - 4 / sp.sympify("t*(4 - t)")) == 0
    assert results["cost"] == 12


def test_a_weight_that_may_be_zero_needs_no_assumption():
    derivation = symctrl.lqr(A="[0 1; 0 0]", B="[0; 1]", Q="[1 0; 0 mu]", R="1", assume="mu >= 0")
    assert derivation.result == sp.ImmutableMatrix([[1, sp.sqrt(sp.Symbol("mu") + 2)]])
    assert not derivation.assumptions


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("lqr", DOUBLE | {"Q": "I", "R": "0"}, "R must be positive definite"),
        ("lqr", DOUBLE | {"Q": "[1 2; 2 1]", "R": "1"}, "Q must be positive semidefinite"),
        ("lqr", DOUBLE | {"Q": "[0 0; 0 1]", "R": "1"}, "not detectable.*no stabilizing solution"),
        ("lqr", DOUBLE | {"Q": "I", "R": "1", "S": "I"}, "needs a horizon"),
        ("lqr", {"A": "[1 0; 0 2]", "B": "[1; 0]", "Q": "I", "R": "1"}, "not stabilizable"),
        ("lqr", {"A": "t", "B": "1", "Q": "1", "R": "1"}, "time-varying problem needs a horizon"),
        ("lqr", {"G": "1/(s^3 + s + 1)", "Q": "q", "R": "1"}, "no short solution"),
        ("kalman_filter", {"A": "0", "C": "1", "Q": "0", "R": "1"}, "does not excite"),
        # The stabilizing solution is -8 - 2 sqrt(10), so R + B'PB < 0, and its gain makes the cost greatest.
        ("lqr", {"A": "2", "B": "1", "Q": "1", "R": "1", "N": "5", "discrete": True}, "no gain is the best"),
        ("lqr", STEPS[1] | {"R": "0", "N": "2", "S": "1"}, "must be positive semidefinite"),
        ("lqr", STEPS[1] | {"Q": "1 - 3k"}, "Q must be positive semidefinite, and at k = 1"),
        ("lqr", {"A": "0", "B": "1", "Q": "0", "R": "1 - t", "S": "1", "horizon": 3}, "R must be positive definite"),
        ("lqr", {"A": "0", "B": "1", "Q": "0", "R": "t", "S": "1", "horizon": "[-2, -1]"}, "at t = -2"),
        ("lqr", {"A": "1/(t - 1)", "B": "1", "Q": "0", "R": "1", "S": "1", "horizon": 2}, "singular at t = 1"),
        ("lqr", TIMED | {"R": "2 - t"}, "singular at t = 2"),
        ("lqr", TIMED | {"A": "1/t", "Q": "0", "S": "1", "x0": "1"}, "no value at the start"),
        ("lqr", TIMED | {"B": "u(t - 1)"}, "switches at t = 1"),
        ("lqr", TIMED | {"C": "1", "D": "1", "S": "1", "output": True}, "S cannot weight it"),
        ("lqr", STEPS[1] | {"r": "1/(k - 2)", "S": "1"}, "r divides by zero"),
        ("lqr", SCALAR[1] | {"N": "2j"}, "N must be real"),
        ("lqr", SCALAR[1] | {"x0": "2j"}, "x0 must be real"),
        ("lqr", {"A": "1/2", "B": "1", "Q": "0", "R": "0", "discrete": True}, "not unique"),
        # A correlation is at most 1, and a noise that is zero has none.
        ("kalman_filter", {"A": "-2", "C": "1", "Q": "1", "R": "1", "N": "2"}, "No two noises"),
        ("kalman_filter", FILTER[1] | {"Q": "1", "R": "0", "N": "1/10"}, "No two noises"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (LQR, ["1 - p12^2 = 0", "p12 = ±1", "p12 = 1", "p22 = √2, p11 = √2", "K = R^-1 B^T P = [1 1.414]"]),
        (LQR, ["P = [a b; b c]", "b = 1", "c = √2", "a = bc = √2", "K = [b c] = [1 √2]"]),
        (SCALAR, ["2p - p^2/2 + 6 = 0", "p = 6 or p = -2", "p > 0, so p = 6", "K = 3"]),
        (FILTER, ["P = 3", "K = 3/4", "L = 3/2"]),
        (LQR, ["u* = -x1 - 1.414 x2"]),
        (SCALAR, ["u(t) = -3x(t)"]),
        (SCALAR, ["H = [1 -1/2; -6 -1]", "K = 3"]),
        (STEPS, ["S[2] = 0", "S[1] = 1", "L[1] = 0", "L[0] = 1/2", "S[0] = 3/2"]),
        (FILTER, ["P- = 3", "K = 3/4", "P+ = 3/4"]),
    ],
)
def test_right_work_is_right(problem, work):
    verdict = symctrl.check(problem[0], work=work, **problem[1])
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work", "words"),
    [
        (LQR, ["p12 = -1", "K = [-1 1.414]"], "not the stabilizing one"),
        (SCALAR, ["P = -2", "K = -1"], "not the stabilizing one"),
        (SCALAR, ["K = 6"], "R^-1 is missing"),
        (FILTER, ["L = 3/5"], "should be 3/2"),
        (LQR, ["u = -x1 + 1.414 x2"], "entry (1,2)"),
    ],
)
def test_a_slip_is_named_once(problem, work, words):
    verdict = symctrl.check(problem[0], work=work, **problem[1])
    assert [line.status for line in verdict.lines] == ["wrong", "follows"][: len(work)], str(verdict)
    assert words in verdict.lines[0].message


@pytest.mark.parametrize(
    ("problem", "work", "correct", "words"),
    [
        (FILTER, "L = 3/4", True, "gain of the measurement update"),
        (
            FILTER,
            "M = 3 | P = M - M C^T (C M C^T + R)^-1 C M = 3/4 | L = P C^T R^-1 = 3/4",
            True,
            "after the measurement",
        ),
        (FILTER, "P = 3 | M = 3/4 | L = 3/4", None, "gain of the measurement update"),
        (TRACKER, "P = [0.769 0.481; 0.481 1.60] | L = [0.769; 0.481]", True, "after the measurement"),
        (LQR, "K = [√2 1; 1 √2] | L = R^-1 B^T K = [1 √2]", True, "solution of the Riccati equation"),
        (LQR, "K = [√2, 1; 1, √2] | u = -x1 - √2 x2", None, "solution of the Riccati equation"),
        (TRACKER, "l1 = 0.769", None, "gain of the measurement update"),
        (("lqr", SCALAR[1] | {"x0": "1"}), "K = 3 | J = 3", None, "factor 1/2"),
        (("lqr", {"G": "1/(s^2 + 3s + 2)", "Q": "1", "R": "1"}), "K = [0.0777 0.236]", None, "reverse order"),
    ],
)
def test_the_convention_of_another_book_is_named_and_not_called_wrong(problem, work, correct, words):
    verdict = checked(problem, work)
    assert verdict.correct is correct, str(verdict)
    assert any(words in line.message for line in verdict.lines), str(verdict)


def test_the_update_gain_in_numbers():
    A, C = np.array([[1, 1, 0], [0, 1, 1], [0, 0, 0.5]]), np.array([[1.0, 0, 0]])
    P = la.solve_discrete_are(A.T, C.T, np.eye(3), np.eye(1))
    M = symctrl.kalman_filter(A=A, C=C, Q="I", R=1, discrete=True).results["M"]
    assert M.has(sp.Float)
    np.testing.assert_allclose(float_array(M), P @ C.T / (1 + P[0, 0]))


@pytest.mark.parametrize(
    "given",
    [
        {"A": "[0 1; -1 3/2]", "B": "[1; 2]", "Q": "[1 0; 0 1/4]", "R": "1/10", "horizon": 1},
        {"A": "[-a -a; a 0]", "B": "[3; 3]", "Q": "[41/10 0; 0 1]", "R": "5", "horizon": 3, "S": "I", "discrete": True},
    ],
)
def test_a_finite_horizon_that_is_printed_entry_by_entry_reads_back(given):
    assert reads_back("lqr", **given) is True


def test_the_hamiltonian_function_is_not_taken_for_the_matrix():
    assert checked(LQR, "H = x1^2 + u^2 + λ1 x2 + λ2 u | K = [1 √2]").first_error is None


def test_only_what_is_needed_is_taken_for_granted():
    T, a, b, q, r = sp.symbols("T a b q r")
    assert set(symctrl.lqr(**DOUBLE, Q="0", R="1", S="I", horizon="T").assumptions) == {T > 0}
    scalar = symctrl.lqr(A="a", B="b", Q="q", R="r", discrete=True)
    assert set(scalar.assumptions) == {q > 0, r > 0, sp.Ne(a, 0), sp.Ne(b, 0)}


@pytest.mark.parametrize("value", [-2, 3])
def test_the_root_of_a_squared_parameter_keeps_its_sign(value):
    """The poles multiply to sqrt(162 a^2), and sqrt(2) is not among the problem's numbers."""
    L = symctrl.kalman_filter(A="[0, -2a; 0, a]", C="[3, -1]", Q="[2 0; 0 4]", R="1").result
    theirs = control.lqe([[0, -2 * value], [0, value]], np.eye(2), [[3, -1]], np.diag([2, 4]), 1)[0]
    np.testing.assert_allclose(np.array(L.subs("a", value).evalf(), dtype=float), theirs)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (LQR, "K = [k11 k12; k12 k22] | k12 = 1 | k22 = √2 | k11 = √2 | K = [√2 1; 1 √2] | u = -x1 - √2 x2"),
        (SCALAR, "K = 6 | u = -3x"),
        (SCALAR, "K = 6 | L = 3"),
        (("lqr", {"A": "0", "B": "1", "Q": "1", "R": "4"}), "K = 2 | u = -x/2"),
        (("lqr", {"A": "[0 0; 0 0]", "B": "[1 0; 0 2]", "Q": "I", "R": "I"}), "K = [1 0; 0 1/2]"),
        (("lqr", STEPS[1] | {"S": "1"}), "K[2] = 1 | K[1] = 3/2 | K[0] = 8/5"),
        (("lqr", {"A": "0", "B": "1", "Q": "1", "R": "4", "horizon": 1}), "K(t) = 2 tanh((1 - t)/2)"),
    ],
)
def test_a_solution_that_is_called_K_is_not_wrong(problem, work):
    verdict = checked(problem, work)
    assert verdict.first_error is None, str(verdict)
    assert any("some books call K" in line.message for line in verdict.lines), str(verdict)


@pytest.mark.parametrize("work", ["P = 6 | K = 6", "K = 6 | u = -5x"])
def test_a_wrong_gain_is_not_excused_by_the_letter(work):
    assert checked(SCALAR, work).first_error == 2


def test_a_cross_weight_may_be_indefinite_where_the_cost_has_a_minimum():
    P = symctrl.lqr(A="1/2", B=1, Q=0, R=1, N="1/10", discrete=True).results["P"]
    assert float_array(P) == pytest.approx(la.solve_discrete_are(0.5, 1, 0, 1, s=0.1))


def test_a_reference_may_switch_within_the_horizon():
    """By hand: P = tanh(2 - t), and cosh(2 - t) v is the integral of cosh(2 - t) r from t to 2."""
    d = symctrl.lqr(**TIMED, r="u(t - 1)")
    for when in (0.5, 1.5):
        expected = np.sinh(2 - max(when, 1)) / np.cosh(2 - when)
        assert float(d.results["feedforward"][0].subs(t, when)) == pytest.approx(expected)
    assert d.verify()


def test_a_horizon_in_letters_is_taken_to_end_before_a_pole():
    d = symctrl.lqr(A="1/(t - 1)", B=1, Q=0, R=1, S=1, horizon="T")
    assert all(condition.subs("T", sp.S.Half) for condition in d.assumptions)
    assert not all(condition.subs("T", 2) for condition in d.assumptions)


def test_a_pole_beyond_the_horizon_gets_no_note():
    """By hand: 1/P has the derivative -1/R, and is 1 at the end."""
    d = symctrl.lqr(A=0, B=1, Q=0, R="3 - t", S=1, horizon=2)
    assert float(d.results["P"][0].subs(t, 0)) == pytest.approx(1 / (1 + np.log(3)))
    assert not d.notes
