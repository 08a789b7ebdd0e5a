"""The four parts of Kalman's decomposition."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.field import Field
from symctrl.algebra.linear.minors import Ranked, columns_of
from symctrl.algebra.matrices import from_columns, identity, inverse, multiply, nullspace
from symctrl.algebra.statespace.reachable import Reachable, in_whole_numbers

# For each part, whether it is controllable and whether it is observable.
PARTS = ((True, True), (True, False), (False, True), (False, False))


@dataclass(frozen=True, eq=False)
class Decomposition:
    """`reached` is of the pair (A, B) and `seen` of the dual pair, over one field."""

    reached: Reachable
    seen: Reachable

    @property
    def field(self) -> Field:
        return self.reached.field

    @cached_property
    def common(self) -> DomainMatrix:
        """A basis of the states that are controllable and unobservable."""
        R, N = self.reached.basis, self.seen.annihilator
        if not R.shape[1] or not N.shape[1]:
            return R[:, :0]
        if self.reached.is_controllable or not self.seen.rank:
            return N if self.reached.is_controllable else R
        weights = nullspace(multiply(self.seen.basis.transpose(), R))
        return in_whole_numbers(multiply(R, from_columns(weights, R.domain)), self.field) if weights else R[:, :0]

    def _completion(self, taken: list[DomainMatrix], candidates: DomainMatrix) -> DomainMatrix:
        """The first candidates that are independent of the columns taken."""
        count = sum(part.shape[1] for part in taken)
        if not count or not candidates.shape[1]:
            return candidates
        pivots = Ranked(_beside([*taken, candidates]), self.field, self.reached.A.facts).pivots
        return columns_of(candidates, [pivot - count for pivot in pivots if pivot >= count])

    @cached_property
    def groups(self) -> list[DomainMatrix]:
        """The columns of T, in the order of `PARTS`."""
        first = self._completion([self.common], self.reached.basis)
        last = self._completion([self.common], self.seen.annihilator)
        units = identity(self.reached.order, self.field.domain)
        return [first, self.common, self._completion([first, self.common, last], units), last]

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(group.shape[1] for group in self.groups)

    @cached_property
    def change(self) -> DomainMatrix:
        return _beside(self.groups)

    @cached_property
    def change_back(self) -> DomainMatrix:
        return inverse(self.change)


def _beside(parts: list[DomainMatrix]) -> DomainMatrix:
    first, *others = (part.to_dense() for part in parts if part.shape[1])
    return first.hstack(*others)


def spans(sizes: tuple[int, ...]) -> list[range]:
    return [range(end - size, end) for size, end in zip(sizes, accumulate(sizes), strict=True)]


def is_zero_block(letter: str, i: int, j: int, parts: Sequence[tuple[bool, bool]] = PARTS) -> bool:
    """Whether the form has a zero at this place of A, B or C, given the part that each index belongs to."""
    if letter != "A":
        return not (parts[i][0] if letter == "B" else parts[j][1])
    (row_reached, row_seen), (column_reached, column_seen) = parts[i], parts[j]
    return (column_reached and not row_reached) or (row_seen and not column_seen)


def must_vanish(letter: str, matrix: sp.MatrixBase, parts: Sequence[tuple[bool, bool]]) -> list[sp.Expr]:
    """The entries of A, B or C that the form wants to be zero, given the part of each state."""
    return [matrix[i, j] for i in range(matrix.rows) for j in range(matrix.cols) if is_zero_block(letter, i, j, parts)]
