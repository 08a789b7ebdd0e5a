"""Pole and zero polynomials of systems with several inputs or outputs."""

from dataclasses import dataclass
from functools import reduce
from itertools import combinations

import sympy as sp

from symctrl.algebra.field import Field, Polynomial
from symctrl.algebra.models.transfer import RatioMatrix, with_outputs
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import Ratio, polynomial_gcd, polynomial_lcm
from symctrl.algebra.systems import StateSpace


def diagonalized(rows: list[list[Polynomial]], field: Field, premises: Premises) -> list[Polynomial]:
    """The nonzero diagonal after unimodular operations. Its product is the gcd of the largest nonzero minors."""
    diagonal = []
    while rows := [row for row in rows if any(row)]:
        places = ((i, j) for i, row in enumerate(rows) for j, entry in enumerate(row) if entry)
        i, j = min(places, key=lambda p: (rows[p[0]][p[1]].degree(), len(field.expr(rows[p[0]][p[1]].LC).free_symbols)))
        line = rows.pop(i)
        pivot = line[j]
        premises.nonzero(field.expr(pivot.LC))
        rows = [[a - row[j].quo(pivot) * b for a, b in zip(row, line, strict=True)] if row[j] else row for row in rows]
        if any(row[j] for row in rows):
            rows.append(line)
            continue
        line = [entry if n == j else entry % pivot for n, entry in enumerate(line)]
        if sum(map(bool, line)) > 1:
            rows.append(line)
        else:
            diagonal.append(pivot.monic())
    return diagonal


@dataclass(frozen=True)
class Minors:
    """The nonzero minors of a transfer matrix in lowest terms, by their order, and the polynomials that they give.

    `tops` are the numerators of the largest minors over the pole polynomial.
    """

    by_order: list[list[Ratio]]
    poles: Polynomial
    tops: list[Polynomial]
    zeros: Polynomial


def minors_of(G: RatioMatrix) -> Minors:
    (height, width), bottom = G.shape, G.common.bottom
    ring = bottom.ring
    known: dict[tuple[tuple[int, ...], tuple[int, ...]], Polynomial] = {((), ()): ring.one}
    by_order = []
    for order in range(1, min(G.shape) + 1):
        found = []
        for rows in combinations(range(height), order):
            for columns in combinations(range(width), order):
                terms = (
                    (-1) ** n * G.tops[rows[0] * width + j] * known[rows[1:], columns[:n] + columns[n + 1 :]]
                    for n, j in enumerate(columns)
                )
                top = known[rows, columns] = sum(terms, ring.zero)
                if top:
                    found.append(Ratio(G.field, top, bottom**order, G.common.facts).cancelled)
        if found:
            by_order.append(found)
    poles = reduce(polynomial_lcm, (minor.bottom for found in by_order for minor in found), ring.one)
    tops = [minor.top * poles.quo(minor.bottom) for minor in by_order[-1]] if by_order else [ring.one]
    return Minors(by_order, poles, tops, reduce(polynomial_gcd, tops).monic())


def system_matrix(model: StateSpace) -> sp.ImmutableMatrix:
    """Rosenbrock's matrix."""
    A, B, C, D = with_outputs(model).matrices.values()
    shifted = model.time.frequency * sp.eye(A.rows) - A
    return sp.ImmutableMatrix(sp.Matrix.vstack(shifted.row_join(-B), C.row_join(D)))
