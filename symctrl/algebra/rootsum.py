"""Sums over the roots of a polynomial with parameters."""

from collections import defaultdict
from functools import lru_cache
from typing import Any

import sympy as sp

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Field, coefficient_field, is_rational_in, tidy
from symctrl.algebra.rootof import ParametricRoot, indexed_roots
from symctrl.algebra.symbols import bound


class SumOverRoots(sp.RootSum):
    """A `RootSum` that is quick to substitute into.

    sympy sums a polynomial over the roots by symmetrizing it, which with parameters does not end.
    Here that is a trace; and with numbers for all parameters, the sum is written out.
    """

    __slots__ = ()

    def __new__(cls, expr: Any, func: sp.Lambda, x: sp.Symbol | None = None, auto: bool = False) -> sp.Expr:
        poly = expr if isinstance(expr, sp.PurePoly) else sp.PurePoly(expr, x)
        (variable,), body = func.args
        if not body.is_polynomial(variable):
            total = cls._new(poly, func, auto=False)
            return written_out(total) if all(c.is_Rational for c in poly.all_coeffs()) else total
        field = coefficient_field([body, *poly.all_coeffs()], variable)
        factor = Factor(field, field.polynomial(poly.as_expr(variable), variable).monic(), 1)
        return field.expr(factor.trace(factor.at_root(field.polynomial(body, variable))))

    @classmethod
    def new(cls, poly: sp.PurePoly, func: sp.Lambda, auto: bool = False) -> sp.Expr:
        return cls(poly, func)


def written_out(total: sp.RootSum) -> sp.Expr:
    roots = _roots(tuple(total.poly.all_coeffs()))
    return sp.Add(*(total.fun.expr.xreplace({total.fun.variables[0]: root}) for root in roots))


@lru_cache(maxsize=256)
def _roots(coefficients: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    """With surds they are named as in our results, so that the two compare equal."""
    field = Field(coefficients)
    if len(coefficients) > 3 and not field.generators and not field.ground.is_QQ:
        poly = field.ring(bound).from_list([field.element(c) for c in coefficients])
        if poly.is_irreducible and (named := indexed_roots(coefficients)):
            return tuple(named)
    return tuple(ParametricRoot(index, *coefficients) for index in range(len(coefficients) - 1))


def by_polynomial(expr: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """The terms that are no multiples of a sum over roots; and for each monic polynomial, all that is summed over it.

    Polynomials and summands are in `bound`.
    """
    rest, summands = [], defaultdict(list)
    for term in sp.Add.make_args(expr):
        scale, total = term.as_independent(sp.RootSum, as_Add=False)
        if total.is_Add:
            inner_rest, inner = by_polynomial(total)
        elif isinstance(total, sp.RootSum):
            poly, (variable,) = total.poly, total.fun.variables
            monic = sp.Add(*(tidy(c / poly.LC()) * bound**n for (n,), c in poly.terms()))
            inner_rest, inner = sp.S.Zero, {monic: total.fun.expr.xreplace({variable: bound})}
        else:
            inner_rest, inner = total, {}
        rest.append(scale * inner_rest)
        for monic, summand in inner.items():
            summands[monic].append(scale * summand)
    return sp.Add(*rest), {monic: sp.Add(*parts) for monic, parts in summands.items()}


def vanishes_at_roots(expr: sp.Expr, poly: sp.Expr) -> bool:
    """Whether a rational function of `bound` is zero, and has no pole, at all roots of a polynomial in it."""
    if not is_rational_in(expr, bound):
        return False
    field = coefficient_field([expr, poly], bound)
    top, bottom = (field.polynomial(part, bound) for part in expr.as_numer_denom())
    factor = Factor(field, field.polynomial(poly, bound), 1)
    return not factor.at_root(top) and bool(factor.norm(factor.at_root(bottom)))
