"""Nyquist's criterion for a loop whose gain is left open."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.encirclements import Passage, passages
from symctrl.algebra.field import tidy
from symctrl.algebra.line import Cell, cells, cells_at, union
from symctrl.algebra.loop import Loop
from symctrl.algebra.numeric import Point
from symctrl.algebra.rational import quotient, read_ratio
from symctrl.algebra.routh import Counts
from symctrl.algebra.sections import NAMED_ROOTS
from symctrl.algebra.stability import as_verdict
from symctrl.tasks.classical import nyquist_steps as steps
from symctrl.tasks.classical.nyquist_counts import counted
from symctrl.tasks.classical.nyquist_steps import Count
from symctrl.tasks.classical.quantities import is_short
from symctrl.tasks.declaration import Results
from symctrl.tasks.work import Work


def open_gain(work: Work, loop: Loop) -> sp.Symbol | None:
    """The only parameter, if G is that parameter times a function without any."""
    if len(loop.parameters) != 1 or loop.delay != 0 or work.facts.symbols - loop.parameters:
        return None
    (symbol,) = loop.parameters
    above = [tidy(c / symbol) for c in loop.coefficients(loop.given.top)]
    is_linear = cells((r.lhs - r.rhs for r in work.facts.relations), symbol) is not None
    return symbol if is_linear and not sp.Tuple(*above, *loop.coefficients(loop.given.bottom)).has(symbol) else None


def over_gains(work: Work, whole: Loop, gain: sp.Symbol, poles: Counts) -> Results:
    """One curve serves all gains: the critical point -1/K moves along the real axis instead."""
    top, bottom = (
        whole.field.to_polynomial(p * whole.given.lead).xreplace({gain: sp.S.One})
        for p in (whole.given.top, whole.given.bottom)
    )
    loop = replace(whole, given=read_ratio(quotient(top, bottom), whole.variable, work.facts))
    found = passages(loop, work)
    judged: list[tuple[Cell, Count | None]] = []
    for cell in _cells(work, found, gain):
        if not all(map(Point({gain: cell.sample}, 80), work.facts.relations)):
            judged.append((cell, None))
        elif cell.sample == 0:
            judged.append((cell, Count(0, poles.right, poles.right == poles.axis == 0)))
        else:
            judged.append((cell, counted(work, loop, found, cell.sample, poles)))

    def where(wanted: Any) -> sp.Basic:
        return union([(cell, count is not None and wanted(count)) for cell, count in judged], gain)

    def joined(key: str) -> Any:
        values = list(dict.fromkeys(getattr(count, key) for _, count in judged if count))
        pairs = [(value, where(lambda count, value=value: getattr(count, key) == value)) for value in values]
        return values[0] if len(values) == 1 else sp.Piecewise(*(p for p in pairs if p[0] is not None), evaluate=False)

    kinds = dict.fromkeys(count for _, count in judged if count)
    ranges = [(where(lambda own, count=count: own == count), count) for count in kinds]
    work.show(steps.gain_step, loop, gain)
    work.show(steps.contour_steps, loop, found, "G_1")
    work.show(steps.ranges_step, loop, found, gain, ranges)
    always = all(count.stable for count in kinds)
    stable = always or as_verdict(where(lambda count: count.stable))
    places = [cell.sample for cell, count in judged if count and is_short(cell.sample) and cell.sample.is_Rational]
    return {
        "stable": stable,
        "encirclements": joined("turns"),
        "closed_loop_rhp": joined("unstable"),
        "gains": [{gain: x} for x in places],
        "crossings": tuple(one.frequency for one in found[1:-1] if one.value),
    }


def _cells(work: Work, found: Sequence[Passage], gain: sp.Symbol) -> list[Cell]:
    """The gains, cut where the critical point meets the curve and where the assumptions end."""
    bounds = cells([gain, *(r.lhs - r.rhs for r in work.facts.relations)], gain) or []
    values = (-1 / one.value for one in found if one.value is not None and one.value != 0)
    cuts = [*(x if x.has(*NAMED_ROOTS) else tidy(x) for x in values), *(cell.low for cell in bounds if cell.is_point)]
    return cells_at(cuts)
