"""A line that holds only with the words beside it is not called wrong, and such words shield no slip that counts."""

import pytest

import symctrl
from tests.tasks.helpers import checked

PHI = "[e^-t, e^-t - e^-2t; 0, e^-2t]"
EXPM = ("expm", {"A": "[-1 1; 0 -2]"}), f"e^(At) = {PHI}"
INVERSE = ("inverse_laplace", {"F": "(s+3)/(s^2+3s+2)"}), "f(t) = 2e^-t - e^-2t"
PLACE = ("place", {"A": "[0 1; -2 -3]", "B": "[0; 1]", "poles": "-4, -5"}), "K = [18 6]"
ROUTH = ("routh", {"p": "s^3 + 3s^2 + 2s + K"}), "0 < K < 6"
MARGINS = ("margins", {"G": "4/(s+1)^3"}), "GM = 2, PM = 27.1°"
RANK = ("controllability", {"A": "[-1 0; 0 -2]", "B": "[1; 0]"}), "It is not controllable."
EIGEN = ("eigen", {"A": "[0 1; -2 -3]"}), "λ = -1, -2"
JURY = ("jury", {"p": "z^2 - 3z + 2.5"}), "It is not stable."
STEP = ("response", {"G": "1/(s+1)", "u": "1"}), "y(t) = 1 - e^-t"
ERROR = ("steady_state_error", {"G": "5/(s(s+1))"}), "Step: | e_ss = 0"
DELAYED = ("inverse_laplace", {"F": "e^(-2s)/(s+1)"}), "f(t) = e^-(t-2) u(t-2)"


@pytest.mark.parametrize(
    ("solved", "remark"),
    [
        (EXPM, "Derivative: Phi(t) = [-e^-t, -e^-t + 2e^-2t; 0, -2e^-2t]"),
        (EXPM, "In the diagonal basis, e^(At) = [e^-t 0; 0 e^-2t]"),
        (EXPM, "First column: x(t) = [e^-t; 0] | Second column: x(t) = [e^-t - e^-2t; e^-2t]"),
        (EXPM, "Entry (1,1): F(s) = 1/(s+1) | Entry (2,2): F(s) = 1/(s+2)"),
        (EXPM, "To first order, e^(At) ≈ I + At"),
        (EXPM, "Had A been diagonal, e^(At) = [e^-t 0; 0 e^-2t]"),
        (INVERSE, "The dominant term is f(t) = 2e^-t"),
        (INVERSE, "Table: F(s) = 1/(s+1), f(t) = e^-t"),
        (INVERSE, "e.g. F(s) = 1/s gives f(t) = 1"),
        (PLACE, "With the convention u = Kx, K = [-18 -6]"),
        (PLACE, "Open loop: det(sI - A) = s^2 + 3s + 2 | Closed loop: det(sI - A) = s^2 + 9s + 20"),
        (ROUTH, "Unstable range: K > 6"),
        (ROUTH, "Otherwise, K ≥ 6 or K ≤ 0, the system is not stable"),
        (ROUTH, "Sufficient condition: 0 < K < 1"),
        (ROUTH, "For instance K = 1 is stable."),
        (MARGINS, "The requirement is PM = 45°"),
        (MARGINS, "Doubling the gain, GM = 1"),
        (RANK, "We need rank = 2 | rank = 1"),
        (EIGEN, "Possible rational roots: λ = ±1, ±2"),
        (EIGEN, "The eigenvalues of A^2 are λ = 1, 4"),
        (JURY, "|2.5| < 1 fails"),
        (STEP, "Impulse response: y(t) = e^-t"),
        (ERROR, "Ramp: | e_ss = 1/5"),
        (ERROR, "## Ramp input | e_ss = 1/5"),
        (DELAYED, "Ignoring e^(-2s): | f(t) = e^-t"),
        ((("feedback", {"G": "1/(s+1)", "H": "2"}), "Closed loop: G(s) = 1/(s+3)"), "Open loop: G(s) = 2/(s+1)"),
        ((("root_locus", {"G": "1/(s(s+2))"}), "breakaway = -1"), "For K < 0 the asymptotes are 0°, 180°"),
        ((("laplace", {"f": "t e^(-2t)"}), "F(s) = 1/(s+2)^2"), "Let g(t) = t | G(s) = 1/s^2"),
    ],
)
def test_a_remark_beside_the_right_answer_is_not_wrong(solved, remark):
    problem, answer = solved
    for work in (f"{remark} | {answer}", f"{answer} | {remark}"):
        verdict = checked(problem, work)
        assert verdict.correct is not False, str(verdict)


@pytest.mark.parametrize(
    ("solved", "work", "line"),
    [
        (INVERSE, "After much toil, f(t) = 2e^-t + e^-2t", 1),
        (INVERSE, "The dominant term is f(t) = 2e^-t | After much toil, f(t) = 2e^-t + e^-2t", 2),
        (INVERSE, "The dominant term is f(t) = 2e^-t | f(t) = 2e^-t + e^-2t", 2),
        (INVERSE, "By sheer luck F(s) = 2/(s+1) + 1/(s+2) | f(t) = 2e^-t + e^-2t", 1),
        (INVERSE, "By sheer luck F(s) = 2/(s+1) + 1/(s+2) | and gleefully f(t) = 2e^-t + e^-2t", 1),
        (INVERSE, "Expanding in partial fractions, F(s) = 2/(s+1) + 1/(s+2) | f(t) = 2e^-t - e^-2t", 1),
        (INVERSE, "F(s) = A/(s+1) + B/(s+2) | By sheer luck A = 3", 2),
        (EXPM, "The characteristic polynomial is det(sI - A) = s^2 + 3s + 3", 1),
        (ROUTH, "For stability we need 0 < K < 7", 1),
        (STEP, "Impulse response: y(t) = e^-t | Step response: y(t) = 1 + e^-t", 2),
        (ERROR, "Ramp: | e_ss = 1/5 | Step: | e_ss = 1", 4),
        (DELAYED, "Ignoring e^(-2s): | f(t) = e^-t | f(t) = e^-t u(t-2)", 3),
        ((("response", {"G": "1/(s+1)", "u": "t"}), ""), "Ramp response: y(t) = t + e^-t", 1),
        ((("laplace", {"f": "t e^(-2t)"}), ""), "Let g(t) = t e^(-2t) | G(s) = 1/s^2", 2),
    ],
)
def test_a_slip_that_counts_is_found_whatever_the_words(solved, work, line):
    verdict = checked(solved[0], work)
    assert verdict.first_error == line, str(verdict)


def test_the_words_that_left_a_line_unread_are_named():
    verdict = checked(INVERSE[0], f"The dominant term is f(t) = 2e^-t | {INVERSE[1]}")
    assert [line.status for line in verdict.lines] == ["unread", "correct"]
    assert '"dominant"' in verdict.lines[0].message


def test_a_markdown_heading_names_the_part_below_it():
    problem = "response", {"A": "-1", "B": "1", "C": "1", "u": "1", "x0": "2"}
    work = "### Zero-input response | y(t) = 2e^-t | ### Zero-state response | y(t) = 1 - e^-t"
    assert checked(problem, f"{work} | ### Total | y(t) = 1 + e^-t").correct is True


def test_a_huge_gap_is_one_gap():
    assert symctrl.check(work=["(s + 1)^2 =" + " " * 50_000 + "s^2 + 2s + 1"]).correct is True
