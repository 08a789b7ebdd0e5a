"""Formulas that leave out brackets and signs, as books and blackboards do."""

import pytest
import sympy as sp
from sympy import Heaviside, Rational, exp, sin

import symctrl

s, z, t, k, a, b, m, w, A, T, w_n = sp.symbols("s z t k a b m w A T w_n")


@pytest.mark.parametrize(
    ("task", "text", "wanted"),
    [
        ("inverse_laplace", "e^-sT/s", Heaviside(t - T)),
        ("inverse_z", "1/(1 - 1/2z^-1)", Rational(1, 2) ** k),
        ("laplace", "Asin(wt)", A * w / (s**2 + w**2)),
        ("laplace", "sin 2(t-1)u(t-1)", 2 * exp(-s) / (s**2 + 4)),
        ("laplace", "1/a(1 - e^-at)", 1 / (s * (s + a))),
        ("laplace", "e^((-1+j)t)", 1 / (s + 1 - sp.I)),
        ("laplace", "unit step", 1 / s),
        ("laplace", "1 for 0 <= t < 1 and 0 for t >= 1", (1 - exp(-s)) / s),
        ("laplace", "1 for t > 1 and t < 2", (exp(-s) - exp(-2 * s)) / s),
        ("z_transform", "na^nu[n]", a * z / (z - a) ** 2),
        ("z_transform", "k2^k", 2 * z / (z - 2) ** 2),
        ("z_transform", "e^-kT", z / (z - exp(-T))),
        ("z_transform", "δ_k + kδ[k-2]", 1 + 2 / z**2),
        ("z_transform", "sqrt((-2)^(2k))", z / (z - 2)),
        ("z_transform", "sqrt(a^(2k))", z / (z - sp.sqrt(a**2))),
        ("solve_ode", "y' = Acos(t)", A * sin(t)),
        ("transfer_function", "(D^2 + w_n^2)y = u", 1 / (s**2 + w_n**2)),
        ("transfer_function", "y[k+1] = w_n y[k] + u[k]", 1 / (z - w_n)),
        ("transfer_function", "mx'' + bx' + kx = f(t)", 1 / (m * s**2 + b * s + k)),
        ("transfer_function", "Vx' + Vx = u", 1 / (s + 1)),
    ],
)
def test_it_is_read_as_it_was_meant(task, text, wanted):
    derivation = symctrl.solve(task, text)
    assert sp.simplify(derivation.result - wanted) == 0
    assert derivation.verify()


@pytest.mark.parametrize(
    ("task", "givens", "cause"),
    [
        ("laplace", {"f": "e^-2(t-1)u(t-1)"}, "in the exponent"),
        ("laplace", {"f": "U(t-1)"}, "do not know the function U"),
        ("laplace", {"f": "δ^(2)(t)"}, "do not know the function"),
        ("laplace", {"f": "2 step"}, "stand alone"),
        ("laplace", {"f": "1 for t < 1 0 for t > 1"}, "Part the cases"),
        ("z_transform", {"f": "v[k-1]"}, "do not know the function v"),
        ("z_transform", {"f": "sqrt((-2)^k)"}, "cannot transform"),
        ("response", {"G": "1/(s+1)", "u": "r(t-1)"}, "do not know the function r"),
        ("solve_difference", {"equation": "y_n = 2y_n-1"}, "where the index"),
        ("det", {"A": "abs([1 -2; 3 4])"}, "abs cannot"),
        ("det", {"A": "[m 0; 0 k]", "assume": "m=1 k=2"}, "comma is missing"),
        ("linearize", {"f": "x2, -sin(x1)", "at": "x1=1 x2=0"}, "comma is missing"),
        ("inverse_laplace", {"F": "1/(Ts+1)", "assume": "T = 0.1s"}, "no units"),
        ("place", {"A": "[0 1; 0 0]", "B": "[0; 1]", "poles": "-2 double"}, "repeated pole"),
    ],
)
def test_what_would_be_misread_is_refused(task, givens, cause):
    with pytest.raises(symctrl.SymctrlError, match=cause):
        symctrl.solve(task, **givens)


@pytest.mark.parametrize(
    ("task", "text", "words"),
    [
        ("inverse_laplace", "1/((s+1-j)(s+1+j))", "j was read as a parameter"),
        ("inverse_laplace", "e^(-sa)/s", "write s*a"),
        ("inverse_laplace", "1/(p+1)", "it is a constant"),
        ("z_transform", "2^2k", "ends ahead of k"),
    ],
)
def test_a_rival_reading_gets_a_note(task, text, words):
    assert words in " ".join(symctrl.solve(task, text).notes)


@pytest.mark.parametrize("poles", ["-1 -2 (double)", "[-2 (multiplicity 2) -1]", "-1; -2 (x2)"])
def test_only_the_marked_pole_is_repeated(poles):
    assert list(symctrl.place(A="[0 1 0; 0 0 1; 0 0 0]", B="[0; 0; 1]", poles=poles).result) == [4, 8, 5]


def test_decimal_commas_beside_a_signed_entry():
    assert list(symctrl.place(A="[0 1; 0 0]", B="[0; 1]", poles="-0,5 -2").result) == [1, Rational(5, 2)]


def test_a_coefficient_may_have_the_name_of_a_variable():
    assert symctrl.routh("[1 w 1]").given["p"] == s**2 + w * s + 1


@pytest.mark.parametrize("assume", [None, "a >= 0"])
def test_a_step_that_began_earlier(assume):
    assert symctrl.laplace("u(t + a)", assume=assume).result == 1 / s


def test_a_sampled_input_of_a_response():
    y = symctrl.response("1/z", u="sin(wkT)").result
    assert complex(y.subs({w: 2, T: 0.5, k: 3})) == pytest.approx(float(sin(2)))
