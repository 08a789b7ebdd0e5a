"""Orthogonal vectors. They are found in their field, and square roots enter only with the lengths."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Element, Field
from symctrl.algebra.linear.chains import Vector
from symctrl.algebra.linear.lengths import nonnegative_root, normalized
from symctrl.algebra.trigonometry import without_unit_circle

Value: TypeAlias = Callable[[Element], sp.Expr]


@dataclass(frozen=True)
class Residual:
    """What is left of a vector: `vector`, of squared length `square`, which is zero if nothing is.

    `products` are the given vector's inner products with the earlier residuals, by their positions.
    """

    vector: Vector
    square: Element
    products: dict[int, Element]

    @property
    def is_changed(self) -> bool:
        return any(self.products.values())


@dataclass(frozen=True)
class Direction:
    """A vector without roots in it, its length, and the unit vector."""

    vector: sp.ImmutableMatrix
    length: sp.Expr
    unit: sp.ImmutableMatrix

    @classmethod
    def of(cls, residual: Residual, value: Value, facts: Facts) -> "Direction":
        vector = without_unit_circle(sp.ImmutableMatrix([value(entry) for entry in residual.vector]))
        length = nonnegative_root(without_unit_circle(value(residual.square)), facts)
        return cls(vector, length, normalized(vector, length))


def dot(left: Sequence[Element], right: Sequence[Element], domain: Any) -> Element:
    return sum((a * b for a, b in zip(left, right, strict=True)), domain.zero)


def orthogonalize(vectors: Sequence[Vector], domain: Any) -> list[Residual]:
    """The Gram-Schmidt process for real vectors, without scaling them."""
    found: list[Residual] = []
    for vector in vectors:
        products = {n: dot(vector, earlier.vector, domain) for n, earlier in enumerate(found) if earlier.square}
        for n, product in products.items():
            share = product / found[n].square
            vector = [a - share * b for a, b in zip(vector, found[n].vector, strict=True)]
        found.append(Residual(vector, dot(vector, vector, domain), products))
    return found


def smaller_gram_matrix(A: sp.MatrixBase) -> sp.ImmutableMatrix:
    """A^T A, or A A^T for a wide A; conjugated for a complex one."""
    turned = exact.conjugate_transpose(A)
    return without_unit_circle(exact.matrix_product(*((turned, A) if A.rows >= A.cols else (A, turned))))


def orthogonalize_columns(A: sp.ImmutableMatrix) -> tuple[Field, list[Residual]]:
    field = Field(A.values())
    return field, orthogonalize(field.matrix(A.T).to_list(), field.domain)
