"""Decimals in exponents."""

import pytest

import symctrl


@pytest.mark.parametrize(
    ("answer", "verdict"), [("sqrt(pi)/(2 s^1.5)", True), ("0.886 s^-1.5", True), ("0.886/s^2.5", False)]
)
def test_a_half_in_an_exponent_is_a_root(answer, verdict):
    assert symctrl.check("laplace", f="sqrt(t)", answer=answer).correct is verdict


@pytest.mark.parametrize(("answer", "verdict"), [("2^0.333", True), ("10^(2.01/20)", True), ("2^0.35", False)])
def test_an_exponent_may_be_rounded(answer, verdict):
    assert symctrl.check("det", A="2^(1/3)", answer=answer).correct is verdict


@pytest.mark.parametrize(("exponent", "correct"), [("1.414", True), ("1.41", True), ("1.42", False), ("1.5", False)])
def test_a_rounded_exponent_of_a_function_of_time(exponent, correct):
    verdict = symctrl.check("transition_matrix", A="sqrt(2)/(t+1)", t0=1, answer=f"((t+1)/2)^{exponent}")
    assert (verdict.correct is True) == correct
