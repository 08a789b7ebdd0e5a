"""Complex weights as pairs of real expressions, so that integrals and sums of waves stay real."""

from typing import TypeAlias

import sympy as sp

Complex: TypeAlias = tuple[sp.Expr, sp.Expr]


def complex_product(a: Complex, b: Complex) -> Complex:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def with_wave(weight: Complex, wave: sp.Expr | None) -> sp.Expr:
    """The real part of weight e^(j angle) for a cosine, and the imaginary part for a sine."""
    if wave is None:
        return weight[0]
    turned = complex_product(weight, (sp.cos(wave.args[0]), sp.sin(wave.args[0])))
    return turned[isinstance(wave, sp.sin)]
