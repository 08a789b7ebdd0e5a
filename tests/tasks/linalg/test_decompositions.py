"""Orthogonal and Cholesky factors, singular values, pseudoinverses and norms."""

import numpy as np
import pytest
import scipy.linalg
import sympy as sp
from scipy.linalg import svdvals

import symctrl
from tests.tasks.helpers import assert_entries_close, assert_refused, random_matrix, seeds

a, b = sp.symbols("a b")
SYMMETRIC = "[5 2; 2 2]"
FIT = {"A": "[1 0; 1 1; 1 2]", "b": "[1; 2; 4]"}
A = "[1 2; 3 4]"


@seeds
def test_factors_agree_with_scipy(seed):
    A = random_matrix(seed, 4, 4) + 9 * np.eye(4, dtype=int)
    assert_entries_close(symctrl.cholesky(A @ A.T).result, scipy.linalg.cholesky(A @ A.T, lower=True))
    assert_entries_close(symctrl.spectral(A + A.T).result, scipy.linalg.eigvalsh(A + A.T)[::-1])
    Q, R = scipy.linalg.qr(A)
    assert_entries_close(symctrl.gram_schmidt(A).result, Q * np.sign(np.diag(R)))
    assert_entries_close(symctrl.gram_schmidt(A).results["reciprocal"], scipy.linalg.inv(A).T)


@seeds
def test_deficient_matrices_agree_with_scipy(seed):
    A = random_matrix(seed, 3, 2) @ random_matrix(seed + 9, 2, 4)
    assert symctrl.rank(A).result == np.linalg.matrix_rank(A)
    assert_entries_close(symctrl.pinv(A).result, scipy.linalg.pinv(A))
    assert_entries_close(symctrl.svd(A).result, scipy.linalg.svdvals(A))
    for p in (1, 2, np.inf, "fro"):
        assert_entries_close(symctrl.norm(A, p=p).result, scipy.linalg.norm(A, p))


def test_the_pseudoinverse_jumps_where_the_rank_drops():
    assert symctrl.pinv("[1 a; 1 1]").result.subs(a, 1) == sp.ones(2) / 4


@pytest.mark.parametrize("A", ["[0 0 b; 2 -1 a]", "[1 a 0; 0 b 0; 0 0 1]"])
def test_singular_values_have_no_case_that_no_values_meet(A):
    derivation = symctrl.svd(A)
    numbers = np.array(derivation.given["A"].subs({a: 2, b: 3}), dtype=float)
    assert [float(value.subs({a: 2, b: 3})) for value in derivation.result] == pytest.approx(svdvals(numbers))
    assert derivation.verify()


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("gram_schmidt", {"A": "[0; 0]"}, "zero"),
        ("cholesky", {"A": "[1 2; 2 1]"}, "not positive definite"),
        ("spectral", {"A": "[1 2; 3 4]"}, "symmetric"),
        ("svd", {"A": "[1 2j]"}, "real"),
        ("norm", {"A": "[1 2]", "p": 3}, "1, 2, inf, fro"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given", "answer"),
    [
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
    ],
)
def test_right_answers_are_right(task, given, answer):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer", "words"),
    [
        ("cholesky", {"A": "[4 2; 2 10]"}, "[2 1; 0 3]", "transpose"),
        ("gram_schmidt", {"A": "[1 1; 1 0]"}, "[1 1/2; 1 -1/2]", "not scaled"),
        ("spectral", {"A": SYMMETRIC}, "U = [2 1; 1 -2]", "length 1"),
        ("svd", {"A": "[3 0; 4 5]"}, "45, 5", "square roots"),
        ("svd", {"A": "[3 0; 0 -2]"}, "V = [1 0; 0 1], S = [3 0; 0 2], U = [1 0; 0 1]", "fixes the signs"),
        ("pinv", FIT, "x = [7; 10]", "right side"),
        ("norm", {"A": A, "p": 1}, "7", "along columns"),
        ("norm", {"A": A}, "sqrt(30)", "Frobenius"),
    ],
)
def test_typical_mistakes_are_named(task, given, answer, words):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is False, str(verdict)
    assert words in " ".join(str(verdict).split())


@pytest.mark.parametrize(
    ("task", "given", "work", "statuses"),
    [
        ("cholesky", {"A": "[4 2; 2 10]"}, ["l11 = 4", "l21 = 1/2", "l22 = sqrt(39)/2"], "wff"),
        ("svd", {"A": "[3 0; 4 5]"}, ["A^T A = [25 12; 12 25]", "λ = 37, 13", "σ = sqrt(37), sqrt(13)"], "wff"),
    ],
)
def test_one_slip_is_blamed_once(task, given, work, statuses):
    verdict = symctrl.check(task, work=work, **given)
    assert "".join(line.status[0] for line in verdict.lines) == statuses, str(verdict)


@pytest.mark.parametrize(("task", "given", "answer"), [("svd", {"A": "[1 2; 3 4]"}, "[5.465 0; 0 0.366]")])
def test_unclear_answers_are_not_called_wrong(task, given, answer):
    assert symctrl.check(task, answer=answer, **given).correct is None


@pytest.mark.parametrize(("task", "A"), [("svd", "[a 1; 0 a]"), ("spectral", "[1 a; a 0]")])
def test_what_unit_vectors_divide_by_is_said_without_roots(task, A):
    derivation = symctrl.solve(task, A)
    assert derivation.assumptions == (sp.Ne(a, 0),)
    assert derivation.verify()


def test_a_complex_entry_need_not_show_a_j():
    assert symctrl.norm("[(-8)^(1/3); 1]").result == sp.sqrt(5)
    with pytest.raises(symctrl.SymctrlError, match="complex entries"):
        symctrl.cholesky("[2 sqrt(1 - sqrt(2)); sqrt(1 - sqrt(2)) 1]")
