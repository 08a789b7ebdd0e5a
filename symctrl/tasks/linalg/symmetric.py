"""The working of a symmetric matrix's eigenvalues and orthonormal eigenvectors, and of A^T A."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.factors import Factor
from symctrl.algebra.linear.chains import Eigenspace, vector_at
from symctrl.algebra.linear.eigenvalues import real_eigenvalues
from symctrl.algebra.linear.orthogonal import Direction, Residual, orthogonalize, smaller_gram_matrix
from symctrl.algebra.matrices import Square
from symctrl.algebra.poles import Pole, all_values
from symctrl.algebra.premises import Premises
from symctrl.algebra.symbols import s
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import (
    Alias,
    name,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens
from symctrl.tasks.linalg import characteristic, eigenvectors
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.linalg.orthonormal import projection_working, straightened_names, unit_working
from symctrl.tasks.showing import MEDIUM, root_name, roots_step
from symctrl.tasks.work import Work


def symmetric_square(work: Work, matrix: sp.ImmutableMatrix, letter: str, *others: sp.MatrixBase) -> Square:
    """`others` must fit into the same field."""
    givens.require_free_of(matrix, s)
    return replace(Square.of(matrix, s, work.facts, others), letter=letter).split_further()


def show_real_eigenvalues(work: Work, A: Square) -> list[Pole]:
    characteristic.show_determinant(work, A)
    poles = real_eigenvalues(A)
    work.show(roots_step, poles, "lambda", "eigenvalues")
    return poles


@dataclass(frozen=True)
class Eigenbasis:
    """Orthonormal eigenvectors of a symmetric matrix, in the order of `poles`.

    With parameters they need no assumption but that their lengths are not zero: where two
    eigenvalues meet, the vectors stay orthonormal by continuity.
    """

    poles: Sequence[Pole]
    spaces: dict[Factor, Eigenspace]
    residuals: dict[Factor, list[Residual]]
    directions: dict[Pole, list[Direction]]

    @classmethod
    def of(cls, A: Square, poles: Sequence[Pole]) -> "Eigenbasis":
        spaces = {factor: Eigenspace(A, factor) for factor in A.factors}
        residuals = {factor: orthogonalize(space.vectors, factor.domain) for factor, space in spaces.items()}
        directions = {p: [Direction.of(residual, p.of, A.facts) for residual in residuals[p.factor]] for p in poles}
        return cls(poles, spaces, residuals, directions)

    @property
    def eigenvalues(self) -> tuple[sp.Expr, ...]:
        return all_values(self.poles)

    @property
    def matrix(self) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix.hstack(*(one.unit for pole in self.poles for one in self.directions[pole]))

    @property
    def has_parametric_surds(self) -> bool:
        return any(pole.offset.free_symbols for pole in self.poles) and all(pole.is_explicit for pole in self.poles)

    def take_lengths_for_granted(self, premises: Premises) -> None:
        """The product of a squared length over a factor's roots says in short that none of them is zero."""
        for factor, residuals in self.residuals.items():
            for residual in residuals:
                premises.nonzero(without_unit_circle(factor.field.expr(factor.norm(residual.square))))

    def steps(self, unit_letter: str) -> Iterator[Step]:
        order = len(self.eigenvalues)
        first = eigenvectors.numbering(self.poles, {factor: factor.multiplicity for factor in self.spaces})
        yield eigenvectors.eigenvector_step(self.spaces, self.poles, "p")
        yield step(
            "For a symmetric matrix, those of different eigenvalues are orthogonal. Scale each to length 1.",
            [self._scaling(pole, first[pole], unit_letter) for pole in self.poles if order <= MEDIUM],
        )

    def _scaling(self, pole: Pole, first: int, unit_letter: str) -> Iterator[Any]:
        residuals, directions = self.residuals[pole.factor], self.directions[pole]
        found = (vector_at(pole, vector) for vector in self.spaces[pole.factor].vectors)
        given = [name(f"p_{n}", vector) for n, vector in enumerate(found, first)]
        made = straightened_names(given, residuals, directions, "w", first)
        for n, direction in enumerate(directions):
            if not pole.is_explicit:
                yield say("At {}:", root_name(pole, "lambda"))
                yield chain(given[n], given[n].meaning)
            if residuals[n].is_changed:
                yield say(
                    "{} is not orthogonal to the others of its eigenvalue, so subtract its projections:", given[n]
                )
                yield projection_working(given, made, residuals, n, pole.of)
            yield unit_working(name(f"{unit_letter}_{first + n}"), made[n], direction)


def show_gram(work: Work, A: sp.ImmutableMatrix) -> Square:
    """M, the smaller of A^T A and A A^T, whose eigenvalues are the squares of the singular values."""
    turned = Alias(name("A") ** name("H") if A.has(sp.I) else transposed("A"), exact.conjugate_transpose(A))
    product = turned * name("A", A) if A.rows >= A.cols else name("A", A) * turned
    M = smaller_gram_matrix(A)
    smaller = ", the smaller of the two products" * (A.rows != A.cols)
    heading = say(f"The singular values are the square roots of the eigenvalues of {{}}{smaller}.", product)
    work.show(step, heading, chain(name("M"), product, M if M.rows <= MEDIUM else None))
    square = symmetric_square(work, M, "M", A)
    characteristic.show_determinant(work, square)
    return square
