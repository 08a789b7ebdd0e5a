"""Gain, phase and delay margins."""

import cmath
import math
from dataclasses import replace

import control
import pytest
import sympy as sp
from scipy import optimize

import symctrl
from tests.tasks.helpers import assert_refused, float_results

K = sp.Symbol("K")
LOOP = {"G": "2/(s(s+1)(s+2))"}
UNSTABLE = {"G": "27/(s+1)^3"}
CONDITIONAL = {"G": "100(s+1)^2/(s^3(s+6)^2)"}


def test_margins_with_a_delay_agree_with_scipy():
    frequency = optimize.brentq(lambda w: math.atan(w) + math.atan(w / 2) + 0.3 * w - math.pi, 1, 10, xtol=1e-14)
    derivation = symctrl.margins("4e^(-0.3s)/((s+1)(s+2))")
    expected = [frequency, math.hypot(frequency, 1) * math.hypot(frequency, 2) / 4]
    assert float_results(derivation, "phase_crossover", "gain_margin") == pytest.approx(expected, rel=1e-12)
    assert symctrl.margins("e^(-2s)/s").result == sp.pi / 4


def test_a_phase_crossover_may_lie_at_an_end_of_the_range():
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
    assert float_results(derivation, "gain_margin", "phase_margin") == pytest.approx(theirs[:2], rel=1e-3)
    assert "numeric" in derivation.notes[0]
    assert derivation.verify()


def test_margins_keep_an_open_gain():
    results = symctrl.margins("K/(s(s+1)(s+2))").results
    assert results["gain_margin"] == 6 / K
    assert float(results["phase_margin"].subs(K, 3)) == pytest.approx(control.margin(control.tf(3, [1, 3, 2, 0]))[1])


def test_margins_presume_a_single_crossover_beside_a_resonance():
    derivation = symctrl.margins("K/(s(s^2+s+4))")
    assert derivation.result == 4 / sp.Symbol("K")
    margin = control.margin(control.tf(2, [1, 1, 4, 0]))[1]
    assert float(derivation.results["phase_margin"].subs("K", 2)) == pytest.approx(margin)
    assert not sp.And(*derivation.assumptions).subs("K", 3.45)  # the gain passes 1 three times


def test_an_open_delay_leaves_only_the_gain_margin_without_a_formula():
    derivation, L = symctrl.margins("2e^(-L s)/(s+1)"), sp.Symbol("L")
    results = derivation.results
    assert (results["gain_margin"], results["phase_crossover"], results["gain_crossover"]) == (None, None, sp.sqrt(3))
    assert sp.solve(results["phase_margin"], L) == [2 * sp.pi / (3 * sp.sqrt(3))]
    assert derivation.verify()
    assert symctrl.check("margins", G="2e^(-L s)/(s+1)", answer="GM = 1/L").correct is None


def test_a_gain_ahead_of_a_delayed_resonance_has_its_margin():
    frequency = optimize.brentq(lambda w: math.atan2(w, 1 - w**2) + w - math.pi, 0.1, 3, xtol=1e-14)
    margin = symctrl.margins("K e^(-s)/(s^2+s+1)", assume="K > 1").result
    assert float(margin.subs(K, 2)) == pytest.approx(math.hypot(1 - frequency**2, frequency) / 2)


def test_an_unstable_plant_with_a_small_gain_has_no_delay_margin():
    assert symctrl.margins("K e^(-0.2s)/(s-1)", assume="0 < K < 1").results["delay_margin"] is None


def test_a_stable_loop_with_a_negative_phase_margin_has_a_positive_delay_margin():
    def response(w):
        return 1 / ((cmath.exp(1j * w) + 0.2) * (cmath.exp(1j * w) - 0.1))

    frequency = optimize.brentq(lambda w: abs(response(w)) - 1, 0.1, 3, xtol=1e-14)
    margin = symctrl.margins("1/((z+0.2)(z-a))", assume="0 < a < 1/7").results["delay_margin"]
    assert float(margin.subs("a", 0.1)) == pytest.approx(cmath.phase(-response(frequency)) % (2 * math.pi) / frequency)


def test_a_sampled_loop_whose_gain_stays_above_one_bears_no_delay():
    assert abs(control.feedback(control.tf([2], [1, 0.2], 1)).poles()[0]) > 1  # with a delay of one sample
    assert symctrl.margins("2z/(z+0.2)").results["delay_margin"] == 0


def test_a_jump_of_the_phase_from_half_a_turn_is_no_crossover():
    derivation = symctrl.margins("s/((s^2+s+4)(s^2+4)(s^2-2))")
    assert derivation.result is sp.oo
    assert derivation.verify()


def test_an_all_pass_loop_has_no_margin_where_it_is_minus_one():
    results = symctrl.margins("e^(-2s)").results
    assert [results[key] for key in ("gain_margin", "phase_margin", "gain_crossover")] == [1, 0, sp.pi / 2]


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("margins", {"G": "[1/s, 1/(s+1)]"}, "one input and one output"),
        ("margins", {"G": "1 + 0*s"}, "every frequency"),
        ("ziegler_nichols", {"G": "e^(-L s)/(s+1)^2"}, "no formula"),
        ("margins", {"G": "e^s/(s+1)"}, "one delay"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    "answer",
    [
        "PM = 32.6°",
        "PM = 32.6 deg",
        "PM = 33 degrees",
        "PM = 0.569 rad",
        "32.6°",
        "PM = 90 - atan(0.749) - atan(0.375) = 32.6",
        "GM = 3 = 9.54 dB",
        "GM = 3 (9.5 dB)",
        "GM = 20 log 3 = 9.54",
        "GM_dB = 9.54",
        "ωc = 0.749 rad/s",
        "w180 = 0.225 Hz",
        r"\omega_{pc} = 1.41\,\mathrm{rad/s}",
        "delay margin = 760 ms",
        "Gm = 9.54 dB (at 1.41 rad/s), Pm = 32.6 deg (at 0.749 rad/s)",
        "The phase margin is 33° and the gain margin is 9.5 dB",
    ],
)
def test_an_answer_may_be_in_any_unit(answer):
    verdict = symctrl.check("margins", answer=answer, **LOOP)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "work"),
    [
        (
            "margins",
            LOOP,
            [
                "|G(jω)| = 2/(ω sqrt(ω^2+1) sqrt(ω^2+4)) = 1",
                "ω^2(ω^2+1)(ω^2+4) = 4",
                "ωc = 0.75 rad/s",
                "phi = -90° - atan(0.75) - atan(0.375) = -147.4°",
                "PM = 180° + phi = 32.6° > 0",
                "2 - w^2 = 0 => w = sqrt(2)",
                "|G(j1.41)| = 0.335",
                "Im G(jω) = 0",
                "The closed loop is stable.",
            ],
        ),
        ("margins", LOOP, ["x = -147.4°", "PM = 180° + x = 32.6°"]),
        (
            "margins",
            UNSTABLE,
            ["∠G(jωc) = -211.6°", "PM = -31.6°", "The open loop is stable, the closed loop is unstable"],
        ),
        ("margins", {"G": "1/(s(s+1))"}, ["There is no phase crossover, so GM = ∞", "The gain margin is infinite"]),
        ("margins", CONDITIONAL, ["GM = 0.64", "GM = 1.215"]),
    ],
)
def test_right_work_in_any_unit_is_right(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer", "words"),
    [
        ("margins", UNSTABLE, "PM = 31.6°", "sign is reversed"),
        ("margins", UNSTABLE, "PM = 328.4°", "whole turn"),
        ("margins", LOOP, "GM = 3 dB", "mixed up"),
        ("margins", LOOP, "GM = 9.54", "in decibels"),
        ("margins", LOOP, "GM = -9.54 dB", "reciprocal"),
        ("margins", LOOP, "GM = ∞", "should be 3"),
        ("margins", LOOP, "DM = 43.5 s", "in radians"),
        ("margins", LOOP, "gain crossover = 1.41 rad/s", "phase crossover"),
        ("margins", {"G": "1/(s(s+1))"}, "GM = 12.5", "∞"),
        ("margins", CONDITIONAL, "GM = 0.64", "another crossover"),
    ],
)
def test_typical_slips_are_named(task, given, answer, words):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is False
    assert words in " ".join(str(verdict).split())


def test_a_slip_is_blamed_once():
    verdict = symctrl.check("margins", work=["wc = 1.200", "PM = 8.84°"], **LOOP)
    assert [line.status for line in verdict.lines] == ["wrong", "follows"]


@pytest.mark.parametrize("line", ["PM = 32.6 dB", "ω = 3", "ω^2 + 1 = 7"])
def test_what_may_mean_something_else_is_left_unread(line):
    assert symctrl.check("margins", work=[line], **LOOP).lines[0].status == "unread"


@pytest.mark.parametrize(
    ("G", "margin"),
    [
        ("6/(s(s+1)(s+2))", 0),  # (s + 3)(s^2 + 2)
        ("-2/((s-1)(s-2))", None),  # s (s - 3)
        ("6(s-1)/(s(s+1)(s+2)(s-1))", None),
        ("e^(-pi s/2)/s", 0),  # s + e^(-Ls) is stable up to L = pi/2
        ("e^(-5 pi s/2)/s", None),
    ],
)
def test_a_curve_through_minus_one_has_a_delay_margin_only_on_the_edge_of_stability(G, margin):
    derivation = symctrl.margins(G)
    assert derivation.results["delay_margin"] == margin
    assert derivation.verify()


def test_the_check_counts_the_poles_of_a_sampled_loop_with_more_zeros():
    assert max(abs(control.tf([1], [1, 1, -0.5], 1).poles())) > 1
    derivation = symctrl.margins("z^2/(z-0.5)")
    assert derivation.results["delay_margin"] is None
    assert derivation.verify()


@pytest.mark.parametrize("G", ["-0.5/(s+1)", "(1-s)/(2s+4)", "0.5/(z-0.5)"])
def test_the_check_misses_no_phase_crossover_at_an_end_of_the_range(G):
    derivation = symctrl.margins(G)
    assert derivation.verify()
    assert not replace(
        derivation, results={**derivation.results, "gain_margin": sp.oo, "phase_crossover": None}
    ).verify()


def test_a_delayed_loop_that_no_parameter_makes_stable_has_no_delay_margin():
    # s + 1 - K e^-s is negative at 0, and so has a positive root.
    derivation = symctrl.margins("-K e^(-s)/(s+1)", assume="1 < K < 2")
    assert derivation.results["delay_margin"] is None
    assert derivation.verify()


@pytest.mark.parametrize(
    ("G", "may_be_stable"),
    [("K e^(-s)/(s-1)", False), ("K (s+1) e^(-s)/s^2", False), ("K e^(-0.5s)/(s-1)", True)],
)
def test_a_delay_that_outweighs_all_lead_leaves_no_delay_margin(G, may_be_stable):
    # The phase is -180° + arctan ω - Lω, which rises above -180° only for L < 1.
    derivation = symctrl.margins(G, assume="K > 1")
    assert (derivation.results["delay_margin"] is not None) == may_be_stable
    assert derivation.verify()
