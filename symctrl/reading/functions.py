"""The functions that typed text may call."""

from collections.abc import Callable
from itertools import product
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra import exact
from symctrl.algebra.rational import polynomial_from, quotient
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.symbols import s, z
from symctrl.errors import SymctrlError

_LARGEST_ARGUMENT = 1000  # of a function that sympy works out at once, such as a factorial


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
    blocks = list(map(as_matrix, entries))
    if len(blocks) == 1 and 1 in blocks[0].shape:
        return _blocks(*blocks[0])
    if not all(block.is_square for block in blocks):
        raise SymctrlError("diag takes one vector, or numbers and square matrices. Write any other matrix out.")
    return _blocks(*blocks)


def _blocks(*blocks: Any) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(sp.diag(*blocks))


def _entries(vector: Any) -> list[sp.Expr]:
    matrix = as_matrix(vector)
    if 1 not in matrix.shape:
        raise SymctrlError(f"a list is needed here, not a {matrix.rows} by {matrix.cols} matrix.")
    return list(matrix)


def _convolution(first: Any, second: Any) -> sp.ImmutableMatrix:
    """The coefficients of a product."""
    left, right = _entries(first), _entries(second)
    sums = [sp.S.Zero] * (len(left) + len(right) - 1)
    for (i, a), (j, b) in product(enumerate(left), enumerate(right)):
        sums[i + j] += a * b
    return sp.ImmutableMatrix([sums])


def _with_roots(roots: Any) -> sp.ImmutableMatrix:
    coefficients = sp.ImmutableMatrix([1])
    for root in _entries(roots):
        coefficients = _convolution(coefficients, sp.Matrix([1, -root])).expand()
    return coefficients


def _transfer_function(top: Any, bottom: Any, period: sp.Expr = sp.S.Zero) -> sp.Expr:
    """As in MATLAB, a sampling period makes it a function of z."""
    return quotient(*(polynomial_from(_entries(part), s if period == 0 else z) for part in (top, bottom)))


def _zeros_poles_gain(zeros: Any, poles: Any, gain: Any, period: sp.Expr = sp.S.Zero) -> sp.Expr:
    (factor,) = _entries(gain)
    return _transfer_function(factor * _with_roots(zeros), _with_roots(poles), period)


def _in_degrees(function: Callable[[sp.Expr], sp.Expr]) -> Callable[[sp.Expr], sp.Expr]:
    return lambda angle: function(sp.rad(angle))


def _bounded(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    def guarded(*arguments: sp.Expr) -> sp.Expr:
        if any(max(abs(n.p), n.q) > _LARGEST_ARGUMENT for value in arguments for n in value.atoms(sp.Rational)):
            raise SymctrlError(f"the argument is over the limit of {_LARGEST_ARGUMENT}.")
        return function(*arguments)

    return guarded


def _derivative(value: Any, variable: sp.Symbol, order: sp.Integer = sp.S.One) -> Any:
    if not getattr(variable, "is_Symbol", False):
        raise SymctrlError("diff needs a variable as its second argument, as in diff(f, t).")
    return value.diff(variable, _order(order))


def _exp(exponent: sp.Expr) -> sp.Expr:
    """sympy turns exp(n log 2) into the number 2^n at once, however large."""
    return _bounded(sp.exp)(exponent) if exponent.has(sp.log) else sp.exp(exponent)


def switch(name: str, arguments: list[sp.Expr], primes: int, discrete: bool) -> sp.Expr:
    """A step or an impulse, with `primes` derivatives."""
    if primes and discrete:
        raise SymctrlError("a sequence has no derivative.")
    if primes and name == "step":
        return switch("impulse", arguments[:1], primes - 1, discrete)
    if arguments[0].has(sp.I):
        raise SymctrlError(f"the time of {'a step' if name == 'step' else 'an impulse'} must be real.")
    if name == "step":
        return sp.Heaviside(arguments[0], 1) if discrete else sp.Heaviside(arguments[0])
    if discrete:
        return sp.KroneckerDelta(*[*arguments, 0][:2])
    order = arguments[1] if len(arguments) > 1 else sp.Integer(primes)
    if not order.is_Integer or not 0 <= order <= limits.DEGREE:
        raise SymctrlError("this is not an impulse that I know.")
    return sp.DiracDelta(arguments[0], order) if order else sp.DiracDelta(arguments[0])


SCALAR: dict[str, Callable[..., Any]] = {
    **{name: getattr(sp, name) for name in ("sin cos tan cot sec csc sinh cosh tanh log asin acos atan").split()},
    **{name: getattr(sp, name) for name in ["atan2", "erf", "erfc", "erfi", "sign", "re", "im", "arg"]},
    **{name: _bounded(getattr(sp, name)) for name in ("factorial", "binomial", "gamma")},
    **{name: getattr(sp, name) for name in ("acot", "coth", "asinh", "acosh", "atanh")},
    **{f"{name}d": _in_degrees(getattr(sp, name)) for name in ("sin", "cos", "tan")},
    "deg2rad": sp.rad,
    "rad2deg": sp.deg,
    "log2": lambda value: sp.log(value, 2),
    "log10": lambda value: sp.log(value, 10),
    "cbrt": lambda value: sp.real_root(value, 3) if value.is_number else sp.cbrt(value),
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
    "blkdiag": _blocks,
    "conv": _convolution,
    "poly": _with_roots,
    "tf": _transfer_function,
    "zpk": _zeros_poles_gain,
}
