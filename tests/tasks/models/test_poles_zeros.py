"""Poles and zeros."""

from dataclasses import replace

import control
import numpy as np
import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import THREE_STATES, assert_last_line_is_named, complex_array


def test_invariant_zeros_agree_with_python_control():
    theirs = control.ss(*THREE_STATES.values())
    found = symctrl.poles_zeros(theirs).results
    for key, expected in (("poles", theirs.poles()), ("zeros", theirs.zeros())):
        np.testing.assert_allclose(np.poly(complex_array(sp.Matrix(found[key])).ravel()), np.poly(expected), atol=1e-9)
    np.testing.assert_allclose(complex_array(found["dc_gain"]), theirs.dcgain())


def test_a_matrix_has_a_zero_that_no_entry_has():
    found = symctrl.poles_zeros("[1/(s+1), 2/(s+3); 1/(s+1), 1/(s+1)]").results
    assert (found["poles"], found["zeros"]) == ((-1, -1, -3), (1,))


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("sign is reversed", "poles_zeros", {"G": "(s+3)/(s+1)"}, ["zeros = 3"]),
        ("at z = 1", "poles_zeros", {"G": "1/(z-3)"}, ["dc gain = -1/3"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


@pytest.mark.parametrize(
    "given",
    [
        {"G": "[(s+1)^2 (s+4)/(s+2)^3, (s+1)^2/((s+2)(s+3))]"},
        {"G": "[(s+1) s^3; (s+1)/(s+2)]"},
        {"G": "[(s+1)/(s+2), (s+1)/(s+2); (s+1)/(s+3), (s+1)/(s+3)]"},
        {"A": "[0 1; -6 -5]", "B": "[0; 1]", "C": "[1 1; 2 2]"},
    ],
)
def test_verify_notices_a_missing_root_without_a_determinant(given):
    derivation = symctrl.poles_zeros(**given)
    assert -1 in derivation.results["zeros"]
    assert derivation.verify()
    for key in ("poles", "zeros"):
        roots = derivation.results[key]
        for wrong in (roots[1:], (*roots, roots[0])):
            assert not replace(derivation, results={**derivation.results, key: wrong}).verify()


def test_t_is_a_parameter_in_discrete_time():
    d = symctrl.poles_zeros("t/(z - 1/2)")
    assert str(d.results["dc_gain"]) == "2*t"
    assert d.verify()


def test_gain_at_a_pole_may_have_either_sign():
    assert symctrl.check("poles_zeros", G="-1/s", work=["G(0) = -oo"]).correct
