"""Root loci."""

import control
import numpy as np
import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_refused, checked, drawing, floats

a, b, K = sp.symbols("a b K")
LOCUS = "root_locus", {"G": "1/(s(s+1)(s+2))"}
CIRCLE = "root_locus", {"G": "(s+2)/(s^2+2s+3)"}


def test_further_parameters_of_a_locus_are_positive_but_for_its_stable_range():
    derivation = symctrl.root_locus("1/(s(s+a))")
    assert (derivation.result, derivation.assumptions) == ((-a / 2,), (a > 0,))
    assert derivation.results["stable"] == sp.And(K > 0, a > 0)


def test_a_conditionally_stable_locus_agrees_with_python_control():
    found = symctrl.root_locus("(s^2+2s+4)/(s(s+4)(s+6)(s^2+1.4s+1))").results
    system = control.tf([1, 2, 4], np.polymul([1, 10, 24, 0], [1, 1.4, 1]))
    gains, _, _, frequencies, _, _ = control.stability_margins(system, returnall=True)
    assert floats(gain for gain, _ in found["crossings"]) == pytest.approx(list(gains))
    assert floats(frequency for _, frequency in found["crossings"]) == pytest.approx(list(frequencies))
    assert [bool(found["stable"].subs(K, gain)) for gain in (-1, 10, 40, 100, 200)] == [False, True, False, True, False]


def test_a_non_minimum_phase_locus_follows_the_other_rules():
    derivation = symctrl.root_locus("(1-s)/(s(s+2))")
    assert derivation.results["asymptotes"] == (0,)
    assert derivation.results["breakaway"] == (1 + sp.sqrt(3), 1 - sp.sqrt(3))
    assert "0° locus" in str(derivation)


@pytest.mark.parametrize("G", ["K/(s(s+1)(s+2))", "s^3 + 3s^2 + 2s + K", "1 + K/(s(s+1)(s+2)) = 0"])
def test_the_gain_may_be_written(G):
    assert symctrl.root_locus(G).results == symctrl.root_locus("1/(s(s+1)(s+2))").results


def test_a_locus_keeps_its_parameters():
    results = symctrl.root_locus("1/(s(s+a)(s+b))", assume="0 < a < b").results
    assert results["stable"] == sp.And(K > 0, sp.Lt(K, a * b * (a + b)))
    assert results["crossings"][0][1] == sp.sqrt(a * b)


@pytest.mark.parametrize(
    ("top", "bottom"), [([1], [1, 8, 36, 80, 0]), ([-1, 1], [1, 2, 0]), ([1, 0.1, 30], [1, 1.1, 25.1, 25, 0])]
)
def test_the_drawn_branches_are_continuous_and_lie_on_the_locus(top, bottom):
    panel = drawing(symctrl.root_locus(control.tf(top, bottom))).panels[0]
    branches = [np.array(curve.points) @ [1, 1j] for curve in panel.curves if curve.style == "solid"]
    assert len(branches) == len(bottom) - 1
    for branch in branches:
        gains = -np.polyval(bottom, branch) / np.polyval(top, branch)
        assert (abs(gains.imag) < 1e-4 * gains.real).all()
        assert (np.diff(gains.real) > 0).all()
        assert abs(np.diff(branch)).max() < (panel.y.high - panel.y.low) / 30


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("root_locus", {"G": "e^(-s)/s"}, "delay"),
        ("root_locus", {"G": "K^2/(s(s+K))"}, r"D \+ K N"),
        ("root_locus", {"G": "1/s", "assume": "K < 0"}, "give -G"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (
            LOCUS,
            "poles: 0, -1, -2 | n - m = 3 | σ_a = (0 - 1 - 2)/3 = -1 | θ_a = ±60°, 180° | K = -(s^3+3s^2+2s) | "
            "dK/ds = -(3s^2+6s+2) = 0 | breakaway = -0.423 | s^3+3s^2+2s+K = 0 | s^1: (6-K)/3 | K = 6 | "
            "2ω - ω^3 = 0 | ω = ±√2 | The system is stable for 0 < K < 6.",
        ),
        (CIRCLE, "s^2 + 4s + 1 = 0 | θ_d = 180° - 90° + 54.7° = 144.7° | The system is stable for all K > 0."),
        (
            ("root_locus", {"G": "(s^2+2s+4)/(s(s+4)(s+6)(s^2+1.4s+1))"}),
            "stable for 0 < K < 15.6 or 67.5 < K < 164",
        ),
        (CIRCLE, "departure = ±145° | stable for K > -1.5"),
        (("root_locus", {"G": "1/(s(s+3)(s^2+20s+200))"}), "K_cr = 6102"),
        (CIRCLE, "breakaway: none | break-in point = -3.73"),
    ],
)
def test_right_work_is_right(problem, work):
    verdict = checked(problem, work)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work", "line", "words"),
    [
        (LOCUS, "breakaway = -0.423, -1.577", 1, "not on the locus"),
        (LOCUS, "centroid = 1", 1, "sign is reversed"),
        (CIRCLE, "departure = -35.3°", 1, "180°"),
    ],
)
def test_a_slip_is_named_and_blamed_once(problem, work, line, words):
    verdict = checked(problem, work)
    assert [one.number for one in verdict.lines if one.status == "wrong"] == [line], str(verdict)
    assert words in verdict.lines[line - 1].message


@pytest.mark.parametrize(("problem", "work"), [(LOCUS, "stable for 0 < K < 6 | K = 1.037")])
def test_a_value_of_the_writers_choice_is_not_judged(problem, work):
    verdict = checked(problem, work)
    assert sorted(one.status for one in verdict.lines)[-2:] == ["correct", "unread"], str(verdict)


def test_branches_that_run_along_the_axis_and_then_leave_it():
    """s^4 + 4s^2 + 2K has all its roots on the axis up to K = 2, and two on either side beyond."""
    derivation = symctrl.root_locus("2/(s^2 (s^2 + 4))")
    assert (derivation.results["stable"], derivation.verify()) == (False, True)
