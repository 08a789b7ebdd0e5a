"""How large an expression would be once expanded, found without expanding it."""

import math
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from symctrl import limits


class Size(NamedTuple):
    """Upper bounds: the degrees of numerator and denominator, the terms, and the digits of a coefficient."""

    top: int
    bottom: int
    terms: float
    digits: float


@lru_cache(maxsize=4096)
def size(expr: sp.Basic) -> Size:
    if expr.is_Rational:
        return Size(0, 0, 1, math.log10(max(abs(expr.p), expr.q)))
    parts = [size(argument) for argument in expr.args if isinstance(argument, sp.Expr)]
    if expr.is_Add:
        return _sum_size(expr, parts)
    if expr.is_Mul:
        top, bottom, _, digits = map(sum, zip(*parts, strict=True))
        return _capped(expr, top, bottom, math.prod(part.terms for part in parts), digits)
    if expr.is_Pow and expr.exp.is_Rational:
        return power_size(expr.base, expr.exp)
    return Size(int(expr.is_Symbol), 0, 1, 0)


def _sum_size(expr: sp.Add, parts: list[Size]) -> Size:
    """Over a common denominator, in which equal denominators count once, and so do the powers of one letter."""
    bottom = 0
    if any(part.bottom for part in parts):
        below = [term.as_numer_denom()[1] for term in expr.args]
        degrees = {denominator: part.bottom for denominator, part in zip(below, parts, strict=True) if part.bottom}
        are_powers = all(denominator.as_coeff_Mul()[1].as_base_exp()[0].is_Atom for denominator in below)
        bottom = max(part.bottom for part in parts) if are_powers else sum(degrees.values())
    top = max(part.top - part.bottom for part in parts) + bottom
    digits = max(part.digits for part in parts) + math.log10(2)
    return _capped(expr, top, bottom, sum(part.terms for part in parts), digits)


def power_size(base: sp.Expr, exponent: sp.Rational) -> Size:
    inner, count = size(base), min(-(-abs(exponent.p) // exponent.q), 10**9)
    top, bottom = (inner.top, inner.bottom) if exponent > 0 else (inner.bottom, inner.top)
    return _capped(base, top * count, bottom * count, _monomials(count, inner.terms - 1), inner.digits * count)


def _monomials(degree: int, variables: float) -> float:
    logarithm = math.lgamma(degree + variables + 1) - math.lgamma(degree + 1) - math.lgamma(variables + 1)
    return math.exp(min(logarithm, 40))


def _capped(expr: sp.Basic, top: int, bottom: int, terms: float, digits: float) -> Size:
    if terms > 100 and not expr.has(sp.Function):
        terms = min(terms, _monomials(top + bottom, len(expr.free_symbols)))
    return Size(top, bottom, min(terms, 1e17), digits)


def excess(found: Size) -> str | None:
    """Which limit is passed, in words."""
    if max(found.top, found.bottom) > limits.DEGREE:
        return f"its degree is over the limit of {limits.DEGREE}."
    if found.digits > limits.DIGITS:
        return f"its numbers are over the limit of {limits.DIGITS} digits."
    if found.terms > limits.TERMS:
        return f"multiplied out, it is over the limit of {limits.TERMS} terms."
    return None


def is_too_large(rows: int, columns: int) -> bool:
    """A vector may be as long as a list of coefficients."""
    return max(rows, columns) > (limits.DEGREE + 1 if 1 in (rows, columns) else limits.ORDER)
