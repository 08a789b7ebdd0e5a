"""The gain and the phase of a loop at one frequency, and the extremes of its gain."""

from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.field import Polynomial, tidy
from symctrl.algebra.loops.frequency import omega, on_boundary
from symctrl.algebra.loops.loop import Loop, end_value
from symctrl.algebra.loops.real_roots import OutOfReach, value_at
from symctrl.algebra.loops.sections import Shape
from symctrl.algebra.loops.signs import positive_square_root, sign_of, size_of, square_angles
from symctrl.algebra.poles import Pole
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import polynomial_gcd
from symctrl.algebra.rootof import NAMED_ROOTS

_LONGEST_COMPARED = 60  # operations; a longer difference opens cases that nobody can read, and takes seconds


@dataclass(frozen=True)
class Value:
    """`phase` is unwrapped and in radians, and None at a pole or a zero."""

    gain: sp.Expr
    phase: sp.Expr | None


def value_of(shape: Shape, frequency: sp.Expr, premises: Premises) -> Value:
    boundary = shape.loop.boundary

    def here(expr: sp.Expr) -> sp.Expr:
        value = expr.xreplace({omega: frequency})
        return sp.S.Zero if value.is_number and sign_of(sp.expand(value), premises) == 0 else value

    polys = boundary.top, boundary.bottom, boundary.real, boundary.imaginary
    top, bottom, real, imaginary = (here(boundary.expr(poly)) for poly in polys)
    if top == 0 or bottom == 0:
        return Value(sp.oo if bottom == 0 else sp.S.Zero, None)
    if (top / bottom).free_symbols or frequency.has(*NAMED_ROOTS):
        gain = shape.gain.xreplace({omega: frequency})
        if not frequency.has(*NAMED_ROOTS) and not shape.loop.discrete:  # at a corner, most of it cancels
            gain = min(gain, positive_square_root(tidy(top / bottom), premises), key=sp.count_ops)
        for factor in shape.factors if frequency.free_symbols or shape.loop.parameters else ():
            if factor.gain.has(sp.Abs):
                premises.nonzero(factor.parts[0].xreplace({omega: frequency}))
    else:
        gain = positive_square_root(tidy(top / bottom), premises)
    return Value(gain, square_angles(shape.phase_at(frequency, real, imaginary * here(boundary.odd)), premises))


@dataclass(frozen=True)
class Level:
    """The gain at a frequency; `root` is None at the ends of the range."""

    frequency: sp.Expr
    gain: sp.Expr
    root: Pole | None = None


def static_gain(loop: Loop, premises: Premises) -> sp.Expr:
    return size_of(end_value(loop.start), premises)


def maxima(loop: Loop, premises: Premises) -> list[Level]:
    """The local maxima of the gain by rising frequency, the ends included; or else its first pole alone."""
    boundary, start = loop.boundary, Level(sp.S.Zero, static_gain(loop, premises))
    if start.gain is sp.oo:
        return [start]
    if poles := boundary.roots(_resonances(loop), premises):
        return [Level(boundary.frequency(poles[0], premises), sp.oo, poles[0])]
    side = boundary.first_sign(boundary.slope, premises)
    found = [start] * (side <= 0)
    for root in boundary.roots(boundary.slope, premises):
        before, side = side, side * (-1) ** root.factor.multiplicity
        if before > 0 > side:
            gain = _root_of(value_at(root, boundary.top, boundary.bottom), premises)
            found.append(Level(boundary.frequency(root, premises), gain, root))
    return found + [Level(boundary.last, size_of(end_value(loop.end), premises))] * (side > 0)


def _root_of(square: sp.Expr, premises: Premises) -> sp.Expr:
    """With parameters, the root is often shorter below the line."""
    root = positive_square_root(square, premises)
    return min(root, 1 / positive_square_root(1 / square, premises), key=sp.count_ops) if root.free_symbols else root


def _resonances(loop: Loop) -> Polynomial:
    """A polynomial that vanishes at the poles on the boundary: there both parts of the denominator do."""
    one = loop.bottom.ring.one
    return polynomial_gcd(*on_boundary(loop.bottom, one, loop.discrete))


def highest(levels: list[Level], premises: Premises) -> Level:
    """Of equals, the first."""
    best = levels[0]
    for level in levels[1:]:
        if level.gain is sp.oo or _is_higher(level.gain, best.gain, premises):
            best = level
    return best


def _is_higher(gain: sp.Expr, other: sp.Expr, premises: Premises) -> bool:
    excess = gain**2 - other**2
    is_long = excess.free_symbols and excess.count_ops() > _LONGEST_COMPARED and not excess.has(*NAMED_ROOTS)
    if is_long and len(premises.facts.signs(excess)) > 1:
        raise OutOfReach("Which maximum of the gain is the highest has no short formula. Give the parameters values.")
    return sign_of(excess, premises) > 0
