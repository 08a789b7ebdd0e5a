"""Tests on polynomials that are known only by their values, in many digits."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.linear.numerical import numeric_determinant
from symctrl.algebra.numeric import Point

_DIGITS = (100, 200)  # a number that is not zero has the same digits in both; rounding noise does not
_SPARE = 3  # coefficients beyond the degree, which only a polynomial leaves at zero

Function = Callable[[Point], Any]


def are_coprime_polynomials(functions: Sequence[Function], x: sp.Symbol, at: Point, degree: int, radius: Any) -> bool:
    """Whether two functions are polynomials in x of at most a degree, and have no root in common.

    They are sampled on a circle, which should hold their roots.
    """
    points = [Point(at.values, digits) for digits in _DIGITS]
    polynomials = []
    for function in functions:
        rough, fine = (_coefficients(function, x, point, degree + 1 + _SPARE, radius) for point in points)
        powers = [n for n, pair in enumerate(zip(rough, fine, strict=True)) if _is_nonzero(*pair)]
        if not powers or powers[-1] > degree:
            return False
        polynomials.append([own[: powers[-1] + 1] for own in (rough, fine)])
    return _is_nonzero(*(_resultant(a, b, point) for a, b, point in zip(*polynomials, points, strict=True)))


def _is_nonzero(rough: Any, fine: Any) -> bool:
    return bool(abs(rough - fine) < abs(fine) * 1e-10)


def _coefficients(function: Function, x: sp.Symbol, at: Point, count: int, radius: Any) -> list[Any]:
    """Those of the rising powers of x/radius, by the discrete Fourier transform."""
    turns = at.mp.unitroots(count)
    values = [function(at.moved(x, turn * radius)) for turn in turns]
    return [at.mp.fsum(value * turns[-n * m % count] for m, value in enumerate(values)) / count for n in range(count)]


def _resultant(first: list[Any], second: list[Any], at: Point) -> Any:
    """The determinant of Sylvester's matrix."""
    size = len(first) + len(second) - 2
    rows = [
        [*[0] * shift, *own, *[0] * (size - shift - len(own))]
        for own in (first, second)
        for shift in range(size - len(own) + 1)
    ]
    return numeric_determinant(at.mp.matrix(rows), at) if size else at.mp.one
