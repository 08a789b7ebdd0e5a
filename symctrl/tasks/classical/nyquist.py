"""Nyquist's criterion: the contour piece by piece, and Z = N + P."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl.algebra.crossings import gain_crossings
from symctrl.algebra.encirclements import Passage, passages, stretches
from symctrl.algebra.field import Polynomial, tidy
from symctrl.algebra.frequency import OutOfReach, sign_of
from symctrl.algebra.line import Cell, cells, cut_at, union
from symctrl.algebra.loop import Loop
from symctrl.algebra.margins import ends_outside
from symctrl.algebra.numeric import Point
from symctrl.algebra.rational import quotient, read_ratio
from symctrl.algebra.routh import Counts
from symctrl.algebra.sections import NAMED_ROOTS, shape_of
from symctrl.algebra.stability import as_verdict, hurwitz_quantities, root_counts
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Block, chain
from symctrl.derivation.display import name
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.classical import along, nyquist_checks
from symctrl.tasks.classical import nyquist_steps as steps
from symctrl.tasks.classical.loop import show_loop
from symctrl.tasks.classical.margins import gain_crossover_step
from symctrl.tasks.classical.nyquist_steps import Count
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.work import Work


def find(work: Work, system: System) -> Results:
    along.require_free_omega(system)
    loop = show_loop(work, system)
    if loop.discrete and loop.top.degree() > loop.bottom.degree():
        raise SymctrlError("G has more zeros than poles, so in z it is not causal, and closes no loop.")
    gain = _open_gain(work, loop)
    along.take_as_positive(work, system, but=[gain] if gain else [])
    poles = _counts(work, loop, loop.given.bottom)
    work.show(steps.poles_step, loop, poles)
    if gain is not None:
        results = _over_gains(work, loop, gain, poles)
    else:
        found = passages(loop, work) if loop.delay == 0 else []
        count = _rational(work, loop, found, poles) if found else _delayed(work, loop, poles)
        work.show(steps.figure_step, loop)
        work.show(steps.verdict_step, loop, count, poles.right)
        results = {"stable": count.stable, "encirclements": count.turns, "closed_loop_rhp": count.unstable}
        results["crossings"] = tuple(one.frequency for one in found[1:-1] if one.value)
    results |= {"open_loop_rhp": poles.right}
    work.answer(_answer, results)
    return results | {"loop": loop}


def _answer(results: Results) -> Iterator[Block]:
    for key, letter in (("open_loop_rhp", "P"), ("encirclements", "N"), ("closed_loop_rhp", "Z")):
        if not isinstance(results[key], sp.Piecewise):
            yield chain(name(letter), "none" if results[key] is None else results[key])
    yield chain("stable", sp.S(results["stable"]))


def _counts(work: Work, loop: Loop, poly: Polynomial) -> Counts:
    if poly.degree() < 1:
        return Counts(0, 0, 0)
    coefficients = loop.coefficients(poly)
    found = root_counts(coefficients, loop.discrete, work.facts)
    if found is None:
        for quantity in hurwitz_quantities(coefficients, loop.discrete, work.facts):
            work.sign(quantity)
        raise OutOfReach("I cannot count the unstable poles for all values of the parameters. Narrow them with assume.")
    return found


def _hides_marginal_mode(work: Work, loop: Loop) -> bool:
    return _counts(work, loop, loop.hidden).axis > 0


def _count(work: Work, loop: Loop, found: Sequence[Passage], gain: sp.Expr, poles: Counts) -> Count:
    """For the loop times a gain, whose critical point is -1/gain."""
    point = -1 / gain
    touches = any(one.value is not None and sign_of(one.value - point, work) == 0 for one in found)
    if touches or not loop.boundary.imaginary:
        pairs = zip(*(_padded(loop, poly) for poly in (loop.given.top, loop.given.bottom)), strict=True)
        closed = [gain * top + bottom for top, bottom in pairs]
        counts = _closed_counts(work, loop, closed)
        if touches or counts.axis > _counts(work, loop, loop.hidden).axis:
            return Count(None, counts.right, False)
    turns = sum(one.turns(point, work) for one in found)
    return Count(turns, turns + poles.right, turns + poles.right == 0 and not _hides_marginal_mode(work, loop))


def _padded(loop: Loop, poly: Polynomial) -> list[sp.Expr]:
    length = max(loop.given.top.degree(), loop.given.bottom.degree()) + 1
    return [*[sp.S.Zero] * length, *loop.coefficients(poly)][-length:]


def _closed_counts(work: Work, loop: Loop, closed: list[sp.Expr]) -> Counts:
    """Where the curve meets the critical point, the roots are counted by other means."""
    if any(c.has(*NAMED_ROOTS) for c in closed):
        return located(closed, loop.discrete)
    while closed and work.facts.signs(closed[0]) == {0}:
        closed = closed[1:]
    found = root_counts(closed, loop.discrete, work.facts) if closed[1:] else Counts(0, 0, 0)
    if found is None:
        for quantity in hurwitz_quantities(closed, loop.discrete, work.facts):
            work.sign(quantity)
        raise OutOfReach("The curve may pass through -1, and I cannot tell for which values of the parameters.")
    return found


def located(coefficients: Sequence[sp.Expr], discrete: bool) -> Counts:
    """From the roots' digits, for a gain that is a named root."""
    point = Point({}, 40)
    roots = point.mp.polyroots([point(c) for c in coefficients], 500, extraprec=400)
    margins = [abs(root) - 1 if discrete else root.real / (abs(root) or 1) for root in roots]
    right, left = sum(m > 1e-15 for m in margins), sum(m < -1e-15 for m in margins)
    return Counts(right=right, axis=len(roots) - right - left, left=left)


def _rational(work: Work, loop: Loop, found: Sequence[Passage], poles: Counts) -> Count:
    count = _count(work, loop, found, sp.S.One, poles)
    shares = [one.turns(sp.S.NegativeOne, work) for one in found]
    work.show(steps.contour_steps, loop, found)
    work.show(steps.counting_step, loop, found, shares, count)
    return count


def _delayed(work: Work, loop: Loop, poles: Counts) -> Count:
    if loop.parameters:
        raise OutOfReach(
            "With a delay, I can count the encirclements only for numbers. Give the parameters values with assume. "
            "The largest stable gain is the gain margin of G without that gain."
        )
    shape = shape_of(loop, work)
    work.show(along.substitution_step, shape)
    if ends_outside(loop, work):
        if loop.end[0] == 0 and sign_of(loop.end[1] ** 2 - 1, work) == 0:
            raise SymctrlError("The gain tends to 1, so the delay takes the curve ever nearer to -1: N has no value.")
        work.show(steps.endless_step)
        return Count(sp.oo, sp.oo, False)
    crossings = gain_crossings(shape, work)
    found = list(stretches(shape, crossings, work))
    touches = any(sign_of(one.margin, work) == 0 for one in crossings)
    turns = sum(one.turns(-1) for one in found)
    work.show(gain_crossover_step, shape, crossings)
    work.show(steps.stretches_step, shape, crossings, found, touches)
    is_stable = turns + poles.right == 0 and not touches and not _hides_marginal_mode(work, loop)
    return Count(None if touches else turns, turns + poles.right, is_stable)


def _open_gain(work: Work, loop: Loop) -> sp.Symbol | None:
    """The only parameter, if G is that parameter times a function without any."""
    if len(loop.parameters) != 1 or loop.delay != 0 or work.facts.symbols - loop.parameters:
        return None
    (symbol,) = loop.parameters
    above = [tidy(c / symbol) for c in loop.coefficients(loop.given.top)]
    is_linear = cells((r.lhs - r.rhs for r in work.facts.relations), symbol) is not None
    return symbol if is_linear and not sp.Tuple(*above, *loop.coefficients(loop.given.bottom)).has(symbol) else None


def _over_gains(work: Work, whole: Loop, gain: sp.Symbol, poles: Counts) -> Results:
    """One curve serves all gains: the critical point -1/K moves along the real axis instead."""
    top, bottom = (whole.field.to_polynomial(p * whole.given.lead).xreplace({gain: sp.S.One}) for p in (whole.given.top, whole.given.bottom))
    loop = replace(whole, given=read_ratio(quotient(top, bottom), whole.variable, work.facts))
    found = passages(loop, work)
    counted: list[tuple[Cell, Count | None]] = []
    for cell in _cells(work, found, gain):
        if not all(map(Point({gain: cell.sample}, 80), work.facts.relations)):
            counted.append((cell, None))
        elif cell.sample == 0:
            counted.append((cell, Count(0, poles.right, poles.right == poles.axis == 0)))
        else:
            counted.append((cell, _count(work, loop, found, cell.sample, poles)))

    def where(wanted: Any) -> sp.Basic:
        return union([(cell, count is not None and wanted(count)) for cell, count in counted], gain)

    def joined(key: str) -> Any:
        values = list(dict.fromkeys(getattr(count, key) for _, count in counted if count))
        pairs = [(value, where(lambda count, value=value: getattr(count, key) == value)) for value in values]
        return values[0] if len(values) == 1 else sp.Piecewise(*(p for p in pairs if p[0] is not None), evaluate=False)

    kinds = dict.fromkeys(count for _, count in counted if count)
    ranges = [(where(lambda own, count=count: own == count), count) for count in kinds]
    work.show(steps.gain_step, loop, gain)
    work.show(steps.contour_steps, loop, found, "G_1")
    work.show(steps.ranges_step, loop, found, gain, ranges)
    always = all(count.stable for count in kinds)
    stable = always or as_verdict(where(lambda count: count.stable))
    places = [cell.sample for cell, count in counted if count and cell.sample.is_Rational]
    return {"stable": stable, "encirclements": joined("turns"), "closed_loop_rhp": joined("unstable"), "gains": [{gain: x} for x in places], "crossings": tuple(one.frequency for one in found[1:-1] if one.value)}


def _cells(work: Work, found: Sequence[Passage], gain: sp.Symbol) -> list[Cell]:
    """The gains, cut where the critical point meets the curve and where the assumptions end."""
    bounds = cells([gain, *(r.lhs - r.rhs for r in work.facts.relations)], gain) or []
    values = (-1 / one.value for one in found if one.value is not None and one.value != 0)
    return cut_at([*(cell.low for cell in bounds if cell.is_point), *(x if x.has(*NAMED_ROOTS) else tidy(x) for x in values)])


TASK = Task(
    name="nyquist",
    title="Nyquist's criterion",
    summary="The stability of a closed loop, from how often the Nyquist curve of G encircles -1.",
    givens=(givens.system(),),
    results=(
        Result("stable", "whether the closed loop is asymptotically stable; with an open gain, the condition on it"),
        Result("encirclements", "N, clockwise; None if the curve passes through -1"),
        Result("open_loop_rhp", "P, the poles of G in the open right half-plane, or outside the unit circle"),
        Result("closed_loop_rhp", "Z = N + P, those of the closed loop"),
    ),
    methods={"contour": find},
    verify=nyquist_checks.verify,
    checkpoints=nyquist_checks.checkpoints,
    endings=(("stable",), ("closed_loop_rhp",)),
    example={"G": "12/(s(s+1)(s+2))"},
)
