"""An exact expression as a quick function of floats. No source text is made or run, as `lambdify` would."""

import cmath
from collections.abc import Callable, Sequence
from math import nan, prod

import sympy as sp

from symctrl.algebra.numeric import NoValue, Point

_Function = Callable[[Sequence[float]], complex]
_KNOWN = {getattr(sp, name): getattr(cmath, name) for name in "exp sin cos tan sinh cosh tanh atan log".split()}


def number(expr: sp.Expr) -> complex:
    return complex(Point({}, 30)(expr))


def real_function(expr: sp.Expr, *symbols: sp.Symbol) -> Callable[..., float]:
    """It gives nan where the expression has no value."""
    compiled = _compiled(expr, symbols, Point({}, 30))

    def function(*values: float) -> float:
        try:
            return compiled(values).real
        except (ArithmeticError, ValueError):
            return nan

    return function


def _compiled(expr: sp.Expr, symbols: Sequence[sp.Symbol], point: Point) -> _Function:
    if not expr.has(*symbols):
        try:
            constant = complex(point(expr))
        except NoValue:
            constant = nan
        return lambda values: constant
    if expr.is_Symbol:
        index = symbols.index(expr)
        return lambda values: values[index]
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.func in _KNOWN):
        return lambda values: complex(Point(dict(zip(symbols, values, strict=True)), 20)(expr))
    parts = [_compiled(argument, symbols, point) for argument in expr.args]
    if expr.is_Pow:
        return lambda values: parts[0](values) ** parts[1](values)
    if expr.func in _KNOWN:
        return lambda values: _KNOWN[expr.func](parts[0](values))
    combined = sum if expr.is_Add else prod
    return lambda values: combined(part(values) for part in parts)
