"""The transition matrices e^(At) and A^k, against mpmath and SciPy."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg
from sympy import KroneckerDelta, Rational

import symctrl
from tests.tasks.helpers import assert_entries_close, assert_last_line_is_named, assert_reads, assert_refused
from tests.tasks.strategies import matrices_with_known_blocks, seeded, small

t, k, a, c, K, m = sp.symbols("t k a c K m")
A = {"A": "[0 1; -2 -3]"}
T = ["T = [1 1; -1 -2]", "J = [-1 0; 0 -2]"]


def in_mpmath(matrix):
    return mpmath.matrix(sp.Matrix(matrix).evalf(40).tolist())


def assert_close_in_mpmath(ours, theirs):
    assert mpmath.mnorm(in_mpmath(ours) - theirs, 1) < 1e-25 * (1 + mpmath.mnorm(theirs, 1))


def test_a_singular_matrix_needs_impulses_in_its_powers():
    assert symctrl.matrix_power("[1 -1; -1 1]").result[0, 0] == 2**k / 2 + KroneckerDelta(k, 0) / 2


@pytest.mark.parametrize("damping", [Rational(1, 2), 4, 9])
def test_mass_spring_damper_has_three_cases(damping):
    Phi = symctrl.expm("[0 1; -k/m -c/m]", assume="m > 0, c > 0, k > 0").result
    assert len(Phi[0, 0].args) == 3
    ours = np.array(Phi.subs({m: 2, k: 2, c: damping, t: Rational(3, 2)}), dtype=float)
    assert np.allclose(ours, linalg.expm(1.5 * np.array([[0, 1], [-1, -float(damping) / 2]])))


@pytest.mark.parametrize("assume", ["0 < zeta < 1", "zeta > 1", "zeta = 1"])
def test_assume_narrows_the_cases(assume):
    assert not symctrl.expm("[0 1; -1 -2zeta]", assume=assume).result.has(sp.Piecewise)


def test_a_cubic_with_a_parameter_becomes_numbers():
    Phi = symctrl.expm("[0 1 0; 0 0 1; -K -2 -3]").result
    assert Phi.subs(t, 0) == sp.eye(3)
    wanted = linalg.expm(np.array([[0, 1, 0], [0, 0, 1], [-1, -2, -3]]))
    assert np.allclose(np.array(Phi.subs({K: 1, t: 1}).evalf(), dtype=complex), wanted)


@seeded
@given(
    matrices_with_known_blocks(), st.sampled_from(["laplace", "jordan", "cayley_hamilton", "sylvester", "leverrier"])
)
def test_expm_agrees_with_mpmath(problem, method):
    A, _ = problem
    with mpmath.workdps(40):
        assert_close_in_mpmath(
            symctrl.expm(A, method=method).result.subs(t, sp.Rational(3, 4)), mpmath.expm(in_mpmath(A) * 0.75)
        )


@seeded
@given(st.integers(2, 4).flatmap(lambda n: st.lists(st.lists(small, min_size=n, max_size=n), min_size=n, max_size=n)))
def test_any_whole_matrix_agrees_with_mpmath(rows):
    with mpmath.workdps(40):
        assert_close_in_mpmath(symctrl.expm(rows).result.subs(t, sp.S.Half), mpmath.expm(mpmath.matrix(rows) / 2))
        assert_close_in_mpmath(symctrl.matrix_power(rows).result.subs(k, 5), mpmath.matrix(rows) ** 5)


@seeded
@given(matrices_with_known_blocks(), st.sampled_from(["z_transform", "jordan", "cayley_hamilton"]))
def test_matrix_power_agrees_with_multiplying_out(problem, method):
    A, _ = problem
    Phi = symctrl.matrix_power(A, method=method).result
    with mpmath.workdps(40):
        for power in (0, 1, 2, 5):
            assert_close_in_mpmath(Phi.subs(k, power), in_mpmath(A) ** power)


def test_a_denominator_may_vanish_unseen_in_one_case():
    A = sp.Matrix([[-a, a], [-3, 1]])
    power = symctrl.matrix_power("[-a, a; -3, 1]").result
    assert np.allclose(np.array(power.subs(a, 20).subs(k, 3).evalf(), dtype=float), np.array(A.subs(a, 20) ** 3, float))


def test_a_formula_that_has_only_a_limit_in_one_case_is_not_used_there():
    critical = 5 + 2 * sp.sqrt(6)
    Phi = symctrl.expm("[-a, a; -2, -1]").result.subs("t", 1)
    for value in (critical, sp.Integer(2)):
        theirs = linalg.expm(np.array([[-value, value], [-2, -1]], dtype=float))
        assert np.allclose(np.array(Phi.subs(a, value).evalf(), dtype=float), theirs)


def test_the_steps_by_laplace_read_as_in_a_book():
    assert_reads(
        symctrl.expm("[0 1; -2 -3]"),
        "2. The determinant is the characteristic polynomial.",
        "det(sI - A) = s(s + 3) - (-1)(2) = s² + 3s + 2 = (s + 1)(s + 2)",
        "R₁₁(s) = (s + 3)/((s + 1)(s + 2)) = c₁/(s + 1) + c₂/(s + 2)",
        "c₁ = (s + 3)/(s + 2) |_{s=-1} = (-1 + 3)/(-1 + 2) = 2",
        "c₂ = (s + 3)/(s + 1) |_{s=-2} = (-2 + 3)/(-2 + 1) = -1",
        "The other entries go the same way.",
        "By the pair 1/(s + a) ↔ e^(-at):",
        "Φ(0) = I. ✓",
    )


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("expm", {"A": "[0 1; -2 -3]", "method": "series"}, "nilpotent"),
        ("matrix_power", {"A": "[0 1; 0 0]", "n": -1}, "singular"),
        ("expm", {"A": "a", "assume": "a > 1, a < 0"}, "contradict"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("sI + A", "expm", A, ["sI - A = [s 1; -2 s-3]"]),
        ("only on the diagonal", "expm", A, ["sI - A = [s s-1; s+2 s+3]"]),
        ("off the diagonal must change sign", "expm", A, ["sI - A = [s 1; -2 s+3]"]),
        ("exponential was taken entry by entry", "expm", A, ["e^(At) = [1 e^t; e^-2t e^-3t]"]),
        ("power was taken entry by entry", "matrix_power", {"A": "[1 2; 3 4]", "n": 2}, ["A^2 = [1 4; 9 16]"]),
        ("T and its inverse are swapped", "expm", A, [*T, "e^(At) = T^-1 e^(Jt) T"]),
        ("factor z is missing", "matrix_power", {"A": "2"}, ["A^k = 2^(k-1) u[k-1]"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


@pytest.mark.parametrize("A", [[[-3, 4], [-1, 1]], [[2, 0, 0], [1, 3, 1], [0, -1, 1]]])
def test_the_series_takes_a_nilpotent_part_that_is_not_triangular(A):
    assert_entries_close(symctrl.expm(A, method="series").result.subs("t", 1), linalg.expm(A))
