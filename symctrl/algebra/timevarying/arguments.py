"""How the arguments and the exponents of functions depend on time."""

import sympy as sp

from symctrl.algebra.field import coefficients_in
from symctrl.algebra.timevarying.elementary import Powers, flat


def slope_of(expr: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """That of a linear function; None for any other."""
    coefficients = coefficients_in(flat(expr), x)
    if len(coefficients) == 2:
        return coefficients[0]
    return sp.S.Zero if len(coefficients) == 1 else None


def moving_part(exponent: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The terms of a sum that depend on x."""
    return sp.Add(*(term for term in sp.Add.make_args(exponent) if term.has(x)))


def moving_powers(powers: Powers, x: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """The factors of a term that depend on x."""
    return [(base, exponent) for base, exponent in powers if base.has(x) or exponent.has(x)]


def zero_of(line: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """Where a linear function vanishes; None for a constant, and for any other function."""
    slope = slope_of(line, x)
    return -line.xreplace({x: sp.S.Zero}) / slope if slope else None
