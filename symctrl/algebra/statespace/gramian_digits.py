"""Gramians in many digits, for where closed forms are too long to be of use."""

from typing import Any

import sympy as sp

DIGITS = 30  # of the results
WORKING_DIGITS = 90  # Gramians are ill-conditioned


def as_float(number: Any) -> sp.Expr:
    return sp.Float(number.real, DIGITS) if number.real else sp.S.Zero


def as_floats(matrix: Any) -> sp.ImmutableMatrix:
    """What is only rounding noise beside the largest entry becomes zero."""
    noise = max(map(abs, matrix)) / 10 ** (WORKING_DIGITS - 25)
    return sp.ImmutableMatrix(matrix.rows, matrix.cols, [as_float(e) if abs(e) > noise else 0 for e in matrix])


def as_fractions(value: Any) -> Any:
    """With each Float as the fraction of its digits, for code that calculates exactly."""
    return value.xreplace({number: sp.Rational(str(number)) for number in value.atoms(sp.Float)})


def finite_gramian(A: Any, Q: Any, horizon: Any, mp: Any) -> tuple[Any, Any]:
    """The integral of e^(At) Q e^(A^T t) up to the horizon, and e^(At) there: by series and doubling."""
    doublings = max(0, int(mp.log(mp.mnorm(A, 1) * abs(horizon) + 1, 2))) + mp.dps // 8
    scaled = A * (horizon / 2**doublings)
    W = term = Q * (horizon / 2**doublings)
    Phi = power = mp.eye(A.rows)
    count, size = 1, mp.mnorm(scaled, 1) + mp.mnorm(scaled, mp.inf)
    while size**count / mp.factorial(count) > mp.eps:  # a bound, since W has terms beyond those of a nilpotent A
        product, power = scaled * term, scaled * power / count
        term, count = (product + product.T) / (count + 1), count + 1
        W, Phi = W + term, Phi + power
    for _ in range(doublings):
        W, Phi = W + Phi * W * Phi.T, Phi * Phi
    return W, Phi
