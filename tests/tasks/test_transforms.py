"""Forward transforms, limits, convolutions and equations, against quadrature, recursion and standard tables."""

import random

import mpmath
import pytest
import sympy as sp

import symctrl
from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.algebra.transforms.signals import normal_form
from symctrl.cli.main import main
from symctrl.tasks.transforms import pairs
from tests.laws import assert_lawful

s, z, t, k, a, K = sp.symbols("s z t k a K")
f, F = sp.Function("f"), sp.Function("F")
exp, sin, cos, pi = mpmath.exp, mpmath.sin, mpmath.cos, mpmath.pi


def at(expr, **values):
    return complex(Point({sp.Symbol(name): sp.nsimplify(value) for name, value in values.items()})(expr))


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
    assert at(derivation.result, s=3) == pytest.approx(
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
    assert at(derivation.result, z=4) == pytest.approx(complex(sum(signal(n) / 4**n for n in range(80))))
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
def test_rules_on_an_unnamed_signal(task, signal, transform):
    derivation = symctrl.solve(task, signal)
    assert derivation.result == transform
    assert_lawful(derivation)


@pytest.mark.parametrize(("time", "table"), [(CONTINUOUS, pairs.LAPLACE), (DISCRETE, pairs.Z)], ids=["laplace", "z"])
def test_every_pair_of_the_table_holds(time, table):
    values = dict(zip(sp.symbols("a p r n omega beta theta"), map(sp.Integer, (1, 2, 3, 2, 5, 1, 1)), strict=True))
    for key, pair in table.items():
        transform = normal_form(pair.signal.value().xreplace(values), time, Facts()).transform()
        assert at(transform, s=7, z=7) == pytest.approx(at(pair.transform.value().xreplace(values), s=7, z=7)), key


def test_table_command(capsys, tmp_path):
    assert main(["table", "laplace"]) == main(["table", "Z"]) == 0
    printed = capsys.readouterr().out
    assert "s F(s) - f(0)" in printed
    assert "z/(z - p)" in printed
    assert main(["table", "z", "-o", str(tmp_path / "z.tex")]) == 0
    assert r"\frac{z}{z - p}" in (tmp_path / "z.tex").read_text().replace("dfrac", "frac")
    assert main(["table", "fourier"]) == 2
    assert "laplace, z" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("task", "transform", "value"),
    [
        ("initial_value", "(s+3)/(s+1)", 2),
        ("initial_value", "(1 - e^-s)/s", 1),
        ("initial_value", "1/sqrt(s)", None),
        ("initial_value", "(3z+1)/(2z-1)", sp.Rational(3, 2)),
        ("final_value", "1/(s(s^2+1))", None),
        ("final_value", "1/(s(s^4+s^3+2s^2+2s+3))", None),
        ("final_value", "z/((z-1)(z+1))", None),
        ("final_value", "(1 - e^(-2s))/s^2", 2),
        ("final_value", "(1 + e^(-pi s))/(s^2+1)", 0),
        ("final_value", "(1 - e^-s)/(s(s-1))", None),
    ],
)
def test_limits(task, transform, value):
    assert symctrl.solve(task, transform).result == value


def test_final_value_states_the_range_that_it_needs():
    derivation = symctrl.final_value("K/(s(s^3+3s^2+2s+K))")
    assert (derivation.result, set(derivation.assumptions)) == (1, {K > 0, K < 6})
    assert symctrl.final_value("K/(s(s^3+3s^2+2s+K))", assume="K > 6").result is None


def test_convolution_is_the_integral():
    h = symctrl.convolve("t for t < 1; 0 otherwise", g="e^-t cos(t)").result
    for now in (0.5, 2.5):
        expected = mpmath.quad(lambda x, now=now: x * exp(x - now) * cos(now - x), [0, min(now, 1)])
        assert at(h, t=now) == pytest.approx(complex(expected))


@pytest.mark.parametrize("seed", range(6))
def test_differential_equation_against_a_numerical_solution(seed):
    b, c, start, speed = (random.Random(seed * 4 + n).randint(-2, 3) for n in range(4))
    derivation = symctrl.solve_ode(f"y'' + ({b})y' + ({c})y = t + sin t", initial=[start, speed])
    solution = mpmath.odefun(lambda x, y: [y[1], x + sin(x) - b * y[1] - c * y[0]], 0, [start, speed])
    assert at(derivation.result, t=1) == pytest.approx(complex(solution(1)[0]))


@pytest.mark.parametrize("first", [-2, -1, 0, 1])
@pytest.mark.parametrize("equation", ["y[k+2] - y[k+1] + 2y[k] = u[k+1]", "y[k] - y[k-1] + 2y[k-2] = u[k-1]"])
def test_difference_equation_against_its_recursion(equation, first):
    y = {first: 3, first + 1: -1}
    result = symctrl.solve_difference(equation, initial=f"y[{first}]=3, y[{first + 1}]=-1", u="k + 1").result
    for n in range(first + 2, 8):
        y[n] = y[n - 1] - 2 * y[n - 2] + max(n, 0)
    assert [at(result, k=n) for n in y if n >= 0] == pytest.approx([y[n] for n in y if n >= 0])


def test_an_impulse_acts_after_the_initial_values():
    assert symctrl.solve_ode("y' + y = δ(t)", initial="y(0) = 2").result == 3 * sp.exp(-t)


def test_steps_show_the_initial_values_going_in():
    text = symctrl.solve_ode("y'' + 4y = sin(2t)", initial="y(0)=1, y'(0)=3").text()
    assert "ℒ(y'') = s² Y(s) - s y(0) - y'(0) = s² Y(s) - s - 3" in text
    assert "this is resonance" in text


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
        ("z_transform", {"f": "e^-t"}, "k*T"),
        ("z_transform", {"f": "[1, 2, ...]"}, "cannot guess"),
        ("initial_value", {"F": "z^2/(z-1)"}, "not proper"),
        ("final_value", {"F": "e^-t"}, "must be a transform"),
        ("convolve", {"f": "t"}, "g is missing"),
        ("solve_ode", {"equation": "y' = y^2"}, "linearize"),
        ("solve_ode", {"equation": "y' + t y = 0"}, "response"),
        ("solve_ode", {"equation": "y[k+1] = y[k]"}, "solve_difference"),
        ("solve_ode", {"equation": "y'' = y", "initial": "y(1) = 2"}, "at t = 0"),
        ("solve_ode", {"equation": "y' = y", "initial": "y(0) = 1, y'(0) = 2"}, "does not fit"),
        ("solve_ode", {"equation": "y' + y = δ(t)", "initial": "y(0+) = 1"}, "0-"),
        ("solve_ode", {"equation": "y' = y", "u": "1"}, "holds no input"),
        ("solve_difference", {"equation": "y' = y"}, "solve_ode"),
        ("solve_difference", {"equation": "y[k] = u[k+1]", "u": "1"}, "not causal"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    with pytest.raises(symctrl.SymctrlError) as refusal:
        symctrl.solve(task, **given)
    assert words in str(refusal.value)
