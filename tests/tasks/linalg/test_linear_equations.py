"""Determinants, inverses, linear systems, ranks and LU factors."""

import numpy as np
import pytest
import scipy.linalg
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_entries_close, assert_refused, random_matrix, seeds

a = sp.Symbol("a")
A = "[1 2; 3 4]"


@seeds
def test_square_matrices_agree_with_scipy(seed):
    A, b = random_matrix(seed, 4, 4) + 9 * np.eye(4, dtype=int), random_matrix(seed + 9, 4, 1)
    for method in ("cofactor", "elimination"):
        assert_entries_close(symctrl.det(A, method=method).result, scipy.linalg.det(A))
    for method in ("adjugate", "gauss_jordan", "cayley_hamilton", "block"):
        assert_entries_close(symctrl.inverse(A, method=method).result, scipy.linalg.inv(A))
    for method in ("elimination", "cramer"):
        assert_entries_close(symctrl.solve_linear(A, b=b, method=method).result, scipy.linalg.solve(A, b))


def test_the_rank_drops_at_special_values():
    rank = symctrl.rank("[a 1 1; 1 a 1; 1 1 a]").result
    assert [rank.subs(a, value) for value in (0, 1, -2, -1)] == [3, 1, 2, 3]


def test_the_kind_of_a_system_depends_on_its_parameter():
    kind = symctrl.solve_linear("[a 1; 1 a]", b="[1; 1]").results["kind"]
    assert [str(kind.subs(a, value)) for value in (0, 1, -1)] == ["unique", "infinite", "none"]


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("det", {"A": "[1 2 3; 4 0 0; 5 6 8]"}, "Expand along row 2, which has the most zeros."),
        ("lu", {"A": "[0 2; 3 4]"}, "swap R₁ ↔ R₂, since the pivot is zero"),
        ("rank", {"A": "[1 2; 3 6]"}, "R₂ ← R₂ - 3R₁"),
        ("solve_linear", {"A": "[1; 2]", "b": "[0; 1]"}, "Row 2 says 0 = 1"),
    ],
)
def test_steps_give_their_reason(task, given, words):
    assert words in " ".join(symctrl.solve(task, **given).text().split())


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("det", {"A": "[1 2 3]"}, "square"),
        ("solve_linear", {"A": "[1 2; 3 4]", "b": "[1 2 3]"}, "b needs 2 entries"),
        ("solve_linear", {"A": "[1 2]", "b": "1", "method": "cramer"}, "square"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given", "answer"),
    [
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
    ],
)
def test_right_answers_are_right(task, given, answer):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer", "words"),
    [
        ("det", {"A": A}, "10", "ad - bc"),
        ("inverse", {"A": A}, "[-2 3/2; 1 -1/2]", "not transposed"),
        ("inverse", {"A": A}, "[4 -2; -3 1]", "not divided"),
        ("inverse", {"A": "[1 2; 2 4]"}, "[4 -2; -2 1]", "Wrong"),
        ("solve_linear", {"A": A, "b": "[5; 11]"}, "[27; 59]", "instead of by its inverse"),
        ("solve_linear", {"A": "[1 2; 2 4]", "b": "[3; 7]"}, "x = [1; 1]", "Wrong"),
        ("rank", {"A": "[1 2; 2 4]"}, "2", "before reducing"),
        ("rank", {"A": "[1 2; 2 4]"}, "range = [1; 0]", "columns of A"),
        ("lu", {"A": A}, "L = [1 0; -3 1], U = [1 2; 0 -2]", "signs are reversed"),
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
        ("lu", {"A": A}, ["U = [1 2; 0 -1]", "L = [1 0; 3 1]"], "wc"),
    ],
)
def test_one_slip_is_blamed_once(task, given, work, statuses):
    verdict = symctrl.check(task, work=work, **given)
    assert "".join(line.status[0] for line in verdict.lines) == statuses, str(verdict)


@pytest.mark.parametrize(("task", "given", "answer"), [("solve_linear", {"A": "[1 1]", "b": "3"}, "x = 2, y = 1")])
def test_unclear_answers_are_not_called_wrong(task, given, answer):
    assert symctrl.check(task, answer=answer, **given).correct is None
