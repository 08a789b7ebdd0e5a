"""Convolution."""

import mpmath
import pytest

import symctrl
from tests.tasks.helpers import assert_last_line_is_named, assert_refused, value_at

exp, sin, cos, pi = mpmath.exp, mpmath.sin, mpmath.cos, mpmath.pi


def test_convolution_is_the_integral():
    h = symctrl.convolve("t for t < 1; 0 otherwise", g="e^-t cos(t)").result
    for now in (0.5, 2.5):
        expected = mpmath.quad(lambda x, now=now: x * exp(x - now) * cos(now - x), [0, min(now, 1)])
        assert value_at(h, t=now) == pytest.approx(complex(expected))


def test_a_dummy_variable_is_found_when_the_usual_letters_are_taken():
    assert "m₁" in symctrl.convolve(f="m*l*k", g="nu*mu*2^k").text()
    assert "σ₁" in symctrl.laplace("sigma*xi*eta*nu*sin(t)/t").text()


@pytest.mark.parametrize(("task", "given", "words"), [("convolve", {"f": "t"}, "g is missing")])
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("words", "task", "given", "line"),
    [
        ("product of the signals", "convolve", {"f": "t", "g": "e^-t"}, "h(t) = t e^-t"),
        ("term was left out", "convolve", {"f": "2^k", "g": "1"}, "h[k] = 2^k - 1"),
    ],
)
def test_a_mistaken_line_is_named(words, task, given, line):
    assert_last_line_is_named(task, given, [line], words)


@pytest.mark.parametrize(
    ("task", "given", "work"), [("convolve", {"f": "[1, 2, 3]", "g": "[1, -1]"}, ["h = [1, 1, 1, -3]"])]
)
def test_right_work_is_right_in_any_spelling(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(("task", "given", "answer"), [("convolve", {"f": "[1, 2, 3]", "g": "[1, -1]"}, "[1, 1, 1]")])
def test_near_misses_are_wrong(task, given, answer):
    assert symctrl.check(task, answer=answer, **given).correct is False
