"""The constant matrices Z_j in e^(At) = sum of Z_j t^j e^(pt)/j!, by each classical route."""

from collections.abc import Sequence
from itertools import accumulate
from typing import TypeAlias

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Element, Polynomial
from symctrl.algebra.matrices import Square, from_rows, krylov, multiply, scaled
from symctrl.algebra.modes import Modes, Weights
from symctrl.algebra.partial_fractions import laurent, reciprocal_series
from symctrl.algebra.rational import product

Components: TypeAlias = dict[Factor, list[DomainMatrix]]


class _Combiner:
    """Weighted sums of fixed matrices, as one product of their entries with the weights."""

    def __init__(self, matrices: Sequence[DomainMatrix]) -> None:
        self.shape, self.domain = matrices[0].shape, matrices[0].domain
        self.entries = from_rows([matrix.to_list_flat() for matrix in matrices], self.domain).transpose()
        self.scale = None
        if self.domain.is_QQ:  # whole numbers multiply many times faster than fractions
            self.scale, self.entries = self.entries.clear_denoms(convert=True)

    def __call__(self, factor: Factor, weights: Sequence[Sequence[Element]]) -> list[DomainMatrix]:
        """`weights[i][j]` is that of matrix i in sum j."""
        rows = [[c for weight in row for c in factor.coordinates(weight)] for row in weights]
        rows += [[self.domain.zero] * len(rows[0])] * (self.entries.shape[1] - len(rows))
        coordinates = from_rows(rows, self.domain)
        if self.scale is None:
            sums = multiply(self.entries, coordinates).to_list()
        else:
            scale, coordinates = coordinates.clear_denoms(convert=True)
            below = scale.element * self.scale.element
            sums = [[self.domain(n, below) for n in row] for row in self.entries.matmul(coordinates).to_list()]
        starts = range(0, len(rows[0]), factor.degree)
        flat = ([factor.element(row[start : start + factor.degree]) for row in sums] for start in starts)
        return [DomainMatrix.from_list_flat(entries, self.shape, factor.domain) for entries in flat]


def _laurent_of_powers(charpoly: Polynomial, factor: Factor) -> list[list[Element]]:
    """`laurent` of s^(n-1)/p, ..., s/p, 1/p. Multiplying by s needs no new division."""
    rows = [laurent(charpoly.ring.one, charpoly, factor)]
    while len(rows) < charpoly.degree():
        last = rows[-1]
        rows.append([factor.root * c + above for c, above in zip(last, [*last[1:], factor.domain.zero], strict=True)])
    return rows[::-1]


def by_residues(A: Square, coefficients: Sequence[DomainMatrix]) -> Components:
    """From the partial fractions of a matrix polynomial, such as the adjugate, over det(sI - A)."""
    combine = _Combiner(coefficients)
    return {factor: combine(factor, _laurent_of_powers(A.charpoly, factor)) for factor in A.factors}


def interpolation_weights(A: Square, minimal: Polynomial | None = None) -> list[Weights]:
    """The functions a_0 ... a_(n-1) for which a_0 + a_1 x + ... matches e^(xt) at the eigenvalues.

    This solves the confluent Vandermonde system: its inverse holds the partial fractions of the
    Horner polynomials of p over p. With the `minimal` polynomial for p, there may be fewer functions.
    """
    p, s = minimal or A.charpoly, A.charpoly.ring.gens[0]
    horner = [p.quo(s ** (power + 1)) for power in range(p.degree())]
    # Over the characteristic polynomial, whose factors have the multiplicities that `laurent` expects.
    return [{factor: laurent(top * A.charpoly.quo(p), A.charpoly, factor) for factor in A.factors} for top in horner]


def by_interpolation(A: Square, weights: Sequence[Weights]) -> Components:
    """From a_0 I + a_1 A + ..., the Cayley-Hamilton form."""
    combine = _Combiner(A.powers(A.order))
    return {factor: combine(factor, [weight[factor] for weight in weights]) for factor in A.factors}


def minimal_polynomial(A: Square) -> Polynomial:
    return product([factor.poly**index for factor, index in A.indices.items()], A.charpoly.ring)


def sylvester_corrections(A: Square, factor: Factor) -> list[Element]:
    """The first Taylor coefficients at the root of 1/q, q being the minimal polynomial without that root."""
    return reciprocal_series(minimal_polynomial(A), factor, A.indices[factor])


def by_sylvester(A: Square) -> Components:
    """From the products of A - p I over the other eigenvalues."""
    minimal = minimal_polynomial(A)
    combine = _Combiner(A.powers(minimal.degree()))
    result = {}
    for factor, index in A.indices.items():
        others = [factor.constant(c) for c in minimal.to_dense()]
        for _ in range(index):
            others = _deflated(others, factor.root)
        (term,) = combine(factor, [[c] for c in reversed(others)])
        shifted = A.shifted(factor)
        pieces = zip(krylov(shifted, term, index), sylvester_corrections(A, factor), strict=True)
        first, *rest = (scaled(piece, correction) for piece, correction in pieces)
        result[factor] = krylov(shifted, sum(rest, first), index)
    return result


def _deflated(coefficients: list[Element], root: Element) -> list[Element]:
    """The quotient by s - root, by Horner's rule."""
    return list(accumulate(coefficients[:-1], lambda value, c: value * root + c))


def entry_weights(components: Components) -> list[Weights]:
    """The weights of each entry, row by row."""
    flat = {f: list(zip(*(m.to_list_flat() for m in matrices), strict=True)) for f, matrices in components.items()}
    count = len(next(iter(flat.values())))
    return [{factor: entries[index] for factor, entries in flat.items()} for index in range(count)]


def assemble(components: Components, modes: Modes) -> sp.ImmutableMatrix:
    shape = next(iter(components.values()))[0].shape
    return sp.ImmutableMatrix(*shape, [modes.signal(weights) for weights in entry_weights(components)])
