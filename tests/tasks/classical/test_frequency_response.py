"""Frequency responses and Bode plots."""

import math

import control
import numpy as np
import pytest
import sympy as sp
from scipy import signal

import symctrl
from tests.tasks.helpers import assert_refused, drawing

wn, zeta = sp.symbols("wn zeta")


@pytest.mark.parametrize(
    ("G", "omega", "phase"),
    [
        ("1/(s+1)^5", "sqrt(3)", -300),
        ("(1-s)/(1+s)", "1", -90),
        ("1/(s-1)", "1", -135),
        ("1/(s^2+1)", "2", -180),
        ("1/s^3", "1", -270),
        ("1/z^3", "pi", -540),
        ("1/(z-1)", "pi/2", -135),
    ],
)
def test_phase_is_unwrapped(G, omega, phase):
    assert symctrl.frequency_response(G, omega=omega).results["phase"] == phase


def test_stationary_output_is_what_a_simulation_settles_to():
    times = np.linspace(0, 30, 6001)
    simulated = signal.lsim(([-1, 3], [1, 2, 5]), np.sin(2 * times), times)[1]
    y = symctrl.frequency_response("(3-s)/(s^2+2s+5)", omega=2).results["y"]
    assert float(y.subs("t", 30)) == pytest.approx(simulated[-1], abs=1e-4)
    assert symctrl.frequency_response("1/(s-1)", omega=2).results["y"] is None


def test_second_order_peak_is_the_formula_of_the_books():
    results = symctrl.bode("wn^2/(s^2+2 zeta wn s+wn^2)", assume="wn > 0, 0 < zeta < 0.7").results
    at = {zeta: sp.Rational(3, 10), wn: 5}
    assert float(results["peak"].subs(at)) == pytest.approx(1 / (0.6 * math.sqrt(0.91)))
    assert float(results["peak_frequency"].subs(at)) == pytest.approx(5 * math.sqrt(0.82))
    assert results["corners"] == (wn,)


def test_a_peak_may_lie_at_an_end_of_the_range():
    assert list(symctrl.bode("(s+1)/(s+10)").results.values()) == [(1, 10), 1, sp.oo, sp.oo]
    assert list(symctrl.bode("1/(s(s+2))").results.values()) == [(2,), sp.oo, 0, None]
    assert symctrl.bode("1/(s^2+4)").results["peak_frequency"] == 2


def test_frequency_response_of_a_matrix_is_that_of_its_entries():
    model = control.ss([[0, 1], [-2, -3]], [[0, 1], [1, 0]], [[1, 0], [1, 1]], 0)
    results = symctrl.frequency_response(model, omega=2).results
    gain, phase = (np.array(results[key].evalf(), dtype=float) for key in ("magnitude", "phase"))
    assert gain * np.exp(1j * np.radians(phase)) == pytest.approx(model(2j))


def test_values_at_a_corner_are_short():
    results = symctrl.frequency_response("wn^2/(s^2+2 zeta wn s+wn^2)", omega="wn").results
    assert (results["magnitude"], results["phase"]) == (1 / (2 * sp.Symbol("zeta")), -90)


def test_bode_figure_holds_a_sharp_peak_and_its_asymptotes():
    gain, phase = drawing(symctrl.bode("4/(s^2+0.004s+4)")).panels
    true, straight = (next(curve for curve in gain.curves if curve.style == style) for style in ("solid", "dashed"))
    assert max(y for _, y in true.points) == pytest.approx(20 * math.log10(500), abs=0.01)
    assert gain.y.high > 20 * math.log10(500)
    assert straight.points[-1][1] == pytest.approx(-40 * math.log10(straight.points[-1][0] / 2))
    assert phase.y.low < -180


def test_a_peak_at_infinity_is_verified_behind_a_delay():
    derivation = symctrl.bode("40s e^(-0.05s)/(s + 1)")
    assert (derivation.results["peak"], derivation.verify()) == (40, True)


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("bode", {"G": "omega/(s+omega)"}, "cannot be a parameter"),
        ("bode", {"G": "0*s"}, "zero everywhere"),
        ("frequency_response", {"G": "1/z", "omega": "4"}, "rad/sample"),
        ("frequency_response", {"G": "1/s", "omega": "-1"}, "negative"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given", "work"),
    [
        ("frequency_response", {"G": "1/(s+1)", "omega": 1}, ["∠G(jω) = -atan(ω) = -45°", "y = 0.707 sin(t - 45°)"]),
        ("bode", {"G": "(s+1)/((s+10)(s+100))"}, ["The corner frequencies are 1, 10 and 100 rad/s"]),
    ],
)
def test_right_work_in_any_unit_is_right(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer", "words"),
    [
        ("frequency_response", {"G": "1/(s^2+s+1)", "omega": 2}, "phase = 33.7°", "quadrant"),
        ("bode", {"G": "1/((2s+1)(5s+1))"}, "corners = 2, 5", "time constants"),
    ],
)
def test_typical_slips_are_named(task, given, answer, words):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is False
    assert words in " ".join(str(verdict).split())
