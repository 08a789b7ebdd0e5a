"""Jury's test."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.jury import JuryTable, with_positive_lead
from symctrl.algebra.criteria.stability import half_plane_array, stable_condition
from symctrl.algebra.facts import Facts
from symctrl.algebra.rational import polynomial_from
from symctrl.algebra.symbols import z
from symctrl.algebra.systems import System
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.stability import jury_checks, jury_steps, routh, routh_steps
from symctrl.tasks.stability.jury_checks import COUNTS
from symctrl.tasks.stability.polynomial import coefficients_of, polynomial_given, show_polynomial, verdict_answer
from symctrl.tasks.work import Work

# The highest degrees for determinants, whose digits double in each row: without parameters, and with them.
_USUAL, _LARGEST = (6, 4), (9, 6)


def by_determinants(work: Work, p: sp.Expr | System) -> Results:
    return _decide(work, p, ratios=False)


def by_ratios(work: Work, p: sp.Expr | System) -> Results:
    return _decide(work, p, ratios=True)


def _decide(work: Work, p: sp.Expr | System, ratios: bool) -> Results:
    given = show_polynomial(work, p)
    if not ratios and _exceeds(given, _LARGEST):
        raise SymctrlError("At this degree the determinants grow too long, as they double in each row. Use ratios.")
    work.nonzero(given[0])
    coefficients = with_positive_lead(given, work.facts)
    work.show(jury_steps.lead_step, given, coefficients)
    table = JuryTable(coefficients, ratios, work.facts)
    stable = stable_condition(coefficients, True, work.facts)
    work.generic |= {"table", *COUNTS}
    work.show(jury_steps.ratio_steps if ratios else jury_steps.determinant_steps, table)
    work.show(jury_steps.verdict_step, table, stable)
    counts = _with_parameters(work, table) if table.has_parameters else _in_numbers(work, table, stable)
    results = {"stable": stable, "table": table.matrix, **dict(zip(COUNTS, counts, strict=True)), "ratios": ratios}
    work.answer(verdict_answer, results, COUNTS[::-1])
    return results


def _in_numbers(work: Work, table: JuryTable, stable: bool) -> tuple[int, ...]:
    if table.counts:
        if not stable:
            work.show(jury_steps.count_step, table)
        return astuple(table.counts)
    array, lost = half_plane_array(table.coefficients, True, work.facts)
    assert array.counts is not None
    counts = array.counts.with_lost(lost)
    work.show(jury_steps.singular_step, table)
    with work.under("Count the roots in the half-plane instead, where Routh's array has rules for zeros."):
        work.show(routh_steps.bilinear_step, table.coefficients, array.coefficients, lost)
        if len(array.coefficients) > 1:
            work.show(routh_steps.array_steps, array)
        work.show(routh_steps.count_step, array, counts, True)
    return astuple(counts)


def _with_parameters(work: Work, table: JuryTable) -> tuple[Any, ...]:
    """The counts along a parameter are those of the Routh test, which knows the singular values too."""
    found = routh.by_array(Work(work.facts), polynomial_from(table.coefficients, z))
    work.show(jury_steps.boundary_step, table, found["boundaries"])
    return found["rhp"], found["axis"], found["lhp"]


def _exceeds(coefficients: Sequence[sp.Expr], degrees: tuple[int, int]) -> bool:
    plain, with_parameters = degrees
    return len(coefficients) - 1 > (plain if all(c.is_Rational for c in coefficients) else with_parameters)


TASK = Task(
    name="jury",
    title="Jury's test",
    summary="Stability in discrete time, exact root counts and ranges of a gain, by Jury's table.",
    givens=(polynomial_given("jury", discrete=True),),
    results=(
        Result("stable", "whether all roots lie inside the unit circle, or the condition for that"),
        Result("table", "Jury's table in the method's form, filled up with zeros"),
        Result("inside", "the number of roots inside the unit circle"),
        Result("on", "the number on it"),
        Result("outside", "the number outside it"),
    ),
    methods={"determinants": by_determinants, "ratios": by_ratios},
    choose=lambda p: "ratios" if _exceeds(coefficients_of(p, Facts()), _USUAL) else "determinants",
    verify=jury_checks.verify,
    checkpoints=jury_checks.checkpoints,
    endings=(("stable",), ("outside",)),
    example={"p": "z^3 - z^2 + 0.5z - 0.25"},
)
