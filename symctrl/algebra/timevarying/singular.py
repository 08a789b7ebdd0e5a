"""The times at which a formula has no value, or may change its sign."""

from collections.abc import Iterable, Mapping

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import coefficients_in, factored, tidy
from symctrl.algebra.signs import NONNEGATIVE, NONPOSITIVE
from symctrl.algebra.timevarying.arguments import slope_of
from symctrl.algebra.timevarying.elementary import WAVES, flat


def singular_times(f: sp.Expr, x: sp.Symbol, start: sp.Expr, facts: Facts) -> list[sp.Expr]:
    """Where a denominator, a logarithm's argument or a root's vanishes; of periodic zeros, the first after `start`.

    Polynomials, waves and single exponentials are solved. Other denominators are taken not to vanish.
    """
    if isinstance(f, sp.Piecewise):
        return []
    bases = {p.base for p in f.atoms(sp.Pow) if p.exp.is_negative or not (p.exp.is_Integer or p.exp.has(x))}
    bases |= {log.args[0] for log in f.atoms(sp.log)}
    bases |= {sp.cos(e.args[0]) for e in f.atoms(sp.tan, sp.sec)} | {sp.sin(e.args[0]) for e in f.atoms(sp.cot, sp.csc)}
    factors = {factor for base in bases if base.has(x) for factor, count in factored(base)[1].items() if count > 0}
    found = {zero for factor in factors if factor.has(x) for zero in _zeros(factor, x, start, facts) or ()}
    return in_time_order(zero for zero in found if not zero.has(sp.I))


def sign_changes(f: sp.Expr, x: sp.Symbol, start: sp.Expr) -> list[sp.Expr] | None:
    """The zeros and the poles, of periodic ones the first after `start`. None unless all of them were found."""
    found, facts = [], Facts()
    for factor in factored(f)[1]:
        zeros = _zeros(factor, x, start, facts) if factor.has(x) else []
        if zeros is None and not (facts.signs(factor) <= NONNEGATIVE or facts.signs(factor) <= NONPOSITIVE):
            return None
        found += zeros or []
    return found


def in_time_order(times: Iterable[sp.Expr]) -> list[sp.Expr]:
    """Numbers come first, rising."""
    return sorted(times, key=lambda when: (0, float(when)) if when.is_number else (1, when.sort_key()))


def _zeros(factor: sp.Expr, x: sp.Symbol, start: sp.Expr, facts: Facts) -> list[sp.Expr] | None:
    """None where no rule finds them."""
    coefficients = coefficients_in(flat(factor), x)
    if len(coefficients) == 2:
        return [tidy(-coefficients[1] / coefficients[0])]
    if len(coefficients) == 3:
        a, b, c = coefficients
        spread = b**2 - 4 * a * c
        is_real = facts.signs(spread) <= NONNEGATIVE
        return [(-b + side * sp.sqrt(spread)) / (2 * a) for side in (1, -1)] if is_real else None
    if coefficients and all(c.is_Rational for c in coefficients):
        return list(sp.Poly(coefficients, x).real_roots())
    if len(inner := [e for e in factor.atoms(sp.Function) if e.has(x)]) == 1:
        level = sp.Dummy()
        line = coefficients_in(flat(factor.xreplace({inner[0]: level})), level)
        if len(line) == 2 and all(c.is_number for c in line):
            return _crossings(inner[0], -line[1] / line[0], x, start)
    return None


def _crossings(function: sp.Expr, level: sp.Expr, x: sp.Symbol, start: sp.Expr) -> list[sp.Expr] | None:
    """Where a function of a line takes a value."""
    slope, offset = slope_of(function.args[0], x), function.args[0].xreplace({x: sp.S.Zero})
    if slope is None:
        return None
    if isinstance(function, sp.exp):
        return [(sp.log(level) - offset) / slope] if level.is_positive else []
    if isinstance(function, sp.log):
        return [(sp.exp(level) - offset) / slope]
    if not isinstance(function, WAVES) or not all(part.is_number and part.is_real for part in (slope, offset, start)):
        return None
    if not level.is_real or abs(level) > 1:
        return []
    shift, period = sp.pi / 2 * int(isinstance(function, sp.sin)), 2 * sp.pi / abs(slope)
    times = ((shift + side * sp.acos(level) - offset) / slope for side in (1, -1))
    return [time + period * sp.ceiling((start - time) / period) for time in times]


def whole_zeros(factors: Mapping[sp.Expr, int], j: sp.Symbol) -> dict[sp.Expr, int]:
    """The whole numbers at which linear factors vanish, with the factors' powers."""
    lines = ((coefficients_in(flat(factor), j), count) for factor, count in factors.items() if factor.has(j))
    return {-c[1] / c[0]: count for c, count in lines if len(c) == 2 and (c[1] / c[0]).is_Integer}
