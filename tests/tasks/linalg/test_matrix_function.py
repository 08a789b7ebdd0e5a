"""Functions of a matrix."""

import numpy as np
import pytest
import scipy.linalg
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_entries_close, assert_refused, random_matrix, seeds


@seeds
@pytest.mark.parametrize(
    ("f", "reference"), [("sin(x)", scipy.linalg.sinm), ("sqrt(x)", scipy.linalg.sqrtm), ("log(x)", scipy.linalg.logm)]
)
def test_matrix_functions_agree_with_scipy(seed, f, reference):
    A = random_matrix(seed, 2 + seed % 2, 2 + seed % 2) + 9 * np.eye(2 + seed % 2, dtype=int)
    value = symctrl.matrix_function(A, f=f).result
    assert not value.has(sp.I)
    assert_entries_close(value, reference(A))


def test_the_variable_of_a_function_is_no_parameter():
    assert symctrl.matrix_function("[5 4; 4 5]", f="sqrt(x)/(x + 2)").assumptions == ()


def test_a_square_root_comes_without_nested_roots():
    assert symctrl.matrix_function("[2 1; 1 1]", f="sqrt").result == sp.Matrix([[3, 1], [1, 2]]) / sp.sqrt(5)


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("matrix_function", {"A": "[0 1; 0 0]", "f": "sqrt(x)"}, "does not exist"),
        ("matrix_function", {"A": "[0 2; -2 0]", "f": "sqrt(x^2)"}, "branch cut"),
        ("matrix_function", {"A": "[0 1; 0 1]", "f": "x^k"}, "matrix_power"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("task", "given", "answer"), [("matrix_function", {"A": "[5 4; 4 5]", "f": "sqrt(x)"}, "sqrt(A) = [2 1; 1 2]")]
)
def test_right_answers_are_right(task, given, answer):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer", "words"),
    [
        ("matrix_function", {"A": "[4 1; 0 9]", "f": "sqrt(x)"}, "[2 1; 0 3]", "each entry"),
        ("matrix_function", {"A": "[4 1; 0 4]", "f": "sqrt(x)"}, "[2 0; 0 2]", "derivatives"),
    ],
)
def test_typical_mistakes_are_named(task, given, answer, words):
    verdict = symctrl.check(task, answer=answer, **given)
    assert verdict.correct is False, str(verdict)
    assert words in " ".join(str(verdict).split())


def test_a_logarithm_needs_eigenvalues_other_than_zero():
    a, w = sp.symbols("a w")
    assert sp.Ne(a, 0) in symctrl.matrix_function("[a 0; 0 2]", f="log(x)", assume="a >= 0").assumptions
    assert sp.Ne(w, 0) in symctrl.matrix_function("[0 w; -w 0]", f="log(x)").assumptions


def test_a_pair_on_the_cut_of_an_inverse_function_is_refused():
    assert_refused("matrix_function", {"A": "[0 2; -2 0]", "f": "atan(x)"}, "branch cut")
    inside = np.array([[0, 0.5], [-0.5, 0]])
    assert_entries_close(symctrl.matrix_function(inside, f="atan(x)").result, scipy.linalg.funm(inside, np.arctan))


def test_a_negative_root_of_a_cubic_with_a_parameter_has_its_principal_square_root():
    derivation = symctrl.matrix_function("[-3, 2, a; 0, a, -1; 2, -5, 1]", f="sqrt(x)")
    values, vectors = np.linalg.eig([[-3, 2, 2**0.5], [0, 2**0.5, -1], [2, -5, 1]])
    expected = vectors @ np.diag(np.emath.sqrt(values)) @ np.linalg.inv(vectors)
    assert derivation.verify()
    assert np.allclose(np.array(derivation.result.subs("a", sp.sqrt(2)).evalf(), dtype=complex), expected)


@pytest.mark.parametrize(("f", "logarithm"), [("(-1)^x", np.pi * 1j), ("a^x", np.log(2) + np.pi * 1j)])
def test_a_function_that_is_not_real_has_no_conjugate_values(f, logarithm):
    A = np.array([[0, 1], [-1, 0]])
    value = symctrl.matrix_function(A, f=f).result.subs("a", -2)
    assert np.allclose(np.array(value.evalf(), dtype=complex), scipy.linalg.expm(logarithm * A))


@pytest.mark.parametrize("f", ["exp(1/x)", "tanh(1/x)", "exp(-1/x^2)"])
def test_only_a_removable_singularity_is_filled_in(f):
    with pytest.raises(symctrl.SymctrlError, match="does not exist"):
        symctrl.matrix_function("[0 1; 0 2]", f=f)


@pytest.mark.parametrize("A", ["[1 1; 0 1]", "[1 1; -1 1]"])
def test_the_sign_is_refused_where_it_would_have_to_be_analytic(A):
    with pytest.raises(symctrl.SymctrlError, match="not analytic"):
        symctrl.matrix_function(A, f="sign(x)")


@pytest.mark.parametrize(
    ("A", "f", "assume", "expected"),
    [
        ("[0 1; -1 0]", "a^x", "a > 0", "[[cos(log(a)), sin(log(a))], [-sin(log(a)), cos(log(a))]]"),
        ("[0 1; -1 0]", "exp(sqrt(a) x)", None, "[[cos(sqrt(a)), sin(sqrt(a))], [-sin(sqrt(a)), cos(sqrt(a))]]"),
        ("[0 1; -w^2 0]", "sin(x)/x", None, "[[sinh(w)/w, 0], [0, sinh(w)/w]]"),
        ("[0 1; 0 2]", "x^x", None, "[[1, 3/2], [0, 4]]"),
        ("[0 1; 0 0]", "sin(sqrt(x) t)/sqrt(x)", None, "[[t, -t**3/6], [0, t]]"),
        ("[1 1; 0 1]", "log(x)/(x - 1)", None, "[[1, -1/2], [0, 1]]"),
        ("[0 1; -1 0]", "sqrt(x^2 + 1) + exp(x)", None, "[[cos(1), sin(1)], [-sin(1), cos(1)]]"),
        ("[2 1; 0 3]", "A^2 - 5A + 6I", None, "[[0, 0], [0, 0]]"),
    ],
)
def test_values_known_from_series(A, f, assume, expected):
    derivation = symctrl.matrix_function(A, f=f, assume=assume)
    assert derivation.result == sp.Matrix(sp.sympify(expected))
    assert derivation.verify()


@pytest.mark.parametrize("f", ["atan(x)", "sqrt(1 + x^2)"])
def test_a_pair_with_a_parameter_is_kept_off_the_cut(f):
    derivation = symctrl.matrix_function("[0 w; -w 0]", f=f)
    assert derivation.assumptions == (sp.Symbol("w") ** 2 < 1,)
    assert derivation.verify()


@pytest.mark.parametrize(
    ("f", "words"),
    [("exp(x)/(x^2 - 2x + 2)", "does not exist"), ("log(x^2 - 2x + 2)", "does not exist"), ("tr(A) A", "evaluate")],
)
def test_what_is_no_function_on_the_spectrum_is_refused(f, words):
    assert_refused("matrix_function", {"A": "[1 1; -1 1]", "f": f}, words)


def test_a_division_by_the_logarithm_of_zero_is_refused():
    with pytest.raises(symctrl.SymctrlError, match="no value at the eigenvalue 0"):
        symctrl.matrix_function("[1 1; 1 1]", f="log(x)/log(2x)")


def test_a_pair_with_a_parameter_is_assumed_to_miss_the_cut():
    # (a + j)^2 is negative for a = 0 alone.
    assert symctrl.matrix_function("[a 1; -1 a]", f="log(x^2)").assumptions == (sp.Ne(sp.Symbol("a"), 0),)
