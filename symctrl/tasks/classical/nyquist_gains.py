"""Nyquist's criterion for a loop whose gain is left open."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.conditions import as_verdict
from symctrl.algebra.criteria.routh import Counts
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.line import Cell, cells, cells_at, union
from symctrl.algebra.loops.crossings import phase_crossings
from symctrl.algebra.loops.encirclements import crossing_frequencies, passages
from symctrl.algebra.loops.loop import Loop, with_controller
from symctrl.algebra.loops.nyquist_counts import Count, counted
from symctrl.algebra.loops.real_roots import OutOfReach
from symctrl.algebra.loops.sections import shape_of
from symctrl.algebra.numeric import Point
from symctrl.algebra.rational import quotient, read_ratio
from symctrl.algebra.rootof import NAMED_ROOTS
from symctrl.tasks.classical import nyquist_steps as steps
from symctrl.tasks.classical.nyquist_delay import NEEDS_NUMBERS, show_delayed
from symctrl.tasks.classical.unit_display import is_short
from symctrl.tasks.declaration import Results
from symctrl.tasks.work import Work

_HAIR = sp.Rational(1, 10**6)


def open_gain(work: Work, loop: Loop) -> sp.Symbol | None:
    """The only parameter, if G is that parameter times a function without any."""
    if len(loop.parameters) != 1 or loop.delay.free_symbols or work.facts.symbols - loop.parameters:
        return None
    (symbol,) = loop.parameters
    above = [tidy(c / symbol) for c in loop.coefficients(loop.given.top)]
    is_linear = cells((r.lhs - r.rhs for r in work.facts.relations), symbol) is not None
    return symbol if is_linear and not sp.Tuple(*above, *loop.coefficients(loop.given.bottom)).has(symbol) else None


def over_gains(work: Work, whole: Loop, gain: sp.Symbol, poles: Counts) -> Results:
    """One curve serves all gains: the critical point -1/K moves along the real axis instead."""
    loop = _without_gain(work, whole, gain)
    found = passages(loop, work)
    work.show(steps.contour_step, loop, found, "G_1")
    work.show(steps.passages_step, loop, found)

    def count(cell: Cell) -> Count:
        if cell.sample == 0:
            return Count(0, poles.right, poles.right == poles.axis == 0)
        return counted(work, loop, found, cell.sample, poles)

    critical = (-1 / one.value for one in found if one.value is not None and one.value != 0)
    results = _show_ranges(work, gain, [x if x.has(*NAMED_ROOTS) else tidy(x) for x in critical], count)
    return results | {"crossings": crossing_frequencies(found)}


def over_gains_with_delay(work: Work, whole: Loop, gain: sp.Symbol, poles: Counts) -> Results:
    """For positive gains. N grows with them without end, so it is given up to the last crossing that is listed."""
    loop = _without_gain(work, whole, gain)
    shape = shape_of(loop, work)
    crossings = phase_crossings(shape, [], work) if loop.end[0] < 0 else []
    critical = [-1 / one.value for one in crossings]
    skips = any(abs(a.half_turns - b.half_turns) > 2 for a, b in pairwise(crossings))
    if not crossings or skips or max(critical) != critical[-1]:
        raise OutOfReach(NEEDS_NUMBERS)
    work.show(steps.delayed_passages_step, shape, crossings)

    def at(value: sp.Expr) -> Count:
        return show_delayed(Work(Facts()), with_controller(loop, [value], [sp.S.One]), poles)

    def count(cell: Cell) -> Count | None:
        if cell.sample >= critical[-1]:
            return None
        if cell.is_point and cell.sample in critical and not cell.sample.is_Rational:
            return Count(None, min(at(cell.sample * (1 + side * _HAIR)).unstable for side in (-1, 1)), False)
        return at(cell.sample)

    results = _show_ranges(work, gain, critical, count)
    return results | {"crossings": tuple(one.frequency for one in crossings)}


def _without_gain(work: Work, whole: Loop, gain: sp.Symbol) -> Loop:
    top, bottom = (
        whole.field.to_polynomial(p * whole.given.lead).xreplace({gain: sp.S.One})
        for p in (whole.given.top, whole.given.bottom)
    )
    loop = replace(whole, given=read_ratio(quotient(top, bottom), whole.variable, work.facts))
    work.show(steps.gain_step, loop, gain)
    return loop


def _show_ranges(
    work: Work, gain: sp.Symbol, critical: Sequence[sp.Expr], count: Callable[[Cell], Count | None]
) -> Results:
    """The gains are cut at the `critical` ones, and where the assumptions end. `count` may leave out the highest."""
    bounds = cells([gain, *(r.lhs - r.rhs for r in work.facts.relations)], gain) or []
    line = cells_at([*critical, *(cell.low for cell in bounds if cell.is_point)])
    counts = {cell: count(cell) for cell in line if all(map(Point({gain: cell.sample}, 80), work.facts.relations))}
    judged = {cell: own for cell, own in counts.items() if own}
    if not judged:
        raise OutOfReach(NEEDS_NUMBERS)
    if len(judged) < len(counts):
        work.taken[gain - critical[-1]] = sp.Lt(gain, critical[-1], evaluate=False)

    def where(key: Callable[[Count], Any], value: Any) -> sp.Basic:
        return union([(cell, cell in judged and key(judged[cell]) == value) for cell in line], gain)

    def joined(key: Callable[[Count], Any]) -> Any:
        values = list(dict.fromkeys(map(key, judged.values())))
        pairs = [(value, where(key, value)) for value in values if value is not None]
        return values[0] if len(values) == 1 else sp.Piecewise(*pairs, evaluate=False)

    kinds = dict.fromkeys(judged.values())
    work.show(steps.ranges_step, gain, [(where(lambda own: own, kind), kind) for kind in kinds])
    always = len(judged) == len(counts) and all(kind.stable for kind in kinds)
    return {
        "stable": always or as_verdict(where(attrgetter("stable"), True)),
        "encirclements": joined(attrgetter("turns")),
        "closed_loop_rhp": joined(attrgetter("unstable")),
        "gains": [{gain: cell.sample} for cell in judged if cell.sample.is_Rational and is_short(cell.sample)],
    }
