"""Characteristic polynomials, eigenvectors, Jordan forms and resolvents."""

import pytest
import sympy as sp
from hypothesis import given

import symctrl
from tests.tasks.helpers import assert_last_line_is_named, assert_reads, reads_back
from tests.tasks.strategies import matrices_with_known_blocks, seeded

s, a, b = sp.symbols("s a b")
A = {"A": "[0 1; -2 -3]"}
T = ["T = [1 1; -1 -2]", "J = [-1 0; 0 -2]"]


def test_what_is_taken_for_granted_is_recorded():
    assert symctrl.jordan("[1 a; 0 1]").assumptions == (sp.Ne(a, 0),)


def test_diagonalizable_is_an_exact_condition():
    assert symctrl.eigen("[1 a; 0 1]").results["diagonalizable"] == sp.Eq(a, 0)
    assert symctrl.eigen("[a 1; 0 b]").results["diagonalizable"] == sp.Ne(a, b)


@seeded
@given(matrices_with_known_blocks())
def test_jordan_finds_the_blocks_it_was_built_from(problem):
    A, blocks = problem
    wanted = [(a + side * b * sp.I, size) for a, b, size in blocks for side in ((1, -1) if b else (1,))]
    wanted.sort(key=lambda block: (-sp.re(block[0]), -sp.im(block[0]), -block[1]))
    J, T = symctrl.jordan(A).results.values()
    assert sp.diag(*(sp.Matrix.jordan_block(size, value) for value, size in wanted)) == J
    assert (A * T - T * J).expand().is_zero_matrix
    largest = {value: max(size for other, size in wanted if other == value) for value, _ in wanted}
    assert symctrl.charpoly(A).results["minpoly"] == sp.expand(sp.Mul(*((s - v) ** n for v, n in largest.items())))


@pytest.mark.parametrize(("task", "given", "words"), [("eigen", {"A": "[1 2; 3 6]"}, "R₂ ← R₂ - 3R₁")])
def test_steps_give_their_reason(task, given, words):
    assert words in " ".join(symctrl.solve(task, **given).text().split())


def test_the_unknowns_of_an_eigenvector_are_introduced():
    assert "entries x₁, x₂." in symctrl.eigen("[0 1; -2 -3]").text()


@pytest.mark.parametrize("form", ["text", "latex"])
def test_listed_entries_may_follow_a_chain(form):
    assert reads_back("resolvent", form, A="[-2 -3 -3 -0.5; 4 -1 1 1; -5 -1 -2 2; 4 -1 -1 0]")


def test_the_steps_take_the_blocks_from_ranks():
    assert_reads(
        symctrl.jordan("[2 1 1; 0 3 1; 0 -1 1]"),
        "Expand along column 1, which has the most zeros.",
        "= (s - 2)³",
        "So the blocks have the sizes 2, 1.",
        "v₁ = Nv₂",
    )


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("ad - bc", "charpoly", A, ["det(sI - A) = s^2 + 3s - 2"]),
        ("the root of s + a is -a", "eigen", A, ["eigenvalues = 1, 2"]),
        ("not transposed", "resolvent", A, ["adj(sI - A) = [s+3 -2; 1 s]"]),
        ("alternating signs", "resolvent", A, ["adj(sI - A) = [s+3 -1; 2 s]"]),
        ("not divided by the determinant", "resolvent", A, ["(sI - A)^-1 = [s+3 1; -2 s]"]),
        ("lower power already vanishes", "charpoly", {"A": "[2 0; 0 2]"}, ["m(s) = (s-2)^2"]),
        ("T and its inverse are swapped", "jordan", A, [T[1], "T = [2 1; -1 -1]"]),
        ("rows of T", "jordan", A, [T[1], "T = [1 -1; 1 -2]"]),
        ("ones above the diagonal", "jordan", {"A": "[3 1; -1 1]"}, ["J = [2 0; 0 2]"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


@pytest.mark.parametrize(("matrix", "condition"), [("[a, -a; a, -a]", "a = 0"), ("[1 1; 0 a]", "a ≠ 1")])
@pytest.mark.parametrize("form", ["text", "latex"])
def test_a_condition_for_being_diagonalizable_reads_as_one(matrix, condition, form):
    assert_reads(symctrl.eigen(matrix), "in general the matrix is", "Answer", f"diagonalizable only for {condition}")
    assert reads_back("eigen", form, A=matrix)


@pytest.mark.parametrize(
    ("line", "correct"),
    [
        ("(1-λ)(2-λ)(3-λ)", True),
        ("(z-1)(z-2)(z-3)", True),
        ("p(λ) = det(A - λI) = (1-λ)(2-λ)(3-λ)", True),
        ("p(λ) = det(λI - A) = (λ-1)(λ-2)(λ-3)", True),
        ("det(A - sI) = (s-1)(s-2)(s-3)", False),
        ("p(s) = det(sI - A) = (1-s)(2-s)(3-s)", False),
        (r"\chi(\lambda) = \det(\lambda I - A) = (1-\lambda)(2-\lambda)(3-\lambda)", False),
    ],
)
def test_the_polynomial_may_have_either_sign_but_a_determinant_has_its_own(line, correct):
    assert symctrl.check("charpoly", answer=line, A="[1 0 0; 0 2 0; 0 0 3]").correct is correct


def test_the_spectral_radius_of_tiny_eigenvalues():
    assert "|λ₂| = 0.0000000000003" in str(symctrl.eigen("[1e-13 0; 0 -3e-13]"))


@pytest.mark.parametrize(
    ("vectors", "correct"),
    [(["v1 = [1; -1 + j]"], True), (["v1 = [1; -1]", "v2 = [0; 1]"], True), (["v1 = [1; j]"], False)],
)
def test_a_real_form_may_list_a_complex_eigenvector_or_its_parts(vectors, correct):
    work = [*vectors, "T = [1 0; -1 1]", "J = [-1 1; -1 -1]"]
    assert symctrl.check("jordan", A="[0 1; -2 -2]", real=True, work=work).correct is correct


def test_an_eigenvector_need_not_become_a_column_of_T():
    work = ["v1 = [0; 1; -1]", "T = [1 0 1; 1 1 0; -1 0 0]", "J = [2 1 0; 0 2 0; 0 0 2]"]
    assert symctrl.check("jordan", A="[2 1 1; 0 3 1; 0 -1 1]", work=work).correct is True
