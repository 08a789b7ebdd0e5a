"""Decimals in long answers, and in functions that are no sums of modes. The right digits come from SciPy."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import expm

import symctrl


def modal_matrix(A, scale=1.0):
    """e^(At) as text with four digits, each entry a sum over the real eigenvalues. `scale` spoils the last weight."""
    rates, vectors = np.linalg.eigh(A)
    weights = np.einsum("in,jn->ijn", vectors, vectors)
    assert np.allclose(weights @ np.exp(rates), expm(A))
    weights[-1, -1, -1] *= scale
    entries = [
        [" + ".join(f"({w:.3e}) e^({r:.3e} t)" for w, r in zip(e, rates, strict=True)) for e in row] for row in weights
    ]
    return "[" + "; ".join(", ".join(row) for row in entries) + "]"


@pytest.mark.parametrize(("scale", "correct"), [(1, True), (1.01, False)])
def test_the_last_of_many_hundred_decimals_counts_like_the_first(scale, correct):
    A = np.diag([1, 2, 4, 7, 11, 16]) + np.eye(6, k=1, dtype=int) + np.eye(6, k=-1, dtype=int)
    assert symctrl.check("expm", A=A.tolist(), answer=modal_matrix(A, scale)).correct is correct


@pytest.mark.parametrize(("weight", "correct"), [(2.414, True), (2.514, False), (-2.414, False)])
def test_a_rounded_quotient_of_exponentials(weight, correct):
    """Kirk's scalar regulator: -P' = 2P - P^2 + 1 has the roots 1 ± √2."""
    answer = f"P(t) = (1 - e^(-2.828(1-t)))/(0.414 + ({weight})e^(-2.828(1-t)))"
    assert symctrl.check("lqr", A=1, B=1, Q=1, R=1, horizon=1, answer=answer).correct is correct


@pytest.mark.parametrize(("scale", "correct"), [(1, True), (1.02, False)])
def test_a_short_decimal_in_an_exponent_excuses_no_slip(scale, correct):
    gramian = quad(lambda t: np.exp(-(t**2)), 0, 1)[0]
    answer = f"u(t) = {-scale / gramian:.4f} e^(-0.5t^2)"
    assert symctrl.check("steer", A="t", B=1, x0=1, x1=0, horizon=1, answer=answer).correct is correct


def test_decimals_behind_an_exact_value_are_no_second_model():
    answer = ["order = 1", "A_min = [-1/3] ≈ [-0.3333]", "B_min = [1]", "C_min = [2]"]
    assert symctrl.check("minimal", A="-1/3", B=1, C=2, answer="\n".join(answer)).correct is True


def test_one_digit_that_is_also_a_known_slip_is_undecided():
    """The error is 1/(1 + 5), and 1/5 is what leaving out the 1 gives."""
    verdicts = [symctrl.check("steady_state_error", G="10/(s+2)", answer=text).correct for text in ("0.2", "0.17")]
    assert verdicts == [None, True]


def test_the_decimals_of_a_sensitive_realization_are_right_behind_its_exact_form():
    A = "[1000 + 1/3, 1; -(1000 + 1/3)(1003 + 1/3) - 2, -1003 - 1/3] ≈ [1000, 1; -1.004e6, -1003]"
    work = [f"A = {A}", "B = [0; 1]", "C = [1 0]", "D = 0"]
    assert symctrl.check("realize", G="1/(s^2 + 3s + 2)", work=work).correct is True


@pytest.mark.parametrize(("constant", "correct"), [(2.688, True), (2.687, True), (2.689, False)])
def test_a_denominator_may_be_off_by_a_full_half_digit(constant, correct):
    answer = f"(s - 1)/(s^2 - 2s + {constant})"
    assert symctrl.check("laplace", f="e^t cos(√27 t/4)", answer=answer).correct is correct


def test_a_steep_function_does_not_excuse_any_value():
    """Read as rounded degrees, the 1 would move this arctangent by more than a turn."""
    answer = "phase = 500 + arctan(1/(1000000 (cos(1) - 0.9998477)))"
    assert symctrl.check("frequency_response", G="1/(s + 1)", omega="1", answer=answer).correct is not True


@pytest.mark.parametrize(("slope", "correct"), [("1.414", None), ("1.514", False)])
def test_a_rounded_coefficient_does_not_make_a_condition_wrong(slope, correct):
    answer = f"a > {slope}b and b > 0"
    assert symctrl.check("routh", p="s^2 + (a - sqrt(2) b)s + b", answer=answer).correct is correct


def test_an_exact_decimal_keeps_the_strictness_of_its_inequality():
    assert symctrl.check("routh", p="s^2 + (a - b/2)s + b", answer="a >= 0.5b and b > 0").correct is False


@pytest.mark.parametrize(("scale", "is_right"), [("57.3", True), ("-171.9", False)])
def test_a_coarse_decimal_within_a_function_does_not_excuse_a_wrong_factor(scale, is_right):
    answer = f"phase = {scale} atan2(0.5 sin(ω), 0.5 cos(ω) - 0.45) - {scale} ω".replace("- -", "+ ")
    assert (symctrl.check("frequency_response", G="0.5(z - 0.9)/z", answer=answer).correct is True) is is_right


@pytest.mark.parametrize(
    ("answer", "correct"),
    [("0.1/(1 + s/7)", True), ("0.14/(1 + 0.14s)", True), ("0.1/(1 + 0.1s)", True), ("0.1/(1 + s/8)", False)],
)
def test_a_coarse_gain_excuses_no_wrong_pole(answer, correct):
    assert symctrl.check("transfer_function", equation="y' + 7y = u", answer=answer).correct is correct


def test_a_coarse_factor_excuses_no_wrong_term_in_a_parameter():
    assert symctrl.check(work=["(a + 10)/10 = 0.1(a + 12)"]).correct is False
    assert symctrl.check(work=["(a + 10)/7 = 0.1(a + 10)"]).correct is True


def test_twice_the_value_is_not_taken_for_a_rounding():
    assert symctrl.check(work=["1/200 = 0.01"]).correct is None
