"""Answers in words, and answers that are typed in more than one way."""

import pytest

import symctrl

DEFINITE, SINGULAR = {"Q": "[2 -1; -1 2]"}, {"Q": "[1 1; 1 1]"}
UNIQUE, MANY, NONE = ({"A": A, "b": "[3; 1]"} for A in ("[1 1; 1 -1]", "[3 3; 1 1]", "[1 1; 1 1]"))
DECAY = {"A": "-eye(2)", "x0": "[2; 3]"}
MODES = {"A": "[0 1; -2 -3]", "B": "[0; 1]", "T": "[1 1; -1 -2]"}
SHEAR = {"A": "[1 1; 0 1]", "A2": "eye(2)"}

ANSWERS = [
    (True, "definiteness", DEFINITE, "Q is positive definite."),
    (True, "definiteness", DEFINITE, "kind = positive definite"),
    (False, "definiteness", DEFINITE, "Q is indefinite"),
    (False, "definiteness", DEFINITE, "not positive definite"),
    (True, "definiteness", SINGULAR, "Q is positive semi-definite, but not positive definite"),
    (False, "definiteness", SINGULAR, "positive definite"),
    (True, "solve_linear", UNIQUE, "x = 2, y = 1"),
    (False, "solve_linear", UNIQUE, "x = 1, y = 2"),
    (False, "solve_linear", UNIQUE, "no solution"),
    (True, "solve_linear", NONE, "There is no solution."),
    (True, "solve_linear", MANY, "x = [1; 0] + c [1; -1]"),
    (None, "solve_linear", MANY, "x = [1; 0] + c [1; 1]"),
    (True, "inverse", {"A": "[1 2; 2 4]"}, "A is singular"),
    (False, "inverse", {"A": "[1 2; 2 5]"}, "The inverse does not exist."),
    (None, "inverse", {"A": "[1 2; 2 5]"}, "A is not singular"),
    (True, "similarity", SHEAR, "A and A2 are not similar."),
    (False, "similarity", SHEAR, "similar"),
    (True, "change_basis", MODES, r"\bar A = [-1 0; 0 -2], \overline{B} = [1; -1]"),
    (True, "change_basis", MODES, "Ã = [-1 0; 0 -2], B̃ = [1; -1]"),
    (False, "change_basis", MODES, r"\hat A = [-2 0; 0 -1], \hat B = [1; -1]"),
    (None, "solve_ode", {"equation": "y'' + 3y' + 2y = 1"}, "s = -1, -2"),
    (True, "response", DECAY, "x(t) = [2 e^-t; 3 e^-t]"),
    (False, "response", DECAY, "x(t) = [2 e^-t; 4 e^-t]"),
    (True, "expm", {"A": "[-1 0; 0 -2]"}, "e^(At) = [1 e^-t 0; 0 1 e^-2t]"),
]


@pytest.mark.parametrize(("correct", "task", "given", "answer"), ANSWERS)
def test_answer(correct, task, given, answer):
    assert symctrl.check(task, answer=answer, **given).correct is correct


def test_constants_of_an_eigenvector_are_not_held_to_our_scaling():
    verdict = symctrl.check("eigen", A="[0 1; -2 -3]", work=["λ1 = -1", "v1 = [a; b]", "a = 2, b = -2"])
    assert verdict.first_error is None


def test_rounded_entries_of_one_matrix_allow_for_the_next():
    entries = ["U11 = 0.4132", "U12 = 0.9106", "U21 = 0.9106", "U22 = -0.4132"]
    V = "V = [0.91063291 0.41321628; -0.41321628 0.91063291]"
    assert symctrl.check("svd", A="[2 0.5; 3 -2]", work=[*entries, V]).first_error is None
