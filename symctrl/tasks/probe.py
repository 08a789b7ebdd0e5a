"""The tests behind `verify()`: identities evaluated in many digits, apart from the exact algebra."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import NoValue, Point, Quantity, agree_at
from symctrl.algebra.samples import Values, made_whole
from symctrl.algebra.symbols import s, t, z

_USUAL = (
    {t: sp.Rational(37, 101), s: sp.Rational(331, 97), z: sp.Rational(337, 89)},
    {t: sp.Rational(173, 103), s: sp.Rational(-53, 211), z: sp.Rational(-59, 223)},
)


class Probe:
    """Values for a problem's parameters that meet its assumptions."""

    def __init__(self, facts: Facts, symbols: Iterable[sp.Symbol], whole: Collection[sp.Symbol] = ()) -> None:
        self.facts, self.whole = facts, whole
        self.parameters = self.points(set(symbols) - {s, t, z}, 3)

    def points(self, symbols: Iterable[sp.Symbol], count: int) -> list[Values]:
        """`Facts.points`, with whole values for the parameters that stand for whole numbers."""
        points = self.facts.points(symbols, count)
        return (made_whole(points, self.whole, self.facts.relations) if self.whole else []) or points

    def same(self, left: Quantity, right: Quantity, at: Iterable[Mapping[sp.Symbol, Any]] = _USUAL) -> bool:
        """Whether two quantities agree wherever both have a value, and there is such a place."""
        outcomes = []
        for place in at:
            found = [self._agree(left, right, {**_USUAL[0], **values, **place}) for values in self.parameters]
            outcomes.append(True in found and False not in found)
        return all(outcomes)

    def _agree(self, left: Quantity, right: Quantity, values: Values) -> bool | None:
        try:
            return agree_at(left, right, values)
        except (NoValue, ZeroDivisionError):
            return None

    def equal(self, left: Quantity, right: Quantity) -> bool:
        """`same`, for quantities that depend on the parameters alone."""
        return self.same(left, right, [{}])

    def rank(self, matrix: Quantity) -> int:
        """The largest rank found, by elimination in 150 digits."""
        ranks = [0]
        for values in self.parameters:
            point = Point({**_USUAL[0], **values}, 150)
            try:
                numbers = point(matrix) if isinstance(matrix, sp.MatrixBase) else matrix(point)
                ranks.append(_numeric_rank(numbers, point))
            except NoValue:
                continue
        return max(ranks)


def _numeric_rank(matrix: Any, point: Point) -> int:
    rows, rank = matrix.tolist(), 0
    noise = min(max((abs(entry) for row in rows for entry in row), default=0), 1) * point.mp.mpf(10) ** -70
    while rows and rows[0]:
        size, i, j = max((abs(entry), i, j) for i, row in enumerate(rows) for j, entry in enumerate(row))
        if size <= max(noise, point.mp.mpf(10) ** -110):
            break
        pivot, rank = rows.pop(i), rank + 1
        rows = [
            [a - row[j] / pivot[j] * b for n, (a, b) in enumerate(zip(row, pivot, strict=True)) if n != j]
            for row in rows
        ]
    return rank
