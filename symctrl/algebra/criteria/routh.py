"""The Routh array over any ordered field, with its singular cases."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from symctrl.algebra.field import Element

_Origin = Literal["given", "regular", "auxiliary", "epsilon", "shifted"]


@dataclass(frozen=True)
class Row:
    """The row of s^power. Where a special rule made it, `plain` is what the ordinary rule gave."""

    power: int
    entries: tuple[Element, ...]
    origin: _Origin
    plain: tuple[Element, ...] = ()


@dataclass(frozen=True)
class Counts:
    """The roots right of, on and left of the imaginary axis; in discrete time outside, on and inside the circle."""

    right: int
    axis: int
    left: int

    @property
    def is_stable(self) -> bool:
        return self.right == self.axis == 0

    def with_lost(self, lost: int) -> "Counts":
        """With the roots at z = -1, which the bilinear map loses."""
        return Counts(self.right, self.axis + lost, self.left)


def routh_rows(
    coefficients: Sequence[Element], is_zero: Callable[[Element], bool], epsilon: Element | None = None
) -> list[Row]:
    """The array of a polynomial, its highest power first.

    A zero pivot becomes `epsilon` where that is safe: the first time, and with no zero row to come.
    Otherwise the row is multiplied by 1 + (-s^2)^m, which is positive on the imaginary axis and so
    changes no count.
    """
    degree, zero = len(coefficients) - 1, coefficients[0] - coefficients[0]
    rows = [Row(degree, tuple(coefficients[::2]), "given")]
    for power in reversed(range(degree)):
        above = rows[-1].entries
        plain = tuple(coefficients[1::2]) if len(rows) == 1 else next_row(rows[-2].entries, above)
        zeros = next((index for index, entry in enumerate(plain) if not is_zero(entry)), None)
        if zeros == 0:
            rows.append(Row(power, plain, "given" if len(rows) == 1 else "regular"))
        elif zeros is None:
            derivative = tuple(entry * (power + 1 - 2 * i) for i, entry in enumerate(above[: len(plain)]))
            rows.append(Row(power, derivative, "auxiliary", plain))
            epsilon = epsilon if not _ends_in_zero_row(above, derivative, power, is_zero) else None
        elif epsilon is not None and not _ends_in_zero_row(above, plain, power, is_zero):
            rows.append(Row(power, (epsilon, *plain[1:]), "epsilon", plain))
            epsilon = None
        else:
            moved = [*plain[zeros:], *[zero] * zeros]
            entries = tuple(a - b if zeros % 2 else a + b for a, b in zip(plain, moved, strict=True))
            rows.append(Row(power, entries, "shifted", plain))
    return rows


def next_row(upper: Sequence[Element], lower: Sequence[Element]) -> tuple[Element, ...]:
    ratio = upper[0] / lower[0]
    return tuple(entry - ratio * lower[i] if i < len(lower) else entry for i, entry in enumerate(upper) if i)


def _ends_in_zero_row(
    upper: Sequence[Element], lower: Sequence[Element], power: int, is_zero: Callable[[Element], bool]
) -> bool:
    """Whether two rows, as polynomials, have a common factor."""
    if is_zero(upper[-1] if power % 2 else lower[-1]):
        return True
    first, second = list(upper), list(lower)
    while True:
        while second and is_zero(second[0]):
            second.pop(0)
        if not second:
            return len(first) > 1
        while len(first) >= len(second):
            first = list(next_row(first, second))
        first, second = second, first


def count_roots(rows: Sequence[Row], signs: Sequence[int]) -> Counts:
    """The roots right of, on and left of the imaginary axis, from the signs of the first column."""
    degree = rows[0].power
    right = _sign_changes(signs)
    start = auxiliary_index(rows)
    axis = 0 if start is None else rows[start].power - 2 * _sign_changes(signs[start:])
    return Counts(right, axis, degree - right - axis)


def auxiliary_index(rows: Sequence[Row]) -> int | None:
    """Which row holds the first auxiliary polynomial; None without a zero row."""
    return next((index - 1 for index, row in enumerate(rows) if row.origin == "auxiliary"), None)


def _sign_changes(signs: Sequence[int]) -> int:
    return sum(a != b for a, b in pairwise(signs))
