"""Integrals against quadrature, and sums and products against their terms."""

import mpmath
import pytest
import sympy as sp

from symctrl import SymctrlError
from symctrl.algebra.numeric import Point
from symctrl.algebra.premises import Premises
from symctrl.algebra.timevarying.calculus import finite_product, finite_sum, integral
from symctrl.algebra.timevarying.elementary import NoClosedForm, simplified

t, k, a, b, j, x = sp.symbols("t k a b j x")
INTEGRANDS = """
    x*sin(x); x*exp(-a*x)*cos(b*x); cos(x)**2*exp(x); x*cosh(x); 2**x*x; 1/(x - 5)**2; 1/(x - 5); 1/(x**2 + 1)**2;
    x/(x + 1); 1/(x**2 - 4); (3*x**2 + 1)/(x**3 + x + 1); tan(x); tanh(x); 1/cos(x)**2; cos(x)/(2 + sin(x));
    exp(x**2/2); x**2*exp(-x**2 + x); x**3*exp(x**2); exp(-x)*sin(exp(-x) - exp(-t)); sin(2*x)*exp(cos(x));
    (1 + cos(x))*exp(x + sin(x)); sin(log(x + 1)); x*(x + 1)**a; sqrt(x + 1); log(x + 1)**2; atan(x); x*erf(x);
    (1 + x**2)**(-3/2); x**3/(2*x**2 + x + 1)**(5/2); sqrt(1 - x**2); x**2/sqrt(x**2 + 4); 1/sqrt(x**2 - 5*x + 6);
    (sin(x) + cos(x))/(2 + sin(x) - cos(x));
    1/(1 + exp(x)); exp(-2*x)*exp(exp(-x)); x*Heaviside(x - 1/2); Piecewise((x, x < 1/2), (1, True)); Abs(x - 1/2)
"""
VALUES = {a: sp.Rational(3, 7), b: 2, t: sp.Rational(7, 10)}
SUMMANDS = "j; j**2/2**j; a**j; 1/((j + 1)*(j + 2)); j*factorial(j); j*cos(pi*j/2); (-1)**j*j; cos(j)/2**j"
FACTORS = "a/(j + 1); (j + 1)/(j + 3); 2**j; j - 2; exp(-j); 2*j + 1; ((j + 1)**2 + 1)/(j**2 + 1); (-1)**j/2; 0"


@pytest.mark.parametrize("text", [text.strip() for text in INTEGRANDS.split(";")])
def test_integral_agrees_with_quadrature(text):
    f = sp.sympify(text)
    expected = mpmath.quad(lambda value: float(Point(VALUES | {x: value}, 30)(f)), [0, 0.5, 0.7])
    assert float(Point(VALUES)(integral(f, x, 0, t, Premises()))) == pytest.approx(float(expected), abs=1e-10)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("x*exp(-2*x)*cos(x)", "3/25"), ("1/(x + 1)**2", "1"), ("exp(-x**2)", "sqrt(pi)/2"), ("1/(x**2 + 1)", "pi/2")],
)
def test_an_integral_may_reach_infinity(text, expected):
    assert integral(sp.sympify(text), x, 0, sp.oo, Premises()) == sp.sympify(expected)


def test_what_a_formula_relies_on_is_recorded():
    premises = Premises()
    assert integral(sp.exp(-a * x), x, 0, sp.oo, premises) == 1 / a
    assert list(premises.taken.values()) == [a > 0]


@pytest.mark.parametrize("text", ["exp(sin(x))", "sin(x**2)", "exp(x)/(x + 1)", "(x + 1)**x"])
def test_integral_without_a_closed_form_says_so(text):
    with pytest.raises(NoClosedForm, match="no closed form"):
        integral(sp.sympify(text), x, 0, t, Premises())


@pytest.mark.parametrize(
    ("text", "high"), [("1/(x - 1)**2", 2), ("tan(x)", 2), ("1/x", 1), ("exp(x)", sp.oo), ("cos(x)", sp.oo)]
)
def test_divergent_integral_is_refused(text, high):
    with pytest.raises(SymctrlError):
        integral(sp.sympify(text), x, 0, high, Premises())


@pytest.mark.parametrize(
    ("closed", "operation", "text"),
    [(finite_sum, sp.Add, text) for text in (*SUMMANDS.split("; "), "j*KroneckerDelta(j, 1) + Heaviside(j - 2, 1)")]
    + [(finite_product, sp.Mul, text) for text in FACTORS.split("; ")],
)
def test_sum_or_product_agrees_with_its_terms(closed, operation, text):
    f = sp.sympify(text)
    formula = closed(f, j, 0, k - 1, Premises())
    for count in range(6):
        gap = formula.subs(k, count) - operation(*(f.subs(j, n) for n in range(count)))
        assert abs(gap.subs(VALUES).evalf(30)) < 1e-20


def test_products_of_waves_and_exponentials_are_gathered():
    assert simplified(sp.cos(t) * sp.cos(a) + sp.sin(t) * sp.sin(a)) == sp.cos(a - t)
    assert simplified(sp.exp(2 * sp.log(t) - t) * sp.exp(t)) == t**2
