"""Numbers that have no closed form, such as a delay's crossover or a rise time."""

from typing import Any

import sympy as sp

from symctrl.algebra.numeric import Point

PRECISION = 20  # digits of such a number in a result
_NOISE = 1e-12


def nearby_fraction(number: sp.Expr, digits: int, at: Point | None = None) -> sp.Rational:
    """A decimal fraction with the first digits of a real number, which may be given `at` values of its parameters."""
    at = at or Point({}, 2 * digits + 10)
    return sp.Rational(at.mp.nstr(at(number).real, digits))


def whole_or_float(value: Any) -> sp.Expr:
    return sp.Integer(round(value)) if abs(value - round(value)) < _NOISE else sp.Float(value, PRECISION)


def all_in_digits(number: sp.Expr) -> sp.Expr:
    """Once a part of it is only digits, the rest need not stay exact."""
    return number.evalf(PRECISION) if number.has(sp.Float) else number


def refined_root(expr: sp.Expr, variable: sp.Symbol, rough: float) -> sp.Float:
    """The simple real root of an expression that is already known in machine floats."""
    point = Point({}, 2 * PRECISION)
    start = point.mp.mpf(rough), point.mp.mpf(rough) * (1 + point.mp.mpf(10) ** -12)
    found = point.mp.findroot(lambda x: point.moved(variable, x)(expr).real, start, verify=False)
    return sp.Float(found, PRECISION)
