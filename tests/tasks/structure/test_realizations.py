"""Kalman decompositions, and minimal and balanced realizations."""

import control
import numpy as np
import pytest
import sympy as sp

import symctrl
from tests.laws import assert_lawful
from tests.problems.models import PLANT
from tests.tasks.helpers import assert_reads, assert_refused, assert_slip_is_named, checked, reads_back, value_at

TWINS = {"A": "[-1 0; 0 -1]", "B": "[1; 1]", "C": "[1 1]"}
CANCELLED = ("minimal", {"G": "(s+1)/((s+1)(s+2)(s+3))"})
PARTS = ("kalman_decomposition", {"A": "[1 2 -1; 0 1 0; 1 -4 3]", "B": "[0; 0; 1]", "C": "[1 -1 1]"})
THREE_PARTS = {"A": "[1 -1 2; 1 3 -4; 0 0 1]", "B": "[0; 1; 0]", "C": "[1 1 -1]"}
BALANCE = ("balance", {"A": "[-5 7; -4 2]", "B": "[4; 2]", "C": "[2 -4]"})
ROUNDED = ("balance", {"G": "1/((s+1)(s+2))"})


def test_balancing_is_exact_where_that_is_short_and_says_where_it_is_not():
    exact = symctrl.balance(A="[-5 7; -4 2]", B="[4; 2]", C="[2 -4]")
    assert (exact.results["hankel"], exact.results["B"]) == ((2, 1), sp.Matrix([2, 2]))
    rounded = symctrl.balance(**PLANT)
    assert sp.expand(rounded.results["hankel"][0] - (sp.sqrt(17) + 3) / 24) == 0
    assert rounded.results["A"].has(sp.Float)
    assert "good to 30 digits" in rounded.text()


def test_a_constant_gain_needs_no_states():
    derivation = symctrl.minimal("(2s + 2)/(s + 1)")
    assert (derivation.results["order"], derivation.results["D"]) == (0, sp.Matrix([2]))
    assert_lawful(derivation)


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("balance", TWINS, "minimal"),
        ("minimal", {"G": "s^2/(s + 1)"}, "not proper"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("problem", "lines"),
    [
        (CANCELLED, "G(s) = 1/((s+2)(s+3)) | A = [-2 0; 0 -3] | B = [1; 1] | C = [1 -1]"),
        (PARTS, "T = [1 0 0; 0 0 1; -1 1 0] | T^-1 A T = [2 -1 2; 0 2 -2; 0 0 1]"),
        (BALANCE, "Wc = [3 1; 1 1] | Wo = [2 -2; -2 3] | Wc Wo = [4 -3; 0 1] | σ1 = 2, σ2 = 1 | T = [1 -1; 0 -1]"),
        (ROUNDED, "A = [-0.409 0.970; -0.970 -2.59] | B = [0.492; 0.492] | C = [0.492 -0.492]"),
    ],
)
def test_right_work_is_right(problem, lines):
    verdict = checked(problem, lines)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(("problem", "lines"), [(CANCELLED, "A = [0 1 0; 0 0 1; -6 -11 -6] | A = [-2 0; 0 -3]")])
def test_what_is_about_something_else_is_not_called_wrong(problem, lines):
    verdict = checked(problem, lines)
    assert verdict.first_error is None, str(verdict)


@pytest.mark.parametrize(
    ("problem", "lines", "line", "words"),
    [
        (CANCELLED, "A = [-2 0; 0 -3] | B = [1; 1] | C = [1 1]", 3, "transfer function"),
        (CANCELLED, "order = 3", 1, "as given"),
        (PARTS, "T = [1 0 0; 0 1 0; 0 0 1]", 1, "zero blocks"),
        (BALANCE, "hankel = 4, 1", 1, "roots"),
        (BALANCE, "T = [1 -1; 0 1]", 1, "swapped"),
    ],
)
def test_slips_are_found_and_named(problem, lines, line, words):
    assert_slip_is_named(problem, lines, line, words)


@pytest.mark.parametrize(
    ("lines", "side"),
    [
        ("T = [0 -1 0; 1 3 0; 0 0 1] | A = [0 -4 2; 1 4 -2; 0 0 1] | B = [1; 0; 0] | C = [1 2 -1]", "controllable"),
        ("Abar = [0 -4 2; 1 4 -2; 0 0 1] | Bbar = [1; 0; 0] | Cbar = [1 2 -1]", "controllable"),
        ("T = [1 0 1; 0 1 -1; 1 2 0]", "observable"),
    ],
)
def test_a_decomposition_by_one_side_is_named_and_not_called_wrong(lines, side):
    verdict = symctrl.check("kalman_decomposition", work=lines.split(" | "), **THREE_PARTS)
    assert verdict.correct is None, str(verdict)
    assert f"only the {side} states" in verdict.lines[0].message


def test_the_sign_of_a_hankel_value_makes_cases():
    derivation = symctrl.balance(A="[a - 4, 1; a, -4]", B="[1; 0]", C="[1, -3]")
    assert not derivation.results["T"].has(sp.Abs)
    for a in (-1, 0.1, 1, 2):
        system = control.ss([[a - 4, 1], [a, -4]], [[1], [0]], [[1, -3]], 0)
        Wc, Wo = (control.lyap(A, B @ B.T) for A, B in ((system.A, system.B), (system.A.T, system.C.T)))
        expected = sorted(np.sqrt(np.linalg.eigvals(Wc @ Wo)), reverse=True)
        assert [value_at(value, a=a) for value in derivation.results["hankel"]] == pytest.approx(expected)


def test_a_single_state_is_balanced_by_a_change_of_scale():
    derivation = symctrl.balance(A="-2", B="-3", C="2")
    assert_reads(derivation, "T = -(W_c/W_o)^(1/4) = -√6/2", "σ₁ = √(W_c·W_o) = √(9/4) = 3/2")
    assert "eigenvector" not in derivation.text()


@pytest.mark.parametrize(
    "given",
    [
        {"A": "[-7, a; b, -3]", "B": "[-2; -2]", "C": "[0, -2]"},
        {
            "A": "[-44 - 3√2 + 2√3, 16 + 4√2 - 2√3; -9 - 3√2 + 3√3/2, -20 + 4√2 - 3√3/2]",
            "B": "[-1, 0; 1, -5]",
            "C": "[-1, 4]",
        },
    ],
)
def test_long_hankel_values_are_printed_so_that_they_read_back(given):
    assert reads_back("balance", "latex", **given) is True
