"""Right work in the notation of other books."""

import pytest

from tests.tasks.helpers import checked

MARGINS = "margins", {"G": "2/(s(s+1)(s+2))"}
LEAD = "lead", {"G": "10/(s(s+1))", "crossover": "4", "phase_margin": "50"}
LAG = "lag", {"G": "2/(s(s+1)(s+2))", "factor": "5"}
NYQUIST = "nyquist", {"G": "2/(s-1)"}
REACTION = "ziegler_nichols", {"G": "2e^(-s)/(5s+1)", "controller": "PI"}
OSCILLATION = "ziegler_nichols", {"G": "1/(s(s+1)(s+5))", "controller": "PI"}


@pytest.mark.parametrize(
    ("problem", "work", "words"),
    [
        (MARGINS, "w_c = 1.414 | w_g = 0.749 | arg G(jw_c) = -180° | GM = 3 | PM = 32.6°", "as the phase crossover"),
        (MARGINS, "ω_g = 0.749 | PM = 180° + φ(ω_g) = 32.6° | ω_c = √2 | GM = 1/|G(jω_c)| = 3", "phase crossover"),
        (MARGINS, "ω_c = 0.749 | γ = 32.6° | ω_g = 1.41 | K_g = 9.54 dB", "as the phase crossover"),
        (MARGINS, "ω_cg = 0.749 | ω_cp = 1.41 | GM = 3", "as the gain crossover"),
        (MARGINS, "ω_ΦM = 0.749 | P.M. = 32.6° | ω_GM = 1.41 | G.M. = 9.54 dB", ""),
        (LEAD, "z = 2.04 | p = 7.84 | K = 3.23 | G_c(s) = K(s+z)/(s+p) = 3.23(s+2.04)/(s+7.84)", "the static gain"),
        (LEAD, "φ_m = 36° | a = 2.04 | b = 7.84 | C(s) = 3.23(s+2.04)/(s+7.84)", "b is the zero"),
        (LAG, "a = 0.2 | G_c(s) = (s+0.0749)/(s+0.015)", "ratio of the two corners"),
        (("bode", {"G": "20/(s^2+s+4)"}), "M_r = 2.07 | ω_b = 2.97", "over the static gain"),
        (NYQUIST, "P = 1 | N = 1 | Z = 0 | stable", "counterclockwise"),
        (("root_locus", {"G": "(s^2+2s+2)/(s(s+1)(s+3))"}), "θ_a = -18.4° | stable for K > 0", "arrival"),
        (("root_locus", {"G": "1/(s(s+2))"}), "p(s) = -s(s+2) | breakaway = -1", "as the gain"),
        (("routh", {"p": "s^3+s^2+4s+4"}), "a(s) = s^3+s^2+4s+4 | p(s) = s^2 + 4 | rhp = 0", "auxiliary"),
        (REACTION, "K = 2 | k_p = 2.25 | T_I = 3", "gain of the plant"),
        (("steady_state_error", {"G": "20/(s(s+2)(s+5))", "r": "ramp"}), "e_ramp(∞) = 0.5 | e(∞) = 0.5", ""),
    ],
)
def test_a_name_is_read_as_its_value_shows(problem, work, words):
    verdict = checked(problem, work)
    assert verdict.correct is True, str(verdict)
    assert words in " ".join(line.message for line in verdict.lines)


@pytest.mark.parametrize(
    ("problem", "work", "words"),
    [
        (REACTION, "L = 1 | K_p = 2.25 | T_i = L/0.3 = 3.33", "b/0.3"),
        (OSCILLATION, "K_c = 30 | T_c = 2.81 | K = 0.4 K_c = 12 | T_i = 0.8 T_c = 2.25", "0.4 K_0"),
        (LEAD, "G_c(s) = (s+2.04)/(s+7.84)", "without its gain"),
        (LAG, "G_c(s) = (13.35s+1)/(66.7s+1)", "without its gain"),
    ],
)
def test_another_rule_is_named_and_left_undecided(problem, work, words):
    verdict = checked(problem, work)
    assert verdict.correct is None, str(verdict)
    assert words in " ".join(line.message for line in verdict.lines)


@pytest.mark.parametrize(
    ("problem", "work", "line"),
    [
        (MARGINS, "ω_c = 1.41 | ω_180 = 1.41", 1),
        (MARGINS, "ω_c = 1.2", 1),
        (NYQUIST, "P = 1 | N = 1 | Z = N + P = 2", 3),
        (LEAD, "K = 2.5", 1),
    ],
)
def test_what_fits_no_book_is_wrong(problem, work, line):
    assert checked(problem, work).first_error == line


@pytest.mark.parametrize(
    ("G", "line", "status"),
    [
        ("-2/(s+1)", "dc gain = 6.02 dB", "correct"),
        ("-2/(s+1)", "dc gain = -2", "correct"),
        ("-2/(s+1)", "dc gain = -6.02 dB", "wrong"),
        ("-2/(s+1)", "G(0) = 2", "wrong"),
        ("2/(s+1)", "dc gain = -2", "wrong"),
    ],
)
def test_a_static_gain_may_go_without_its_sign(G, line, status):
    assert checked(("bode", {"G": G}), line).lines[0].status == status
