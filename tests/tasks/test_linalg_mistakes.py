"""Hand calculations in linear algebra: other right answers pass, and typical slips are named."""

import pytest

import symctrl

A, B, SYMMETRIC = "[1 2; 3 4]", "[0 1; -1 2]", "[5 2; 2 2]"
FIT = {"A": "[1 0; 1 1; 1 2]", "b": "[1; 2; 4]"}


@pytest.mark.parametrize(
    ("task", "given", "answer"),
    [
        ("evaluate", {"expr": "A*B", "A": A, "B": B}, "AB = [-2 5; -4 11]"),
        ("det", {"A": A}, "|A| = 1*4 - 2*3 = -2"),
        ("inverse", {"A": A}, "-1/2 [4 -2; -3 1]"),
        ("inverse", {"A": "[1 2; 2 4]"}, "none"),
        ("solve_linear", {"A": A, "b": "[5; 11]"}, "x = [1 2]"),
        ("solve_linear", {"A": A, "b": "[5; 11]"}, "x1 = 1, x2 = 2"),
        ("solve_linear", {"A": "[1 2; 2 4]", "b": "[3; 6]"}, "x = [1; 1] + t [-2; 1]"),
        ("rank", {"A": "[1 2; 2 4]"}, "rank = 1, nullspace = [6; -3], range = [2; 4]"),
        ("solve_linear", {"A": "[1; 2]", "b": "[0; 1]"}, "kind = none"),
        ("rank", {"A": "[1 2; 2 4]"}, "1"),
        ("lu", {"A": A}, "L = [1 0; 1/3 1], U = [3 4; 0 2/3], P = [0 1; 1 0]"),
        ("lu", {"A": A}, "U = [1 2; 0 -2], L = [1 0; 3 1]"),
        ("cholesky", {"A": SYMMETRIC}, "[2.236 0; 0.894 1.095]"),
        ("gram_schmidt", {"A": "[3 1; 4 0]"}, "Q = 1/5 [3 4; 4 -3]"),
        ("spectral", {"A": SYMMETRIC}, "U = 1/sqrt(5) [-1 2; 2 1], D = [1 0; 0 6]"),
        ("spectral", {"A": SYMMETRIC}, "U = [0.894 0.447; 0.447 -0.894]"),
        ("svd", {"A": "[3 0; 0 -2]"}, "U = [-1 0; 0 1], S = [3 0; 0 2], V = [-1 0; 0 -1]"),
        ("svd", {"A": "[3 0; 4 5]"}, "σ1 = 6.71, σ2 = 2.24"),
        ("svd", {"A": "[1 0 1; 0 1 1]"}, "sqrt(3), 1, 0"),
        ("gram_schmidt", {"A": "[1 1; 1 0]"}, "w2 = [1; -1], q1 = [1; 1]/sqrt(2), q2 = [1; -1]/sqrt(2)"),
        ("pinv", FIT, "x = [5/6; 3/2]"),
        ("norm", {"A": A, "p": "inf"}, "7"),
        ("norm", {"A": A, "p": 1}, "||A||_1 = 6"),
        ("definiteness", {"Q": A}, "indefinite: yes"),
        ("definiteness", {"Q": "[1 a; a 4]"}, "positive definite: -2 < a < 2"),
        ("definiteness", {"Q": "[1 a; a 4]"}, "-2 < a < 2"),
        ("matrix_function", {"A": "[5 4; 4 5]", "f": "sqrt(x)"}, "sqrt(A) = [2 1; 1 2]"),
    ],
)
def test_right_answers(task, given, answer):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer", "words"),
    [
        ("evaluate", {"expr": "A B", "A": A, "B": B}, "[3 4; 5 6]", "wrong order"),
        ("evaluate", {"expr": "A^2", "A": A}, "[1 4; 9 16]", "raised by itself"),
        ("det", {"A": A}, "10", "ad - bc"),
        ("inverse", {"A": A}, "[-2 3/2; 1 -1/2]", "not transposed"),
        ("inverse", {"A": A}, "[4 -2; -3 1]", "not divided"),
        ("inverse", {"A": "[1 2; 2 4]"}, "[4 -2; -2 1]", "Wrong"),
        ("solve_linear", {"A": A, "b": "[5; 11]"}, "[27; 59]", "instead of by its inverse"),
        ("solve_linear", {"A": "[1 2; 2 4]", "b": "[3; 7]"}, "x = [1; 1]", "Wrong"),
        ("rank", {"A": "[1 2; 2 4]"}, "2", "before reducing"),
        ("rank", {"A": "[1 2; 2 4]"}, "range = [1; 0]", "columns of A"),
        ("lu", {"A": A}, "L = [1 0; -3 1], U = [1 2; 0 -2]", "signs are reversed"),
        ("cholesky", {"A": "[4 2; 2 10]"}, "[2 1; 0 3]", "transpose"),
        ("gram_schmidt", {"A": "[1 1; 1 0]"}, "[1 1/2; 1 -1/2]", "not scaled"),
        ("spectral", {"A": SYMMETRIC}, "U = [2 1; 1 -2]", "length 1"),
        ("svd", {"A": "[3 0; 4 5]"}, "45, 5", "square roots"),
        ("svd", {"A": "[3 0; 0 -2]"}, "V = [1 0; 0 1], S = [3 0; 0 2], U = [1 0; 0 1]", "fixes the signs"),
        ("pinv", FIT, "x = [7; 10]", "right side"),
        ("norm", {"A": A, "p": 1}, "7", "along columns"),
        ("norm", {"A": A}, "sqrt(30)", "Frobenius"),
        ("definiteness", {"Q": "[0 0; 0 -1]"}, "positive semidefinite: yes", "all principal minors"),
        ("definiteness", {"Q": "x^2 + xy + y^2"}, "Q = [1 1; 1 1]", "halve"),
        ("matrix_function", {"A": "[4 1; 0 9]", "f": "sqrt(x)"}, "[2 1; 0 3]", "each entry"),
        ("matrix_function", {"A": "[4 1; 0 4]", "f": "sqrt(x)"}, "[2 0; 0 2]", "derivatives"),
    ],
)
def test_typical_mistakes_are_named(task, given, answer, words):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is False, str(verdict)
    assert words in " ".join(str(verdict).split())


@pytest.mark.parametrize(
    ("task", "given", "work", "statuses"),
    [
        ("inverse", {"A": A}, ["det A = 2", "adj A = [4 -2; -3 1]", "A^-1 = [2 -1; -3/2 1/2]"], "wcf"),
        ("det", {"A": "[1 2 0; 3 1 -1; 0 2 1]"}, ["C_11 = 3", "C_12 = 3", "det(A) = 9"], "cwf"),
        ("solve_linear", {"A": A, "b": "[5; 11]"}, ["x2 = 3", "x1 = -1", "x = [-1; 3]"], "wff"),
        ("cholesky", {"A": "[4 2; 2 10]"}, ["l11 = 4", "l21 = 1/2", "l22 = sqrt(39)/2"], "wff"),
        ("svd", {"A": "[3 0; 4 5]"}, ["A^T A = [25 12; 12 25]", "λ = 37, 13", "σ = sqrt(37), sqrt(13)"], "wff"),
        ("evaluate", {"expr": "A B + A", "A": A, "B": B}, ["A B = [-2 5; -4 10]", "A B + A = [-1 7; -1 14]"], "wf"),
        ("lu", {"A": A}, ["U = [1 2; 0 -1]", "L = [1 0; 3 1]"], "wc"),
    ],
)
def test_one_slip_is_blamed_once(task, given, work, statuses):
    verdict = symctrl.check(task, work=work, **given)
    assert "".join(line.status[0] for line in verdict.lines) == statuses, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer"),
    [
        ("solve_linear", {"A": "[1 1]", "b": "3"}, "x = 2, y = 1"),
        ("svd", {"A": "[1 2; 3 4]"}, "[5.465 0; 0 0.366]"),
        ("definiteness", {"Q": SYMMETRIC}, "yes"),
        ("definiteness", {"Q": A}, "no"),
    ],
)
def test_unclear_answers_are_not_called_wrong(task, given, answer):
    assert symctrl.check(task, answer=answer, **given).correct is None
