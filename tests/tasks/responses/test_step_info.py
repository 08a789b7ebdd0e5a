"""The measures of a step response, against python-control."""

import control
import numpy as np
import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_reads, assert_refused, checked, floats, reads_back

s, a = sp.symbols("s a")
STEP = "step_info", {"G": "100/(s^2 + 15s + 100)"}


@pytest.mark.parametrize(
    "G",
    [([8, 18, 32], [1, 6, 14, 24]), ([-1, 1], [1, 1, 1]), ([1], [1, 0.1, 1]), ([1, 5, 5], [1, 1.65, 5, 6.5, 2])],
)
def test_step_measures_agree_with_python_control(G):
    system = control.tf(*G)
    theirs, ours = control.step_info(system, np.linspace(0, 120, 60001)), symctrl.step_info(system).results
    keys = {"overshoot": "Overshoot", "peak_time": "PeakTime", "rise_time": "RiseTime", "settling_time": "SettlingTime"}
    assert floats(ours[key] for key in keys) == pytest.approx([theirs[key] for key in keys.values()], abs=5e-3)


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
    ("task", "given", "words"),
    [
        ("step_info", {"G": "s^2/(s+1)"}, "not proper"),
        ("step_info", {"G": "(s+a)/((s+1)(s^2+s+1))"}, "no formula in a"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (STEP, "%OS = 2.838, Tp = 0.475 s, Ts = 0.533 s"),
        (
            STEP,
            "ωn = sqrt(100) = 10 rad/s | 2ζωn = 15 | ζ = 0.75 | ωd = ωn sqrt(1-ζ^2) = 6.61 | tp = π/ωd = 0.475 s | "
            "Mp = e^(-πζ/sqrt(1-ζ^2)) = 0.0284 = 2.84% | ts = 4/(ζωn) = 0.533 s | tr = 1.8/ωn = 0.18",
        ),
        (STEP, "For the 2% criterion, ts = 4/7.5 = 0.533 s | For the 5% criterion, ts = 3/7.5 = 0.4 s"),
        (STEP, "We use the 1% band. | ts = 4.6/7.5 = 0.613 s"),
        (STEP, "T(s) = 100/(s^2 + 15s + 100) | M_pt = 1.028 | ts(5%) = 0.4 s"),
    ],
)
def test_right_work_is_right(problem, work):
    verdict = checked(problem, work)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work", "line", "words"),
    [
        (STEP, "wn = 10 | zeta = 1.5 | ts = 4/(zeta wn) = 0.267", 2, "twice"),
        (STEP, "ts = 3/7.5", 1, "band of 5 %"),
        (STEP, "ts = 0.7 s (5% criterion)", 1, "neither the true"),
        (STEP, "tp = π/10", 1, "damped frequency"),
    ],
)
def test_a_slip_is_named_and_blamed_once(problem, work, line, words):
    verdict = checked(problem, work)
    assert [one.number for one in verdict.lines if one.status == "wrong"] == [line], str(verdict)
    assert words in verdict.lines[line - 1].message


def test_a_negative_parameter_may_set_the_time_scale():
    assert symctrl.step_info("-a/(s - a)", assume="a < 0").results["rise_time"] == -sp.log(9) / a


def test_without_a_formula_the_answer_has_the_rules_of_thumb():
    given = {"G": "w^2/(s^2 + 2 a w s + w^2)", "assume": "0 < a < 1, w > 0"}
    assert_reads(symctrl.step_info(**given), "Answer", "rules of thumb", "t_r ≈ 9/(5w)", "t_s ≈ 4/(aw)")
    assert reads_back("step_info", **given)


def test_a_wrong_settling_time_is_told_the_right_one_except_in_a_hint():
    given = {"G": "1/(s + 1)", "answer": "t_s = 2.5"}
    assert "3.912" in str(symctrl.check("step_info", **given))  # ln 50
    assert "3.912" not in str(symctrl.check("step_info", **given, hint=True))


def test_a_dominant_pair_with_a_time_scale_gets_the_rules_of_a_pair():
    # s^2 + w s + w^2 has zeta = 1/2 and omega_n = w, so 4/(zeta omega_n) is 8/w.
    text = symctrl.step_info("2w^3/((s + 2w)(s^2 + w s + w^2))", assume="w > 0").text()
    assert "8.000/w" in text and "time constant" not in text


@pytest.mark.parametrize(("answer", "correct"), [("t_r = 2.2", False), ("t_s = 4", False), ("t_s = 7.52", True)])
def test_the_rules_for_one_pole_do_not_count_for_a_triple_one(answer, correct):
    assert symctrl.check("step_info", G="1/(s + 1)^3", answer=answer).correct is correct


@pytest.mark.parametrize(
    ("answer", "correct"), [("t_s = 4", None), ("t_r = 2.2", None), ("t_s = 0.0455", True), ("t_s = 7", False)]
)
def test_the_rules_are_undecided_where_a_zero_all_but_cancels_the_slowest_pole(answer, correct):
    # y/y_f = 1 - 0.0100 e^-t - 0.9900 e^-100t, which is 0.98 at t = 0.0455.
    assert symctrl.check("step_info", G="(s + 1.01)/((s + 1)(s + 100))", answer=answer).correct is correct
