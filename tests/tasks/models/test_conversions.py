"""A resulting model as an object of python-control or sympy."""

import sys

import control
import numpy as np
import pytest

import symctrl
from tests.problems.models import PLANT


def test_conversions_keep_the_matrices_and_the_period():
    sampled = symctrl.discretize(**PLANT, T="0.1").result
    expected = control.sample_system(control.ss([[0, 1], [-2, -3]], [[0], [1]], [[1, 0]], 0), 0.1)
    np.testing.assert_allclose(sampled.to_control().A, expected.A)
    assert symctrl.change_basis(sampled, T="[1 1; 0 1]").result.to_control().dt == 0.1
    assert symctrl.realize(expected).result.to_control().dt == 0.1
    assert symctrl.realize("1/(z - 2)").result.to_control().dt is True
    model = symctrl.realize("(s+3)/(s^2+3s+2)").result
    assert model.to_control().dt == 0
    assert symctrl.transfer_function(model.to_sympy()).result == symctrl.transfer_function(model).result


def test_conversions_say_why_they_cannot(monkeypatch):
    model = symctrl.discretize(**PLANT, T="h").result
    with pytest.raises(symctrl.SymctrlError, match="holds h"):
        model.to_control()
    with pytest.raises(symctrl.SymctrlError, match="continuous time"):
        model.to_sympy()
    monkeypatch.setitem(sys.modules, "control", None)
    with pytest.raises(symctrl.SymctrlError, match="pip install control"):
        model.to_control()


def test_gain_called_k_does_not_count_the_samples():
    d = symctrl.transfer_function("k/(z - 1/2)")
    assert str(d.results["equation"]) == "Eq(-y(n)/2 + y(n + 1), k*u(n))"
    assert d.verify()
