"""The times at which a formula has no value."""

from collections.abc import Iterable, Iterator, Mapping

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import coefficients_in, factored, tidy
from symctrl.algebra.signs import NONNEGATIVE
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
    found = {zero for factor in factors if factor.has(x) for zero in _zeros(factor, x, start, facts)}
    return in_time_order(found)


def in_time_order(times: Iterable[sp.Expr]) -> list[sp.Expr]:
    """Numbers come first, rising."""
    return sorted(times, key=lambda when: (0, float(when)) if when.is_number else (1, when.sort_key()))


def _zeros(factor: sp.Expr, x: sp.Symbol, start: sp.Expr, facts: Facts) -> Iterator[sp.Expr]:
    coefficients = coefficients_in(flat(factor), x)
    if len(coefficients) == 2:
        yield tidy(-coefficients[1] / coefficients[0])
    elif len(coefficients) == 3:
        a, b, c = coefficients
        if facts.signs(b**2 - 4 * a * c) <= NONNEGATIVE:
            yield from ((-b + side * sp.sqrt(b**2 - 4 * a * c)) / (2 * a) for side in (1, -1))
    elif coefficients and all(c.is_Rational for c in coefficients):
        yield from sp.Poly(coefficients, x).real_roots()
    elif len(inner := [e for e in factor.atoms(sp.Function) if e.has(x)]) == 1:
        level = sp.Dummy()
        line, slope = coefficients_in(flat(factor.xreplace({inner[0]: level})), level), slope_of(inner[0].args[0], x)
        if len(line) == 2 and all(c.is_number for c in line) and slope is not None:
            offset = inner[0].args[0].xreplace({x: sp.S.Zero})
            yield from _crossings(inner[0], -line[1] / line[0], slope, offset, start)


def _crossings(function: sp.Expr, level: sp.Expr, slope: sp.Expr, offset: sp.Expr, start: sp.Expr) -> Iterator[sp.Expr]:
    if isinstance(function, sp.exp) and level.is_positive:
        yield (sp.log(level) - offset) / slope
    elif isinstance(function, sp.log):
        yield (sp.exp(level) - offset) / slope
    elif isinstance(function, WAVES) and abs(level) <= 1 and all(part.is_number for part in (slope, offset, start)):
        shift, period = sp.pi / 2 * int(isinstance(function, sp.sin)), 2 * sp.pi / abs(slope)
        for side in (1, -1):
            time = (shift + side * sp.acos(level) - offset) / slope
            yield time + period * sp.ceiling((start - time) / period)


def whole_zeros(factors: Mapping[sp.Expr, int], j: sp.Symbol) -> dict[sp.Expr, int]:
    """The whole numbers at which linear factors vanish, with the factors' powers."""
    lines = ((coefficients_in(flat(factor), j), count) for factor, count in factors.items() if factor.has(j))
    return {-c[1] / c[0]: count for c, count in lines if len(c) == 2 and (c[1] / c[0]).is_Integer}
