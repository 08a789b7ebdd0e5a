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
