"""Hand calculations in the frequency domain: units, infinity, equations for a frequency, and typical slips."""

import pytest

import symctrl

LOOP = {"G": "2/(s(s+1)(s+2))"}
UNSTABLE = {"G": "27/(s+1)^3"}
CONDITIONAL = {"G": "100(s+1)^2/(s^3(s+6)^2)"}
DESIGN = {"G": "10/(s(s+1))", "crossover": "4", "phase_margin": "50"}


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
def test_right_answers_in_any_unit(answer):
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
        ("nyquist", {"G": "2/(s-1)"}, ["P = 1", "N = 1", "Z = P - N = 1 - 1 = 0", "so the closed loop is stable"]),
        ("nyquist", {"G": "2/(s-1)"}, ["One counterclockwise encirclement of -1", "Z = N + P = 0, stable"]),
        ("nyquist", {"G": "K/(s(s+1)(s+2))"}, ["P = 0", "stable for 0 < K < 6"]),
        ("frequency_response", {"G": "1/(s+1)", "omega": 1}, ["∠G(jω) = -atan(ω) = -45°", "y = 0.707 sin(t - 45°)"]),
        ("bode", {"G": "(s+1)/((s+10)(s+100))"}, ["The corner frequencies are 1, 10 and 100 rad/s"]),
        ("lead", DESIGN, ["N = (1 + sin 36)/(1 - sin 36) = 3.85", "b = 4/sqrt(N) = 2.04", "K = 0.841"]),
        (
            "ziegler_nichols",
            {"G": "2e^(-s)/(5s+1)"},
            ["L = 1, T = 5, K = 2", "Kp = 1.2 T/(K L) = 3", "Ti = 2 s, Td = 0.5"],
        ),
    ],
)
def test_right_work(task, given, work):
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
        ("margins", LOOP, "wc = 1.41 rad/s", "phase crossover"),
        ("margins", {"G": "1/(s(s+1))"}, "GM = 12.5", "∞"),
        ("margins", CONDITIONAL, "GM = 0.64", "another crossover"),
        ("nyquist", {"G": "2/(s-1)"}, "N = 1", "clockwise"),
        ("nyquist", LOOP, "P = 1", "detours"),
        ("frequency_response", {"G": "1/(s^2+s+1)", "omega": 2}, "phase = 33.7°", "quadrant"),
        ("bode", {"G": "1/((2s+1)(5s+1))"}, "corners = 2, 5", "time constants"),
        ("lead", DESIGN, "K = 1.65", "left out"),
        ("lag", LOOP | {"factor": 5}, "a = 7.49", "below the crossover"),
        ("ziegler_nichols", {"K0": 8, "T0": 4}, "Kp = 4", "another controller"),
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
