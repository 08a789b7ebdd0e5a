"""What the inputs of a pair (A, B) can reach, and the modes that they cannot."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.conjugates import conjugated
from symctrl.algebra.criteria.stability import stable_condition
from symctrl.algebra.factors import Factor
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, Polynomial
from symctrl.algebra.linear.minors import Minor, Ranked, columns_of, rows_of
from symctrl.algebra.matrices import Square, from_columns, identity, inverse, krylov, multiply, whole_scale
from symctrl.algebra.rational import product


@dataclass(frozen=True, eq=False)
class Reachable:
    """With parameters, all of this holds wherever `minor` is not zero.

    In the states of x = `change` z, the pair is [A11 A12; 0 A22], [B1; 0], with (A11, B1) controllable of order `rank`.
    """

    A: Square
    B: DomainMatrix

    @classmethod
    def of(
        cls, A: sp.MatrixBase, B: sp.MatrixBase, variable: sp.Symbol, facts: Facts, others: Sequence[sp.MatrixBase] = ()
    ) -> "Reachable":
        """`others` are matrices that must fit into the same field."""
        square = Square.of(A, variable, facts, [B, *others])
        return cls(square, square.field.matrix(B))

    @property
    def field(self) -> Field:
        return self.A.field

    @property
    def order(self) -> int:
        return self.A.order

    @cached_property
    def blocks(self) -> list[DomainMatrix]:
        return krylov(self.A.matrix, self.B, self.order)

    @cached_property
    def matrix(self) -> DomainMatrix:
        """[B, AB, ...]."""
        return self.blocks[0].hstack(*self.blocks[1:])

    @cached_property
    def ranked(self) -> Ranked:
        return Ranked(self.matrix, self.field, self.A.facts)

    @property
    def rank(self) -> int:
        return self.ranked.rank

    @property
    def minor(self) -> Minor:
        return self.ranked.minor

    @property
    def is_controllable(self) -> bool:
        return self.rank == self.order

    @cached_property
    def basis(self) -> DomainMatrix:
        """Of the controllable subspace, as columns."""
        return _tidy_range(self.ranked)

    @cached_property
    def change(self) -> DomainMatrix:
        """The basis, completed by unit vectors."""
        missing = [index for index in range(self.order) if index not in self.minor.rows]
        return self.basis.hstack(columns_of(identity(self.order, self.field.domain), missing))

    @cached_property
    def change_back(self) -> DomainMatrix:
        return inverse(self.change)

    @cached_property
    def annihilator(self) -> DomainMatrix:
        """Columns w with w^T [B, AB, ...] = 0. For the dual pair, they span the unobservable subspace."""
        return in_whole_numbers(rows_of(self.change_back, range(self.rank, self.order)).transpose(), self.field)

    @cached_property
    def new_A(self) -> DomainMatrix:
        return multiply(self.change_back, multiply(self.A.matrix, self.change))

    @cached_property
    def new_B(self) -> DomainMatrix:
        return multiply(self.change_back, self.B)

    @cached_property
    def hidden(self) -> Square | None:
        """A22, whose eigenvalues are the hidden modes; None for a controllable pair."""
        if self.is_controllable:
            return None
        block = self.field.to_matrix(self.new_A[self.rank :, self.rank :])
        return Square(block, self.field, self.A.variable, self.A.facts, "A_22")

    @property
    def hidden_polynomial(self) -> Polynomial:
        return self.hidden.charpoly if self.hidden else self.field.ring(self.A.variable).one

    @property
    def hidden_factors(self) -> list[Factor]:
        return self.hidden.factors if self.hidden else []

    def stabilizable(self, discrete: bool) -> bool | sp.Basic:
        """Whether all hidden modes decay, or the condition for it."""
        return decays(self.hidden_factors, discrete, self.A.facts)


def _tidy_range(ranked: Ranked) -> DomainMatrix:
    """The range in reduced column echelon form, scaled to whole numbers."""
    minor, order = ranked.minor, ranked.matrix.shape[0]
    if ranked.rank in (0, order):
        return columns_of(identity(order, ranked.field.domain), range(ranked.rank))
    columns = columns_of(ranked.matrix, minor.columns)
    return in_whole_numbers(multiply(columns, inverse(rows_of(columns, minor.rows))), ranked.field)


def in_whole_numbers(matrix: DomainMatrix, field: Field) -> DomainMatrix:
    """Each column without fractions or a common factor."""
    columns = matrix.transpose().to_list()
    scales = [whole_scale(column, field) for column in columns]
    scaled = [[entry * scale for entry in column] for column, scale in zip(columns, scales, strict=True)]
    return from_columns(scaled, field.domain) if columns else matrix


def decays(factors: Sequence[Factor], discrete: bool, facts: Facts) -> bool | sp.Basic:
    """Whether all roots lie left of the axis, or inside the unit circle; with parameters, the condition for it."""
    if not factors:
        return True
    field = factors[0].field
    poly = product([_real_multiple(factor) for factor in factors], factors[0].poly.ring)
    return stable_condition([sp.expand(c) if c.has(sp.I) else c for c in field.coefficients(poly)], discrete, facts)


def _real_multiple(factor: Factor) -> Polynomial:
    """A factor or, if it is complex, its product with its conjugate."""
    if not factor.expr.has(sp.I):
        return factor.poly
    return factor.poly * factor.field.polynomial(conjugated(factor.expr), factor.poly.ring.symbols[0])
