"""P, N and Z of a loop without delay."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.routh import Counts
from symctrl.algebra.criteria.stability import counts_by_digits, hurwitz_quantities, root_counts
from symctrl.algebra.field import Polynomial
from symctrl.algebra.loops.encirclements import Passage
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.real_roots import OutOfReach
from symctrl.algebra.loops.signs import sign_of
from symctrl.algebra.numeric import Point
from symctrl.algebra.premises import Premises
from symctrl.algebra.rootof import NAMED_ROOTS


@dataclass(frozen=True)
class Count:
    """N and Z. `turns` is None where the curve passes through the critical point; parameters make each a formula."""

    turns: Any
    unstable: Any
    stable: Any


def counts_of(premises: Premises, loop: Loop, poly: Polynomial) -> Counts:
    return _counts(premises, loop.coefficients(poly), loop.discrete)


def _counts(premises: Premises, coefficients: Sequence[sp.Expr], discrete: bool) -> Counts:
    """Where parameters decide, the problem is split into cases."""
    found = root_counts(coefficients, discrete, premises.facts) if coefficients[1:] else Counts(0, 0, 0)
    if found is None:
        for quantity in hurwitz_quantities(coefficients, discrete, premises.facts):
            premises.sign(quantity)
        raise OutOfReach("I cannot count the unstable poles for all values of the parameters. Narrow them with assume.")
    return found


def hides_marginal_mode(premises: Premises, loop: Loop) -> bool:
    return counts_of(premises, loop, loop.hidden).axis > 0


def counted(premises: Premises, loop: Loop, found: Sequence[Passage], gain: sp.Expr, poles: Counts) -> Count:
    """For the loop times a gain, whose critical point is -1/gain."""
    point = -1 / gain
    touches = any(one.value is not None and sign_of(one.value - point, premises) == 0 for one in found)
    if touches or not loop.boundary.imaginary:
        counts = _closed_counts(premises, loop, loop.closed_with(gain))
        if touches or counts.axis > counts_of(premises, loop, loop.hidden).axis:
            return Count(None, counts.right, False)
    turns = sum(one.turns(point, premises) for one in found)
    return Count(turns, turns + poles.right, turns + poles.right == 0 and not hides_marginal_mode(premises, loop))


def _closed_counts(premises: Premises, loop: Loop, closed: list[sp.Expr]) -> Counts:
    """Where the curve meets the critical point, the roots are counted by other means."""
    if any(c.has(*NAMED_ROOTS) for c in closed):
        return _by_digits(closed, loop.discrete)
    while closed and premises.facts.signs(closed[0]) == {0}:
        closed = closed[1:]
    return _counts(premises, closed, loop.discrete)


def _by_digits(coefficients: Sequence[sp.Expr], discrete: bool) -> Counts:
    """From the roots' digits, for a gain that is a named root."""
    point = Point({}, 40)
    roots = point.mp.polyroots([point(c) for c in coefficients], 500, extraprec=400)
    return counts_by_digits(roots, discrete, noise=1e-15)
