"""The functions that typed text may call."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra import exact
from symctrl.algebra.rational import quotient
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.symbols import s
from symctrl.errors import SymctrlError


def square(value: Any) -> sp.ImmutableMatrix:
    matrix = as_matrix(value)
    if not matrix.is_square:
        raise SymctrlError(f"this needs a square matrix, but it is {matrix.rows} by {matrix.cols}.")
    return matrix


def invert(value: Any) -> sp.ImmutableMatrix:
    result = exact.inverted(square(value))
    if result is None:
        raise SymctrlError("this matrix is singular, so it has no inverse.")
    return result


def _order(value: Any) -> int:
    if not getattr(value, "is_Integer", False) or not 0 < value <= limits.ORDER:
        raise SymctrlError(f"a size must be a whole number from 1 to the limit of {limits.ORDER}.")
    return int(value)


def _filled(entry: int) -> Callable[..., sp.ImmutableMatrix]:
    def build(rows: Any, columns: Any = None) -> sp.ImmutableMatrix:
        rows, columns = rows if isinstance(rows, sp.MatrixBase) else (rows, rows if columns is None else columns)
        return sp.ImmutableMatrix(_order(rows), _order(columns), lambda i, j: entry)

    return build


def _diagonal(*entries: Any) -> sp.ImmutableMatrix:
    vector = len(entries) == 1 and 1 in as_matrix(entries[0]).shape
    return sp.ImmutableMatrix(sp.diag(*(as_matrix(entries[0]) if vector else entries)))


def _transfer_function(top: Any, bottom: Any) -> sp.Expr:
    return quotient(*(polynomial_from(list(as_matrix(part)), s) for part in (top, bottom)))


def polynomial_from(coefficients: list[sp.Expr], variable: sp.Symbol) -> sp.Expr:
    return sp.Add(*(c * variable**power for power, c in enumerate(reversed(coefficients))))


def _bounded(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    def guarded(*arguments: sp.Expr) -> sp.Expr:
        if any(max(abs(n.p), n.q) > 1000 for argument in arguments for n in argument.atoms(sp.Rational)):
            raise SymctrlError("the argument is over the limit of 1000.")
        return function(*arguments)

    return guarded


def _derivative(value: Any, variable: sp.Symbol, order: sp.Integer = sp.S.One) -> Any:
    return value.diff(variable, _order(order))


def _exp(exponent: sp.Expr) -> sp.Expr:
    """sympy turns exp(n log 2) into the number 2^n at once, however large."""
    return _bounded(sp.exp)(exponent) if exponent.has(sp.log) else sp.exp(exponent)


SCALAR: dict[str, Callable[..., Any]] = {
    **{name: getattr(sp, name) for name in ("sin cos tan cot sec csc sinh cosh tanh log asin acos atan").split()},
    **{name: getattr(sp, name) for name in ["atan2", "erf", "erfc", "erfi", "sign", "re", "im", "arg"]},
    **{name: _bounded(getattr(sp, name)) for name in ("factorial", "binomial", "gamma")},
    "exp": _exp,
    "sqrt": lambda value: sp.sqrt(value),
    "abs": sp.Abs,
    "max": sp.Max,
    "min": sp.Min,
    "conj": sp.conjugate,
    "diff": _derivative,
    "rational": lambda top, bottom: top / bottom,
}
MATRIX: dict[str, Callable[..., Any]] = {
    "matrix": as_matrix,
    "det": lambda value: exact.determinant(square(value)),
    "abs": lambda value: exact.determinant(square(value)),
    "adj": lambda value: exact.adjugate(square(value)),
    "rank": lambda value: sp.Integer(exact.rank(as_matrix(value))),
    "tr": lambda value: square(value).trace(),
    "inv": invert,
    "diff": _derivative,
    "transpose": lambda value: as_matrix(value).T,
    "diag": _diagonal,
    "eye": lambda order: sp.ImmutableMatrix.eye(_order(order)),
    "zeros": _filled(0),
    "ones": _filled(1),
    "tf": _transfer_function,
}
