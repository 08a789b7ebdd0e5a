"""Differential and difference equations, against mpmath and recursion."""

import random

import mpmath
import pytest
import sympy as sp

import symctrl
from tests.tasks.helpers import assert_last_line_is_named, assert_refused, value_at

t, k = sp.symbols("t k")
exp, sin, cos, pi = mpmath.exp, mpmath.sin, mpmath.cos, mpmath.pi
ODE = {"equation": "y'' + 3y' + 2y = u", "initial": "y(0)=1, y'(0)=2", "u": "1"}
RECURRENCE = {"equation": "y[k] - 0.5y[k-1] = u[k]", "initial": "y[-1]=4", "u": "1"}


@pytest.mark.parametrize("seed", range(6))
def test_a_differential_equation_agrees_with_a_numerical_solution(seed):
    b, c, start, speed = (random.Random(seed * 4 + n).randint(-2, 3) for n in range(4))
    derivation = symctrl.solve_ode(f"y'' + ({b})y' + ({c})y = t + sin t", initial=[start, speed])
    solution = mpmath.odefun(lambda x, y: [y[1], x + sin(x) - b * y[1] - c * y[0]], 0, [start, speed])
    assert value_at(derivation.result, t=1) == pytest.approx(complex(solution(1)[0]))


@pytest.mark.parametrize("first", [-2, -1, 0, 1])
@pytest.mark.parametrize("equation", ["y[k+2] - y[k+1] + 2y[k] = u[k+1]", "y[k] - y[k-1] + 2y[k-2] = u[k-1]"])
def test_a_difference_equation_follows_its_recursion(equation, first):
    y = {first: 3, first + 1: -1}
    result = symctrl.solve_difference(equation, initial=f"y[{first}]=3, y[{first + 1}]=-1", u="k + 1").result
    for n in range(first + 2, 8):
        y[n] = y[n - 1] - 2 * y[n - 2] + max(n, 0)
    assert [value_at(result, k=n) for n in y if n >= 0] == pytest.approx([y[n] for n in y if n >= 0])


def test_an_impulse_acts_after_the_initial_values():
    assert symctrl.solve_ode("y' + y = δ(t)", initial="y(0) = 2").result == 3 * sp.exp(-t)


def test_steps_show_the_initial_values_going_in():
    text = symctrl.solve_ode("y'' + 4y = sin(2t)", initial="y(0)=1, y'(0)=3").text()
    assert "ℒ(y'') = s² Y(s) - s y(0) - y'(0) = s² Y(s) - s - 3" in text
    assert "this is resonance" in text


@pytest.mark.parametrize(
    ("equation", "initial", "samples"),
    [("y[k+2] - 2y[k+1] = u[k]", "y[0]=4, y[1]=1", [4, 1, 2, 5, 12]), ("y[k+1] = u[k]", "y[0]=4", [4, 0, 1, 2, 3])],
)
def test_a_difference_equation_may_lack_its_lowest_terms(equation, initial, samples):
    derivation = symctrl.solve_difference(equation, initial=initial, u="ramp")
    assert [derivation.result.subs(k, n) for n in range(5)] == samples
    assert derivation.verify()


def test_an_initial_value_is_not_given_by_another():
    with pytest.raises(symctrl.SymctrlError, match="another value"):
        symctrl.solve_ode("y' = 1", initial="y(0) = 2y[k-1]")


@pytest.mark.parametrize(
    ("task", "given", "words"),
    [
        ("solve_ode", {"equation": "y' = y^2"}, "linearize"),
        ("solve_ode", {"equation": "y' + t y = 0"}, "response"),
        ("solve_ode", {"equation": "y[k+1] = y[k]"}, "solve_difference"),
        ("solve_ode", {"equation": "y'' = y", "initial": "y(1) = 2"}, "at t = 0"),
        ("solve_ode", {"equation": "y' = y", "initial": "y(0) = 1, y'(0) = 2"}, "does not fit"),
        ("solve_ode", {"equation": "y' + y = δ(t)", "initial": "y(0+) = 1"}, "0-"),
        ("solve_ode", {"equation": "y' = y", "u": "1"}, "holds no input"),
        ("solve_difference", {"equation": "y' = y"}, "solve_ode"),
        ("solve_difference", {"equation": "y[k] = u[k+1]", "u": "1"}, "not causal"),
        ("solve_ode", {"equation": "y' + t y = 0"}, "use response"),
    ],
)
def test_refusal_names_its_cause(task, given, words):
    assert_refused(task, given, words)


@pytest.mark.parametrize(
    ("words", "task", "given", "line"),
    [
        ("conditions were dropped", "solve_ode", ODE, "(s^2+3s+2)Y(s) = 1/s"),
        ("Only the highest derivative", "solve_ode", ODE, "s^2 Y - s - 2 + 3sY + 2Y = 1/s"),
        ("wrong sign", "solve_ode", ODE, "Y(s) = (1/s - s - 5)/(s^2+3s+2)"),
        ("reverse order", "solve_ode", ODE, "Y(s) = (1/s + 2s + 7)/(s^2+3s+2)"),
        ("was not transformed", "solve_ode", ODE, "Y(s) = (s + 6)/(s^2+3s+2)"),
        ("forced response alone", "solve_ode", ODE, "y(t) = 1/2 - e^-t + e^(-2t)/2"),
        ("conditions were dropped", "solve_difference", RECURRENCE, "Y(z) = z^2/((z-1)(z-1/2))"),
    ],
)
def test_a_mistaken_line_is_named(words, task, given, line):
    assert_last_line_is_named(task, given, [line], words)


@pytest.mark.parametrize(
    ("task", "given", "work"),
    [
        ("solve_ode", {"equation": "y' + y = δ(t)"}, ["y' + y = δ(t)", "sY + Y = 1", "y = e^-t"]),
        ("solve_difference", RECURRENCE, ["Y(z) - 0.5(z^-1 Y(z) + y[-1]) = z/(z-1)", "y[k] = 2 + 0.5^k"]),
    ],
)
def test_right_work_is_right_in_any_spelling(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


def test_a_slip_in_the_transformed_equation_is_blamed_once():
    work = ["(s^2+3s+2)Y(s) = 1/s", "Y(s) = 1/(s(s+1)(s+2))", "y(t) = 1/2 - e^-t + e^(-2t)/2"]
    assert [line.status for line in symctrl.check("solve_ode", work=work, **ODE).lines] == [
        "wrong",
        "follows",
        "follows",
    ]


def test_a_minus_sign_ahead_of_a_function_is_no_bullet():
    assert symctrl.check("solve_ode", equation="y'' + y = 1", work="y(t) = 1\n    - cos(t)").correct is True


def test_the_forcing_term_does_not_take_the_letter_of_a_parameter():
    text = str(symctrl.solve_ode("L y' + R y = V"))
    assert "W(s)" in text and "R(s)" not in text


def test_a_delay_is_no_resonance():
    equation = "y[k+3] - y[k+2]/2 = u[k]"
    assert "resonance" not in str(symctrl.solve_difference(equation, u="delta[k-2]"))
    assert "resonance" in str(symctrl.solve_difference(equation, u="(1/2)^k"))
