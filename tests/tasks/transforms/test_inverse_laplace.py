"""Partial fractions and the inverse Laplace transform."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal
from sympy import DiracDelta, Heaviside, Rational, cos, exp, sin, sqrt

import symctrl
from tests.tasks.helpers import assert_last_line_is_named, assert_reads
from tests.tasks.strategies import polynomial_with, roots, seeded, small

s, t = sp.symbols("s t")


@pytest.mark.parametrize(
    ("F", "f"),
    [
        ("768/(s^2+6s+25)^2", 6 * exp(-3 * t) * (sin(4 * t) - 4 * t * cos(4 * t))),
        ("(s^2+3s+3)/(s+1)", DiracDelta(t, 1) + 2 * DiracDelta(t) + exp(-t)),
        ("(1-e^-2s)/(s(s+1))", 1 - exp(-t) - (1 - exp(2 - t)) * Heaviside(t - 2)),
        ("1/sqrt(s)", 1 / sqrt(sp.pi * t)),
        ("1/((s+1)(s+1.000001))", 10**6 * (exp(-t) - exp(-Rational(1000001, 10**6) * t))),
    ],
)
def test_signals_are_those_of_the_tables(F, f):
    assert sp.expand(symctrl.inverse_laplace(F).result - f) == 0


def test_a_zero_hidden_in_an_identity_is_not_divided_by():
    with pytest.raises(symctrl.SymctrlError, match="divide by"):
        symctrl.inverse_laplace("1/((s + sin(a)^2)(s + 1 - cos(a)^2))")


def test_named_roots_are_exact_and_can_be_plotted():
    f = symctrl.inverse_laplace("10/(s^4+6s^3+8s^2+10s)").result
    assert f.has(sp.CRootOf)
    assert not f.has(sp.I, sp.Float)
    times, wanted = signal.impulse(([10], [1, 6, 8, 10, 0]), T=np.linspace(0, 5, 11))
    assert np.allclose(sp.lambdify(t, f)(times), wanted)


@seeded
@given(
    st.lists(roots, min_size=1, max_size=3),
    st.lists(small, min_size=1, max_size=3),
    st.sampled_from(["partial_fractions", "residues", "convolution"]),
)
def test_signals_agree_with_talbots_method(found, top, method):
    bottom = polynomial_with(found, s)
    F = sp.Poly(top[: sp.degree(bottom, s)], s).as_expr() / bottom
    with mpmath.workdps(40):
        wanted = mpmath.invertlaplace(sp.lambdify(s, F, "mpmath"), 0.5, method="talbot")
        assert abs(symctrl.inverse_laplace(F, method=method).result.subs(t, sp.S.Half).evalf(30) - wanted) < 1e-15
    assert sp.cancel(symctrl.partial_fractions(F).result - F) == 0


def test_a_complex_pair_completes_the_square():
    assert_reads(
        symctrl.inverse_laplace("(s+3)/(s^2+2s+5)"),
        "Complete the square: s² + 2s + 5 = (s + 1)² + 2².",
        "= (s + 1)/((s + 1)² + 2²) + 2/((s + 1)² + 2²)",
        "f(t) = e^(-t) (cos(2t) + sin(2t))",
    )


def test_a_repeated_pole_takes_a_derivative():
    assert_reads(
        symctrl.partial_fractions("2/((s+1)(s+2)^2)"),
        "c₁/(s + 1) + c₂/(s + 2) + c₃/(s + 2)²",
        "c₂ = d/ds[2/(s + 1)] |_{s=-2} = -2/(s + 1)² |_{s=-2} = -2",
        "F(s) = 2/(s + 1) - 2/(s + 2) - 2/(s + 2)²",
    )


def test_a_cubic_is_named_and_rounded():
    assert_reads(
        symctrl.inverse_laplace("1/(s^3+2s^2+3s+1)"),
        "p₁ ≈ -0.4302",
        "Σ[q(p) = 0] (1/(3p² + 4p + 3)) e^(pt)",
        "≈ 0.5451e^(-0.4302t)",
    )


@pytest.mark.parametrize(
    ("words", "task", "given", "work"),
    [
        ("needs a factor t", "inverse_laplace", {"F": "1/(s+1)^2"}, ["f(t) = e^-t"]),
        ("1/n! is missing", "inverse_laplace", {"F": "1/(s+1)^3"}, ["f(t) = t^2 e^-t"]),
        ("divided by ω", "inverse_laplace", {"F": "1/(s^2+9)"}, ["f(t) = sin 3t"]),
        ("sign of the exponent", "inverse_laplace", {"F": "1/(s+2)"}, ["f(t) = e^2t"]),
        ("needs its step", "inverse_laplace", {"F": "e^-s/(s+1)"}, ["f(t) = e^(1-t)"]),
        ("impulse that the polynomial part gives", "inverse_laplace", {"F": "(s+2)/(s+1)"}, ["f(t) = e^-t"]),
        ("polynomial part is missing", "partial_fractions", {"F": "(s+2)/(s+1)"}, ["F(s) = 1/(s+1)"]),
        ("not made monic", "partial_fractions", {"F": "1/(2s^2+2s)"}, ["F(s) = 1/s - 1/(s+1)"]),
    ],
)
def test_mistake_is_named(words, task, given, work):
    assert_last_line_is_named(task, given, work, words)


def test_no_mistake_is_guessed():
    assert "known slip" not in symctrl.check("inverse_laplace", F="1/(s+1)", answer="7e^-5t").lines[0].message


def test_a_root_of_a_falling_line_is_refused():
    with pytest.raises(symctrl.SymctrlError, match="positive coefficient"):
        symctrl.inverse_laplace("1/sqrt(1-s)")


def test_a_factor_without_real_roots_is_not_said_to_have_any():
    assert "real roots" not in str(symctrl.partial_fractions("1/(s^4+s+1)"))


@pytest.mark.parametrize(
    ("task", "method", "words"),
    [
        ("inverse_laplace", "partial_fractions", "Each root r of s³ + ps + 1"),
        ("inverse_laplace", "residues", "At the roots r of s³ + ps + 1"),
        ("partial_fractions", "residues", "At a root r of s³ + ps + 1"),
    ],
)
def test_a_root_is_not_called_p_beside_a_parameter_p(task, method, words):
    assert words in symctrl.solve(task, F="1/((s + 1)(s^3 + p s + 1))", method=method).text(detail="full")


def test_a_quadratic_with_surd_roots_shows_its_cover_up():
    text = str(symctrl.partial_fractions("1/(s^2 - 3)"))
    assert "|_{s=√3} = √3/6" in text
    assert "no constants" not in text
