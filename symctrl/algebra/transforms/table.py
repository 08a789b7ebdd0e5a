"""The transforms of a table's terms, in real form."""

import sympy as sp

from symctrl.algebra.symbols import s, z
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.signals import delay_factor
from symctrl.algebra.transforms.waves import Impulse, Shape, Terms


def impulse_transform(impulse: Impulse, time: Time) -> sp.Expr:
    """Without its weight."""
    return time.frequency**impulse.order * delay_factor(impulse.start, time)


def shape_transform(shape: Shape, time: Time) -> sp.Expr:
    """For a power above -1, which in discrete time is a whole number."""
    n = shape.power
    if not time.discrete and not shape.wave:
        return (sp.gamma(n + 1) if n.is_number else sp.factorial(n)) / (s - shape.rate) ** (n + 1)
    top, bottom = _in_z(shape) if time.discrete else _in_s(shape)
    if not n.is_Integer:
        angle = sp.atan(shape.speed / (s - shape.rate))
        return sp.gamma(n + 1) * getattr(sp, shape.wave)((n + 1) * angle) / bottom ** ((n + 1) / 2)
    x = time.frequency
    for count in range(1, n + 1):  # each factor t is -d/ds, and each factor k is -z d/dz
        top = sp.expand((count * top * bottom.diff(x) - top.diff(x) * bottom) * (z if time.discrete else 1))
    return (sp.factor_terms(top) if n else top) / bottom ** (n + 1)


def _in_s(wave: Shape) -> tuple[sp.Expr, sp.Expr]:
    """The numerator and the denominator for a wave without its power of t."""
    shifted, sign = s - wave.rate, -1 if wave.is_hyperbolic else 1
    return shifted if wave.is_even else wave.speed, shifted**2 + sign * wave.speed**2


def _in_z(shape: Shape) -> tuple[sp.Expr, sp.Expr]:
    """The numerator and the denominator for a term without its power of k."""
    r, angle = shape.rate, shape.speed
    if not shape.wave:
        return z, z - r
    top = z * (z - r * sp.cos(angle)) if shape.is_even else r * z * sp.sin(angle)
    return top, z**2 - 2 * r * z * sp.cos(angle) + r**2


def divided_terms(terms: Terms) -> Terms:
    """Those with the factor 1/t, which have a transform only together."""
    return {shape: c for shape, c in terms.items() if shape.power == -1}


def term_transforms(terms: Terms, time: Time) -> list[sp.Expr]:
    divided = divided_terms(terms)
    shares = [c * shape_transform(shape, time) for shape, c in terms.items() if shape not in divided]
    return [*shares, divided_transform(divided)] if divided else shares


def divided_transform(terms: Terms) -> sp.Expr:
    """The transform of terms with the factor 1/t, whose numerators add up to 0 at t = 0."""
    parts = []
    for shape, c in terms.items():
        x = s - shape.rate
        antiderivatives = {"": -sp.log(x), "cos": -sp.log(x**2 + shape.speed**2) / 2, "sin": sp.atan(shape.speed / x)}
        parts.append(c * antiderivatives[shape.wave])
    return sp.Add(*parts)
