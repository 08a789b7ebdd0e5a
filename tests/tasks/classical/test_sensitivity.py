"""Sensitivity to a parameter."""

import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_refused, checked, same_fraction

s = sp.Symbol("s")
CHANGE = "sensitivity", {"G": "K/(s^2 + a s + K)", "parameter": "a"}


def test_the_parameter_may_have_a_nominal_value():
    derivation = symctrl.sensitivity("K/(s(s + 2) + K)", parameter="K", assume="K = 10")
    assert same_fraction(derivation.result, s * (s + 2) / (s**2 + 2 * s + 10))
    assert derivation.verify()


def test_moving_a_minus_sign_is_not_shown_as_a_step():
    lines = [line.strip() for line in symctrl.sensitivity("K/(s^2 + a s + K)", parameter="a").text().splitlines()]
    assert "dG/da = -Ks/(s² + as + K)²" in lines


@pytest.mark.parametrize(
    ("task", "given", "words"), [("sensitivity", {"G": "K/(s+a)", "parameter": "b"}, "not a parameter")]
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(("problem", "work"), [(CHANGE, "dT/da = -Ks/(s^2+as+K)^2 | S_a^T = -as/(s^2+as+K)")])
def test_right_work_is_right(problem, work):
    verdict = checked(problem, work)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work", "line", "words"), [(CHANGE, "S = -Ks/(s^2+as+K)^2", 1, "derivative alone")]
)
def test_a_slip_is_named_and_blamed_once(problem, work, line, words):
    verdict = checked(problem, work)
    assert [one.number for one in verdict.lines if one.status == "wrong"] == [line], str(verdict)
    assert words in verdict.lines[line - 1].message


@pytest.mark.parametrize(("problem", "work"), [(CHANGE, "G = K/(s(s+a)) | S = -as/(s^2+as+K)")])
def test_a_value_of_the_writers_choice_is_not_judged(problem, work):
    verdict = checked(problem, work)
    assert sorted(one.status for one in verdict.lines)[-2:] == ["correct", "unread"], str(verdict)


def test_a_parameter_that_assume_ties_to_the_changing_one_is_refused():
    assert_refused("sensitivity", {"G": "K/(s+a)", "parameter": "K", "assume": "a = 2K"}, "ties another parameter")
    assert symctrl.sensitivity("K/(s+a)", parameter="K", assume="K = a/2").result == 1
