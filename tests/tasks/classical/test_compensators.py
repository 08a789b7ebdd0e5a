"""Lead and lag compensators, and the rules of Ziegler and Nichols."""

import control
import numpy as np
import pytest
import sympy as sp
from scipy import signal

import symctrl
from tests.tasks.helpers import assert_refused, checked, float_results

DESIGN = {"G": "10/(s(s+1))", "crossover": "4", "phase_margin": "50"}
LOOP = {"G": "2/(s(s+1)(s+2))"}


def test_the_tangent_of_commensurate_lags_is_exact():
    # y = (1 - e^-t)^3 is steepest at t = ln 3, where it is 8/27 and has the slope 4/9.
    assert symctrl.ziegler_nichols("6/((s+1)(s+2)(s+3))", method="step").results["Ti"] == 2 * sp.log(3) - sp.Rational(
        4, 3
    )


def test_lead_reaches_its_margin_and_says_when_it_fails():
    derivation = symctrl.lead("10/(s(s+1))", crossover=4, phase_margin="50°")
    gain, N, b = float_results(derivation, "K", "N", "b")
    loop = control.tf([gain * N, gain * N * b], [1, b * N]) * control.tf(10, [1, 1, 0])
    assert control.margin(loop)[1::2] == pytest.approx((50, 4))
    resonant = symctrl.lead("100/(s^2(s^2+0.1s+100))", crossover=2, phase_margin=45)
    assert "The design fails" in resonant.text(detail="answer")


def test_lag_reports_the_margin_lost():
    expected = -np.angle((1j + 0.1) / (1j + 0.02), deg=True)
    assert float_results(symctrl.lag("sqrt(2)/(s(s+1))", factor=5), "a", "margin_lost") == pytest.approx(
        [0.1, expected]
    )


@pytest.mark.parametrize(
    ("G", "coefficients", "end"),
    [
        ("6/((s+1)(s+2)(s+3))", ([6], [1, 6, 11, 6]), 4),
        ("300/(s(s^2+0.1s+9)(s^2+3s+1))", ([300], np.polymul([1, 0.1, 9], [1, 3, 1, 0])), 20),
    ],
)
def test_step_method_reads_the_tangent_of_a_simulated_response(G, coefficients, end):
    times, y = signal.step(coefficients, T=np.linspace(0, end, 8001))
    slopes = np.gradient(y, times)
    best = slopes.argmax()
    b = times[best] - y[best] / slopes[best]
    derivation = symctrl.ziegler_nichols(G, method="step")
    assert derivation.verify()
    assert float_results(derivation, "K", "Ti") == pytest.approx([1.2 / (slopes[best] * b), 2 * b], rel=1e-4)


def test_ultimate_gain_is_the_upper_end_of_the_stable_range():
    assert symctrl.ziegler_nichols("(s+1)^2/(s^3(s+6)^2)", controller="p").result == sp.Rational(243, 4)


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("lead", {"G": "1/s^3", "crossover": "1", "phase_margin": "30"}, "120 degrees"),
        ("lead", {"G": "1/(z-1)", "crossover": "1", "phase_margin": "30"}, "discrete time"),
        ("lag", {"G": "1/(s+2)", "factor": "3"}, "no crossover"),
        ("lag", {"G": "1/s", "factor": "0.5"}, "above 1"),
        ("ziegler_nichols", {}, "Give a system"),
        ("ziegler_nichols", {"a": "1"}, "both a and b"),
        ("ziegler_nichols", {"G": "1/(s+1)^2", "method": "frequency"}, "does not pass"),
        ("ziegler_nichols", {"G": "1/(s-1)", "method": "step"}, "stable plant"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given", "work"),
    [
        ("lead", DESIGN, ["N = (1 + sin 36)/(1 - sin 36) = 3.85", "b = 4/sqrt(N) = 2.04", "K = 0.841"]),
        (
            "ziegler_nichols",
            {"G": "2e^(-s)/(5s+1)"},
            ["L = 1, T = 5, K = 2", "Kp = 1.2 T/(K L) = 3", "Ti = 2 s, Td = 0.5"],
        ),
    ],
)
def test_right_work_in_any_unit_is_right(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer", "words"),
    [
        ("lead", DESIGN, "K = 1.65", "left out"),
        ("lag", LOOP | {"factor": 5}, "a = 7.49", "below the crossover"),
        ("ziegler_nichols", {"K0": 8, "T0": 4}, "Kp = 4", "another controller"),
    ],
)
def test_typical_slips_are_named(task, given, answer, words):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is False
    assert words in " ".join(str(verdict).split())


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (
            ("lead", {"G": "1/(s(s+2))", "crossover": "9", "phase_margin": "50"}),
            "K = 41 | C(s) = 168.1(s+4.44)/(s+18.2)",
        ),
        (
            ("lead", {"G": "1/(s(s+1))", "crossover": "sqrt(3)", "phase_margin": "60"}),
            "C(s) = 6(s+1)/(s+3) | L(s) = C(s)G(s) = 6/(s(s+3))",
        ),
    ],
)
def test_right_work_is_right(problem, work):
    verdict = checked(problem, work)
    assert verdict.correct is True, str(verdict)


def test_the_margins_of_a_design_for_a_plant_with_surds():
    margin = control.margin(control.tf([-1.5 * 2**0.5] * 2, [1, 0, -2]))[1]
    assert f"{margin:.1f}°" in str(symctrl.lead("-2(s+1)/(s^2-2)", crossover=1, phase_margin=60))


def test_a_design_that_needs_huge_parameters_is_verified():
    assert symctrl.lag("a b/(1e30 (s + 1))", factor=5).verify()


@pytest.mark.parametrize("G", ["k(s+1)/(s^2-s+1)", "k e^(-s)/(s^2-s+1)", "k e^(-s)/(s^2+1)", "k s/(s(s+1)^3)"])
def test_a_loop_that_is_not_stable_at_low_gains_gets_no_ultimate_gain_in_its_parameters(G):
    assert_refused("ziegler_nichols", {"G": G, "method": "frequency"}, "ultimate gain")


def test_undamped_poles_that_a_low_gain_stabilizes_keep_their_ultimate_gain():
    plant = control.tf([1, 1], np.polymul([1, 0, 1], [1, 11, 30]))
    assert [max(control.feedback(gain * plant).poles().real) < 0 for gain in (1, 197.9, 198.1)] == [True, True, False]
    derivation = symctrl.ziegler_nichols("k(s+1)/((s^2+1)(s+5)(s+6))", controller="P")
    assert derivation.results["K"] == 99 / sp.Symbol("k")
    assert derivation.verify()


def test_a_crossing_at_a_resonance_is_not_called_the_first():
    # The phase, about -2 omega, first passes -180 degrees near 1.6 rad/s, and the resonance is at 10 rad/s.
    assert "The one that counts is" in " ".join(str(symctrl.ziegler_nichols("100e^(-2s)/(s^2+s+100)")).split())
