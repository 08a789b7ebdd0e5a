"""The transforms of a system's inputs, against recursion and quadrature."""

import math

import mpmath
import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import value_at


def test_a_product_of_waves_opens_no_cases():
    y = symctrl.response(G="1/(z - 1/2)", u="cos(pi k/3) sin(w k)").result
    assert not y.has(sp.Piecewise)
    expected = 0
    for index in range(6):
        assert value_at(y, k=index, w=0.7) == pytest.approx(expected)
        expected = expected / 2 + math.cos(math.pi * index / 3) * math.sin(0.7 * index)


def test_cases_may_change_at_a_parameter():
    t, a = sp.symbols("t a")
    y = symctrl.response(G="1/(s + 1)", u=sp.Piecewise((t, t < a), (0, True))).result
    expected = mpmath.quad(lambda tau: tau * mpmath.exp(tau - 3), [0, 2])
    assert value_at(y, t=3, a=2) == pytest.approx(float(expected))
