"""Hand calculations of transforms, limits, convolutions and equations."""

import pytest

import symctrl

ODE = {"equation": "y'' + 3y' + 2y = u", "initial": "y(0)=1, y'(0)=2", "u": "1"}
RECURRENCE = {"equation": "y[k] - 0.5y[k-1] = u[k]", "initial": "y[-1]=4", "u": "1"}
MISTAKES = [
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
    ("final value theorem", "initial_value", {"F": "(2s+1)/(s(s+3))"}, "f(0+) = 1/3"),
    ("condition on the poles fails", "final_value", {"F": "1/(s(s^2+1))"}, "f(∞) = 1"),
    ("factor s is missing", "final_value", {"F": "4/(s+2)"}, "value = 2"),
    ("product of the signals", "convolve", {"f": "t", "g": "e^-t"}, "h(t) = t e^-t"),
    ("term was left out", "convolve", {"f": "2^k", "g": "1"}, "h[k] = 2^k - 1"),
    ("conditions were dropped", "solve_ode", ODE, "(s^2+3s+2)Y(s) = 1/s"),
    ("Only the highest derivative", "solve_ode", ODE, "s^2 Y - s - 2 + 3sY + 2Y = 1/s"),
    ("wrong sign", "solve_ode", ODE, "Y(s) = (1/s - s - 5)/(s^2+3s+2)"),
    ("reverse order", "solve_ode", ODE, "Y(s) = (1/s + 2s + 7)/(s^2+3s+2)"),
    ("was not transformed", "solve_ode", ODE, "Y(s) = (s + 6)/(s^2+3s+2)"),
    ("forced response alone", "solve_ode", ODE, "y(t) = 1/2 - e^-t + e^(-2t)/2"),
    ("conditions were dropped", "solve_difference", RECURRENCE, "Y(z) = z^2/((z-1)(z-1/2))"),
]
RIGHT = [
    ("laplace", {"f": "sin(t)/t"}, ["F(s) = pi/2 - atan(s)"]),
    ("laplace", {"f": "(e^-t - e^(-2t))/t"}, ["F(s) = ln((s+2)/(s+1))"]),
    ("laplace", {"f": "e^(-2t)"}, ["F(s) = 1/(s+2) for s > 0", "ROC: Re(s) > -2"]),
    ("laplace", {"f": "u(t) - u(t-1)"}, ["F(s) = (1 - e^-s)/s, s > 0"]),
    ("z_transform", {"f": "a^k"}, ["X(z) = 1/(1 - a z^-1), |z| > |a|"]),
    ("initial_value", {"F": "(2s+1)/(s^2+2)"}, ["f(0^+) = lim_{s->oo} sF(s) = 2"]),
    ("final_value", {"F": "5/(s(s+2))"}, [r"\lim_{t\to\infty} f(t) = \lim_{s\to 0} sF(s) = 2.5"]),
    ("final_value", {"F": "3/(s-2)"}, ["The limit does not exist."]),
    ("final_value", {"F": "-3/(s-2)"}, ["f(∞) = -∞"]),
    ("convolve", {"f": "[1, 2, 3]", "g": "[1, -1]"}, ["h = [1, 1, 1, -3]"]),
    ("solve_ode", {"equation": "y' + y = δ(t)"}, ["y' + y = δ(t)", "sY + Y = 1", "y = e^-t"]),
    ("solve_difference", RECURRENCE, ["Y(z) - 0.5(z^-1 Y(z) + y[-1]) = z/(z-1)", "y[k] = 2 + 0.5^k"]),
]


@pytest.mark.parametrize(("words", "task", "given", "line"), MISTAKES, ids=[row[0] for row in MISTAKES])
def test_mistake_is_named(words, task, given, line):
    verdict = symctrl.check(task, work=[line], **given)
    assert verdict.correct is False
    assert words in verdict.lines[0].message


@pytest.mark.parametrize(("task", "given", "work"), RIGHT, ids=[row[2][0] for row in RIGHT])
def test_right_work_in_any_spelling(task, given, work):
    verdict = symctrl.check(task, work=work, **given)
    assert verdict.correct is True, str(verdict)


@pytest.mark.parametrize(
    ("task", "given", "answer"),
    [
        ("laplace", {"f": "sin(t)/t"}, "atan(s)"),
        ("laplace", {"f": "sin(t)/t"}, "1 - atan(s)"),
        ("final_value", {"F": "-3/(s-2)"}, "oo"),
        ("final_value", {"F": "1/(s^2-s+1)"}, "oo"),
        ("final_value", {"F": "1/(s(s+1))"}, "It does not exist."),
        ("convolve", {"f": "[1, 2, 3]", "g": "[1, -1]"}, "[1, 1, 1]"),
    ],
)
def test_near_misses_are_wrong(task, given, answer):
    assert symctrl.check(task, answer=answer, **given).correct is False


def test_a_slip_in_the_transformed_equation_is_blamed_once():
    work = ["(s^2+3s+2)Y(s) = 1/s", "Y(s) = 1/(s(s+1)(s+2))", "y(t) = 1/2 - e^-t + e^(-2t)/2"]
    assert [line.status for line in symctrl.check("solve_ode", work=work, **ODE).lines] == [
        "wrong",
        "follows",
        "follows",
    ]


def test_a_minus_sign_ahead_of_a_function_is_no_bullet():
    assert symctrl.check("solve_ode", equation="y'' + y = 1", work="y(t) = 1\n    - cos(t)").correct is True
