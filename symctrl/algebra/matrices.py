"""Matrices over a field: characteristic polynomials, adjugates, null spaces."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd, lcm

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.factors import Factor, characteristic_coefficients, factorize, splitting_surds
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Element, Field, Polynomial
from symctrl.algebra.parametric import common_divisor, common_multiple
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import Ratio, product

_PIVOTS_TRIED = 40


@dataclass(frozen=True, eq=False)
class Square:
    """A square matrix in its field, with the polynomials that belong to it. The steps call it `letter`."""

    given: sp.ImmutableMatrix
    field: Field
    variable: sp.Symbol
    facts: Facts
    letter: str = "A"

    @classmethod
    def of(cls, A: sp.MatrixBase, variable: sp.Symbol, facts: Facts, others: Sequence[sp.MatrixBase] = ()) -> "Square":
        """`others` are matrices that must fit into the same field."""
        return cls(A, Field(entry for matrix in (A, *others) for entry in matrix.values()), variable, facts)

    def split_further(self) -> "Square":
        """The same matrix over a field in which a biquadratic factor splits."""
        surds = splitting_surds(self.factors, self.facts)
        return replace(self, field=self.field.extended(surds)) if surds else self

    @property
    def order(self) -> int:
        return int(self.given.rows)

    @cached_property
    def matrix(self) -> DomainMatrix:
        return self.field.matrix(self.given)

    @cached_property
    def _block_polynomials(self) -> list[Polynomial]:
        """Those of the diagonal blocks of the block-triangular form, in the order of the rows."""
        blocks = sorted(map(sorted, self.matrix.scc()))
        ring = self.field.ring(self.variable)
        return [ring.from_list(characteristic_coefficients(self.matrix.extract(block, block))) for block in blocks]

    @cached_property
    def charpoly(self) -> Polynomial:
        return product(self._block_polynomials, self.field.ring(self.variable))

    @cached_property
    def factors(self) -> list[Factor]:
        return factorize(self.charpoly, self.field, self.facts, self._block_polynomials)

    @cached_property
    def adjugate_coefficients(self) -> list[DomainMatrix]:
        """B_1 ... B_n with adj(sI - A) = B_1 s^(n-1) + ... + B_n."""
        result = [identity(self.order, self.field.domain)]
        for coefficient in self.charpoly.to_dense()[1:-1]:
            result.append(plus_diagonal(multiply(self.matrix, result[-1]), coefficient))
        return result

    def adjugate(self, coefficients: Sequence[DomainMatrix] | None = None) -> list[Polynomial]:
        """The entries of adj(sI - A), row by row; or those of any matrix polynomial."""
        ring = self.field.ring(self.variable)
        columns = [matrix.to_list_flat() for matrix in coefficients or self.adjugate_coefficients]
        return [ring.from_list(list(entry)) for entry in zip(*columns, strict=True)]

    def over_charpoly(self, top: Polynomial) -> Ratio:
        ratio = Ratio(self.field, top, self.charpoly, self.facts)
        vars(ratio)["factors"] = self.factors
        return ratio

    def shifted(self, factor: Factor) -> DomainMatrix:
        """A - root I, over the factor's domain."""
        return plus_diagonal(factor.lift(self.matrix), -factor.root)

    def powers(self, count: int) -> list[DomainMatrix]:
        """I, A, ..., A^(count-1)."""
        return krylov(self.matrix, identity(self.order, self.field.domain), count)

    def evaluate(self, poly: Polynomial) -> DomainMatrix:
        """The polynomial at A, by Horner's rule."""
        result = DomainMatrix.zeros(self.matrix.shape, self.field.domain, fmt="dense")
        for coefficient in poly.to_dense():
            result = plus_diagonal(multiply(self.matrix, result), coefficient)
        return result

    @cached_property
    def indices(self) -> dict[Factor, int]:
        """The power of each factor in the minimal polynomial."""
        return {factor: len(self.nullities(factor)) for factor in self.factors}

    def nullities(self, factor: Factor) -> list[int]:
        """dim ker (A - root I)^j for j = 1, 2, ..., until it reaches the multiplicity."""
        if factor.multiplicity == 1:
            return [1]
        base = power = self.evaluate(factor.poly)
        result = [(self.order - power.rank()) // factor.degree]
        while result[-1] < factor.multiplicity:
            power = multiply(power, base)
            result.append((self.order - power.rank()) // factor.degree)
        return result


@dataclass(frozen=True)
class LeverrierRound:
    """B_j, the product A B_j, and a_j = -tr(A B_j)/j."""

    matrix: DomainMatrix
    product: DomainMatrix
    coefficient: Element


def leverrier(A: Square) -> list[LeverrierRound]:
    """The Faddeev-LeVerrier recursion."""
    rounds, current = [], identity(A.order, A.field.domain)
    for index in range(1, A.order + 1):
        step = multiply(A.matrix, current)
        coefficient = -sum(step.diagonal(), A.field.domain.zero) / A.field.element(sp.Integer(index))
        rounds.append(LeverrierRound(current, step, coefficient))
        current = plus_diagonal(step, coefficient)
    return rounds


def from_rows(rows: Sequence[Sequence[Element]], domain: sp.polys.domains.Domain) -> DomainMatrix:
    return DomainMatrix([list(row) for row in rows], (len(rows), len(rows[0]) if rows else 0), domain)


def from_columns(columns: Sequence[Sequence[Element]], domain: sp.polys.domains.Domain) -> DomainMatrix:
    return from_rows(columns, domain).transpose()


def identity(order: int, domain: sp.polys.domains.Domain) -> DomainMatrix:
    return DomainMatrix.eye(order, domain).to_dense()


def multiply(left: DomainMatrix, right: DomainMatrix) -> DomainMatrix:
    """A product that avoids the two slow cases: zeros among parameters, and fractions."""
    domain = left.domain
    if domain.is_QQ:
        if min(*left.shape, right.shape[1]) < 6:
            return left.to_dense().matmul(right.to_dense())
        (a, left), (b, right) = left.clear_denoms(convert=True), right.clear_denoms(convert=True)
        whole = left.to_dense().matmul(right.to_dense()).convert_to(domain)
        return whole.mul(domain(1, a.element * b.element)) if a.element * b.element != 1 else whole
    return left.to_sparse().matmul(right.to_sparse()).to_dense()


def scaled(matrix: DomainMatrix, scale: Element) -> DomainMatrix:
    return from_rows([[entry * scale for entry in row] for row in matrix.to_list()], matrix.domain)


def plus_diagonal(matrix: DomainMatrix, value: Element) -> DomainMatrix:
    rows = matrix.to_list()
    return from_rows([[*row[:i], row[i] + value, *row[i + 1 :]] for i, row in enumerate(rows)], matrix.domain)


def reduced(matrix: DomainMatrix) -> tuple[DomainMatrix, tuple[int, ...]]:
    """The reduced row echelon form and its pivot columns."""
    domain = matrix.domain
    result, pivots = matrix.rref(method="auto" if domain.is_QQ else "GJ")
    return result.to_dense(), tuple(pivots)


def inverse(matrix: DomainMatrix) -> DomainMatrix:
    """The inverse; ZeroDivisionError for a singular matrix."""
    order = matrix.shape[0]
    result, pivots = reduced(matrix.to_dense().hstack(identity(order, matrix.domain)))
    if pivots != tuple(range(order)):
        raise ZeroDivisionError("the matrix is singular")
    return result[:, order:]


def nullspace(matrix: DomainMatrix) -> list[list[Element]]:
    """One vector for each free variable, which is 1 in it."""
    echelon, pivots = reduced(matrix)
    rows, domain, width = echelon.to_list(), matrix.domain, matrix.shape[1]
    basis = []
    for free in (column for column in range(width) if column not in pivots):
        vector = [domain.zero] * width
        vector[free] = domain.one
        for row, pivot in zip(rows, pivots, strict=False):
            vector[pivot] = -row[free]
        basis.append(vector)
    return basis


def whole_scale(entries: Sequence[Element], field: Field) -> Element:
    """The number that makes field elements whole and coprime, and the first of them positive."""
    entries = [entry for entry in entries if entry]
    if field.domain.is_QQ:
        size = sp.QQ(lcm(*(int(e.denominator) for e in entries)), gcd(*(int(e.numerator) for e in entries)))
    elif field.generators:
        bottom = common_multiple(entry.denom for entry in entries)
        top = common_divisor(entry.numer for entry in entries)
        size = field.domain.field(bottom) / field.domain.field(top)
    else:
        numbers = [number for entry in entries for number in entry.to_list() if number]
        size = field.element(sp.QQ.to_sympy(whole_scale(numbers, Field([]))))
    return -size if field.expr(entries[0] * size).could_extract_minus_sign() else size


def assured_rank(matrix: DomainMatrix, field: Field, premises: Premises) -> int:
    """The rank. Pivots that cannot vanish are used first, and the others are taken to be nonzero."""
    if not field.generators:
        return int(matrix.rank())

    def doubt(entry: Element) -> tuple[bool, int]:
        return 0 in premises.facts.signs(field.expr(entry)), len(entry.numer) + len(entry.denom)

    rows, rank = [row for row in matrix.to_list() if any(row)], 0
    while rows:
        places = [(i, j) for i, row in enumerate(rows) for j, entry in enumerate(row) if entry]
        places.sort(key=lambda place: len(rows[place[0]][place[1]].numer))
        i, j = min(places[:_PIVOTS_TRIED], key=lambda place: doubt(rows[place[0]][place[1]]))
        pivot = rows.pop(i)
        premises.nonzero(field.expr(pivot[j]))
        rows = [[a - row[j] / pivot[j] * b for a, b in zip(row, pivot, strict=True)] if row[j] else row for row in rows]
        rows, rank = [row for row in rows if any(row)], rank + 1
    return rank


def krylov(A: DomainMatrix, B: DomainMatrix, count: int) -> list[DomainMatrix]:
    """B, AB, ..., A^(count-1) B."""
    blocks = [B]
    while len(blocks) < count:
        blocks.append(multiply(A, blocks[-1]))
    return blocks


def krylov_matrix(A: DomainMatrix, B: DomainMatrix, count: int | None = None) -> DomainMatrix:
    """[B, AB, ...], by default with as many blocks as A has rows."""
    return DomainMatrix.hstack(*krylov(A, B, count or A.shape[0]))
