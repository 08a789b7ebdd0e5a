"""The Routh-Hurwitz test."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import sympy as sp

from symctrl.algebra.criteria.conditions import as_verdict
from symctrl.algebra.criteria.ranges import counts_along, counts_by_signs, hurwitz_condition, range_ends
from symctrl.algebra.criteria.stability import (
    RouthArray,
    half_plane_array,
    hurwitz_minors,
    sweep,
)
from symctrl.algebra.signs import POSITIVE
from symctrl.algebra.symbols import z
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.display import equal
from symctrl.derivation.step import step
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.stability import range_steps, routh_checks, routh_steps
from symctrl.tasks.stability.polynomial import COUNTS, polynomial_given, show_polynomial, verdict_answer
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


def by_hurwitz(work: Work, p: sp.Expr | System) -> Results:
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
        stable = as_verdict(hurwitz_condition(array, test.given[0])) if array.is_regular and not lost else False
        counts = counts_by_signs(array, lost)
    else:
        stable = False if lost else line.stable(drops_matter=True)
        counts = counts_along(line, test.given, lost, work.time.discrete)
    if lost:
        heading = "A root at {} is there whatever the parameters are, so the polynomial is never stable."
        work.show(step, say(heading, equal(z, -1)))
    else:
        work.show(range_steps.conditions_step, array, stable, minors)
    boundaries = list(range_ends(line)) if line is not None and not lost else []
    if line is not None:
        work.show(range_steps.boundary_step, line.symbol, boundaries, work.time.discrete)
    elif stable is not False:
        work.show(range_steps.general_boundary_step, array)
    ends = tuple((one.value, one.frequency) for one in boundaries)
    return {"stable": stable, **dict(zip(COUNTS, counts, strict=True)), "boundaries": ends}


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
    methods={"array": by_array, "hurwitz": by_hurwitz},
    verify=routh_checks.verify,
    checkpoints=routh_checks.checkpoints,
    endings=(("stable",), ("rhp",)),
    example={"p": "s^3 + 3s^2 + 2s + K"},
)
