"""The tasks in the frequency domain against formulas from books, python-control and SciPy."""

import math
import random

import control
import numpy as np
import pytest
import sympy as sp
from scipy import optimize, signal

import symctrl
from symctrl.derivation.blocks import Figure
from tests.campaign import frequency as campaign
from tests.laws import blocks_of

K, s, zeta, wn = sp.symbols("K s zeta wn")


def numbers(derivation, *keys):
    return [float(derivation.results[key]) for key in keys]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("task", ["frequency_response", "bode", "margins", "nyquist"])
def test_random_loops_agree_with_python_control(task):
    source = random.Random(7)
    for _ in range(15):
        given = campaign.loop(source, delayed=0, parameters=0) | ({"omega": "0.7"} if task.endswith("response") else {})
        derivation = symctrl.solve(task, **given)
        campaign.ORACLES[task](given, derivation.results)
        assert derivation.verify(), given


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


def test_bode_at_the_ends_of_the_range():
    assert list(symctrl.bode("(s+1)/(s+10)").results.values()) == [(1, 10), 1, sp.oo, sp.oo]
    assert list(symctrl.bode("1/(s(s+2))").results.values()) == [(2,), sp.oo, 0, None]
    assert symctrl.bode("1/(s^2+4)").results["peak_frequency"] == 2


def test_margins_with_a_delay():
    frequency = optimize.brentq(lambda w: math.atan(w) + math.atan(w / 2) + 0.3 * w - math.pi, 1, 10, xtol=1e-14)
    derivation = symctrl.margins("4e^(-0.3s)/((s+1)(s+2))")
    expected = [frequency, math.hypot(frequency, 1) * math.hypot(frequency, 2) / 4]
    assert numbers(derivation, "phase_crossover", "gain_margin") == pytest.approx(expected, rel=1e-12)
    assert symctrl.margins("e^(-2s)/s").result == sp.pi / 4


def test_margins_at_the_ends_of_the_range():
    for G, margin, frequency in (("2/(s-1)", sp.S.Half, 0), ("0.5/(z-1)", 4, sp.pi), ("(1-s)/(2+2s)", 2, sp.oo)):
        results = symctrl.margins(G).results
        assert (results["gain_margin"], results["phase_crossover"]) == (margin, frequency)


def test_an_unstable_loop_has_negative_margins_and_no_delay_margin():
    derivation = symctrl.margins("27/(s+1)^3")
    assert float(derivation.results["phase_margin"]) == pytest.approx(control.margin(control.tf(27, [1, 3, 3, 1]))[1])
    assert derivation.results["delay_margin"] is None
    assert "not stable" in derivation.text(detail="answer")


def test_margins_of_a_sampled_plant_with_complex_poles_are_numeric():
    derivation = symctrl.margins(symctrl.discretize(G="1/(s^2+s+1)", T="0.5").results["G"])
    theirs = control.margin(control.c2d(control.tf(1, [1, 1, 1]), 0.5))
    assert numbers(derivation, "gain_margin", "phase_margin") == pytest.approx(theirs[:2], rel=1e-3)
    assert "numeric" in derivation.notes[0]
    assert derivation.verify()


def test_margins_with_an_open_gain():
    results = symctrl.margins("K/(s(s+1)(s+2))").results
    assert results["gain_margin"] == 6 / K
    assert float(results["phase_margin"].subs(K, 3)) == pytest.approx(control.margin(control.tf(3, [1, 3, 2, 0]))[1])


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


def test_margins_presume_a_single_crossover_beside_a_resonance():
    derivation = symctrl.margins("K/(s(s^2+s+4))")
    assert derivation.result == 4 / sp.Symbol("K")
    margin = control.margin(control.tf(2, [1, 1, 4, 0]))[1]
    assert float(derivation.results["phase_margin"].subs("K", 2)) == pytest.approx(margin)
    assert not sp.And(*derivation.assumptions).subs("K", 3.45)  # the gain passes 1 three times


def test_an_all_pass_loop_has_no_margin_where_it_is_minus_one():
    results = symctrl.margins("e^(-2s)").results
    assert [results[key] for key in ("gain_margin", "phase_margin", "gain_crossover")] == [1, 0, sp.pi / 2]


def test_frequency_response_of_a_matrix_is_that_of_its_entries():
    model = control.ss([[0, 1], [-2, -3]], [[0, 1], [1, 0]], [[1, 0], [1, 1]], 0)
    results = symctrl.frequency_response(model, omega=2).results
    gain, phase = (np.array(results[key].evalf(), dtype=float) for key in ("magnitude", "phase"))
    assert gain * np.exp(1j * np.radians(phase)) == pytest.approx(model(2j))


def test_values_at_a_corner_are_short():
    results = symctrl.frequency_response("wn^2/(s^2+2 zeta wn s+wn^2)", omega="wn").results
    assert (results["magnitude"], results["phase"]) == (1 / (2 * sp.Symbol("zeta")), -90)


def test_the_tangent_of_commensurate_lags_is_exact():
    # y = (1 - e^-t)^3 is steepest at t = ln 3, where it is 8/27 and has the slope 4/9.
    assert symctrl.ziegler_nichols("6/((s+1)(s+2)(s+3))", method="step").results["Ti"] == 2 * sp.log(3) - sp.Rational(
        4, 3
    )


def test_nyquist_counts_a_cancelled_pole():
    assert list(symctrl.nyquist("(s-1)/((s-1)(s+2))").results.values()) == [False, 0, 1, 1]


def test_lead_reaches_its_margin_and_says_when_it_fails():
    derivation = symctrl.lead("10/(s(s+1))", crossover=4, phase_margin="50°")
    gain, N, b = numbers(derivation, "K", "N", "b")
    loop = control.tf([gain * N, gain * N * b], [1, b * N]) * control.tf(10, [1, 1, 0])
    assert control.margin(loop)[1::2] == pytest.approx((50, 4))
    resonant = symctrl.lead("100/(s^2(s^2+0.1s+100))", crossover=2, phase_margin=45)
    assert "The design fails" in resonant.text(detail="answer")


def test_lag_reports_the_margin_lost():
    expected = -np.angle((1j + 0.1) / (1j + 0.02), deg=True)
    assert numbers(symctrl.lag("sqrt(2)/(s(s+1))", factor=5), "a", "margin_lost") == pytest.approx([0.1, expected])


def test_step_method_reads_the_tangent_of_a_simulated_response():
    times, y = signal.step(([6], [1, 6, 11, 6]), T=np.linspace(0, 4, 8001))
    slopes = np.gradient(y, times)
    best = slopes.argmax()
    b = times[best] - y[best] / slopes[best]
    derivation = symctrl.ziegler_nichols("6/((s+1)(s+2)(s+3))", method="step")
    assert numbers(derivation, "K", "Ti") == pytest.approx([1.2 / (slopes[best] * b), 2 * b], rel=1e-4)


def test_ultimate_gain_is_the_upper_end_of_the_stable_range():
    assert symctrl.ziegler_nichols("(s+1)^2/(s^3(s+6)^2)", controller="p").result == sp.Rational(243, 4)


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("margins", {"G": "[1/s, 1/(s+1)]"}, "one input and one output"),
        ("margins", {"G": "1 + 0*s"}, "every frequency"),
        ("margins", {"G": "e^(-L s)/(s+1)"}, "no formula"),
        ("margins", {"G": "e^s/(s+1)"}, "one delay"),
        ("bode", {"G": "omega/(s+omega)"}, "cannot be a parameter"),
        ("bode", {"G": "0*s"}, "zero everywhere"),
        ("nyquist", {"G": "z^2/(z-0.5)"}, "not causal"),
        ("frequency_response", {"G": "1/z", "omega": "4"}, "rad/sample"),
        ("frequency_response", {"G": "1/s", "omega": "-1"}, "negative"),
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
def test_refusals_name_their_cause(task, given, words):
    with pytest.raises(symctrl.SymctrlError, match=words):
        symctrl.solve(task, **given)


def drawing(derivation):
    return next(block for block in blocks_of(derivation) if isinstance(block, Figure)).draw()


def test_bode_figure_holds_a_sharp_peak_and_its_asymptotes():
    gain, phase = drawing(symctrl.bode("4/(s^2+0.004s+4)")).panels
    true, straight = (next(curve for curve in gain.curves if curve.style == style) for style in ("solid", "dashed"))
    assert max(y for _, y in true.points) == pytest.approx(20 * math.log10(500), abs=0.01)
    assert gain.y.high > 20 * math.log10(500)
    assert straight.points[-1][1] == pytest.approx(-40 * math.log10(straight.points[-1][0] / 2))
    assert phase.y.low < -180


@pytest.mark.parametrize("G", ["12/(s(s+1)(s+2))", "100(s+1)^2/(s^3(s+6)^2)", "(s+1)/(s(s^2+4))", "2/(s-1)", "3/(z-1)"])
def test_nyquist_figure_winds_as_often_as_was_counted(G):
    derivation = symctrl.nyquist(G)
    curves = [curve for curve in drawing(derivation).panels[0].curves if curve.style != "guide"]
    angles = (np.unwrap([math.atan2(y, x + 1) for x, y in curve.points]) for curve in curves)
    turns = -sum(angle[-1] - angle[0] for angle in angles) / (2 * math.pi)
    assert turns == pytest.approx(derivation.results["encirclements"], abs=0.01)
