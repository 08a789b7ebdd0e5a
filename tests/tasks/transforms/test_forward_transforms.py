"""Laplace and Z-transforms, against quadrature, series and standard tables."""

import mpmath
import pytest
import sympy as sp

import symctrl
from tests.laws import assert_lawful
from tests.tasks.helpers import assert_last_line_is_named, assert_refused, value_at

s, z, t = sp.symbols("s z t")
exp, sin, cos, pi = mpmath.exp, mpmath.sin, mpmath.cos, mpmath.pi
f, F = sp.Function("f"), sp.Function("F")


@pytest.mark.parametrize("method", ["table", "definition"])
@pytest.mark.parametrize(
    ("given", "signal", "abscissa"),
    [
        ({"f": "t^2 e^-t cos(2t + 1)"}, lambda x: x**2 * exp(-x) * cos(2 * x + 1), -1),
        ({"f": "sin(t) cos(3t) sinh(t)"}, lambda x: sin(x) * cos(3 * x) * mpmath.sinh(x), 1),
        ({"f": "t^2 u(t-1) + sin(t) u(t-2)"}, lambda x: x**2 * (x > 1) + sin(x) * (x > 2), 0),
        ({"f": "t for t < 1; 2 - t for 1 <= t < 2"}, lambda x: max(0, 1 - abs(x - 1)), -sp.oo),
        ({"f": r"\begin{cases} 1 & t<2 \\ e^{-t} & \text{otherwise}\end{cases}"}, lambda x: exp(-x * (x > 2)), -1),
        ({"f": "t", "period": 1}, mpmath.frac, 0),
        ({"f": "|cos(pi t/2)|"}, lambda x: abs(cos(pi * x / 2)), 0),
        ({"f": "(cos t - e^(-2t))/t"}, lambda x: (cos(x) - exp(-2 * x)) / x, 0),
        ({"f": "sqrt(t) e^-t cos(t)"}, lambda x: x**0.5 * exp(-x) * cos(x), -1),
        ({"f": "cosh t - sinh t"}, lambda x: exp(-x), -1),
    ],
)
def test_laplace_is_the_integral(given, signal, abscissa, method):
    derivation = symctrl.laplace(method=method, **given)
    assert value_at(derivation.result, s=3) == pytest.approx(
        complex(mpmath.quad(lambda x: signal(x) * exp(-3 * x), range(16)))
    )
    assert derivation.results["abscissa"] == abscissa


@pytest.mark.parametrize(
    ("given", "signal", "radius"),
    [
        ({"f": "k^3 (-1/2)^k"}, lambda n: n**3 * (-0.5) ** n, sp.S.Half),
        ({"f": "n sin(2n + 1)"}, lambda n: n * sin(2 * n + 1), 1),
        ({"f": "2^k u[k-3]"}, lambda n: 2**n * (n >= 3), 2),
        ({"f": "k for k <= 2; 5 for k = 4"}, lambda n: n * (n <= 2) + 5 * (n == 4), 0),
        ({"f": "k for k > 2"}, lambda n: n * (n > 2), 1),
        ({"f": "{1, 2, 3}", "period": 4}, lambda n: (n + 1) % 4, 1),
        ({"f": "cos(pi k/2) - cos(3 pi k/2)"}, lambda n: 0, 0),
        ({"f": "e^(-akT)", "assume": "a = 2, T = 1/2"}, lambda n: exp(-n), sp.exp(-1)),
    ],
)
def test_z_transform_is_the_series(given, signal, radius):
    derivation = symctrl.z_transform(**given)
    assert value_at(derivation.result, z=4) == pytest.approx(complex(sum(signal(n) / 4**n for n in range(80))))
    assert derivation.results["radius"] == radius


@pytest.mark.parametrize(
    ("task", "signal", "transform"),
    [
        ("laplace", "f'(t) + 2f(t)", s * F(s) - f(0) + 2 * F(s)),
        ("laplace", f(t).diff(t, 2), s**2 * F(s) - s * f(0) - f(t).diff(t).subs(t, 0)),
        ("laplace", "∫_0^t f(τ) dτ", F(s) / s),
        ("laplace", "e^(-2t) f(t)", F(s + 2)),
        ("laplace", "f(t-3) u(t-3)", sp.exp(-3 * s) * F(s)),
        ("laplace", "t f(t) + 1", 1 / s - F(s).diff(s)),
        ("laplace", "f(2t)", F(s / 2) / 2),
        ("z_transform", "f[k+1]", z * F(z) - z * f(0)),
        ("z_transform", "2^k f[k]", F(z / 2)),
    ],
)
def test_the_rules_apply_to_an_unnamed_signal(task, signal, transform):
    derivation = symctrl.solve(task, signal)
    assert derivation.result == transform
    assert_lawful(derivation)


def test_steps_name_each_pair_and_rule():
    text = symctrl.laplace("t sin(2t) + u(t-1)").text()
    assert all(words in text for words in ("pair sin(ωt) ↔ ω/(s² + ω²)", "multiplication rule", "delay rule"))


def test_a_fraction_in_an_exponent_keeps_its_brackets():
    assert r"e^{-(\pi/2)s}" in symctrl.laplace("u(t - pi/2)").latex()


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("laplace", {"f": "1/t"}, "diverges"),
        ("laplace", {"f": "e^(t^2)"}, "I cannot transform f"),
        ("laplace", {"f": "floor(t)"}, "function floor"),
        ("laplace", {"f": "1/(s+1)"}, "inverse_laplace"),
        ("laplace", {"f": "t", "period": -1}, "positive"),
        ("z_transform", {"f": "e^-t"}, r"k\*T"),
        ("z_transform", {"f": "[1, 2, ...]"}, "cannot guess"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("words", "task", "given", "line"),
    [
        ("sign is reversed", "laplace", {"f": "e^(-2t)"}, "F(s) = 1/(s-2)"),
        ("are swapped", "laplace", {"f": "sin(3t)"}, "F(s) = s/(s^2+9)"),
        ("ω in its numerator", "laplace", {"f": "sin(3t)"}, "F(s) = 1/(s^2+9)"),
        ("n! is missing", "laplace", {"f": "t^3"}, "F(s) = 1/s^4"),
        ("has a minus sign", "laplace", {"f": "t sin t"}, "F(s) = -2s/(s^2+1)^2"),
        ("was not rewritten", "laplace", {"f": "t u(t-1)"}, "F(s) = e^-s/s^2"),
        ("factor of the delay", "laplace", {"f": "u(t-1)"}, "F(s) = 1/s"),
        ("not the product", "laplace", {"f": "t e^-t"}, "F(s) = 1/(s^2(s+1))"),
        ("constant is a step", "laplace", {"f": "3 + t"}, "F(s) = 3 + 1/s^2"),
        ("first period alone", "laplace", {"f": "1 - u(t-1)", "period": 2}, "F(s) = (1 - e^-s)/s"),
        ("does not converge", "laplace", {"f": "e^t"}, "F(s) = 1/(s-1), s > 0"),
        ("factor z in the numerator", "z_transform", {"f": "2^k"}, "F(z) = 1/(z-2)"),
    ],
)
def test_a_mistaken_line_is_named(words, task, given, line):
    assert_last_line_is_named(task, given, [line], words)


@pytest.mark.parametrize(
    ("task", "given", "work"),
    [
        ("laplace", {"f": "sin(t)/t"}, ["F(s) = pi/2 - atan(s)"]),
        ("laplace", {"f": "(e^-t - e^(-2t))/t"}, ["F(s) = ln((s+2)/(s+1))"]),
        ("laplace", {"f": "e^(-2t)"}, ["F(s) = 1/(s+2) for s > 0", "ROC: Re(s) > -2"]),
        ("laplace", {"f": "u(t) - u(t-1)"}, ["F(s) = (1 - e^-s)/s, s > 0"]),
        ("z_transform", {"f": "a^k"}, ["X(z) = 1/(1 - a z^-1), |z| > |a|"]),
    ],
)
def test_right_work_is_right_in_any_spelling(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer"),
    [
        ("laplace", {"f": "sin(t)/t"}, "atan(s)"),
        ("laplace", {"f": "sin(t)/t"}, "1 - atan(s)"),
    ],
)
def test_near_misses_are_wrong(task, given, answer):
    assert symctrl.check(task, answer=answer, **given).correct is False


@pytest.mark.parametrize(
    ("task", "signal", "region"),
    [
        ("laplace", "sin((1+2j)t)", 2),
        ("laplace", "cosh((1+2j)t)", 1),
        ("laplace", "e^(jt) cosh(t)", 1),
        ("laplace", "sqrt(e^-t)", -sp.S.Half),
        ("laplace", "sqrt(a t)", 0),
        ("z_transform", "cos((1+2j)k)", sp.exp(2)),
    ],
)
def test_the_region_of_complex_waves_and_of_roots(task, signal, region):
    d = symctrl.solve(task, signal)
    assert list(d.results.values())[1] == region
    assert d.verify()


@pytest.mark.parametrize(
    ("task", "given", "cause"),
    [
        ("laplace", {"f": "f(t - 1 + pi)"}, "no rule"),
        ("z_transform", {"f": "f[k - 1/2]"}, "no rule"),
        ("laplace", {"f": "t", "period": "T", "assume": "T < 0"}, "must be positive"),
    ],
)
def test_an_impossible_delay_or_period_is_refused(task, given, cause):
    assert_refused(task, given, cause)
