"""A small Riccati equation as scalar equations, and an order in which a person can solve them."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import sympy as sp
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyRing

from symctrl.algebra.field import Polynomial
from symctrl.algebra.matrices import from_rows, inverse, multiply, scaled
from symctrl.algebra.signs import NEGATIVE, NONPOSITIVE
from symctrl.algebra.statespace.polynomial_matrices import adjugate_in_ring, in_ring
from symctrl.algebra.statespace.riccati import Radicals, Riccati, multiplied
from symctrl.algebra.statespace.tower import Surd

_Place: TypeAlias = tuple[int, int]
_Terms: TypeAlias = dict[tuple[int, ...], Surd]


@dataclass(frozen=True)
class Solved:
    """An equation that is left with one unknown; `coefficients` begin with the constant term.

    The `other` root of a quadratic is ruled out by the sign of P, or by a `witness`: the power and the value of a
    coefficient that it would give the closed loop's polynomial.
    """

    place: _Place
    unknown: int
    coefficients: list[Surd]
    other: Surd | None = None
    is_negative: bool = False
    witness: tuple[int, Surd] | None = None


@dataclass(frozen=True)
class Expressed:
    """An unknown in terms of the others, to be put into the other equations."""

    place: _Place
    unknown: int
    formula: Polynomial


@dataclass(frozen=True, eq=False)
class Entries:
    """The unknowns are the entries of P on and above the diagonal, in the order of `places`."""

    equation: Riccati
    radicals: Radicals

    @cached_property
    def places(self) -> list[_Place]:
        return [(i, j) for i in range(self.equation.order) for j in range(i, self.equation.order)]

    def index(self, i: int, j: int) -> int:
        """Which unknown stands at an entry of P."""
        return self.places.index((min(i, j), max(i, j)))

    @cached_property
    def values(self) -> list[Surd]:
        rows = self.radicals.P.to_list()
        return [rows[i][j] for i, j in self.places]

    @cached_property
    def _matrices(self) -> list[DomainMatrix]:
        """A, B, Q, R, N, R^-1 (in continuous time) and P, over the polynomials in the unknowns."""
        field, span = self.radicals.tower.base, range(self.equation.order)
        ring = PolyRing([sp.Dummy() for _ in self.places], field.domain)
        given = self.equation.over(field)
        given.append(given[3] if self.equation.discrete else inverse(given[3]))
        unknowns = [[ring.gens[self.index(i, j)] for j in span] for i in span]
        return [*(in_ring(matrix, ring) for matrix in given), from_rows(unknowns, ring.to_domain())]

    @cached_property
    def scalars(self) -> dict[_Place, Polynomial]:
        """What must vanish; in discrete time, multiplied by det(R + B'PB)."""
        A, B, Q, R, N, weight, P = self._matrices
        if self.equation.discrete:
            adjugate, scale = adjugate_in_ring(R + multiplied(B.transpose(), P, B))
            coupling = multiplied(A.transpose(), P, B) + N
            linear = multiplied(A.transpose(), P, A) - P + Q
            whole = scaled(linear, scale) - multiplied(coupling, adjugate, coupling.transpose())
        else:
            coupling = multiply(P, B) + N
            whole = multiply(A.transpose(), P) + multiply(P, A) + Q - multiplied(coupling, weight, coupling.transpose())
        rows = whole.to_list()
        return {(i, j): rows[i][j] for i, j in self.places}

    @cached_property
    def _closed_coefficients(self) -> list[Polynomial]:
        A, B, _, _, N, weight, P = self._matrices
        return (
            [] if self.equation.discrete else (A - multiplied(B, weight, (multiply(P, B) + N).transpose())).charpoly()
        )

    def terms(self, poly: Polynomial, known: dict[int, Surd]) -> _Terms:
        """With the known values put in."""
        tower, result = self.radicals.tower, dict[tuple[int, ...], Surd]()
        for powers, coefficient in poly.items():
            value, left = tower.lift(coefficient), tuple(0 if n in known else p for n, p in enumerate(powers))
            for unknown, number in known.items():
                value *= number ** powers[unknown]
            result[left] = result.get(left, tower.zero) + value
        return {powers: value for powers, value in result.items() if value}

    def plan(self) -> list[Solved | Expressed] | None:
        """None where it would take more than linear and quadratic equations."""
        equations, known = dict(self.scalars), dict[int, Surd]()
        moves: list[Solved | Expressed] = []
        while len(known) < len(self.places):
            move = self._single(equations, known) or self._expressed(equations, known, moves)
            if move is None:
                return None
            moves.append(move)
            if isinstance(move, Solved):
                known[move.unknown] = self.values[move.unknown]
                continue
            letter = move.formula.ring.gens[move.unknown]
            equations |= {p: poly.compose(letter, move.formula) for p, poly in equations.items() if p != move.place}
        return moves

    def _single(self, equations: dict[_Place, Polynomial], known: dict[int, Surd]) -> Solved | None:
        options = []
        for place, poly in equations.items():
            terms = self.terms(poly, known)
            unknowns = {n for powers in terms for n, power in enumerate(powers) if power}
            if len(unknowns) == 1 and (degree := max(map(sum, terms))) <= 2:
                by_power = {sum(powers): value for powers, value in terms.items()}
                coefficients = [by_power.get(power, self.radicals.tower.zero) for power in range(degree + 1)]
                options.append(Solved(place, unknowns.pop(), coefficients))
        move = min(options, key=lambda option: len(option.coefficients), default=None)
        return self._with_argument(move, known) if move and len(move.coefficients) == 3 else move

    def _with_argument(self, move: Solved, known: dict[int, Surd]) -> Solved:
        tower, (i, j), value = self.radicals.tower, self.places[move.unknown], self.values[move.unknown]
        other = -(move.coefficients[1] / move.coefficients[2]) - value
        if not other - value:
            return move
        witness = None
        for power, poly in enumerate(reversed(self._closed_coefficients)):
            terms = self.terms(poly, known | {move.unknown: other})
            constant = sum(terms.values(), tower.zero)
            if not any(map(any, terms)) and tower.signs(constant) <= NONPOSITIVE:
                witness = witness or (power, constant)
        is_negative = i == j and tower.signs(other) == NEGATIVE and not any(self.equation.N)
        return Solved(move.place, move.unknown, move.coefficients, other, is_negative, witness)

    def _expressed(
        self, equations: dict[_Place, Polynomial], known: dict[int, Surd], moves: list[Solved | Expressed]
    ) -> Expressed | None:
        earlier = [move for move in moves if isinstance(move, Expressed)]
        if len(earlier) == 2:
            return None
        for place, poly in sorted(equations.items(), key=lambda item: len(item[1])):
            for unknown, letter in enumerate(poly.ring.gens):
                slope = poly.diff(letter)
                is_free = unknown not in known and all(place != move.place for move in earlier)
                if is_free and slope and slope.is_ground:
                    return Expressed(place, unknown, letter - poly.quo_ground(slope.LC))
        return None
