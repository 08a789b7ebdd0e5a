"""Sums over the roots of a polynomial with parameters."""

from typing import Any

import sympy as sp

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import coefficient_field
from symctrl.algebra.rootof import ParametricRoot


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
    roots = (ParametricRoot(index, *total.poly.all_coeffs()) for index in range(total.poly.degree()))
    return sp.Add(*(total.fun.expr.xreplace({total.fun.variables[0]: root}) for root in roots))
