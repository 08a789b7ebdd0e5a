"""Loops, diagrams, step measures, errors and root loci, against worked values and python-control."""

import random

import control
import numpy as np
import pytest
import sympy as sp

import symctrl
from symctrl.derivation.blocks import Figure
from tests.campaign import loops
from tests.laws import blocks_of

s, z, K, a, b = sp.symbols("s z K a b")


def same(left, right):
    return sp.cancel(sp.S(left) - right) == 0


def numbers(values):
    return [float(value) for value in values]


@pytest.mark.parametrize("task", loops.GENERATORS)
def test_seeded_problems_agree_with_python_control_and_numpy(task):
    rng, judged = random.Random(7), 0
    while judged < 8:
        givens = loops.GENERATORS[task](rng)
        try:
            derivation = symctrl.solve(task, **givens)
        except symctrl.SymctrlError:
            continue
        loops.ORACLES[task](givens, derivation.results)
        judged += 1


def test_feedback_takes_system_objects():
    plant, sensor = control.tf([2], [1, 3, 0]), control.ss(-4, 1, 4, 0)
    assert same(symctrl.feedback(plant, H=sensor).result, 2 * (s + 4) / (s * (s + 3) * (s + 4) + 8))


def test_feedback_points_out_a_hidden_mode():
    derivation = symctrl.feedback("(s-1)/(s(s+2))", H="1/(s-1)")
    assert same(derivation.result, (s - 1) / (s + 1) ** 2)
    assert "share the factor s - 1" in str(derivation)


@pytest.mark.parametrize("method", ["mason", "elimination"])
def test_three_nested_loops(method):
    equations = "A = R - C; B = G1 (A + H1 D); D = G2 (B - H2 C); C = G3 D"
    G1, G2, G3, H1, H2 = sp.symbols("G1 G2 G3 H1 H2")
    found = symctrl.block_diagram(equations, input="R", output="C", method=method).result
    assert same(found, G1 * G2 * G3 / (1 - G1 * G2 * H1 + G2 * G3 * H2 + G1 * G2 * G3))


@pytest.mark.parametrize(
    "equations",
    [
        "E = R - HY\nY = GE",
        "R - H*Y = E; Y = G*E",
        "E(s) = R(s) - H(s) Y(s), Y(s) = G(s) E(s)",
        r"\begin{align*} E &= R - H \cdot Y \\ Y &= G E \end{align*}",
        {"E": "R - H*Y", "Y": "G*E"},
        ["E = R - H*Y;", "Y = G*E;"],
        [
            sp.Eq(*pair)
            for pair in zip(sp.symbols("E Y"), sp.sympify("R - H*Y, G*E", {"E": sp.Symbol("E")}), strict=True)
        ],
    ],
)
def test_spellings_of_a_diagram(equations):
    G, H = sp.symbols("G H")
    assert same(symctrl.block_diagram(equations, input="R", output="Y").result, G / (1 + G * H))


@pytest.mark.parametrize(
    ("equations", "G"),
    [
        ("E = R - Y; V = 10E-2W; W = V/(s+1); Y = W/s", 10 / (s**2 + 3 * s + 10)),
        ("E1 = R - Y; Y = 2E1/s", 2 / (s + 2)),
        ("e = R - Y; Y = 2e-3*e/s", 1 / (500 * s + 1)),
    ],
)
def test_a_signal_named_e_is_told_from_a_power_of_ten(equations, G):
    derivation = symctrl.block_diagram(equations, input="R", output="Y")
    assert same(derivation.result, G)
    assert "power of ten" in derivation.notes[0]


def test_a_tangled_diagram_is_eliminated():
    names = [f"X{n}" for n in range(1, 8)]
    equations = [f"{own} = R + ({' + '.join(other for other in names if other != own)})/s" for own in names]
    derivation = symctrl.block_diagram(equations, input="R", output="X1")
    assert derivation.method == "elimination"
    assert same(derivation.result, s / (s - 6))


def test_sensitivity_at_a_nominal_value():
    derivation = symctrl.sensitivity("K/(s(s + 2) + K)", parameter="K", assume="K = 10")
    assert same(derivation.result, s * (s + 2) / (s**2 + 2 * s + 10))
    assert derivation.verify()


@pytest.mark.parametrize(
    "G",
    [([8, 18, 32], [1, 6, 14, 24]), ([-1, 1], [1, 1, 1]), ([1], [1, 0.1, 1]), ([1, 5, 5], [1, 1.65, 5, 6.5, 2])],
)
def test_step_measures_agree_with_python_control(G):
    system = control.tf(*G)
    theirs, ours = control.step_info(system, np.linspace(0, 120, 60001)), symctrl.step_info(system).results
    keys = {"overshoot": "Overshoot", "peak_time": "PeakTime", "rise_time": "RiseTime", "settling_time": "SettlingTime"}
    assert numbers(ours[key] for key in keys) == pytest.approx([theirs[key] for key in keys.values()], abs=5e-3)


@pytest.mark.parametrize("bottom", [[1, 1, 1], [1, 2, 1], [1, 3, 2]])
def test_the_peak_with_an_open_zero_agrees_with_python_control(bottom):
    results = symctrl.step_info((a * s + 1) / sp.Poly(bottom, s).as_expr()).results
    for value in (-1, 0.3, 3):
        info = control.step_info(control.tf([value, 1], bottom), T=np.linspace(0, 25, 10001))
        overshoot = float(results["overshoot"].subs(a, value))
        assert overshoot == pytest.approx(info["Overshoot"], abs=1e-2)
        assert not overshoot or float(results["peak_time"].subs(a, value)) == pytest.approx(info["PeakTime"], abs=1e-2)


def test_step_measures_are_exact_where_they_can_be():
    lags = symctrl.step_info("6/((s+1)(s+2)(s+3))").results  # y = (1 - e^-t)^3
    assert not lags["rise_time"].has(sp.Float)
    assert float(lags["rise_time"]) == pytest.approx(np.log((1 - 0.1 ** (1 / 3)) / (1 - 0.9 ** (1 / 3))))
    assert symctrl.step_info("K/(T s + 1)").results["rise_time"] == sp.Symbol("T") * sp.log(9)
    nearly_critical = symctrl.step_info("1/(s^2 + 1.9999s + 1)").results["overshoot"]
    assert float(sp.log(nearly_critical / 100)) == pytest.approx(-np.pi * 0.99995 / np.sqrt(1 - 0.99995**2))


@pytest.mark.parametrize(
    "G", ["1/(s^2 + 0.0002s + 1)", "1000/((s + 0.001)(s + 1000))", "1/((s+1)(s+1.0001)(s+1.0002))", "1/(s+1)^6"]
)
def test_hard_responses_are_measured(G):
    derivation = symctrl.step_info(G)
    assert derivation.results["settling_time"] > 0
    assert derivation.verify()


@pytest.mark.parametrize("G", ["1/(s-1)", "1/(s^2+1)", "1/(s(s+1))", "1/(z+1)"])
def test_a_response_that_does_not_settle_has_no_measures(G):
    results = symctrl.step_info(G).results
    assert [results[key] for key in ("overshoot", "rise_time", "settling_time", "final_value")] == [None] * 4


@pytest.mark.parametrize(
    ("givens", "error"),
    [
        ({"G": "120(s+2)/((s+3)(s+4))", "r": "5u(t)"}, sp.Rational(5, 21)),
        ({"G": "100(s+2)(s+6)/(s(s+3)(s+4))", "r": "5t u(t)"}, sp.Rational(1, 20)),
        ({"G": "100(s+2)(s+6)/(s(s+3)(s+4))", "r": "5t^2"}, sp.oo),
        ({"G": "12/(s(s+1)(s+2))", "r": "ramp"}, None),
        ({"G": "(s-1)/(s(s-1))"}, None),
        ({"G": "1/(s+1)", "r": "sin t"}, None),
        ({"G": "(2s+1)/(s^2+4)", "r": "sin 2t"}, 0),
        ({"G": "0.5/(z-1)", "r": "ramp", "T": "0.1"}, sp.Rational(1, 5)),
        ({"G": "e^(-s)/s", "r": "ramp"}, 1),  # stable up to a gain of pi/2
        ({"G": "2e^(-s)/s", "r": "ramp"}, None),
    ],
)
def test_steady_state_errors(givens, error):
    derivation = symctrl.steady_state_error(**givens)
    assert derivation.result == error
    assert derivation.verify()


def test_an_error_with_a_gain_records_the_stable_range():
    derivation = symctrl.steady_state_error("K/(s(s+1)(s+2))", r="ramp")
    assert (derivation.result, set(derivation.assumptions)) == (2 / K, {K > 0, K < 6})


def test_an_error_with_a_gain_and_a_delay_records_the_stable_range():
    derivation = symctrl.steady_state_error("K e^(-s)/s", r="ramp")
    assert (derivation.result, set(derivation.assumptions)) == (1 / K, {K > 0, sp.Lt(K, sp.pi / 2)})


def test_further_parameters_of_a_locus_are_positive_but_for_its_stable_range():
    derivation = symctrl.root_locus("1/(s(s+a))")
    assert (derivation.result, derivation.assumptions) == ((-a / 2,), (a > 0,))
    assert derivation.results["stable"] == sp.And(K > 0, a > 0)


def test_a_conditionally_stable_locus():
    found = symctrl.root_locus("(s^2+2s+4)/(s(s+4)(s+6)(s^2+1.4s+1))").results
    system = control.tf([1, 2, 4], np.polymul([1, 10, 24, 0], [1, 1.4, 1]))
    gains, _, _, frequencies, _, _ = control.stability_margins(system, returnall=True)
    assert numbers(gain for gain, _ in found["crossings"]) == pytest.approx(list(gains))
    assert numbers(frequency for _, frequency in found["crossings"]) == pytest.approx(list(frequencies))
    assert [bool(found["stable"].subs(K, gain)) for gain in (-1, 10, 40, 100, 200)] == [False, True, False, True, False]


def test_a_non_minimum_phase_locus_follows_the_other_rules():
    derivation = symctrl.root_locus("(1-s)/(s(s+2))")
    assert derivation.results["asymptotes"] == (0,)
    assert derivation.results["breakaway"] == (1 + sp.sqrt(3), 1 - sp.sqrt(3))
    assert "0° locus" in str(derivation)


@pytest.mark.parametrize("G", ["K/(s(s+1)(s+2))", "s^3 + 3s^2 + 2s + K", "1 + K/(s(s+1)(s+2)) = 0"])
def test_the_gain_may_be_written(G):
    assert symctrl.root_locus(G).results == symctrl.root_locus("1/(s(s+1)(s+2))").results


def test_a_locus_with_parameters():
    results = symctrl.root_locus("1/(s(s+a)(s+b))", assume="0 < a < b").results
    assert results["stable"] == sp.And(K > 0, sp.Lt(K, a * b * (a + b)))
    assert results["crossings"][0][1] == sp.sqrt(a * b)


@pytest.mark.parametrize(
    ("top", "bottom"), [([1], [1, 8, 36, 80, 0]), ([-1, 1], [1, 2, 0]), ([1, 0.1, 30], [1, 1.1, 25.1, 25, 0])]
)
def test_the_drawn_branches_are_continuous_and_lie_on_the_locus(top, bottom):
    (figure,) = (block for block in blocks_of(symctrl.root_locus(control.tf(top, bottom))) if isinstance(block, Figure))
    panel = figure.draw().panels[0]
    branches = [np.array(curve.points) @ [1, 1j] for curve in panel.curves if curve.style == "solid"]
    assert len(branches) == len(bottom) - 1
    for branch in branches:
        gains = -np.polyval(bottom, branch) / np.polyval(top, branch)
        assert (abs(gains.imag) < 1e-4 * gains.real).all()
        assert (np.diff(gains.real) > 0).all()
        assert abs(np.diff(branch)).max() < (panel.y.high - panel.y.low) / 30


@pytest.mark.parametrize(
    ("task", "givens", "words"),
    [
        ("feedback", {"G": "1", "sign": 1}, "no solution"),
        ("feedback", {"G": "1/s", "H": "1/z"}, "mixes continuous and discrete"),
        ("feedback", {"G": "[1/s, 1/(s+1)]"}, "H must be 2 by 1"),
        ("feedback", {"G": "1/s", "sign": "2"}, "sign must be"),
        ("block_diagram", {"equations": "E = R - y; Y = G*E", "input": "R", "output": "Y"}, "Did you mean Y"),
        ("block_diagram", {"equations": "Y = R*Y", "input": "R", "output": "Y"}, "linear"),
        ("block_diagram", {"equations": "Y = R; Y = 2R", "input": "R", "output": "Y"}, "two equations"),
        ("block_diagram", {"equations": "Y = Y + R", "input": "R", "output": "Y"}, "do not determine"),
        ("block_diagram", {"equations": "Y = G*R", "input": "R", "output": "C"}, "C has no equation"),
        ("block_diagram", {"equations": "Y = G*R", "input": "R"}, "output is missing"),
        ("sensitivity", {"G": "K/(s+a)", "parameter": "b"}, "not a parameter"),
        ("step_info", {"G": "s^2/(s+1)"}, "not proper"),
        ("step_info", {"G": "(s+a)/((s+1)(s^2+s+1))"}, "no formula in a"),
        ("steady_state_error", {"G": "-s/(s+1)"}, "not well posed"),
        ("steady_state_error", {"G": "1/s", "r": "e^(-a t)"}, "depends on a"),
        ("steady_state_error", {"G": "1/s", "r": "parabolla"}, "Did you mean parabola"),
        ("root_locus", {"G": "e^(-s)/s"}, "delay"),
        ("root_locus", {"G": "K^2/(s(s+K))"}, "D + K N"),
        ("root_locus", {"G": "1/s", "assume": "K < 0"}, "give -G"),
    ],
)
def test_refusals(task, givens, words):
    with pytest.raises(symctrl.SymctrlError) as refusal:
        symctrl.solve(task, **givens)
    assert words in str(refusal.value)
