"""A small test for each kind of fault that the campaign or the fuzzer has found."""

import numpy as np
import pytest
import sympy as sp
from scipy.linalg import svdvals

import symctrl
from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.unreduced import vanishes
from tests.checking.test_laws import printed_answer

a, b, k = sp.symbols("a b k")


def reads_back(task, form="text", **givens):
    return symctrl.check(task, answer=printed_answer(symctrl.solve(task, **givens), form), **givens).correct


@pytest.mark.parametrize(
    ("text", "value"),
    [("2|a|", 2 * abs(a)), ("|a||b + 2|", abs(a) * abs(b + 2)), ("a|b|/2", a * abs(b) / 2), ("1/2|a|", abs(a) / 2)],
)
def test_bars_can_follow_a_factor(text, value):
    assert symctrl.det(text).result == value


def test_bars_between_conditions_still_mean_or():
    for answer in ("K < -1 | K > 1", "(K < -1) || (K > 1)", "(K < -2) | (K < -1) | (K > 1)", "K < -1 || K > 1"):
        assert symctrl.check("routh", p="s^2 + s + K^2 - 1", answer=answer).correct is True, answer


@pytest.mark.parametrize("form", ["text", "latex"])
def test_answers_with_absolute_values_read_back(form):
    assert reads_back("gram_schmidt", form, A="[-b, 2; a, a]")


def test_a_determinant_with_named_roots_is_not_multiplied_out():
    roots = symctrl.eigen("[0 1 0; 0 0 1; -1 -1 0]").result
    vandermonde = sp.Matrix(3, 3, lambda i, j: roots[j] ** i)
    assert complex(sp.N(exact.determinant(vandermonde) ** 2)) == pytest.approx(-31)  # the discriminant


def test_a_constant_gain_is_realized_without_states():
    derivation = symctrl.realize(G="[2, a]", form="jordan")
    assert [derivation.results[key].shape for key in "ABC"] == [(0, 0), (0, 2), (1, 0)]
    assert derivation.results["D"] == sp.Matrix([[2, a]])
    assert derivation.verify()
    assert [symctrl.check("realize", G="2", work=work).correct for work in ("D = 2", "D = 3")] == [True, False]


def test_the_unknowns_of_an_eigenvector_are_introduced():
    assert "entries x₁, x₂." in symctrl.eigen("[0 1; -2 -3]").text()


@pytest.mark.parametrize("A", ["[0 0 b; 2 -1 a]", "[1 a 0; 0 b 0; 0 0 1]"])
def test_singular_values_have_no_case_that_no_values_meet(A):
    derivation = symctrl.svd(A)
    numbers = np.array(derivation.given["A"].subs({a: 2, b: 3}), dtype=float)
    assert [float(value.subs({a: 2, b: 3})) for value in derivation.result] == pytest.approx(svdvals(numbers))
    assert derivation.verify()


@pytest.mark.parametrize("root", [sp.sqrt(2), sp.sqrt(b), sp.Rational(2, 3)])
def test_unreduced_fractions_tell_zero(root):
    zero = 1 / (a - root) - 1 / (a + root) - 2 * root / (a**2 - root**2) + (1 / a + 1) ** -2 - a**2 / (a + 1) ** 2
    assert vanishes(zero, Field([zero]))
    assert not vanishes(zero + a / 10**40, Field([zero]))
