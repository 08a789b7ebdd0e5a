"""What a Routh array with parameters says: the stable range, its ends, and the root counts in the order of `Counts`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.conditions import all_positive, as_verdict
from symctrl.algebra.criteria.routh import Counts, auxiliary_index
from symctrl.algebra.criteria.stability import RouthArray, Sweep, half_plane_array, root_counts, sweep
from symctrl.algebra.facts import Facts
from symctrl.algebra.line import Cell, union
from symctrl.algebra.signs import NEGATIVE, POSITIVE, ZERO


@dataclass(frozen=True)
class RangeEnd:
    """A `value` of the parameter at which a root lies on the axis, with the `auxiliary` polynomial there.

    The `frequency` is oo where the degree falls, and None where there are several.
    """

    value: sp.Expr
    frequency: sp.Expr | None
    auxiliary: sp.Expr


def hurwitz_condition(array: RouthArray, leading: sp.Expr) -> sp.Basic:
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


def counts_along(line: Sweep, given: Sequence[sp.Expr], lost: int, discrete: bool) -> tuple[Any, ...]:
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

    return tuple(map(by_cases, ("right", "axis", "left")))


def counts_by_signs(array: RouthArray, lost: int) -> tuple[Any, ...]:
    """The counts as formulas, for parameter values at which the first column has no further zero."""

    def changes(entries: Sequence[sp.Expr]) -> sp.Expr:
        flips = (sp.Lt(a * b, 0, evaluate=not (a * b).free_symbols) for a, b in pairwise(entries))
        return sp.Add(*(sp.Piecewise((1, flip), (0, True), evaluate=flip in (sp.true, sp.false)) for flip in flips))

    start = auxiliary_index(array.rows)
    right = changes(array.deciding)
    axis = 0 if start is None else array.rows[start].power - 2 * changes(array.deciding[start:])
    general = sp.And(*(sp.Ne(entry, 0, evaluate=False) for entry in array.deciding if entry.free_symbols))
    counts = (right, axis + lost, array.rows[0].power - right - axis)
    return tuple(sp.Piecewise((count, general), evaluate=False) for count in counts)


def marginal_condition(given: Sequence[sp.Expr], discrete: bool, facts: Facts, repeated: bool | None) -> Any:
    """Where roots lie on the boundary and none beyond it; None if we cannot tell. With a multiple one: `repeated`."""
    whole, lost = half_plane_array(given, discrete, facts)

    def judged(array: RouthArray) -> bool | None:
        if array.counts is None:
            return None
        if array.counts.right or not array.counts.axis + lost:
            return False
        is_simple = lost < 2 and sum(row.origin == "auxiliary" for row in array.rows) < 2
        return is_simple or repeated

    if whole.counts or (line := sweep(whole)) is None:
        return judged(whole)

    def within(cell: Cell, array: RouthArray | None) -> bool | None:
        if discrete and cell.is_point and cell.low in line.degree_drops:  # one more root is at z = -1
            own = [c.xreplace({line.symbol: cell.low}) for c in given]
            return Facts().signs(own[0]) != ZERO and marginal_condition(own, True, Facts(), repeated)
        return array is not None and judged(array)

    marks = [(cell, within(cell, array)) for cell, array in line.cells]
    if any(mark is None for _, mark in marks):
        return None
    return as_verdict(union([(cell, bool(mark)) for cell, mark in marks], line.symbol))


def range_ends(line: Sweep) -> Iterator[RangeEnd]:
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
