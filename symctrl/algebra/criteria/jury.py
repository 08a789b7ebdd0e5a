"""Jury's table, in its two forms, and the root counts that it gives."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from operator import mul
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.routh import Counts
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, tidy
from symctrl.algebra.signs import NONNEGATIVE, NONPOSITIVE, ZERO


def row_by_determinants(row: Sequence[Any]) -> list[Any]:
    """The row below one in rising powers."""
    return [row[0] * entry - row[-1] * row[-1 - n] for n, entry in enumerate(row[:-1])]


def row_by_ratio(row: Sequence[Any]) -> list[Any]:
    """The row below one in falling powers."""
    return [entry - row[-1] / row[0] * row[-1 - n] for n, entry in enumerate(row[:-1])]


class JuryTable:
    """The rows without their reversed copies, down to one entry or to a row that starts with zero.

    `coefficients` fall, and the first is positive. Determinants with parameters stop where the test does, at three
    entries, since their degree doubles in each row.
    """

    def __init__(self, coefficients: Sequence[sp.Expr], ratios: bool, facts: Facts) -> None:
        self.coefficients, self.ratios, self.facts = list(coefficients), ratios, facts
        self.degree = len(coefficients) - 1
        self.has_parameters = any(c.free_symbols for c in coefficients)
        field = Field(coefficients)
        row = [field.element(c) for c in (coefficients if ratios else coefficients[::-1])]
        self.rows, self.is_singular = [[field.expr(entry) for entry in row]], False
        while len(row) > (3 if self.has_parameters and not ratios else 1) and not self.is_singular:
            row = row_by_ratio(row) if ratios else row_by_determinants(row)
            self.rows.append([self._plain(field.expr(entry)) for entry in row])
            self.is_singular = self.rows[-1][0] == 0

    def _plain(self, entry: sp.Expr) -> sp.Expr:
        return sp.S.Zero if entry.is_number and self.facts.signs(entry) == ZERO else entry

    @cached_property
    def tested(self) -> list[list[sp.Expr]]:
        """The rows that the test for stability needs."""
        return self.rows if self.ratios else self.rows[: max(self.degree - 1, 1)]

    @cached_property
    def lines(self) -> list[list[sp.Expr]]:
        """As books print them: each row but the last with its reversed copy."""
        return [line for row in self.tested for line in (row, row[::-1])][:-1]

    @cached_property
    def matrix(self) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix([[*line, *[0] * (self.degree + 1 - len(line))] for line in self.lines])

    @cached_property
    def signs(self) -> list[int]:
        """Of the first entries below the coefficients, in a regular table of numbers."""
        return [min(self.facts.signs(row[0])) for row in self.rows[1:]]

    @cached_property
    def counts(self) -> Counts | None:
        """Outside, on and inside the circle; None with parameters, and for a singular table."""
        if self.has_parameters or self.is_singular:
            return None
        outside = self.signs.count(-1) if self.ratios else list(accumulate(self.signs, mul)).count(1)
        return Counts(outside, 0, self.degree - outside)


def with_positive_lead(coefficients: Sequence[sp.Expr], facts: Facts) -> list[sp.Expr]:
    signs = facts.signs(coefficients[0])
    scale = coefficients[0]
    if signs <= NONNEGATIVE or signs <= NONPOSITIVE:
        scale = 1 if signs <= NONNEGATIVE else -1
    return [tidy(c / scale) for c in coefficients]
