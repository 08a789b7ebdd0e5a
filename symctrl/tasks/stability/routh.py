"""The Routh-Hurwitz test."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.conditions import all_positive
from symctrl.algebra.criteria.routh import Counts
from symctrl.algebra.criteria.stability import RouthArray, Sweep, bilinear, root_counts, sweep
from symctrl.algebra.facts import NEGATIVE, POSITIVE, ZERO, Facts
from symctrl.algebra.line import Cell, union
from symctrl.algebra.symbols import z
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.display import equal
from symctrl.derivation.step import step
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.stability import range_steps, routh_checks, routh_steps
from symctrl.tasks.stability.polynomial import COUNTS, polynomial_given, show_polynomial, verdict_answer
from symctrl.tasks.work import Work


def decide(by_minors: bool, work: Work, p: sp.Expr | System) -> Results:
    given = show_polynomial(work, p)
    discrete, coefficients, lost = work.time.discrete, given, 0
    work.nonzero(given[0])
    if discrete:
        mapped = bilinear(given)
        lost = next(n for n, c in enumerate(mapped) if work.facts.signs(c) != ZERO)
        coefficients = mapped[lost:]
        work.show(routh_steps.bilinear_step, given, coefficients, lost)
    array = RouthArray(coefficients, work.facts)
    work.generic |= {"array", "first_column", *COUNTS}
    work.show(routh_steps.necessary_step, array)
    quantities, what = array.first_column, "the entries of the first column"
    if by_minors:
        minors = array.minors if array.is_regular else routh_steps.hurwitz_minors(coefficients)
        work.show(routh_steps.hurwitz_steps, array, minors)
        if array.is_regular and work.facts.signs(coefficients[0]) == POSITIVE:
            quantities, what = tuple(minors), "the minors"
        if not array.is_regular:
            work.show(
                step, "A minor is zero, so the polynomial is not stable. To count its roots, turn to the Routh array."
            )
        elif minors and (array.counts or what != "the minors"):
            work.show(routh_steps.quotient_step, array, minors)
    if not (by_minors and array.is_regular):
        work.show(routh_steps.array_steps, array)
    results: Results = {"array": array.matrix, "first_column": array.first_column, "boundaries": ()}
    if array.counts:
        counts = replace(array.counts, axis=array.counts.axis + lost)
        work.show(
            routh_steps.count_step,
            array,
            counts,
            discrete,
            "This sequence" if by_minors and array.is_regular else "The first column",
        )
        results |= {
            "stable": counts.right == counts.axis == 0,
            **dict(zip(COUNTS, (counts.right, counts.axis, counts.left), strict=True)),
        }
    else:
        results |= _with_parameters(work, given, array, lost, quantities, what)
    work.answer(verdict_answer, results, COUNTS)
    return results


def _with_parameters(
    work: Work, given: Sequence[sp.Expr], array: RouthArray, lost: int, quantities: Sequence[sp.Expr], what: str
) -> Results:
    line = sweep(array)
    if line is not None:
        stable = line.where(lambda counts: counts.right == counts.axis + lost == 0)
        if stable is not sp.false and line.where(lambda counts: True) == stable and not line.degree_drops:
            stable = sp.true
        counts = _along(line, given, lost, work.time.discrete)
    else:
        stable, counts = _condition(array) if array.is_regular and not lost else sp.false, _by_signs(array, lost)
    stable = bool(stable) if stable in (sp.true, sp.false) else stable
    if lost:
        work.show(
            step,
            say("A root at {} is there whatever the parameters are, so the polynomial is never stable.", equal(z, -1)),
        )
    else:
        work.show(range_steps.conditions_step, array, quantities, what, stable)
    boundaries = list(_boundaries(line)) if line is not None and not lost else []
    if line is not None:
        work.show(range_steps.boundary_step, line.symbol, boundaries, work.time.discrete)
    elif stable is not False:
        work.show(range_steps.general_boundary_step, array)
    return {"stable": stable, **counts, "boundaries": tuple((value, omega) for value, _, omega in boundaries)}


def _condition(array: RouthArray) -> sp.Basic:
    """By Hurwitz, on the polynomial with a positive leading coefficient; the coefficients help to simplify."""
    options = []
    for sign, wanted in ((1, POSITIVE), (-1, NEGATIVE)):
        if array.facts.signs(array.coefficients[0]) & wanted:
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
        return replace(array.counts, axis=array.counts.axis + lost) if array and array.counts else None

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

    start = next((index - 1 for index, row in enumerate(array.rows) if row.origin == "auxiliary"), None)
    right = changes(array.deciding)
    axis = 0 if start is None else array.rows[start].power - 2 * changes(array.deciding[start:])
    general = sp.And(*(sp.Ne(entry, 0, evaluate=False) for entry in array.deciding if entry.free_symbols))
    counts = (right, axis + lost, array.rows[0].power - right - axis)
    return {key: sp.Piecewise((count, general), evaluate=False) for key, count in zip(COUNTS, counts, strict=True)}


def _boundaries(line: Sweep) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Expr | None]]:
    """Each end of the stable range, with the auxiliary polynomial and the frequency there."""
    stable = [bool(array and array.counts and array.counts.right == array.counts.axis == 0) for _, array in line.cells]
    for index, (cell, array) in enumerate(line.cells):
        if not cell.is_point or stable[index] or not (stable[index - 1] or stable[index + 1]):
            continue
        if array is None:
            yield from [(cell.low, sp.S.One, sp.oo)] if cell.low in line.degree_drops else ()
            continue
        row = next(above for above, row in pairwise(array.rows) if row.origin == "auxiliary")
        entries = array.entries(row.entries)
        omega = sp.S.Zero if row.power == 1 else None
        if row.power == 2 and entries[0] != 0:
            square = array.field.expr(row.entries[1] / row.entries[0])
            omega = sp.sqrt(square, evaluate=not square.has(sp.CRootOf))
        yield cell.low, routh_steps.row_polynomial(array, row), omega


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
    methods={"array": partial(decide, False), "hurwitz": partial(decide, True)},
    verify=routh_checks.verify,
    checkpoints=routh_checks.checkpoints,
    endings=(("stable",), ("rhp",)),
    example={"p": "s^3 + 3s^2 + 2s + K"},
)
