"""The rank of a matrix with parameters, and a minor that bears it out for as many of their values as possible."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, islice
from math import comb

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Element, Field, factored
from symctrl.algebra.matrices import from_rows, reduced
from symctrl.algebra.parametric import common_multiple
from symctrl.algebra.trigonometry import without_unit_circle

_PLACES_TRIED = 300
_MINORS_TRIED = 60  # shared among the rows, since large minors are costly


@dataclass(frozen=True)
class Minor:
    """`doubtful` are the factors of its value that can vanish."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]
    value: sp.Expr
    doubtful: tuple[sp.Expr, ...] = ()


@dataclass(frozen=True, eq=False)
class Ranked:
    """A matrix and its rank for general values of the parameters."""

    matrix: DomainMatrix
    field: Field
    facts: Facts

    @cached_property
    def _sample(self) -> DomainMatrix:
        """The matrix with numbers for its parameters, or itself where those might have lowered the rank."""
        if not self.field.generators:
            return self.matrix
        ground, source = self.field.ground, random.Random(20)
        point = [source.randrange(100, 10_000) for _ in self.field.generators]
        try:
            rows = [
                [ground.convert(e.numer(*point)) / ground.convert(e.denom(*point)) for e in row]
                for row in self.matrix.to_list()
            ]
        except ZeroDivisionError:
            return self.matrix
        sample = from_rows(rows, ground)
        rank = len(reduced(sample)[1])
        is_general = rank == min(sample.shape) or rank == len(_whole(self.matrix)[0].rref_den()[2])
        return sample if is_general else self.matrix

    @cached_property
    def pivots(self) -> tuple[int, ...]:
        """The first independent columns."""
        return reduced(self._sample)[1]

    @property
    def rank(self) -> int:
        return len(self.pivots)

    @cached_property
    def minors(self) -> list[Minor]:
        """Nonzero minors whose size is the rank. The list ends early with one that cannot vanish."""
        if not self.rank:
            return [Minor((), (), sp.S.One)]
        found = []
        for rows, columns in islice(self._places(), _MINORS_TRIED // self.rank):
            value = without_unit_circle(self.field.expr(determinant(self.matrix.extract(rows, columns))))
            factors = factored(value)[1] if self.field.generators else {}
            doubtful = [factor for factor, power in factors.items() if power > 0 and 0 in self.facts.signs(factor)]
            found.append(Minor(rows, columns, value, tuple(doubtful) if value != 0 else (value,)))
            if not found[-1].doubtful:
                break
        return found

    @cached_property
    def minor(self) -> Minor:
        """The one that vanishes least."""
        return min(self.minors, key=lambda minor: (minor.value == 0, sum(1 + f.count_ops() for f in minor.doubtful)))

    @property
    def has_all_minors(self) -> bool:
        """Whether the rank drops exactly where all of `minors` vanish."""
        height, width = map(len, self._lines)
        places = comb(height, self.rank) * comb(width, self.rank)
        return places == 1 or (places <= _PLACES_TRIED and len(self.minors) < _MINORS_TRIED // self.rank)

    @cached_property
    def _lines(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that are not zero."""
        rows, columns = self.matrix.to_list(), self.matrix.transpose().to_list()
        return [i for i, row in enumerate(rows) if any(row)], [j for j, column in enumerate(columns) if any(column)]

    def _places(self) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
        first = reduced(columns_of(self._sample, self.pivots).transpose())[1], self.pivots
        yield first
        height, width = self._lines
        places = ((i, j) for j in combinations(width, self.rank) for i in combinations(height, self.rank))
        for place in islice(places, _PLACES_TRIED):
            if place != first and self._sample.extract(*place).det():
                yield place


def columns_of(matrix: DomainMatrix, columns: Sequence[int]) -> DomainMatrix:
    return matrix.extract(list(range(matrix.shape[0])), list(columns))


def rows_of(matrix: DomainMatrix, rows: Sequence[int]) -> DomainMatrix:
    return matrix.extract(list(rows), list(range(matrix.shape[1])))


def determinant(matrix: DomainMatrix) -> Element:
    """Parameters leave the denominators first, since each step among fractions costs a gcd."""
    if not matrix.domain.is_FractionField:
        return matrix.det()
    whole, scale = _whole(matrix)
    return matrix.domain.field(whole.det()) / matrix.domain.field(scale)


def _whole(matrix: DomainMatrix) -> tuple[DomainMatrix, Element]:
    """Each column times its common denominator, and the product of those."""
    ring, columns = matrix.domain.get_ring(), []
    product = ring.one
    for column in matrix.transpose().to_list():
        scale = common_multiple({entry.denom for entry in column})
        columns.append([entry.numer * scale.quo(entry.denom) for entry in column])
        product *= scale
    return from_rows(columns, ring).transpose(), product
