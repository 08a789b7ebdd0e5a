"""The transition matrix of x' = A(t) x between two times in numbers, by extrapolating the midpoint rule."""

from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.numeric import Point
from symctrl.errors import SymctrlError

_Rows: TypeAlias = list[list[Any]]

_COUNTS = (2, 4, 6, 8, 10, 12, 14, 16, 18, 20)  # the midpoint steps in one step, for each row of the extrapolation
_MOST_STEPS = 400


def stepped(A: sp.MatrixBase, x: sp.Symbol, begin: sp.Expr, end: sp.Expr, point: Point, digits: int, parts: int) -> Any:
    """An mpmath matrix with about `digits` digits of its largest entry, from at least `parts` steps. A is smooth."""
    mp, n = point.mp, A.rows
    steady = {place: point(entry) for place, entry in A.todok().items() if not entry.has(x)}
    moving = {place: entry for place, entry in A.todok().items() if entry.has(x)}

    def advanced(X: _Rows, Y: _Rows, when: Any, length: Any) -> _Rows:
        """X + length A Y."""
        here, result = point.moved(x, when), [list(row) for row in X]
        for (i, j), entry in (steady | {place: here(entry) for place, entry in moving.items()}).items():
            weight = length * entry
            result[i] = [a + weight * b for a, b in zip(result[i], Y[j], strict=True)]
        return result

    def one_step(start: Any, length: Any) -> Any:
        unit, table = mp.eye(n).tolist(), list[Any]()
        for index, count in enumerate(_COUNTS):
            h = length / count
            before, now = unit, advanced(unit, unit, start, h)
            for m in range(1, count):
                before, now = now, advanced(before, now, start + m * h, 2 * h)
            row = [[entry for line in now for entry in line]]
            for back, earlier in enumerate(table, 1):
                scale = 1 / (mp.mpf(count**2) / _COUNTS[index - back] ** 2 - 1)
                row.append([a + (a - b) * scale for a, b in zip(row[-1], earlier, strict=True)])
            table = row
            if index > 2 and max(abs(a - b) for a, b in zip(row[-1], row[-2], strict=True)) < mp.mpf(10) ** -digits:
                return mp.matrix([row[-1][i * n : (i + 1) * n] for i in range(n)])
        return None

    length = (point(end) - point(begin)) / parts
    left, Phi = [(point(begin) + index * length, length) for index in reversed(range(parts))], mp.eye(n)
    for _ in range(_MOST_STEPS):
        start, length = left.pop()
        if (found := one_step(start, length)) is None:
            left += [(start + length / 2, length / 2), (start, length / 2)]
        else:
            Phi = found * Phi
        if not left:
            return Phi
    raise SymctrlError("The solutions change too fast within one period for me to integrate them in numbers.")
