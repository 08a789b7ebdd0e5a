"""Bars, as absolute values and as "or"."""

import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import reads_back

a, b = sp.symbols("a b")


@pytest.mark.parametrize(
    ("text", "value"),
    [("2|a|", 2 * abs(a)), ("|a||b + 2|", abs(a) * abs(b + 2)), ("a|b|/2", a * abs(b) / 2), ("1/2|a|", abs(a) / 2)],
)
def test_bars_can_follow_a_factor(text, value):
    assert symctrl.det(text).result == value


@pytest.mark.parametrize("form", ["text", "latex"])
def test_answers_with_absolute_values_read_back(form):
    assert reads_back("gram_schmidt", form, A="[-b, 2; a, a]")


def test_bars_between_conditions_still_mean_or():
    for answer in ("K < -1 | K > 1", "(K < -1) || (K > 1)", "(K < -2) | (K < -1) | (K > 1)", "K < -1 || K > 1"):
        assert symctrl.check("routh", p="s^2 + s + K^2 - 1", answer=answer).correct is True, answer
