"""Initial and final values."""

import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_last_line_is_named, assert_refused

K = sp.Symbol("K")


@pytest.mark.parametrize(
    ("task", "transform", "value"),
    [
        ("initial_value", "(s+3)/(s+1)", 2),
        ("initial_value", "(1 - e^-s)/s", 1),
        ("initial_value", "1/sqrt(s)", None),
        ("initial_value", "(3z+1)/(2z-1)", sp.Rational(3, 2)),
        ("final_value", "1/(s(s^2+1))", None),
        ("final_value", "1/(s(s^4+s^3+2s^2+2s+3))", None),
        ("final_value", "z/((z-1)(z+1))", None),
        ("final_value", "(1 - e^(-2s))/s^2", 2),
        ("final_value", "(1 + e^(-pi s))/(s^2+1)", 0),
        ("final_value", "(1 - e^-s)/(s(s-1))", None),
    ],
)
def test_a_limit_is_given_only_where_it_exists(task, transform, value):
    assert symctrl.solve(task, transform).result == value


def test_final_value_states_the_range_that_it_needs():
    derivation = symctrl.final_value("K/(s(s^3+3s^2+2s+K))")
    assert (derivation.result, set(derivation.assumptions)) == (1, {K > 0, K < 6})
    assert symctrl.final_value("K/(s(s^3+3s^2+2s+K))", assume="K > 6").result is None


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("initial_value", {"F": "z^2/(z-1)"}, "not proper"),
        ("final_value", {"F": "e^-t"}, "must be a transform"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("words", "task", "given", "line"),
    [
        ("final value theorem", "initial_value", {"F": "(2s+1)/(s(s+3))"}, "f(0+) = 1/3"),
        ("condition on the poles fails", "final_value", {"F": "1/(s(s^2+1))"}, "f(∞) = 1"),
        ("factor s is missing", "final_value", {"F": "4/(s+2)"}, "value = 2"),
    ],
)
def test_a_mistaken_line_is_named(words, task, given, line):
    assert_last_line_is_named(task, given, [line], words)


@pytest.mark.parametrize(
    ("task", "given", "work"),
    [
        ("initial_value", {"F": "(2s+1)/(s^2+2)"}, ["f(0^+) = lim_{s->oo} sF(s) = 2"]),
        ("final_value", {"F": "5/(s(s+2))"}, [r"\lim_{t\to\infty} f(t) = \lim_{s\to 0} sF(s) = 2.5"]),
        ("final_value", {"F": "3/(s-2)"}, ["The limit does not exist."]),
        ("final_value", {"F": "-3/(s-2)"}, ["f(∞) = -∞"]),
    ],
)
def test_right_work_is_right_in_any_spelling(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer"),
    [
        ("final_value", {"F": "-3/(s-2)"}, "oo"),
        ("final_value", {"F": "1/(s^2-s+1)"}, "oo"),
        ("final_value", {"F": "1/(s(s+1))"}, "It does not exist."),
    ],
)
def test_near_misses_are_wrong(task, given, answer):
    assert symctrl.check(task, answer=answer, **given).correct is False


@pytest.mark.parametrize(("F", "correct"), [("1/s^2", True), ("1/(s(s+1))", False)])
def test_diverges_means_that_there_is_no_final_value(F, correct):
    assert symctrl.check("final_value", answer="diverges", F=F).correct is correct


def test_poles_that_fail_only_together_must_not_cancel():
    a, b = sp.symbols("a b")
    d = symctrl.final_value("(s+b)/(s(s+a)(s-a))")
    assert d.result is None
    assert sp.And(*d.assumptions).subs({a: 1, b: -1}) == sp.false  # there the limit is 1


def test_roots_that_multiply_to_a_whole_power():
    assert symctrl.initial_value("(1 + sqrt(s))^2/s^2").result == 1  # of 1 + t + 4 sqrt(t/pi)
