"""The Nyquist criterion."""

import math

import control
import numpy as np
import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_refused, drawing

s, K = sp.symbols("s K")
LOOP = {"G": "2/(s(s+1)(s+2))"}


@pytest.mark.parametrize(
    ("G", "stable", "unstable"),
    [
        ("K/(s+1)^3", [-0.99, 0, 7.99], [-1, 8]),
        ("K(s+1)^2/(s^3(s+6)^2)", [64.1, 121.4], [0, 64, 121.5]),
        ("K/(z-0.5)", [-0.49, 1.49], [-0.5, 1.5]),
    ],
)
def test_nyquist_gives_the_range_of_an_open_gain(G, stable, unstable):
    condition = symctrl.nyquist(G).result
    verdicts = [bool(condition.subs(K, sp.Rational(str(gain)))) for gain in (*stable, *unstable)]
    assert verdicts == [True] * len(stable) + [False] * len(unstable)


@pytest.mark.parametrize(
    ("top", "bottom"), [([2], [1, 1]), ([3], [1, 1]), ([10], [1, 1]), ([2], [1, -1]), ([1], [1, 0, 1])]
)
def test_nyquist_with_a_delay_agrees_with_a_pade_approximation(top, bottom):
    poles = control.feedback(control.tf(top, bottom) * control.tf(*control.pade(1, 12))).poles()
    G = sp.Poly(top, s).as_expr() / sp.Poly(bottom, s).as_expr() * sp.exp(-s)
    assert symctrl.nyquist(G).results["closed_loop_rhp"] == np.sum(poles.real > 0)


@pytest.mark.parametrize(
    ("G", "top", "bottom", "values"),
    [
        ("K e^(-0.8s)/(s+1)", [1], [1, 1], [(2.6, 0.8), (2.7, 0.8)]),
        ("K e^(-0.2s)/(s-1)", [1], [1, -1], [(0.9, 0.2), (1.1, 0.2), (7.2, 0.2), (7.3, 0.2)]),
        ("2e^(-L s)/(s-1)", [1], [1, -1], [(2, 0.6), (2, 0.61)]),
        ("K e^(-L s)/(s+1)", [1], [1, 1], [(0.5, 3), (2, 1.2), (2, 1.22)]),
    ],
)
def test_nyquist_with_a_delay_gives_the_range_of_a_parameter(G, top, bottom, values):
    results = symctrl.nyquist(G).results
    for gain, delay in values:
        loop = gain * control.tf(top, bottom) * control.tf(*control.pade(delay, 8))
        unstable, at = sum(control.feedback(loop).poles().real > 0), {"K": gain, "L": delay}
        assert results["closed_loop_rhp"].subs(at) == unstable
        assert bool(results["stable"].subs(at)) == (unstable == 0)


def test_nyquist_counts_a_cancelled_pole():
    assert list(symctrl.nyquist("(s-1)/((s-1)(s+2))").results.values()) == [False, 0, 1, 1]


@pytest.mark.parametrize("G", ["12/(s(s+1)(s+2))", "100(s+1)^2/(s^3(s+6)^2)", "(s+1)/(s(s^2+4))", "2/(s-1)", "3/(z-1)"])
def test_nyquist_figure_winds_as_often_as_was_counted(G):
    derivation = symctrl.nyquist(G)
    curves = [curve for curve in drawing(derivation).panels[0].curves if curve.style != "guide"]
    angles = (np.unwrap([math.atan2(y, x + 1) for x, y in curve.points]) for curve in curves)
    turns = -sum(angle[-1] - angle[0] for angle in angles) / (2 * math.pi)
    assert turns == pytest.approx(derivation.results["encirclements"], abs=0.01)


@pytest.mark.parametrize(("task", "given", "words"), [("nyquist", {"G": "z^2/(z-0.5)"}, "not causal")])
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given", "work"),
    [
        ("nyquist", {"G": "2/(s-1)"}, ["P = 1", "N = 1", "Z = P - N = 1 - 1 = 0", "so the closed loop is stable"]),
        ("nyquist", {"G": "2/(s-1)"}, ["One counterclockwise encirclement of -1", "Z = N + P = 0, stable"]),
        ("nyquist", {"G": "K/(s(s+1)(s+2))"}, ["P = 0", "stable for 0 < K < 6"]),
    ],
)
def test_right_work_in_any_unit_is_right(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer", "words"),
    [
        ("nyquist", {"G": "2/(s-1)"}, "encirclements = 1", "clockwise"),
        ("nyquist", LOOP, "P = 1", "detours"),
    ],
)
def test_typical_slips_are_named(task, given, answer, words):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is False
    assert words in " ".join(str(verdict).split())


@pytest.mark.parametrize("G", ["K", "K s (s + 2)"])
def test_a_gain_at_which_the_closed_loop_loses_its_degree_is_verified(G):
    assert symctrl.nyquist(G=G).verify()


def test_a_sampled_loop_that_is_not_well_posed_has_a_pole_at_infinity():
    derivation = symctrl.nyquist("-(z + 1)/(z - 1.5)")
    assert (derivation.results["closed_loop_rhp"], derivation.results["stable"]) == (1, False)
    assert derivation.verify()


def test_an_imaginary_part_of_one_term_is_multiplied_out():
    assert "(2 - 2jω)/(ω² + 1)" in symctrl.nyquist("2/(s + 1)").text()


def test_a_curve_that_ends_at_minus_one_is_not_said_to_give_a_pole_on_the_axis():
    text = " ".join(str(symctrl.nyquist("-s/(s+1)")).split())  # 1 + G = 1/(s + 1)
    assert "not well posed" in text
    assert "pole on the boundary" not in text
