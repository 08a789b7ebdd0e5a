"""The Routh-Hurwitz test."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.conditions import all_positive, as_verdict
from symctrl.algebra.criteria.routh import Counts, auxiliary_index
from symctrl.algebra.criteria.stability import (
    RouthArray,
    Sweep,
    half_plane_array,
    hurwitz_minors,
    root_counts,
    sweep,
)
from symctrl.algebra.facts import Facts
from symctrl.algebra.line import Cell, union
from symctrl.algebra.signs import NEGATIVE, POSITIVE, ZERO
from symctrl.algebra.symbols import z
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.display import equal
from symctrl.derivation.step import step
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.stability import range_steps, routh_checks, routh_steps
from symctrl.tasks.stability.polynomial import COUNTS, polynomial_given, show_polynomial, verdict_answer
from symctrl.tasks.stability.range_steps import RangeEnd
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class _Test:
    """The coefficients as `given`, the array in the half-plane, and the roots `lost` at z = -1 on the way there."""

    given: list[sp.Expr]
    array: RouthArray
    lost: int


def by_array(work: Work, p: sp.Expr | System) -> Results:
    test = _begin(work, p)
    work.show(routh_steps.array_steps, test.array)
    return _conclude(work, test)


def by_minors(work: Work, p: sp.Expr | System) -> Results:
    test = _begin(work, p)
    array = test.array
    minors = array.minors if array.is_regular else hurwitz_minors(array.coefficients)
    work.show(routh_steps.hurwitz_steps, array, minors)
    if not array.is_regular:
        heading = "A minor is zero, so the polynomial is not stable. To count its roots, turn to the Routh array."
        work.show(step, heading)
        work.show(routh_steps.array_steps, array)
        return _conclude(work, test)
    minors_decide = work.facts.signs(array.coefficients[0]) == POSITIVE
    if minors and (array.counts or not minors_decide):
        work.show(routh_steps.quotient_step, array, minors)
    return _conclude(work, test, "This sequence", minors if minors_decide else None)


def _begin(work: Work, p: sp.Expr | System) -> _Test:
    given = show_polynomial(work, p)
    work.nonzero(given[0])
    array, lost = half_plane_array(given, work.time.discrete, work.facts)
    if work.time.discrete:
        work.show(routh_steps.bilinear_step, given, array.coefficients, lost)
    work.generic |= {"array", "first_column", *COUNTS}
    work.show(routh_steps.necessary_step, array)
    return _Test(given, array, lost)


def _conclude(
    work: Work, test: _Test, sequence: str = "The first column", minors: Sequence[sp.Expr] | None = None
) -> Results:
    """`sequence` is what the steps call the first column. With `minors`, the conditions are put on those instead."""
    array = test.array
    results: Results = {"array": array.matrix, "first_column": array.first_column, "boundaries": ()}
    if array.counts:
        counts = array.counts.with_lost(test.lost)
        work.show(routh_steps.count_step, array, counts, work.time.discrete, sequence)
        results |= {"stable": counts.is_stable, **dict(zip(COUNTS, astuple(counts), strict=True))}
    else:
        results |= _with_parameters(work, test, minors)
    work.answer(verdict_answer, results, COUNTS)
    return results


def _with_parameters(work: Work, test: _Test, minors: Sequence[sp.Expr] | None) -> Results:
    array, lost, line = test.array, test.lost, sweep(test.array)
    if line is None:
        stable = as_verdict(_condition(array, test.given[0])) if array.is_regular and not lost else False
        counts = _by_signs(array, lost)
    else:
        stable = False if lost else line.stable(drops_matter=True)
        counts = _along(line, test.given, lost, work.time.discrete)
    if lost:
        heading = "A root at {} is there whatever the parameters are, so the polynomial is never stable."
        work.show(step, say(heading, equal(z, -1)))
    else:
        work.show(range_steps.conditions_step, array, stable, minors)
    boundaries = list(_boundaries(line)) if line is not None and not lost else []
    if line is not None:
        work.show(range_steps.boundary_step, line.symbol, boundaries, work.time.discrete)
    elif stable is not False:
        work.show(range_steps.general_boundary_step, array)
    return {"stable": stable, **counts, "boundaries": tuple((one.value, one.frequency) for one in boundaries)}


def _condition(array: RouthArray, leading: sp.Expr) -> sp.Basic:
    """By Hurwitz, on the polynomial with a positive leading coefficient; the coefficients help to simplify.

    Those that come from z add up to a multiple of the given `leading` one, so they can only share its sign.
    """
    options = []
    for sign, wanted in ((1, POSITIVE), (-1, NEGATIVE)):
        if array.facts.signs(array.coefficients[0]) & array.facts.signs(leading) & wanted:
            # By Lienard and Chipart, positive coefficients make every second minor enough.
            minors = [sign ** (n + 1) * minor for n, minor in enumerate(array.minors)][-2::-2]
            options.append(all_positive([*(sign * c for c in array.coefficients), *minors], array.facts))
    return sp.Or(*options)


def _along(line: Sweep, given: Sequence[sp.Expr], lost: int, discrete: bool) -> dict[str, Any]:
    """The counts as functions of the only parameter."""

    def counted(cell: Cell, array: RouthArray | None) -> Counts | None:
        if discrete and cell.is_point and cell.low in line.degree_drops:  # one more root is at z = -1
            own = [c.xreplace({line.symbol: cell.low}) for c in given]
            return None if Facts().signs(own[0]) == ZERO else root_counts(own, True, Facts())
        return array.counts.with_lost(lost) if array and array.counts else None

    found = [(cell, counted(cell, array)) for cell, array in line.cells]

    def by_cases(field: str) -> Any:
        marked = [(cell, getattr(counts, field, None)) for cell, counts in found]
        values = sorted({count for _, count in marked if count is not None})
        pieces = ((value, union([(cell, count == value) for cell, count in marked], line.symbol)) for value in values)
        return values[0] if len(values) == 1 else sp.Piecewise(*pieces, evaluate=False)

    return dict(zip(COUNTS, map(by_cases, ("right", "axis", "left")), strict=True))


def _by_signs(array: RouthArray, lost: int) -> dict[str, Any]:
    """The counts as formulas, for parameter values at which the first column has no further zero."""

    def changes(entries: Sequence[sp.Expr]) -> sp.Expr:
        flips = (sp.Lt(a * b, 0, evaluate=not (a * b).free_symbols) for a, b in pairwise(entries))
        return sp.Add(*(sp.Piecewise((1, flip), (0, True), evaluate=flip in (sp.true, sp.false)) for flip in flips))

    start = auxiliary_index(array.rows)
    right = changes(array.deciding)
    axis = 0 if start is None else array.rows[start].power - 2 * changes(array.deciding[start:])
    general = sp.And(*(sp.Ne(entry, 0, evaluate=False) for entry in array.deciding if entry.free_symbols))
    counts = (right, axis + lost, array.rows[0].power - right - axis)
    return {key: sp.Piecewise((count, general), evaluate=False) for key, count in zip(COUNTS, counts, strict=True)}


def _boundaries(line: Sweep) -> Iterator[RangeEnd]:
    stable = [bool(array and array.counts and array.counts.is_stable) for _, array in line.cells]
    for index, (cell, array) in enumerate(line.cells):
        if not cell.is_point or stable[index] or not (stable[index - 1] or stable[index + 1]):
            continue
        if array is None:
            if cell.low in line.degree_drops:
                yield RangeEnd(cell.low, sp.oo, sp.S.One)
            continue
        row = array.auxiliary
        assert row is not None  # beside a stable range, a root lies on the axis
        omega = sp.S.Zero if row.power == 1 else None
        if row.power == 2 and array.entries(row.entries)[0] != 0:
            square = array.field.expr(row.entries[1] / row.entries[0])
            omega = sp.sqrt(square, evaluate=not square.has(sp.CRootOf))
        yield RangeEnd(cell.low, omega, array.polynomial(row))


TASK = Task(
    name="routh",
    title="Routh-Hurwitz test",
    summary="Stability, exact root counts and ranges of a gain, by the Routh array.",
    givens=(polynomial_given("routh"),),
    results=(
        Result("stable", "whether all roots lie left of the imaginary axis, or the condition for that"),
        Result("array", "the Routh array, filled up with zeros"),
        Result("first_column", "its first column"),
        Result("rhp", "the number of roots right of the axis; in z, outside the unit circle"),
        Result("axis", "the number on it"),
        Result("lhp", "the number left of it; in z, inside"),
        Result("boundaries", "for one parameter, its value and the frequency at each end of the stable range"),
    ),
    methods={"array": by_array, "hurwitz": by_minors},
    verify=routh_checks.verify,
    checkpoints=routh_checks.checkpoints,
    endings=(("stable",), ("rhp",)),
    example={"p": "s^3 + 3s^2 + 2s + K"},
)
