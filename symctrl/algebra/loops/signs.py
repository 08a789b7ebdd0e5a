"""Signs and square roots of frequencies, gains and sums of angles."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.numeric import Point
from symctrl.algebra.premises import Premises
from symctrl.algebra.radicals import has_radicals, square_root
from symctrl.algebra.rootof import NAMED_ROOTS, ParametricRoot
from symctrl.algebra.signs import NONNEGATIVE, NONPOSITIVE


def sign_of(expr: sp.Expr, premises: Premises) -> int:
    """`Premises.sign` for sums of angles, which have no normal form: what agrees in 60 digits counts as equal.

    With parameters, a sign that all samples share is taken for granted, since the other case may well be empty.
    """
    if expr.is_Rational or (expr.free_symbols and not expr.has(sp.atan, sp.atan2, sp.acos, ParametricRoot)):
        return premises.sign(expr)
    signs = set()
    for values in premises.facts.points(expr.free_symbols, 12) if expr.free_symbols else [{}]:
        terms = [Point(values, 80)(term).real for term in sp.Add.make_args(expr)]
        signs.add(_sign_of_sum(terms))
    if len(signs) != 1:
        return premises.sign(expr)
    (sign,) = signs
    if sign and expr.free_symbols:
        premises.positive(sign * expr)
    return sign


def _sign_of_sum(terms: Sequence[Any]) -> int:
    if abs(sum(terms)) <= 1e-60 * max(map(abs, terms)):
        return 0
    return 1 if sum(terms) > 0 else -1


def size_of(value: sp.Expr, premises: Premises) -> sp.Expr:
    """The absolute value, without the bars."""
    return value if value is sp.oo else sign_of(value, premises) * value


def square_angles(phase: sp.Expr, premises: Premises) -> sp.Expr:
    """With parameters, an angle on an axis is a number of quarter turns once the facts give its side."""
    known = {}
    for angle in phase.atoms(sp.atan2) if phase.free_symbols else ():
        if any(part == 0 or premises.facts.signs(part) == {0} for part in angle.args):
            up, right = map(premises.facts.signs, angle.args)
            if len(up) == len(right) == 1 and up != right:
                known[angle] = sp.atan2(min(up), min(right))
    return phase.xreplace(known)


def positive_square_root(value: sp.Expr, premises: Premises) -> sp.Expr:
    """The tidiest form of the root of a value that is not negative."""
    if value.has(*NAMED_ROOTS) or (value.is_number and value.has(sp.Function, sp.pi)):
        return sp.sqrt(value)
    nested = value.free_symbols and has_radicals(value)
    root = sp.sqrt(value) if nested else square_root(value, premises.facts)
    surds = [power for power in root.atoms(sp.Pow) if power.is_number and power.exp.is_Rational]
    if any(power.base.is_Add or (root.is_Add and power.exp.q > 2) for power in surds):  # denesting gained nothing
        return sp.sqrt(value)
    signs = NONNEGATIVE if nested else premises.facts.signs(root)
    if signs <= NONNEGATIVE:
        return root
    return -root if signs <= NONPOSITIVE else sp.sqrt(value)
