"""Periodic systems."""

import pytest
import sympy as sp
from scipy.special import mathieu_a

import symctrl
from symctrl.algebra.numeric import agree_at
from symctrl.algebra.symbols import t
from tests.problems.responses import MARKUS_YAMABE
from tests.tasks.helpers import assert_refused

GROWING = ("floquet", {"A": MARKUS_YAMABE, "period": "2 pi"})
NEUTRAL = ("floquet", {"A": "cos(t)"})
DECAYING = ("floquet", {"A": "-1 + cos(t)"})


def test_frozen_eigenvalues_do_not_decide_stability():
    results = symctrl.floquet(MARKUS_YAMABE, period="2 pi").results
    assert results["multipliers"] == (sp.exp(sp.pi), sp.exp(-2 * sp.pi))
    assert (results["R"], results["stable"]) == (sp.diag(sp.S.Half, -1), False)


def test_stability_with_a_parameter_is_a_condition():
    assert symctrl.floquet("a + cos(t)^2").results["stable"] == (sp.Symbol("a") < -sp.S.Half)


def test_mathieu_equation_has_a_periodic_solution_at_its_characteristic_value():
    results = symctrl.floquet(equation=f"y'' + ({float(mathieu_a(1, 1))!r} - 2 cos(2t)) y = 0").results
    assert float(results["monodromy"].trace()) == pytest.approx(-2, abs=1e-10)
    assert results["P"] is None


def test_square_wave_is_taken_piece_by_piece():
    wave = symctrl.floquet("[0 1; -2 - sign(sin(pi t)), 0]", period=2).results["monodromy"]
    cases = symctrl.floquet("[0 1; -3 0] for t < 1; [0 1; -1 0] otherwise", period=2).results["monodromy"]
    assert agree_at(wave, cases, {})


def test_a_sign_also_changes_at_a_pole():
    # The quotient is negative for pi/2 < t < 7 pi/6 and 3 pi/2 < t < 11 pi/6, which is half the period.
    assert symctrl.floquet("sign(cos(t)/(sin(t) + 1/2))").results["multipliers"] == (1,)


@pytest.mark.parametrize(("speed", "value"), [("w", -2), ("w + 1", 1)])
def test_the_period_of_a_wave_with_a_parameter(speed, value):
    results = symctrl.floquet(f"-1 + cos(({speed}) t)", assume="w < 0" if value < 0 else "w > 0").results
    assert results["multipliers"][0].subs("w", value) == sp.exp(-sp.pi)


def test_triangular_system_has_exact_multipliers_without_a_formula_for_phi():
    results, a = symctrl.floquet("[a + cos(t), 1; 0, -1]").results, sp.Symbol("a")
    assert set(results["multipliers"]) == {sp.exp(2 * sp.pi * a), sp.exp(-2 * sp.pi)}
    assert results["stable"] == (a < 0)


def test_a_discrete_system_has_floquet_factors():
    results = symctrl.floquet("[1, 2 + (-1)^k; 0, 1]").results
    assert results["R"] == sp.Matrix([[1, 2], [0, 1]])
    assert results["P"].subs("k", 1) == sp.Matrix([[1, 1], [0, 1]])


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("floquet", {"A": "cos(t)", "period": "pi"}, "no period"),
        ("floquet", {"A": "t"}, "period is missing"),
        ("floquet", {"A": "tan(t)", "period": "pi"}, "singular"),
        ("floquet", {"A": "1/(t - 1) for t < 2; -1 otherwise", "period": 3}, "singular at t = 1"),
        ("floquet", {"A": "sign(sin(t)) + sign(sin(t)^2 - 1/3)"}, "switch at given times"),
        ("floquet", {"A": "[0 1; a + cos(t), 0]"}, "With a value for a"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (GROWING, ["M = [e^pi 0; 0 e^(-2pi)]", "mu1 = 23.14, mu2 = 0.00187", "So the system is unstable."]),
        (GROWING, ["R = [1/2 0; 0 -1]", "P(t) = [cos t, sin t; -sin t, cos t]"]),
        (NEUTRAL, ["mu = 1", "The system is not asymptotically stable."]),
        (NEUTRAL, ["It is marginally stable."]),
        (DECAYING, ["Phi(t,0) = e^(sin t - t)", "Phi(2pi,0) = e^(-2pi)", "The system is asymptotically stable."]),
        (DECAYING, ["The Floquet exponent is mu = -1", "C = Phi(2pi,0) = e^(-2pi)", "rho = e^(-2pi)"]),
    ],
)
def test_right_work_is_right(problem, work):
    verdict = symctrl.check(problem[0], work=work, **problem[1])
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(("problem", "work"), [(GROWING, ["lambda = -1/4 ± j sqrt(7)/4", "R = [1/2 + j, 0; 0, -1]"])])
def test_other_right_work_is_never_wrong(problem, work):
    verdict = symctrl.check(problem[0], work=work, **problem[1])
    assert verdict.first_error is None, str(verdict)


@pytest.mark.parametrize(
    ("problem", "answer", "words"),
    [
        (DECAYING, "The Floquet exponent is mu = 1", "no multiplier"),
        (GROWING, "mu = 1/2, -1", "exponents"),
        (GROWING, "The system is asymptotically stable.", ""),
        (GROWING, "marginally stable", ""),
        (NEUTRAL, "unstable", ""),
    ],
)
def test_typical_mistake_is_named(problem, answer, words):
    verdict = symctrl.check(problem[0], answer=answer, **problem[1])
    assert verdict.correct is False, str(verdict)
    assert words in " ".join(line.message for line in verdict.lines)


def test_the_periodic_factor_keeps_its_digits_when_the_multipliers_spread():
    derivation = symctrl.floquet("sin(t) eye(3) - [1 1 1; -2 1 -1; 2 -2 1]", period="2 pi")
    assert derivation.verify()
    after_a_period = derivation.results["P"].subs(t, 2 * sp.pi).evalf(30)
    assert (after_a_period - sp.eye(3)).norm() < 1e-12


def test_a_monodromy_matrix_in_the_roots_of_a_cubic_may_be_the_identity():
    derivation = symctrl.floquet("cos(t) [1 -2 2; -2 2 -2; 1 0 -1]")  # the integral of A over a period is 0
    assert (derivation.results["monodromy"], derivation.results["stable"]) == (sp.eye(3), False)
    assert derivation.verify()


@pytest.mark.parametrize("corner", [1, 2, 3, 4])
def test_exact_multipliers_on_the_circle_are_not_inside_it(corner):
    # A is skew-symmetric, so M is orthogonal.
    derivation = symctrl.floquet(f"(1 + cos(t)) [0 1 0 0; -1 0 1 0; 0 -1 0 {corner}; 0 0 -{corner} 0]")
    assert derivation.results["stable"] is False


def test_a_root_may_vanish_where_its_interval_begins():
    (multiplier,) = symctrl.floquet("sqrt(t) for t < 1; -1 otherwise", period=2).result
    assert multiplier == sp.exp(sp.Rational(2, 3) - 1)


@pytest.mark.parametrize(
    ("A", "line"),
    [
        ("-30 + cos(t)", "R = -20"),
        ("[-1 0; 0, -30 + cos(t)]", "R = [-1 0; 0 -20]"),
        ("[-1 0; cos(t) -2]", "exponents = -1, -1"),
    ],
)
def test_exponents_must_fit_every_multiplier_however_small(A, line):
    assert symctrl.check("floquet", A=A, answer=line).correct is False
