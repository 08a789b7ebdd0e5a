"""Root counts and stability conditions of polynomials with exact coefficients."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.criteria.conditions import all_positive, as_verdict, holds_at
from symctrl.algebra.criteria.routh import Counts, Row, auxiliary_index, count_roots, routh_rows
from symctrl.algebra.factors import factorize
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Element, Field
from symctrl.algebra.line import Cell, cells, union
from symctrl.algebra.signs import ANY, NONZERO, ZERO
from symctrl.algebra.symbols import epsilon, s
from symctrl.errors import SymctrlError


class RouthArray:
    """The array of a polynomial, for general values of its parameters."""

    def __init__(self, coefficients: Sequence[sp.Expr], facts: Facts) -> None:
        self.coefficients, self.facts = tuple(coefficients), facts
        self.symbols = sorted({x for c in coefficients for x in c.free_symbols}, key=str)
        self.uses_epsilon = False
        self.field = Field(coefficients)
        self.rows = self._rows(None)
        if any(row.origin == "shifted" for row in self.rows) and epsilon not in self.symbols:
            plain, self.field = self.field, self.field.extended([epsilon])
            rows = self._rows(self.field.element(epsilon))
            self.uses_epsilon = any(row.origin == "epsilon" for row in rows)
            self.rows, self.field = (rows, self.field) if self.uses_epsilon else (self.rows, plain)

    def _rows(self, small: Element | None) -> list[Row]:
        return routh_rows([self.field.element(c) for c in self.coefficients], self._is_zero, small)

    def _is_zero(self, entry: Element) -> bool:
        if not entry or all(generator.is_Symbol for generator in self.field.generators):
            return not entry
        return all(self.facts.signs(part) == ZERO for part in self._by_epsilon(entry.numer.as_expr()))

    def _by_epsilon(self, poly: sp.Expr) -> list[sp.Expr]:
        """The coefficients of rising powers of epsilon."""
        if epsilon in self.symbols or not poly.has(epsilon):
            return [poly]
        terms = sp.collect(sp.expand(poly), epsilon, evaluate=False)
        return [terms[power] for power in sorted(terms, key=lambda power: sp.degree(power, epsilon))]

    def entries(self, elements: Sequence[Element]) -> list[sp.Expr]:
        return [sp.S.Zero if self._is_zero(element) else self.field.expr(element) for element in elements]

    @property
    def is_regular(self) -> bool:
        return all(row.origin in ("given", "regular") for row in self.rows)

    def polynomial(self, row: Row) -> sp.Expr:
        """The even or odd polynomial that a row stands for."""
        return sp.Add(*(entry * s ** (row.power - 2 * n) for n, entry in enumerate(self.entries(row.entries))))

    @property
    def auxiliary(self) -> Row | None:
        """The row above the first zero row."""
        index = auxiliary_index(self.rows)
        return None if index is None else self.rows[index]

    @cached_property
    def matrix(self) -> sp.ImmutableMatrix:
        width = len(self.rows[0].entries)
        return sp.ImmutableMatrix(
            [[*self.entries(row.entries), *[0] * (width - len(row.entries))] for row in self.rows]
        )

    @cached_property
    def first_column(self) -> tuple[sp.Expr, ...]:
        return tuple(self.matrix[:, 0])

    @cached_property
    def deciding(self) -> list[sp.Expr]:
        """What has the sign of each entry of the first column as epsilon falls to zero."""
        if not self.uses_epsilon:
            return list(self.first_column)
        result = []
        for row in self.rows:
            sides = (self._by_epsilon(side.as_expr()) for side in (row.entries[0].numer, row.entries[0].denom))
            top, bottom = (next(c for c in side if self.facts.signs(c) != ZERO) for side in sides)
            result.append(top / bottom)
        return result

    @cached_property
    def signs(self) -> list[int | None]:
        found = [self.facts.signs(entry) for entry in self.deciding]
        if not self.symbols and ANY in found:
            raise SymctrlError("I cannot decide whether an entry of the first column is zero.")
        return [min(signs) if len(signs) == 1 else None for signs in found]

    @cached_property
    def counts(self) -> Counts | None:
        """None where they depend on the parameters."""
        known = [sign for sign in self.signs if sign]
        return count_roots(self.rows, known) if len(known) == len(self.signs) else None

    @cached_property
    def minors(self) -> list[sp.Expr]:
        """The Hurwitz determinants of a regular array: the running products of its first column."""
        running, result = self.field.domain.one, []
        for row in self.rows[1:]:
            running *= row.entries[0]
            result.append(self.field.expr(running))
        return result

    def at(self, symbol: sp.Symbol, value: sp.Expr) -> "RouthArray | None":
        """The array for one value of the only parameter; None where the polynomial is undefined or loses its degree."""
        coefficients = [c.xreplace({symbol: value}) for c in self.coefficients]
        if any(c.has(sp.zoo, sp.nan) for c in coefficients) or not self.facts.signs(coefficients[0]) <= NONZERO:
            return None
        return RouthArray(coefficients, Facts())


@dataclass(frozen=True)
class Sweep:
    """The root counts along the line of the only parameter. A cell outside the assumptions has None."""

    symbol: sp.Symbol
    cells: list[tuple[Cell, RouthArray | None]]
    degree_drops: list[sp.Expr]

    def _where(self, wanted: Callable[[Counts], bool]) -> sp.Basic:
        """The condition under which `wanted(counts)` holds."""
        return union(
            [(cell, bool(array and array.counts and wanted(array.counts))) for cell, array in self.cells], self.symbol
        )

    def stable(self, drops_matter: bool) -> bool | sp.Basic:
        """With `drops_matter`, a value at which the degree falls counts as not stable, rather than as left out."""
        stable = self._where(lambda counts: counts.is_stable)
        always = stable is not sp.false and stable == self._where(lambda _: True)
        return (always and not (drops_matter and self.degree_drops)) or as_verdict(stable)


def sweep(array: RouthArray) -> Sweep | None:
    """Roots can cross the axis only where the last two Hurwitz determinants or the leading coefficient vanish."""
    if len(array.symbols) != 1 or array.facts.symbols - set(array.symbols):
        return None
    (symbol,) = array.symbols
    critical = (
        [array.coefficients[0], array.coefficients[-1], *array.minors[-2:-1]] if array.is_regular else array.deciding
    )
    poles = [sp.denom(sp.together(c)) for c in array.coefficients]
    found = cells([*critical, *poles, *(r.lhs - r.rhs for r in array.facts.relations)], symbol)
    if found is None:
        return None

    def allowed(cell: Cell) -> bool:
        return all(holds_at(one, {symbol: cell.sample}) for one in array.facts.relations)

    leads = ((cell, array.coefficients[0].xreplace({symbol: cell.sample})) for cell in found if allowed(cell))
    drops = [cell.low for cell, lead in leads if not lead.has(sp.zoo, sp.nan) and array.facts.signs(lead) == ZERO]
    return Sweep(symbol, [(cell, array.at(symbol, cell.sample) if allowed(cell) else None) for cell in found], drops)


def bilinear(coefficients: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The coefficients of (1 - s)^n p((1 + s)/(1 - s)), with leading zeros."""
    field = Field(coefficients)
    x, degree = field.ring(s).gens[0], len(coefficients) - 1
    terms = (((1 + x) ** (degree - n) * (1 - x) ** n).mul_ground(field.element(c)) for n, c in enumerate(coefficients))
    total = sum(terms, x.ring.zero)
    return [field.expr(total.get((n,), field.domain.zero)) for n in reversed(range(degree + 1))]


def hurwitz_matrix(coefficients: Sequence[sp.Expr]) -> sp.ImmutableMatrix:
    degree = len(coefficients) - 1
    return sp.ImmutableMatrix(
        degree, degree, lambda i, j: coefficients[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= degree else 0
    )


def hurwitz_minors(coefficients: Sequence[sp.Expr]) -> list[sp.Expr]:
    H = hurwitz_matrix(coefficients)
    return [exact.determinant(H[:size, :size]) for size in range(1, H.rows + 1)]


def instability(root: Any, discrete: bool) -> Any:
    """How far the digits of a root lie beyond the boundary, for its size; negative for a stable one."""
    return abs(root) - 1 if discrete else root.real / (abs(root) or 1)


def counts_by_digits(roots: Sequence[Any], discrete: bool, noise: float) -> Counts:
    """A root within `noise` of the boundary lies on it."""
    distances = [instability(root, discrete) for root in roots]
    right, left = sum(x > noise for x in distances), sum(x < -noise for x in distances)
    return Counts(right, len(roots) - right - left, left)


def root_counts(coefficients: Sequence[sp.Expr], discrete: bool, facts: Facts) -> Counts | None:
    """The roots right of, on and left of the axis; in discrete time outside, on and inside the unit circle.

    The real coefficients come highest power first. None where the counts depend on the parameters, or may.
    """
    array, lost = half_plane_array(coefficients, discrete, facts)
    found = {array.counts}
    if array.counts is None and (line := sweep(array)) is not None and not line.degree_drops:
        found = {own.counts for _, own in line.cells if own}
    counts = found.pop() if len(found) == 1 else None
    return counts and counts.with_lost(lost)


def stable_condition(coefficients: Sequence[sp.Expr], discrete: bool, facts: Facts) -> bool | sp.Basic:
    """Whether all roots are strictly stable, or the exact condition for that.

    The real coefficients come highest power first, and the first is taken not to be zero.
    """
    array, lost = half_plane_array(coefficients, discrete, facts)
    if lost or not array.is_regular:
        return False
    if array.counts:
        return array.counts.right == 0
    line = sweep(array)
    if line is None:
        return as_verdict(all_positive(hurwitz_quantities(coefficients, discrete, facts), facts))
    return line.stable(drops_matter=discrete)


def hurwitz_quantities(coefficients: Sequence[sp.Expr], discrete: bool, facts: Facts) -> list[sp.Expr]:
    """What must be positive for stability, by Lienard and Chipart. Factor by factor, since that is shorter."""
    field, result = Field(coefficients), []
    for factor in factorize(field.ring(s).from_list([field.element(c) for c in coefficients]), field, facts):
        own = field.coefficients(factor.poly)
        own = bilinear(own) if discrete else own
        array = RouthArray(own, facts) if own[0] != 0 else None
        result += [*own, *array.minors[-2::-2]] if array and array.is_regular else [sp.S.Zero]
    return result


def half_plane_array(coefficients: Sequence[sp.Expr], discrete: bool, facts: Facts) -> tuple[RouthArray, int]:
    """The array, and the number of roots at z = -1, which the bilinear map loses."""
    symbols = {x for c in coefficients for x in c.free_symbols}
    related = [one for one in facts.relations if one.free_symbols & symbols]
    if all(one.free_symbols <= symbols for one in related) and len(related) < len(facts.relations):
        facts = Facts(related)  # other parameters would keep `sweep` from running
    mapped = bilinear(coefficients) if discrete else list(coefficients)
    lost = next(n for n, c in enumerate(mapped) if facts.signs(c) != ZERO)
    return RouthArray(mapped[lost:], facts), lost * discrete
