"""Tidy fractions in which sin^2 + cos^2 has become 1."""

from typing import Any

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.algebra.radicals import by_pythagoras


def neat(expr: sp.Expr) -> sp.Expr:
    """`tidy`, with Pythagoras used above and below the line."""
    expr = tidy(expr)
    if not any(power.base.func in (sp.sin, sp.cos) for power in expr.atoms(sp.Pow)):
        return expr
    above, below = ([f for f in sp.Mul.make_args(expr) if _is_divisor(f) == side] for side in (False, True))
    bottom = sp.Mul(*(by_pythagoras(factor.base) ** -factor.exp for factor in below))
    return tidy(by_pythagoras(sp.Mul(*above)) / bottom) if bottom != 0 else sp.zoo


def _is_divisor(factor: sp.Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_negative)


def neat_matrix(matrix: sp.MatrixBase) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(matrix.applyfunc(neat))


def without_unit_circle(value: Any) -> Any:
    """Pythagoras, hyperbolic too, above and below each fraction bar of an expression or a matrix.

    Unlike `neat`, it leaves all else as it was written, and so too a fraction whose denominator would become 0.
    """
    if isinstance(value, sp.MatrixBase):
        return value.applyfunc(without_unit_circle)
    if not value.has(sp.sin, sp.sinh) or not value.has(sp.cos, sp.cosh):
        return value
    top, bottom = map(by_pythagoras, sp.fraction(value))
    return tidy(top / bottom) if bottom != 0 else value
