"""Eigenvectors and Jordan chains, found once for all the roots of a factor."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Element
from symctrl.algebra.matrices import (
    Square,
    from_columns,
    from_rows,
    inverse,
    multiply,
    nullspace,
    reduced,
    whole_scale,
)
from symctrl.algebra.poles import Pole, separate
from symctrl.algebra.premises import Premises

Vector: TypeAlias = list[Element]


@dataclass(frozen=True, eq=False)
class Eigenspace:
    """The generalized eigenspace of one root of a factor."""

    A: Square
    factor: Factor

    @cached_property
    def shifted(self) -> DomainMatrix:
        return self.A.shifted(self.factor)

    @cached_property
    def _levels(self) -> list[tuple[DomainMatrix, list[Vector]]]:
        """The powers of A - root I with their null spaces, until those stop growing."""
        levels = [(self.shifted, self._kernel(self.shifted))]
        while len(levels[-1][1]) < self.factor.multiplicity:
            power = multiply(levels[-1][0], self.shifted)
            levels.append((power, nullspace(power)))
        return levels

    def _kernel(self, matrix: DomainMatrix, transposed: bool = False) -> list[Vector]:
        """For a simple irrational root, a column of the adjugate: elimination would swell there."""
        if self.factor.multiplicity > 1 or self.factor.degree == 1:
            return nullspace(matrix)
        entries, order = self.A.adjugate(), self.A.order
        lines = [entries[i * order : (i + 1) * order] if transposed else entries[i::order] for i in range(order)]
        vectors = ([self.factor.at_root(entry) for entry in line] for line in reversed(lines))
        return [next(vector for vector in vectors if any(vector))]

    @property
    def powers(self) -> list[DomainMatrix]:
        return [power for power, _ in self._levels]

    @property
    def nullities(self) -> list[int]:
        return [len(kernel) for _, kernel in self._levels]

    @cached_property
    def vectors(self) -> list[Vector]:
        """A basis of eigenvectors."""
        return [self._tidy([vector])[0] for vector in self._levels[0][1]]

    @cached_property
    def left_vectors(self) -> list[Vector]:
        return [self._tidy([vector])[0] for vector in self._kernel(self.shifted.transpose(), transposed=True)]

    @cached_property
    def chains(self) -> list[list[Vector]]:
        """Jordan chains, the longest first, each from its eigenvector up."""
        domain = self.factor.domain
        chains: list[list[Vector]] = []
        for level in reversed(range(len(self._levels))):
            taken = [*(self._levels[level - 1][1] if level else []), *(chain[level] for chain in chains)]
            candidates = self._levels[level][1]
            pivots = reduced(from_columns([*taken, *candidates], domain))[1] if taken else range(len(candidates))
            for top in (candidates[pivot - len(taken)] for pivot in pivots if pivot >= len(taken)):
                chain = [top]
                while len(chain) <= level:
                    chain.insert(0, multiply(self.shifted, from_columns(chain[:1], domain)).to_list_flat())
                chains.append(self._tidy(chain))
        return chains

    @cached_property
    def columns(self) -> DomainMatrix:
        """This root's columns of T."""
        return from_columns([vector for chain in self.chains for vector in chain], self.factor.domain)

    @cached_property
    def rows(self) -> DomainMatrix:
        """This root's rows of the inverse of T: left vectors, scaled to be dual to the columns."""
        left = from_rows(self._kernel(self.powers[-1].transpose(), transposed=True), self.factor.domain)
        return multiply(inverse(multiply(left, self.columns)), left)

    @cached_property
    def components(self) -> list[DomainMatrix]:
        """The projector P, then (A - root I) P, (A - root I)^2 P and so on, read from T and its inverse."""
        rows, vectors = self.rows.to_list(), [vector for chain in self.chains for vector in chain]
        heights = [height for chain in self.chains for height in range(len(chain))]
        result = []
        for shift in range(len(self.chains[0])):
            used = [index for index, height in enumerate(heights) if height >= shift]
            left = from_columns([vectors[index - shift] for index in used], self.factor.domain)
            result.append(multiply(left, from_rows([rows[index] for index in used], self.factor.domain)))
        return result

    def take_for_granted(self, premises: Premises) -> None:
        """The chains stay independent for all parameter values at which the inverse of T exists."""
        field = self.factor.field
        for entry in self.rows.to_list_flat() if field.generators else ():
            for number in self.factor.coordinates(entry):
                premises.nonzero(number.denom.as_expr())

    def _tidy(self, chain: list[Vector]) -> list[Vector]:
        """Scale a chain to whole numbers; for a quadratic, the first entry is made real as well."""
        factor = self.factor
        if factor.degree == 2:
            lead = next(entry for entry in chain[0] if entry)
            chain = [[entry / lead for entry in vector] for vector in chain]
        numbers = [c for vector in chain for entry in vector for c in factor.coordinates(entry)]
        scale = factor.constant(whole_scale(numbers, factor.field))
        return [[entry * scale for entry in vector] for vector in chain]


Spaces: TypeAlias = Mapping[Factor, Eigenspace]


def eigenspaces(A: Square, premises: Premises) -> Spaces:
    """With parameters, the structure found is that of general values; what this rests on is recorded."""
    spaces = {factor: Eigenspace(A, factor) for factor in A.factors}
    for space in spaces.values():
        space.take_for_granted(premises)
    if not A.given.is_diagonal():
        separate([factor for factor in A.factors if factor.degree > 1], premises)
    return spaces


def vector_at(pole: Pole, vector: Vector) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix([pole.of(entry) for entry in vector])
