"""A proof that an algebraic number is zero, from a bound on how small it could otherwise be."""

import math

import sympy as sp

from symctrl.algebra.numeric import NoValue, Point

_MOST_DIGITS = 20_000
_TWO = 0.31  # the logarithm of 2, rounded up


class _NotAlgebraic(Exception):
    pass


def algebraic_zero(number: sp.Expr) -> bool | None:
    """Whether a number built from radicals and roots is zero; None for other numbers.

    Write it as U/L with algebraic integers whose conjugates are at most u and l in size, in a field
    of degree D. The norm of U is a whole number, so the number is 0 or at least 1/(u^(D-1) l).
    """
    degrees: dict[sp.Expr, int] = {}
    try:
        top, bottom = _heights(number, degrees)
    except _NotAlgebraic:
        return None
    smallest = math.ceil((_degree(degrees) - 1) * top + bottom + 1)
    if smallest > _MOST_DIGITS:
        return None
    point = Point({}, 50 * math.ceil((smallest + 2 * (top + bottom) + 30) / 50))
    try:
        return bool(abs(point(number)) < point.mp.mpf(10) ** -smallest)
    except NoValue:
        return None


def _degree(degrees: dict[sp.Expr, int]) -> int:
    """Each further root of one polynomial adds one degree less than the root before."""
    total = 1
    seen: dict[sp.Poly, int] = {}
    for atom, degree in degrees.items():
        if isinstance(atom, sp.CRootOf):
            seen[atom.poly] = seen.get(atom.poly, -1) + 1
            degree -= seen[atom.poly]
        total *= max(degree, 1)
    return total


def _heights(number: sp.Expr, degrees: dict[sp.Expr, int]) -> tuple[float, float]:
    """The decimal logarithms of u and l."""
    if number.is_Rational:
        return math.log10(max(abs(number.p), 1)), math.log10(number.q)
    if number is sp.I:
        degrees[number] = 2
        return 0, 0
    if isinstance(number, sp.CRootOf):
        degrees[number] = number.poly.degree()
        coefficients = [abs(int(c)) for c in number.poly.all_coeffs()]
        return math.log10(2 * max(coefficients)), math.log10(coefficients[0])
    if isinstance(number, (sp.re, sp.im)):
        inner = number.args[0]
        degrees.update({sp.I: 2} | {sp.conjugate(root): root.poly.degree() for root in inner.atoms(sp.CRootOf)})
        top, bottom = _heights(inner, degrees)
        if isinstance(inner.as_base_exp()[0], sp.CRootOf):  # its denominator is an integer, and so its own conjugate
            return top + _TWO, bottom + _TWO
        return top + bottom + _TWO, 2 * bottom + _TWO
    if isinstance(number, (sp.cos, sp.sin)) and (number.args[0] / sp.pi).is_Rational:
        degrees[number] = 2 * int((number.args[0] / sp.pi).q)
        return _TWO, _TWO
    if number.is_Add or number.is_Mul:
        parts = [_heights(argument, degrees) for argument in number.args]
        bottom = sum(part[1] for part in parts)
        if number.is_Mul:
            return sum(part[0] for part in parts), bottom
        return max(u - low for u, low in parts) + bottom + math.log10(len(parts)), bottom
    if number.is_Pow and number.exp.is_Rational:
        top, bottom = _heights(number.base, degrees)
        power, order = int(number.exp.p), int(number.exp.q)
        if order > 1:
            degrees[sp.Pow(number.base, sp.Rational(1, order), evaluate=False)] = order
            top = (top + (order - 1) * bottom) / order
        return (power * top, power * bottom) if power > 0 else (-power * bottom, -power * top)
    raise _NotAlgebraic
