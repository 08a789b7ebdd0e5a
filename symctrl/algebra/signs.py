"""Sets of possible signs, their arithmetic, and the sign of a number."""

from typing import TypeAlias

import sympy as sp

from symctrl.algebra.algebraic import algebraic_zero
from symctrl.algebra.numeric import NoValue, Point, agree_at

Signs: TypeAlias = frozenset[int]

POSITIVE, ZERO, NEGATIVE = frozenset({1}), frozenset({0}), frozenset({-1})
NONZERO, NONNEGATIVE, NONPOSITIVE = POSITIVE | NEGATIVE, POSITIVE | ZERO, NEGATIVE | ZERO
ANY = NONZERO | ZERO
RELATION_SIGNS = {">": POSITIVE, ">=": NONNEGATIVE, "<": NEGATIVE, "<=": NONPOSITIVE, "!=": NONZERO, "==": ZERO}

_MOST_DIGITS = 1000


def product_signs(a: Signs, b: Signs) -> Signs:
    return frozenset(x * y for x in a for y in b)


def sum_signs(a: Signs, b: Signs) -> Signs:
    return ANY if -1 in product_signs(a, b) else frozenset(x or y for x in a for y in b)


def power_signs(signs: Signs, exponent: int) -> Signs:
    """A denominator is never zero where the expression has a value."""
    return frozenset(x ** abs(exponent) for x in signs if x or exponent > 0)


def number_signs(number: sp.Expr) -> Signs:
    if number.is_Rational:
        return frozenset({(number.p > 0) - (number.p < 0)})
    try:
        digits = 45
        if agree_at(number, 0, {}, digits):
            vanishes = algebraic_zero(number)
            if vanishes or (vanishes is None and sp.expand(sp.expand_trig(number).rewrite(sp.exp)) == 0):
                return ZERO
            digits = _MOST_DIGITS
            if agree_at(number, 0, {}, digits):
                return ANY if vanishes is None else NONZERO
        value = Point({}, 2 * digits)(number)
    except NoValue:
        return ANY
    if abs(value.imag) > abs(value) * 1e-20:
        return NONZERO
    return POSITIVE if value.real > 0 else NEGATIVE
