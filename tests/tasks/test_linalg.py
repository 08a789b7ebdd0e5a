"""The linear algebra tasks against SciPy and known results, their refusals, and some of their steps."""

import random

import numpy as np
import pytest
import scipy.linalg
import sympy as sp

import symctrl
from symctrl.cli.main import main

a = sp.Symbol("a")
seeds = pytest.mark.parametrize("seed", range(4))


def drawn(seed, rows, columns):
    source = random.Random(seed)
    return np.array([[source.randint(-4, 4) for _ in range(columns)] for _ in range(rows)])


def assert_close(ours, theirs):
    ours = sp.Matrix(ours) if isinstance(ours, (tuple, sp.MatrixBase)) else sp.Matrix([ours])
    digits = np.array([complex(sp.N(entry, 20)) for entry in ours])
    np.testing.assert_allclose(digits, np.ravel(theirs), atol=1e-9)


@seeds
def test_square_matrices_agree_with_scipy(seed):
    A, b = drawn(seed, 4, 4) + 9 * np.eye(4, dtype=int), drawn(seed + 9, 4, 1)
    for method in ("cofactor", "elimination"):
        assert_close(symctrl.det(A, method=method).result, scipy.linalg.det(A))
    for method in ("adjugate", "gauss_jordan", "cayley_hamilton", "block"):
        assert_close(symctrl.inverse(A, method=method).result, scipy.linalg.inv(A))
    for method in ("elimination", "cramer"):
        assert_close(symctrl.solve_linear(A, b=b, method=method).result, scipy.linalg.solve(A, b))
    assert_close(symctrl.cholesky(A @ A.T).result, scipy.linalg.cholesky(A @ A.T, lower=True))
    assert_close(symctrl.spectral(A + A.T).result, scipy.linalg.eigvalsh(A + A.T)[::-1])
    Q, R = scipy.linalg.qr(A)
    assert_close(symctrl.gram_schmidt(A).result, Q * np.sign(np.diag(R)))
    assert_close(symctrl.gram_schmidt(A).results["reciprocal"], scipy.linalg.inv(A).T)
    assert_close(symctrl.evaluate("kron(A, b') A2", A=A, b=b, A2=np.ones((16, 1))).result, np.kron(A, b.T).sum(axis=1))


@seeds
def test_deficient_matrices_agree_with_scipy(seed):
    A = drawn(seed, 3, 2) @ drawn(seed + 9, 2, 4)
    assert symctrl.rank(A).result == np.linalg.matrix_rank(A)
    assert_close(symctrl.pinv(A).result, scipy.linalg.pinv(A))
    assert_close(symctrl.svd(A).result, scipy.linalg.svdvals(A))
    for p in (1, 2, np.inf, "fro"):
        assert_close(symctrl.norm(A, p=p).result, scipy.linalg.norm(A, p))


@seeds
@pytest.mark.parametrize(
    ("f", "reference"), [("sin(x)", scipy.linalg.sinm), ("sqrt(x)", scipy.linalg.sqrtm), ("log(x)", scipy.linalg.logm)]
)
def test_matrix_functions_agree_with_scipy(seed, f, reference):
    A = drawn(seed, 2 + seed % 2, 2 + seed % 2) + 9 * np.eye(2 + seed % 2, dtype=int)
    value = symctrl.matrix_function(A, f=f).result
    assert not value.has(sp.I)
    assert_close(value, reference(A))


def test_the_rank_drops_at_special_values():
    rank = symctrl.rank("[a 1 1; 1 a 1; 1 1 a]").result
    assert [rank.subs(a, value) for value in (0, 1, -2, -1)] == [3, 1, 2, 3]


def test_the_kind_of_a_system_depends_on_its_parameter():
    kind = symctrl.solve_linear("[a 1; 1 a]", b="[1; 1]").results["kind"]
    assert [str(kind.subs(a, value)) for value in (0, 1, -1)] == ["unique", "infinite", "none"]


def test_the_pseudoinverse_jumps_where_the_rank_drops():
    assert symctrl.pinv("[1 a; 1 1]").result.subs(a, 1) == sp.ones(2) / 4


@pytest.mark.parametrize(
    ("Q", "kind"),
    [
        ("[0 0; 0 -1]", "negative semidefinite"),
        ("[1 1 1; 1 1 1; 1 1 0]", "indefinite"),
        ("[1 0 0 0 0; 0 0 0 0 0; 0 0 1 0 0; 0 0 0 -1 0; 0 0 0 0 1]", "indefinite"),
        ("ones(5)", "positive semidefinite"),
        ("x1^2 + x3^2", "positive semidefinite"),
        ("V(x, y) = -x^2 + xy - y^2", "negative definite"),
        ("[1 4; 0 1]", "indefinite"),
        ("[a 0; 0 1]", None),
    ],
)
@pytest.mark.parametrize("method", ["minors", "eigenvalues"])
def test_kinds_of_form(Q, kind, method):
    assert symctrl.definiteness(Q, method=method).result == kind


def test_the_variable_of_a_function_is_no_parameter():
    assert symctrl.matrix_function("[5 4; 4 5]", f="sqrt(x)/(x + 2)").assumptions == ()


def test_a_square_root_comes_without_nested_roots():
    assert symctrl.matrix_function("[2 1; 1 1]", f="sqrt").result == sp.Matrix([[3, 1], [1, 2]]) / sp.sqrt(5)


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("evaluate", {"expr": "A B", "A": "[1 2]", "B": "[1 2]"}, "as many columns"),
        ("evaluate", {"expr": "A + 1", "A": "[1 2; 3 4]"}, "write I"),
        ("evaluate", {"expr": "AB", "A": "[1 2; 3 4]"}, "no matrix is given"),
        ("evaluate", {"expr": "A.*A", "A": "[1 2; 3 4]"}, "entrywise"),
        ("evaluate", {"expr": "A^-1", "A": "[1 2; 2 4]"}, "singular"),
        ("evaluate", {"expr": "A^k", "A": "[1 2; 3 4]"}, "matrix_power"),
        ("evaluate", {"expr": "A", "A": "[1 2]", "asume": "a > 0"}, "Did you mean assume"),
        ("det", {"A": "[1 2 3]"}, "square"),
        ("solve_linear", {"A": "[1 2; 3 4]", "b": "[1 2 3]"}, "b needs 2 entries"),
        ("solve_linear", {"A": "[1 2]", "b": "1", "method": "cramer"}, "square"),
        ("gram_schmidt", {"A": "[0; 0]"}, "zero"),
        ("cholesky", {"A": "[1 2; 2 1]"}, "not positive definite"),
        ("spectral", {"A": "[1 2; 3 4]"}, "symmetric"),
        ("svd", {"A": "[1 2j]"}, "real"),
        ("norm", {"A": "[1 2]", "p": 3}, "1, 2, inf, fro"),
        ("definiteness", {"Q": "x^2 + x"}, "not a quadratic form"),
        ("matrix_function", {"A": "[0 1; 0 0]", "f": "sqrt(x)"}, "does not exist"),
        ("matrix_function", {"A": "[0 2; -2 0]", "f": "sqrt(x^2)"}, "branch cut"),
        ("matrix_function", {"A": "[0 1; 0 1]", "f": "x^k"}, "matrix_power"),
    ],
)
def test_refusals_name_their_cause(task, given, words):
    with pytest.raises(symctrl.SymctrlError, match=words):
        symctrl.solve(task, **given)


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("det", {"A": "[1 2 3; 4 0 0; 5 6 8]"}, "Expand along row 2, which has the most zeros."),
        ("lu", {"A": "[0 2; 3 4]"}, "swap R₁ ↔ R₂, since the pivot is zero"),
        ("rank", {"A": "[1 2; 3 6]"}, "R₂ ← R₂ - 3R₁"),
        ("eigen", {"A": "[1 2; 3 6]"}, "R₂ ← R₂ - 3R₁"),
        ("solve_linear", {"A": "[1; 2]", "b": "[0; 1]"}, "Row 2 says 0 = 1"),
        ("definiteness", {"Q": "[0 0; 0 -1]"}, "all principal"),
    ],
)
def test_steps(task, given, words):
    assert words in " ".join(symctrl.solve(task, **given).text().split())


def test_further_matrices_on_the_command_line_and_in_sheets(tmp_path, capsys):
    assert main(["evaluate", "tr(M N)", "--M", "[1 2; 3 4]", "--N=[-1 0; 0 20]"]) == 0
    assert "value = 79" in capsys.readouterr().out
    assert main(["check", "evaluate", "M.T", "--M", "[1 2]", "--answer", "[1; 2]"]) == 0
    assert main(["evaluate", "M", "--M", "[1 2]", "--digist", "3"]) == 2
    assert "Did you mean --digits" in capsys.readouterr().err
    sheet = tmp_path / "sheet.yaml"
    sheet.write_text(
        "problems:\n"
        "  - {task: evaluate, name: first, expr: M.T, M: '[7 8]'}\n"
        "  - {task: evaluate, expr: N' N, N: first.value}\n"
    )
    assert main(["sheet", str(sheet)]) == 0
    assert "[113]" in capsys.readouterr().out
