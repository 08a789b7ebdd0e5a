"""What linear algebra must not take for granted: real symbols, unrelated functions, one book's conventions."""

import numpy as np
import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_refused, checked, value_at

a, t = sp.symbols("a t")


@pytest.mark.parametrize("A", ["[2^k 1; 1 2^(-k)]", "[1 exp(2j*pi/3); exp(-2j*pi/3) 1]"])
def test_a_pivot_that_is_zero_through_a_relation_is_refused(A):
    assert_refused("rank", {"A": A}, "zero through a relation")
    assert_refused("solve_linear", {"A": A, "b": "[1; 1]"}, "zero through a relation")


@pytest.mark.parametrize(
    ("expr", "words"), [("|det(A)|", "hold a number"), ("|tr(A)|", "hold a number"), ("abs(A)", "absolute value")]
)
def test_an_absolute_value_is_not_taken_for_a_determinant(expr, words):
    assert_refused("evaluate", {"expr": expr, "A": "[1 2; 3 -4]"}, words)


def test_symbols_are_real():
    assert symctrl.evaluate("diff(A, t)", A="[abs(t) t^2]").result == sp.Matrix([[sp.sign(t), 2 * t]])
    assert symctrl.norm("[exp(-t)*sin(t) 1]", p=1).result == sp.exp(-t) * abs(sp.sin(t)) + 1
    assert symctrl.norm("[exp(-t)*sin(t) exp(-t)*cos(t)]").result == sp.exp(-t)


@pytest.mark.parametrize(("entry", "number"), [("1/(1+1j*w)", 1 / (1 + 2j)), ("1+exp(1j*w)", 1 + np.exp(2j))])
def test_the_norm_of_a_frequency_response(entry, number):
    for A, numbers in [(f"[1 {entry}]", [[1, number]]), (f"[1 {entry}; 0 1]", [[1, number], [0, 1]])]:
        derivation = symctrl.norm(A)
        assert value_at(derivation.result, w=2) == pytest.approx(np.linalg.norm(numbers, 2))
        assert derivation.verify()


def test_a_logarithm_is_real_only_for_a_positive_argument():
    derivation = symctrl.norm("[log(a) 1]")
    assert derivation.assumptions == (a > 0,)
    assert derivation.verify()


def test_the_domain_of_a_nonlinear_model_bounds_its_parameters_only():
    assert symctrl.linearize("u - sqrt(x)", states="x", at="x=4").assumptions == ()
    assert symctrl.linearize("u - sqrt(x)", states="x", at="x=a").assumptions == (a > 0,)


_FORM = "definiteness", {"Q": "[1 a; a 1]"}
_DEFINITE = "positive definite for -1 < a < 1 | "


@pytest.mark.parametrize(
    ("problem", "text", "correct"),
    [
        (_FORM, "positive semidefinite for -2 < a < 2", False),
        (_FORM, "indefinite for -1 < a < 1", False),
        (_FORM, _DEFINITE + "indefinite for a > 1", True),
        (_FORM, _DEFINITE + "positive semidefinite for -1 <= a <= 1", True),
        (_FORM, _DEFINITE + "For a = ±1 it is positive semidefinite.", True),
        (("det", {"A": "[1 2; 3 4]"}), "A_11 = 4 | A_12 = -3 | det(A) = -2", True),
        (("det", {"A": "[1 2; 3 4]"}), "A_11 = 1 | A_12 = 2 | det(A) = -2", True),
        (("eigen", {"A": "[2 0; 0 2]"}), "λ = 2, 2 | v1 = [1; 0] | v2 = [2; 0]", False),
        (("eigen", {"A": "[2 0; 0 2]"}), "λ = 2, 2 | v1 = [1; 1] | v2 = [2; 0]", True),
        (("eigen", {"A": "[0 1; -2 -3]"}), "λ = -1, -2 | W = [2 1; -1 -1]", None),
        (("svd", {"A": "[2 0; 0 1; 0 0]"}), "U = [1 0; 0 1; 0 0] | S = [2 0; 0 1] | V = [1 0; 0 1]", None),
    ],
)
def test_verdicts(problem, text, correct):
    verdict = checked(problem, text)
    assert verdict.correct is correct, str(verdict)
