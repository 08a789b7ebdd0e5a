"""How a transform behaves at s = 0 or z = 1, and whether its signal settles."""

from typing import Literal

import sympy as sp

from symctrl.algebra.criteria.stability import root_counts
from symctrl.algebra.factors import Factor
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import coefficient_field
from symctrl.algebra.loops.blocks import BlockField
from symctrl.algebra.loops.loop import divided_out, leading_term_at
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.signs import Signs
from symctrl.algebra.time import Time
from symctrl.errors import SymctrlError

CONSTANTS = ("Kp", "Kv", "Ka")


def behaviour_at_rest(F: sp.Expr, time: Time) -> tuple[int, tuple[sp.Expr, sp.Expr]]:
    """`(n, (a, b))` such that F is about (a/b) s^n, or (a/b) (z - 1)^n. A delay counts as 1 there."""
    x, place = time.frequency, int(time.discrete)
    ratio = read_ratio(F.xreplace({e: e.xreplace({x: sp.S.Zero}) for e in F.atoms(sp.exp)}), x, Facts())
    (zeros, top), (poles, bottom) = leading_term_at(ratio.top, place), leading_term_at(ratio.bottom, place)
    return zeros - poles, (ratio.field.expr(top * ratio.lead), ratio.field.expr(bottom * ratio.lead))


def signs_at_rest(F: sp.Expr, time: Time, facts: Facts) -> Signs:
    """Just right of s = 0 or z = 1."""
    top, bottom = behaviour_at_rest(F, time)[1]
    return facts.signs(top / bottom)


def limit_at_rest(F: sp.Expr, power: int, time: Time, premises: Premises) -> sp.Expr:
    """The limit of s^power F, or of (z - 1)^power F; `oo` whichever sign it grows with."""
    order, (top, bottom) = behaviour_at_rest(F, time)
    if top == 0:
        return top
    if order + power < 0:
        premises.nonzero(top)
        return sp.oo
    premises.nonzero(bottom)
    field = coefficient_field([top, bottom], time.frequency)
    return sp.S.Zero if order + power else field.expr(field.element(top) / field.element(bottom))


def fate(E: sp.Expr, R: sp.MatrixBase, time: Time, premises: Premises) -> Literal["settles", "oscillates", "grows"]:
    """What becomes of the modes that E has from R, other than those at rest. Its other poles are stable."""
    x, found = time.frequency, set()
    for entry in (entry for entry in R if entry != 0 and E != 0):
        for factor in read_ratio(entry, x, premises.facts).cancelled.factors:
            count = -_multiplicity(E, factor, x)
            if factor.expr == x - int(time.discrete) or count < 1:
                continue
            counts = root_counts(factor.coefficients, time.discrete, premises.facts)
            if counts is None:
                names = sorted(map(str, factor.expr.free_symbols - {x}))
                raise SymctrlError(
                    f"Whether the reference dies away depends on {', '.join(names)}. Say more, as in "
                    f'assume="{"0 < " * time.discrete}{names[0]} {"< 1" if time.discrete else "> 0"}".'
                )
            if counts.right or counts.axis:
                found.add("grows" if counts.right or count > 1 else "oscillates")
    if not found:
        return "settles"
    return "grows" if "grows" in found else "oscillates"


def _multiplicity(E: sp.Expr, factor: Factor, x: sp.Symbol) -> int:
    """How often a factor divides E; negative where it divides the denominator."""
    field = BlockField([E, factor.expr], x)
    whole, own = field.element(E), field.element(factor.expr).numer
    ring = own.ring.clone(domain=own.ring.domain.get_field())
    top, bottom, divisor = (poly.set_ring(ring) for poly in (whole.numer, whole.denom, own))
    return divided_out(top, divisor)[0] - divided_out(bottom, divisor)[0]
