"""P, N and Z of a loop without delay."""

from collections.abc import Sequence

import sympy as sp

from symctrl.algebra.criteria.routh import Counts
from symctrl.algebra.criteria.stability import hurwitz_quantities, root_counts
from symctrl.algebra.field import Polynomial
from symctrl.algebra.loops.encirclements import Passage
from symctrl.algebra.loops.frequency import OutOfReach, sign_of
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.sections import NAMED_ROOTS
from symctrl.algebra.numeric import Point
from symctrl.tasks.classical.nyquist_steps import Count
from symctrl.tasks.work import Work


def located_roots(work: Work, loop: Loop, poly: Polynomial) -> Counts:
    return _counts(work, loop.coefficients(poly), loop.discrete)


def _counts(work: Work, coefficients: Sequence[sp.Expr], discrete: bool) -> Counts:
    """Where parameters decide, the problem is split into cases."""
    found = root_counts(coefficients, discrete, work.facts) if coefficients[1:] else Counts(0, 0, 0)
    if found is None:
        for quantity in hurwitz_quantities(coefficients, discrete, work.facts):
            work.sign(quantity)
        raise OutOfReach("I cannot count the unstable poles for all values of the parameters. Narrow them with assume.")
    return found


def hides_marginal_mode(work: Work, loop: Loop) -> bool:
    return located_roots(work, loop, loop.hidden).axis > 0


def counted(work: Work, loop: Loop, found: Sequence[Passage], gain: sp.Expr, poles: Counts) -> Count:
    """For the loop times a gain, whose critical point is -1/gain."""
    point = -1 / gain
    touches = any(one.value is not None and sign_of(one.value - point, work) == 0 for one in found)
    if touches or not loop.boundary.imaginary:
        counts = _closed_counts(work, loop, loop.closed_with(gain))
        if touches or counts.axis > located_roots(work, loop, loop.hidden).axis:
            return Count(None, counts.right, False)
    turns = sum(one.turns(point, work) for one in found)
    return Count(turns, turns + poles.right, turns + poles.right == 0 and not hides_marginal_mode(work, loop))


def _closed_counts(work: Work, loop: Loop, closed: list[sp.Expr]) -> Counts:
    """Where the curve meets the critical point, the roots are counted by other means."""
    if any(c.has(*NAMED_ROOTS) for c in closed):
        return _by_digits(closed, loop.discrete)
    while closed and work.facts.signs(closed[0]) == {0}:
        closed = closed[1:]
    return _counts(work, closed, loop.discrete)


def _by_digits(coefficients: Sequence[sp.Expr], discrete: bool) -> Counts:
    """From the roots' digits, for a gain that is a named root."""
    point = Point({}, 40)
    roots = point.mp.polyroots([point(c) for c in coefficients], 500, extraprec=400)
    margins = [abs(root) - 1 if discrete else root.real / (abs(root) or 1) for root in roots]
    right, left = sum(m > 1e-15 for m in margins), sum(m < -1e-15 for m in margins)
    return Counts(right=right, axis=len(roots) - right - left, left=left)
