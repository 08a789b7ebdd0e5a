"""Words that say that a formula is only a part of a function, or a limit of it."""

import pytest

from tests.tasks.helpers import checked

STEP = "solve_ode", {"equation": "y'' + 3y' + 2y = 1", "initial": "y(0) = 0, y'(0) = 0"}
DRIVEN = "response", {"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]", "u": "1", "x0": "[1; 0]"}
UNDRIVEN = "response", {"A": "[0 1; -2 -3]", "C": "[1 0]", "x0": "[1; 0]"}
TWO_POLES = "inverse_laplace", {"F": "1/((s + 1)(s + 2))"}
FREE, FORCED, TOTAL = "2e^-t - e^-2t", "1/2 - e^-t + e^-2t/2", "1/2 + e^-t - e^-2t/2"


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (STEP, f"Homogeneous solution: y = C1 e^-t + C2 e^-2t | Particular solution: y = 1/2 | y = {FORCED}"),
        (STEP, f"Homogeneous solution: y_h = C1 e^-t + C2 e^-2t | Particular solution: y_p = 1/2 | y(t) = {FORCED}"),
        (STEP, f"Particular solution | y(t) = 1/2 | With the initial values, | y(t) = {FORCED}"),
        (DRIVEN, f"Zero-input response: y(t) = {FREE} | Zero-state response: y(t) = {FORCED} | Total: y(t) = {TOTAL}"),
        (DRIVEN, f"With u = 0: y(t) = {FREE} | With x0 = 0: y(t) = {FORCED} | y(t) = {TOTAL}"),
        (DRIVEN, f"(a) Zero-state response | Y(s) = 1/(s(s + 1)(s + 2)) | y(t) = {FORCED} | Adding, y(t) = {TOTAL}"),
        (DRIVEN, f"The natural response is y(t) = {FREE} | The forced response is y(t) = {FORCED} | y(t) = {TOTAL}"),
        (UNDRIVEN, f"The zero-input response is y(t) = {FREE}"),
        (TWO_POLES, "First term: f(t) = e^-t | Second term: f(t) = -e^-2t | f(t) = e^-t - e^-2t"),
    ],
)
def test_parts_are_not_taken_for_the_whole_and_shield_no_slip_in_it(problem, work):
    verdict = checked(problem, work)
    assert verdict.first_error is None, str(verdict)
    assert checked(problem, f"{work} + e^-t").first_error == work.count(" | ") + 1


def test_the_free_and_the_forced_response_are_tested():
    work = "Zero-input response: y(t) = {} | Zero-state response: y(t) = {} | y(t) = " + TOTAL
    assert checked(DRIVEN, work.format(FREE, FORCED)).correct is True
    assert checked(DRIVEN, work.format("2e^-t + e^-2t", FORCED)).first_error == 1
    assert checked(DRIVEN, work.format(FREE, "1/2 - e^-t")).first_error == 2


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (STEP, "In steady state, y(t) = 1/2"),
        (STEP, "Transient: y(t) = -e^-t + e^-2t/2"),
        (STEP, "y(t) = 1/2 as t -> oo"),
        (STEP, "Homogeneous: y'' + 3y' + 2y = 0"),
        (STEP, "y = 1/2 (particular solution)"),
        (TWO_POLES, "For large t, f(t) ≈ e^-t"),
        (TWO_POLES, "F(s) ≈ 1/s^2 for large s"),
        (("bode", {"G": "10/(s + 1)"}), "High frequencies: G(jω) ≈ 10/(jω)"),
        (("inverse_laplace", {"F": "e^(-2s)/(s + 1)"}), "Ignoring the delay, f(t) = e^-t"),
        (("place", {"A": "[0 1; -2 -3]", "B": "[0; 1]", "poles": "-4, -5"}), "Closed loop: A = [0 1; -20 -9]"),
        (("expm", {"A": "[0 1; -2 -3]"}), "In modal coordinates A = [-1 0; 0 -2]"),
        (("eigen", {"A": "[0 1; -2 -3]"}), "Guess: λ = 1 | λ = -1, -2"),
        (("root_locus", {"G": "1/(s(s + 1)(s + 2))"}), "k = 0: θ = 60° | k = 1: θ = 180° | k = 2: θ = 300°"),
        (("eigen", {"A": "[0 1; -2 -3]"}), "Try λ = 1: p(1) = 6"),
        (("solve_linear", {"A": "[1 1; 2 2]", "b": "[1; 2]"}), "Homogeneous solution: x = [-1; 1]"),
        (("linearize", {"equation": "x1' = x2; x2' = -sin(x1)", "at": "x1 = 0, x2 = 0"}), "sin(x1) ≈ x1"),
        (("nyquist", {"G": "2/(s + 1)"}), "ω = ∞: G = 0"),
        (
            ("lead", {"G": "10/(s(s+1))", "crossover": 4, "phase_margin": 50}),
            "Uncompensated: PM = 18° | Compensated: PM = 50°",
        ),
        (("steady_state_error", {"G": "10/(s(s + 1))"}), "Parabola: e_ss = ∞"),
        (("routh", {"p": "s^3 + 3s^2 + 2s + K"}), "K > 6: two sign changes | 0 < K < 6: stable"),
        (("routh", {"p": "s^3 + 3s^2 + 2s + K"}), "(i) K > 0 | (ii) 6 - K > 0 | 0 < K < 6"),
        (("controllability", {"A": "[-1 0; 0 -2]", "B": "[1; b - 1]"}), "rank = 2, b ≠ 1 | rank = 1, b = 1"),
    ],
)
def test_a_true_remark_is_not_called_wrong(problem, work):
    verdict = checked(problem, work)
    assert verdict.correct is not False, str(verdict)


@pytest.mark.parametrize(
    ("problem", "work"),
    [
        (("steady_state_error", {"G": "10/(s + 1)"}), "In steady state, e_ss = 0.5"),
        (("frequency_response", {"G": "1/(s + 1)", "omega": "1"}), "In steady state, y(t) = 5 sin(t - pi/4)"),
        (("change_basis", {"A": "[0 1; -2 -3]", "T": "[1 1; -1 -2]"}), "In the new basis A = [-1 0; 0 -3]"),
        (("final_value", {"F": "1/(s(s + 2))"}), "As t -> oo, f(oo) = 2"),
        (("solve_ode", {"equation": "y' + y = 0", "initial": "y(0) = 1"}), "It is homogeneous, so y(t) = e^t"),
    ],
)
def test_words_for_what_was_asked_shield_no_slip(problem, work):
    assert checked(problem, work).correct is False
