"""Units, letters that two things share, and loops with a delay that start at -1."""

import pytest
import sympy as sp

import symctrl
from symctrl.errors import SymctrlError


@pytest.mark.parametrize(
    ("typed", "omega"), [("10 hz", 20 * sp.pi), ("2 kHz", 4000 * sp.pi), ("60 rpm", 2 * sp.pi), ("2 rads", 2)]
)
def test_a_frequency_is_converted(typed, omega):
    assert symctrl.frequency_response("1/s", omega=typed).results["magnitude"] == 1 / sp.S(omega)


def test_a_gain_and_a_time_are_converted():
    results = symctrl.ziegler_nichols(K0="20 db", T0="2 min").results
    assert (results["K"], results["Ti"]) == (6, 60)


@pytest.mark.parametrize(
    ("G", "omega", "reason"),
    [
        ("1/(s+1)", "20 db", "cannot be in db"),
        ("1/(z-0.5)", "0.1 Hz", "sample time"),
        ("1/(z-0.5)", "1 rad/s", "sample time"),
        ("k/(z-0.5)", "1", "another name"),
    ],
)
def test_a_frequency_response_that_would_be_misread_is_refused(G, omega, reason):
    with pytest.raises(SymctrlError, match=reason):
        symctrl.frequency_response(G, omega=omega)


@pytest.mark.parametrize(
    ("task", "given", "line"),
    [
        ("lead", {"G": "K/s^2", "crossover": 1, "phase_margin": 30}, "K_lead = √3/(3K)"),
        ("lag", {"G": "a/s", "factor": 5}, "a_lag = a/10"),
        ("ziegler_nichols", {"G": "K e^(-2s)/(a s+1)"}, "K_c = 3a/(5K)"),
        ("steady_state_error", {"G": "2Kp/(s+1)"}, "K_pos = 2Kp"),
    ],
)
def test_a_result_does_not_take_the_letter_of_a_parameter(task, given, line):
    assert line in str(getattr(symctrl, task)(**given))
    assert symctrl.check(task, work=[line], **given).lines[0].status == "correct"
    assert symctrl.check(task, work=[f"{line} + 1"], **given).correct is False


@pytest.mark.parametrize(("second", "correct"), [("1/0.1 = 10", True), ("20", False)])
def test_corners_under_names_of_their_own_are_judged(second, correct):
    work = [f"Corner frequencies: ω1 = 1, ω2 = {second}, ω3 = 100 rad/s"]
    assert symctrl.check("bode", G="1000(s+1)/((s+10)(s+100))", work=work).correct is correct


@pytest.mark.parametrize(("line", "is_blamed"), [("GM = 2", False), ("GM = 6.02 dB", True)])
def test_only_decibels_are_put_down_to_ten_times_the_logarithm(line, is_blamed):
    verdict = symctrl.check("margins", G="2/(s+1)^3", work=[line])
    assert (verdict.correct, "20 times" in str(verdict)) == (False, is_blamed)


def test_the_count_for_one_range_of_an_open_gain_is_no_answer():
    assert symctrl.check("nyquist", G="K/(s(s+1)(s+2))", work=["Z = 0"]).correct is None


# The roots of s - 1 + e^(-Ls) are 1 + W(-L e^(-L))/L: one is 0, and another is positive only for L > 1.
@pytest.mark.parametrize(("delay", "unstable"), [("0.2", 0), ("1", 0), ("2", 1)])
def test_a_closed_loop_pole_at_the_origin_is_not_unstable(delay, unstable):
    d = symctrl.nyquist(f"e^(-{delay}s)/(s-1)")
    assert d.results["closed_loop_rhp"] == unstable
    assert d.verify()


def test_a_phase_that_leaves_a_half_turn_slowly_does_not_cross_it_again():
    results = symctrl.margins("2e^(-s)/(s-1)").results
    assert (results["phase_crossover"], results["gain_margin"]) == (0, sp.S.Half)
    assert symctrl.margins("K e^(-s)/(s-1)").verify()


def test_a_loop_that_is_never_stable_has_no_delay_margin():
    assert symctrl.margins("K e^(-s)/s^2").results["delay_margin"] is None


def test_an_undamped_loop_is_on_the_edge_for_every_gain():
    results = symctrl.margins("K/(s^2+1)").results
    assert (results["phase_margin"], results["delay_margin"]) == (0, 0)


def test_several_crossovers_with_a_delay_need_numbers():
    with pytest.raises(SymctrlError, match="several gain crossovers"):
        symctrl.margins("3s e^(-L s)/(s+1)^2")
