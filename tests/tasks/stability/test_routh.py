"""Routh arrays and the ranges of a gain, against mpmath and python-control."""

import control
import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, sqrt

import symctrl
from tests.tasks.helpers import assert_last_line_is_named, assert_reads
from tests.tasks.strategies import polynomial_with, roots, seeded

s, K = sp.symbols("s K")


@pytest.mark.parametrize(
    ("p", "stable"),
    [
        ("s^4+3s^3+3s^2+2s+K", (K > 0) & (Rational(14, 9) > K)),
        ("s^3+(K+2)s^2+(K+2)s+9K", ((K > 0) & (K < 1)) | (K > 4)),
        ("z^2 + (K/2-3/2)z + 1/2 + K/4", (K > 0) & (K < 2)),
        ("s^4+52s^3+100s^2+K s+3K", sp.false),
    ],
)
def test_the_stable_range_of_a_gain_is_exact(p, stable):
    assert sp.S(symctrl.routh(p).result).as_set() == stable.as_set()


def test_each_end_of_the_range_has_its_frequency():
    assert symctrl.routh("s^3+3s^2+2s+K").results["boundaries"] == ((0, 0), (6, sqrt(2)))


def test_the_last_boundary_is_the_gain_margin_of_python_control():
    margin, _, frequency, _ = control.margin(control.tf([1], [1, 6, 11, 6, 0]))
    gain, omega = symctrl.routh("s(s+1)(s+2)(s+3) + K").results["boundaries"][-1]
    assert np.allclose([float(gain), float(omega)], [margin, frequency])


@settings(seeded, max_examples=150)
@given(st.lists(roots, min_size=1, max_size=4), st.booleans(), st.sampled_from(["array", "hurwitz"]))
def test_routh_counts_the_roots_it_was_built_from(found, mirrored, method):
    found = [*found, (-found[0][0], *found[0][1:])] if mirrored else found
    counts = [sum((1 + bool(b)) * n for a, b, n in found if sp.sign(a) == sign) for sign in (1, 0, -1)]
    derivation = symctrl.routh(polynomial_with(found, s), method=method)
    assert [derivation.results[key] for key in ("rhp", "axis", "lhp")] == counts
    assert derivation.verify()


@settings(seeded, max_examples=150)
@given(st.lists(st.sampled_from([0, 0, 1, 1, 2, -1]), min_size=2, max_size=9))
def test_counts_with_many_zero_pivots_agree_with_mpmath(lower):
    counts = [0, 0, 0]
    for factor, multiplicity in sp.Poly([1, *lower], s).sqf_list()[1]:
        for root in mpmath.polyroots([int(c) for c in factor.all_coeffs()], maxsteps=500, extraprec=200):
            counts[1 if abs(mpmath.re(root)) < 1e-12 else 0 if mpmath.re(root) > 0 else 2] += multiplicity
    derivation = symctrl.routh([1, *lower])
    assert [derivation.results[key] for key in ("rhp", "axis", "lhp")] == counts
    assert derivation.verify()


@seeded
@given(st.lists(st.tuples(st.integers(0, 6), st.integers(-1, 2)), min_size=2, max_size=4))
def test_the_range_of_a_gain_agrees_with_mpmath(pairs):
    K = sp.Symbol("K")
    coefficients = [sp.S.One, *(a + b * K for a, b in pairs)]
    stable = sp.S(symctrl.routh(coefficients).result)
    for gain in (sp.Rational(n, 7) + sp.Rational(1, 101) for n in range(-30, 60, 4)):
        found = mpmath.polyroots([c.subs(K, gain) for c in coefficients], maxsteps=500, extraprec=300)
        assert bool(stable.subs(K, gain)) == all(mpmath.re(root) < -1e-9 for root in found)


def test_the_steps_lead_to_the_range_of_a_gain():
    assert_reads(
        symctrl.routh("s^3+3s^2+2s+K"),
        "b₁ = ((3)(2) - (1)(K))/3 = 2 - K/3",
        "2 - K/3 > 0 ⇒ K < 6",
        "0 < K < 6",
        "The auxiliary polynomial 3s² + 6",
        "ω = √2",
    )


def test_a_zero_row_takes_the_auxiliary_polynomial():
    assert_reads(
        symctrl.routh("s^5+7s^4+6s^3+42s^2+8s+56"),
        "The whole row is zero",
        "a(s) = 7s⁴ + 42s² + 56 a'(s) = 28s³ + 84s",
        "rhp = 0, axis = 4, lhp = 1",
    )


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("The sign is reversed", "routh", {"p": "s^4+2s^3+3s^2+4s+5"}, ["s^2: -1 -5"]),
        ("ends do not belong", "routh", {"p": "s^3+3s^2+2s+K"}, ["stable: 0 <= K <= 6"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


@pytest.mark.parametrize(("task", "p"), [("routh", "a s^3 + 2s^2 + 3s + 1"), ("jury", "a z^2 + z + 0.2")])
def test_a_leading_coefficient_is_recorded_as_nonzero(task, p):
    assert symctrl.solve(task, p).assumptions == (sp.Ne(sp.Symbol("a"), 0),)


def test_an_assumption_on_another_parameter_keeps_the_ends_of_the_range():
    assert symctrl.routh("s^3 + 3s^2 + 2s + K", assume="T > 0").results["boundaries"] == ((0, 0), (6, sqrt(2)))


def test_a_monic_polynomial_in_z_has_no_branch_with_negative_coefficients():
    assert not symctrl.routh("(z + c)(z^2 + z + b)(z - b)").result.has(sp.Or)


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("b1 = (3*2 - 1*1)/3 = 5/3, b2 = 0, c1 = 1", "correct"),
        ("b2 = 5/3", "correct"),  # as b_(n-1)
        ("b1 = 5", "unread"),  # of a row that was not divided by the pivot
        ("b1 = 7", "wrong"),
        ("c1 = -1", "wrong"),
    ],
)
def test_named_entries_of_the_array_are_judged(line, status):
    assert symctrl.check("routh", p="s^3 + 3s^2 + 2s + 1", work=[line]).lines[0].status == status


@pytest.mark.parametrize(
    ("task", "p", "where", "status"),
    [
        ("routh", "(s + 1)(s^2 + 1)", "", "correct"),
        ("routh", "s^3 + s^2 + s + 5", "", "wrong"),
        ("routh", "(s^2 + 1)^2", "", "wrong"),
        ("routh", "s^3 + 3s^2 + 2s + K", " for K = 6", "correct"),
        ("routh", "s^3 + 3s^2 + 2s + K", " for K = 5", "wrong"),
        ("jury", "z^2 + z + 2", "", "wrong"),
        ("jury", "z^2 + z/2 + K", " for K = -1/2", "correct"),
    ],
)
def test_marginally_stable_says_more_than_not_stable(task, p, where, status):
    assert symctrl.check(task, p=p, work=[f"The system is marginally stable{where}."]).lines[0].status == status


@pytest.mark.parametrize(
    ("p", "right", "wrong"),
    [
        ("s^3 + 3s^2 + 2s + K", "K_max = 6", "K_max = 0"),
        ("s^3 + 3s^2 + 2s + K", "K_min = 0", "K_min = 6"),
        ("s^3 + 3s^2 + K s + 6", "K_max = ∞", "K_max = 2"),
        ("z^2 + z/2 + K", "K_min = -0.5", "K_min = 7"),
    ],
)
def test_each_end_of_the_range_has_its_own_name(p, right, wrong):
    assert [symctrl.check("routh", p=p, work=[line]).lines[0].status for line in (right, wrong)] == ["correct", "wrong"]
