"""Gaussian elimination that keeps its row operations, and the null spaces that it gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import prod
from typing import Any, Literal, TypeAlias

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.field import Element, Field
from symctrl.algebra.matrices import from_columns, from_rows, nullspace, whole_scale

Rows: TypeAlias = tuple[Sequence[Element], ...]
# Picks one of the nonzero entries that could be the pivot, by its position among them.
_Choice: TypeAlias = Callable[[Sequence[Element]], int]


@dataclass(frozen=True)
class Stage:
    """The operations around the pivot at `row` and `column`, and the `rows` that they leave.

    First the row `swapped` is exchanged with the pivot's, or the pivot's row is divided by `divisor`.
    Then each row in `multiples` loses that multiple of the pivot's row.
    """

    direction: Literal["below", "above"]
    row: int
    column: int
    rows: Rows
    multiples: dict[int, Element]
    swapped: int | None = None
    divisor: Element | None = None


@dataclass(frozen=True)
class Reduction:
    """`pivots` are columns, and `leading` the pivots' values as they were met."""

    domain: Any
    rows: Rows
    pivots: tuple[int, ...]
    leading: tuple[Element, ...]
    stages: tuple[Stage, ...]

    @property
    def matrix(self) -> DomainMatrix:
        return from_rows(self.rows, self.domain)

    @property
    def sign(self) -> int:
        """That which the row exchanges give to a determinant."""
        return -1 if sum(stage.swapped is not None for stage in self.stages) % 2 else 1

    @property
    def minor(self) -> Element:
        """The determinant of the pivots' rows and columns, with the sign of the row exchanges."""
        result = prod(self.leading, start=self.domain.one)
        return result if self.sign > 0 else -result


def _first_nonzero(candidates: Sequence[Element]) -> int:
    return 0


def eliminate(matrix: DomainMatrix, width: int | None = None, choose: _Choice = _first_nonzero) -> Reduction:
    """Down to row echelon form, with pivots in the first `width` columns only."""
    rows, pivots, leading, stages = matrix.to_list(), list[int](), [], []
    for column in range(matrix.shape[1] if width is None else width):
        top = len(pivots)
        candidates = [index for index in range(top, len(rows)) if rows[index][column]]
        if not candidates:
            continue
        chosen = candidates[choose([rows[index][column] for index in candidates])]
        rows[top], rows[chosen] = rows[chosen], rows[top]
        multiples = _clear(rows, top, column, range(top + 1, len(rows)))
        if multiples or chosen != top:
            stages.append(Stage("below", top, column, tuple(rows), multiples, chosen if chosen != top else None))
        pivots.append(column)
        leading.append(rows[top][column])
    return Reduction(matrix.domain, tuple(rows), tuple(pivots), tuple(leading), tuple(stages))


def clear_upward(echelon: Reduction) -> Reduction:
    """On to the reduced form. Its stages are only the new ones."""
    rows, stages = list(echelon.rows), []
    for row, column in reversed(list(enumerate(echelon.pivots))):
        pivot = rows[row][column]
        divisor = pivot if pivot - echelon.domain.one else None
        if divisor is not None:
            scale = echelon.domain.one / pivot
            rows[row] = [entry * scale for entry in rows[row]]
        multiples = _clear(rows, row, column, range(row))
        if multiples or divisor is not None:
            stages.append(Stage("above", row, column, tuple(rows), multiples, divisor=divisor))
    return replace(echelon, rows=tuple(rows), stages=tuple(stages))


def reduce_rows(matrix: DomainMatrix, value: Callable[[Element], sp.Expr]) -> Reduction:
    """The reduced row echelon form, with all its stages. `value` is that of an entry."""
    echelon = eliminate(matrix, choose=partial(_handiest, value))
    reduced = clear_upward(echelon)
    return replace(reduced, stages=echelon.stages + reduced.stages)


def _clear(rows: list[Any], pivot_row: int, column: int, targets: range) -> dict[int, Element]:
    source = rows[pivot_row]
    multiples = {index: rows[index][column] / source[column] for index in targets if rows[index][column]}
    for index, multiple in multiples.items():
        rows[index] = [a - multiple * b if b else a for a, b in zip(rows[index], source, strict=True)]
    return multiples


def _handiest(value: Callable[[Element], sp.Expr], candidates: Sequence[Element]) -> int:
    """A pivot without parameters cannot vanish, and 1 or -1 brings no fractions."""
    values = list(map(value, candidates))
    return min(range(len(values)), key=lambda n: (not values[n].is_number, values[n] not in (1, -1)))


def echelon_form(field: Field, matrix: DomainMatrix, width: int | None = None) -> Reduction:
    return eliminate(matrix, width, partial(_handiest, field.expr))


def kernel_vectors(matrix: DomainMatrix, field: Field) -> list[list[Element]]:
    """A basis of the null space without fractions, each vector positive in its free variable."""
    vectors = []
    for vector in nullspace(matrix):
        scale = whole_scale(vector, field)
        free = next(entry for entry in reversed(vector) if entry) * scale
        scale = -scale if field.expr(free).could_extract_minus_sign() else scale
        vectors.append([entry * scale for entry in vector])
    return vectors


def whole_kernel(matrix: DomainMatrix, field: Field) -> sp.ImmutableMatrix:
    """`kernel_vectors` as columns."""
    vectors = kernel_vectors(matrix, field)
    if not vectors:
        return sp.ImmutableMatrix.zeros(matrix.shape[1], 0)
    return field.to_matrix(from_columns(vectors, field.domain))


def pivot_columns(R: sp.MatrixBase) -> list[int]:
    """Where each row that is not zero has its first entry."""
    return [next(j for j, entry in enumerate(row) if entry != 0) for row in R.tolist() if any(row)]
