"""Numbers as digits."""

from decimal import Decimal, localcontext
from functools import cached_property

import sympy as sp

from symctrl.algebra.numeric import NoValue, Point

_LONGEST_EXACT_DECIMAL = 16


def whole(number: int) -> str:
    """Python's own `str` refuses integers of more than 4300 digits."""
    return f"{Decimal(int(number)):f}"


def exact_decimal(number: sp.Rational) -> str | None:
    """The digits of a fraction that has a short terminating decimal."""
    if 10**30 % number.q:
        return None
    with localcontext(prec=100):
        value = (Decimal(int(number.p)) / int(number.q)).normalize()
    return f"{value:f}" if len(value.as_tuple().digits) <= _LONGEST_EXACT_DECIMAL else None


def significant(number: sp.Float, digits: int) -> str:
    """Rounded digits, with an exponent for very large and very small numbers. Trailing zeros are digits too."""
    with localcontext(prec=digits, Emax=10**17, Emin=-(10**17)):
        value = +Decimal(str(number))
        value = value.quantize(Decimal(1).scaleb(value.adjusted() - digits + 1))
    return f"{value:f}" if -5 < value.adjusted() < digits else f"{value:e}"


class Rounder:
    """Replaces each numeric part of an expression by a Float, unless it is already short."""

    def __init__(self, digits: int) -> None:
        self.digits = digits
        self._functions: dict[sp.Basic, sp.Basic] = {}

    @cached_property
    def _point(self) -> Point:
        return Point({}, self.digits + 60)

    def __call__(self, expr: sp.Basic) -> sp.Basic:
        if (expr.is_Atom and not expr.is_number) or isinstance(expr, sp.RootSum):
            return expr
        if isinstance(expr, sp.Expr) and expr.is_number:
            return self._number(expr)
        if expr.is_Add or expr.is_Mul:
            numbers, others = sp.sift(expr.args, lambda argument: argument.is_number, binary=True)
            # Evaluating a product of named roots would ask each for its sign.
            numeric = expr.func._from_args(numbers)
            rounded = [self._number(numeric), *map(self, others)]
            return expr.func(*rounded)
        if expr.is_Pow and expr.exp.is_Rational:
            return sp.Pow(self(expr.base), expr.exp)
        if expr.is_Pow and expr.base.is_number:
            slope, rest = expr.exp.as_coeff_Mul()
            return sp.Pow(self._number(expr.base**slope), self(rest), evaluate=False)
        if expr.is_Relational or isinstance(expr, sp.Piecewise):
            return expr.func(*map(self, expr.args), evaluate=False)
        if expr not in self._functions:  # the entries of a matrix share their modes
            self._functions[expr] = expr.func(*map(self, expr.args))
        return self._functions[expr]

    def _number(self, number: sp.Expr) -> sp.Expr:
        if number.is_Integer or number in (sp.oo, -sp.oo, sp.zoo, sp.nan):
            return number
        if number.is_Rational:
            text = exact_decimal(number)
            if text is not None and len(text.lstrip("-0.").replace(".", "")) <= self.digits:
                return number
        try:
            terms = [self._point(term) for term in sp.Add.make_args(number)]
        except NoValue:
            return number
        value, noise = sum(terms), max(map(abs, terms)) * self._point.mp.mpf(10) ** (-self.digits - 45)
        real, imaginary = (sp.Float(x, self.digits + 20) if abs(x) > noise else 0 for x in (value.real, value.imag))
        if imaginary == 0 or number.has(sp.CRootOf):
            return real + sp.I * imaginary
        exact_real = number.as_coeff_Add()[0]
        if number.is_Add and abs(self._point(exact_real) - value.real) <= noise:
            real = self._number(exact_real)
        if (number - exact_real).as_coeff_Mul()[1] is sp.I:
            imaginary = self._number((number - exact_real) / sp.I)
        return real + sp.I * imaginary
