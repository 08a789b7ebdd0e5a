"""The constant matrices Z_j in e^(At) = sum of Z_j t^j e^(pt)/j!, by each classical route."""

from collections.abc import Sequence
from typing import TypeAlias

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Element, Polynomial
from symctrl.algebra.matrices import Square, from_rows, krylov, multiply, scaled
from symctrl.algebra.rational import laurent, product, series_quotient
from symctrl.algebra.time import Modes, Weights

Components: TypeAlias = dict[Factor, list[DomainMatrix]]


def combine(
    factor: Factor, matrices: Sequence[DomainMatrix], weights: Sequence[Sequence[Element]]
) -> list[DomainMatrix]:
    """Sums of matrices over the field: `weights[i][j]` is that of matrix i in sum j."""
    domain, (height, width), degree = factor.field.domain, matrices[0].shape, factor.degree
    coordinates = from_rows([[c for weight in row for c in factor.coordinates(weight)] for row in weights], domain)
    entries = from_rows([matrix.to_list_flat() for matrix in matrices], domain).transpose()
    sums = multiply(entries, coordinates).to_list()
    result = []
    for start in range(0, coordinates.shape[1], degree):
        flat = [factor.element(row[start : start + degree]) for row in sums]
        result.append(DomainMatrix.from_list_flat(flat, (height, width), factor.domain))
    return result


def _laurent_of_powers(charpoly: Polynomial, factor: Factor) -> list[list[Element]]:
    """`laurent` of s^(n-1)/p, ..., s/p, 1/p. Multiplying by s needs no new division."""
    rows = [laurent(charpoly.ring.one, charpoly, factor)]
    while len(rows) < charpoly.degree():
        last = rows[-1]
        rows.append([factor.root * c + above for c, above in zip(last, [*last[1:], factor.domain.zero], strict=True)])
    return rows[::-1]


def by_residues(A: Square, coefficients: Sequence[DomainMatrix]) -> Components:
    """From the partial fractions of a matrix polynomial, such as the adjugate, over det(sI - A)."""
    return {factor: combine(factor, coefficients, _laurent_of_powers(A.charpoly, factor)) for factor in A.factors}


def interpolation_weights(A: Square) -> list[Weights]:
    """The functions a_0 ... a_(n-1) for which a_0 + a_1 x + ... matches e^(xt) at the eigenvalues.

    This solves the confluent Vandermonde system: its inverse holds the partial fractions of the
    Horner polynomials of p over p.
    """
    s = A.charpoly.ring.gens[0]
    horner = [A.charpoly.quo(s ** (power + 1)) for power in range(A.order)]
    return [{factor: laurent(top, A.charpoly, factor) for factor in A.factors} for top in horner]


def by_interpolation(A: Square, weights: Sequence[Weights]) -> Components:
    """From a_0 I + a_1 A + ..., the Cayley-Hamilton form."""
    powers = krylov(A.matrix, A.evaluate(A.charpoly.ring.one), A.order)
    return {factor: combine(factor, powers, [weight[factor] for weight in weights]) for factor in A.factors}


def minimal_polynomial(A: Square) -> Polynomial:
    return product([factor.poly**index for factor, index in A.indices.items()], A.charpoly.ring)


def sylvester_corrections(A: Square, factor: Factor) -> list[Element]:
    """The first Taylor coefficients at the root of 1/q, q being the minimal polynomial without that root."""
    index = A.indices[factor]
    unit = [factor.domain.one] + [factor.domain.zero] * (index - 1)
    return series_quotient(unit, factor.taylor(minimal_polynomial(A), 2 * index)[index:])


def by_sylvester(A: Square) -> Components:
    """From the products of A - p I over the other eigenvalues."""
    minimal = minimal_polynomial(A)
    powers = krylov(A.matrix, A.evaluate(minimal.ring.one), minimal.degree())
    result = {}
    for factor, index in A.indices.items():
        others = [factor.constant(c) for c in minimal.to_dense()]
        for _ in range(index):
            others = _deflated(others, factor.root)
        (term,) = combine(factor, powers[: len(others)], [[c] for c in reversed(others)])
        shifted = A.shifted(factor)
        pieces = zip(krylov(shifted, term, index), sylvester_corrections(A, factor), strict=True)
        first, *rest = (scaled(piece, correction) for piece, correction in pieces)
        result[factor] = krylov(shifted, sum(rest, first), index)
    return result


def _deflated(coefficients: list[Element], root: Element) -> list[Element]:
    result = coefficients[:1]
    for coefficient in coefficients[1:-1]:
        result.append(result[-1] * root + coefficient)
    return result


def entry_weights(components: Components) -> list[Weights]:
    """The weights of each entry, row by row."""
    flat = {f: list(zip(*(m.to_list_flat() for m in matrices), strict=True)) for f, matrices in components.items()}
    count = len(next(iter(flat.values())))
    return [{factor: entries[index] for factor, entries in flat.items()} for index in range(count)]


def assemble(components: Components, modes: Modes) -> sp.ImmutableMatrix:
    shape = next(iter(components.values()))[0].shape
    return sp.ImmutableMatrix(*shape, [modes.signal(weights) for weights in entry_weights(components)])
