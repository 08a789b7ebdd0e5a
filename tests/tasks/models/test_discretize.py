"""Sampling, against SciPy and python-control."""

import control
import numpy as np
import pytest
import sympy as sp
from scipy import signal

import symctrl
from tests.problems.models import TWO_BY_TWO
from tests.tasks.helpers import THREE_STATES, assert_last_line_is_named, assert_refused, complex_array

z = sp.Symbol("z")
INTEGRATORS = {"A": "[0 1; 0 0]", "B": "[0; 1]", "C": "[1 0]", "T": "h"}


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [("zoh", "zoh"), ("tustin", "bilinear"), ("euler", "euler"), ("backward_euler", "backward_diff")],
)
def test_sampled_matrices_agree_with_scipy(ours, theirs):
    expected = signal.cont2discrete(tuple(np.array(m, float) for m in THREE_STATES.values()), 0.25, theirs)
    found = symctrl.discretize(**THREE_STATES, T="0.25", method=ours).results
    for letter, matrix in zip("ABCD", expected, strict=False):
        np.testing.assert_allclose(complex_array(found[letter]), matrix, atol=1e-12)


def test_the_hold_takes_half_a_sample_of_delay():
    G = symctrl.discretize("e^(-s/2)/s^2", T=1).results["G"]
    assert sp.cancel(G - (z**2 + 6 * z + 1) / (8 * z * (z - 1) ** 2)) == 0


def test_matched_lead_keeps_its_static_gain():
    expected = control.sample_system(control.tf([1, 1], [1, 5]), 0.1, "matched")
    G = symctrl.discretize("(s+1)/(s+5)", T="0.1", method="matched").results["G"]
    assert complex_array(G, z=3)[0, 0] == pytest.approx(expected(3))


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("discretize", {"G": "1/s", "T": "-1"}, "positive"),
        ("discretize", {"G": "1/z", "T": "1"}, "already"),
        ("discretize", {"G": "e^(-s/2)/s", "T": "1", "method": "tustin"}, "Use zoh"),
        ("discretize", {"G": "e^(-L s)/s", "T": "T"}, "how many samples"),
        ("discretize", {"G": "s", "T": "1"}, "not proper"),
        ("discretize", {**TWO_BY_TWO, "T": "1", "method": "matched"}, "one input"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("Euler", "discretize", INTEGRATORS, ["Phi = [1 h; 0 1]", "Gamma = [0; h]"]),
        ("hold is missing", "discretize", {"G": "1/s", "T": "1"}, ["G(z) = z/(z-1)^2"]),
        ("method euler", "discretize", {"G": "1/s", "T": "1", "method": "tustin"}, ["G(z) = 1/(z-1)"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


@pytest.mark.parametrize(
    ("task", "given", "answer", "correct"),
    [
        ("discretize", {"G": "1/(s+1)", "T": "1"}, "0.632/(z - 0.368)", True),
        ("discretize", {"G": "1/(s+1)", "T": "1"}, "G = 1/(z - e^-1)", False),
        ("discretize", INTEGRATORS, "G = [h^2/2; h]", None),
        ("discretize", INTEGRATORS, "G = h^2 (z+1)/(2(z-1)^2)", True),
    ],
)
def test_answers_are_judged_as_people_write_them(task, given, answer, correct):
    assert symctrl.check(task, answer=answer, **given).correct is correct


def test_a_pole_that_goes_to_infinity_is_pointed_out():
    derivation = symctrl.discretize("1/(s - 2)", T="1/2", method="backward_euler")
    assert derivation.results["G"] == -z / 2
    assert "not proper" in derivation.notes[0]


@pytest.mark.parametrize("letters", ["GH", "FG"])
@pytest.mark.parametrize("output", [{}, {"C": "[1 0]"}])
def test_the_new_matrices_may_have_the_letters_of_a_book(letters, output):
    work = [f"{letters[0]} = [1 0.4323; 0 0.1353]", f"{letters[1]} = [0.2838; 0.4323]"]
    assert symctrl.check("discretize", A="[0 1; 0 -2]", B="[0; 1]", T=1, work=work, **output).correct


def test_matching_a_differentiator_is_noted_as_not_proper():
    assert "not proper" in symctrl.discretize("s", T=1, method="matched").notes[0]
