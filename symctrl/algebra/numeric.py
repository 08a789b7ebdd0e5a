"""The value of an exact expression at a point, in many digits."""

import operator
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import sympy as sp

from symctrl.algebra.digits import context, numeric_roots
from symctrl.algebra.rootof import IndexedRoot, ParametricRoot

_MPMATH_NAMES = {
    **{
        getattr(sp, name): name
        for name in (
            "exp sin cos tan cot sec csc sinh cosh tanh coth asin acos atan acot asinh acosh atanh log re im arg sign "
            "gamma factorial binomial erf erfc erfi floor besselj"
        ).split()
    },
    sp.Abs: "fabs",
    sp.conjugate: "conj",
    sp.ceiling: "ceil",
}
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_LARGEST_EXPONENT = 10**15
_LONGEST_PRODUCT = 12


class NoValue(ArithmeticError):
    """The expression has a pole at the point, or holds something that has no numeric value."""


@lru_cache(maxsize=4096)
def _rational(top: int, bottom: int, digits: int) -> Any:
    return context(digits).mpf(int(top)) / int(bottom)


@lru_cache(maxsize=16384)
def _depends_on(expr: sp.Basic, symbol: sp.Symbol) -> bool:
    if expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.Function):
        return any(_depends_on(argument, symbol) for argument in expr.args)
    return expr == symbol if expr.is_Atom else not isinstance(expr, sp.CRootOf)


def _whole_power(base: Any, exponent: int) -> Any:
    """mpmath takes a complex power in many digits through the logarithm, which is far slower than multiplying."""
    if not 2 < exponent <= _LONGEST_PRODUCT or not base.imag:
        return base**exponent
    return reduce(operator.mul, [base] * exponent)


class Point:
    """Exact values for symbols; calling it evaluates an expression, a matrix or a condition there."""

    def __init__(self, values: Mapping[sp.Symbol, Any], digits: int = 50) -> None:
        self.values = values
        self.digits = digits
        self.mp = context(digits)
        self._known: dict[sp.Basic, Any] = {}
        self._origin: tuple[Point, sp.Symbol] | None = None  # it has the values of all that the symbol leaves alone

    def __call__(self, expr: Any) -> Any:
        if isinstance(expr, sp.MatrixBase):
            result = self.mp.matrix(expr.rows, expr.cols)
            for (row, column), entry in expr.todok().items():
                result[row, column] = self(entry)
            return result
        expr = sp.S(expr) if isinstance(expr, int) else expr
        value = self._known.get(expr)
        if value is None:
            try:
                value = self._known[expr] = self._evaluate(expr)
            except (ZeroDivisionError, ValueError, OverflowError, TypeError) as error:
                raise NoValue(str(error)) from error
        return value

    def moved(self, symbol: sp.Symbol, value: Any) -> "Point":
        """The same point with another value for one symbol."""
        result = Point({**self.values, symbol: value}, self.digits)
        if not any(isinstance(other, sp.Basic) and _depends_on(other, symbol) for other in self.values.values()):
            result._origin = self._origin if self._origin and self._origin[1] == symbol else (self, symbol)
        return result

    def derivative(self, expr: Any, symbol: sp.Symbol) -> Any:
        """A central difference, good to two thirds of the digits."""
        step = self.mp.mpf(10) ** (-self.digits // 3)
        here = self(symbol)
        return (self.moved(symbol, here + step)(expr) - self.moved(symbol, here - step)(expr)) / (2 * step)

    def _evaluate(self, expr: sp.Basic) -> Any:
        mp = self.mp
        if self._origin and not _depends_on(expr, self._origin[1]):
            return self._origin[0](expr)
        if expr.is_Rational:
            return _rational(expr.p, expr.q, self.digits)
        if expr.is_Symbol:
            if expr not in self.values:
                raise NoValue(f"{expr} has no value")
            value = self.values[expr]
            return self(value) if isinstance(value, sp.Basic) else mp.convert(value)
        if expr.is_Add:
            return mp.fsum([self(term) for term in expr.args])
        if expr.is_Mul:
            return reduce(operator.mul, map(self, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            return _whole_power(self(expr.base), int(expr.exp))
        if expr.is_Pow:
            return self(expr.base) ** self._moderate(expr.exp)
        if expr.func in _MPMATH_NAMES:
            bounded = expr.func not in (sp.re, sp.im, sp.Abs, sp.log, sp.sign, sp.atan)
            arguments = map(self._moderate if bounded else self, expr.args)
            return getattr(mp, _MPMATH_NAMES[expr.func])(*arguments)
        if isinstance(expr, sp.logic.boolalg.Boolean):
            return self._decide(expr)
        return self._special(expr)

    def _moderate(self, expr: sp.Expr) -> Any:
        value = self(expr)
        if abs(value) > _LARGEST_EXPONENT:
            raise NoValue("too large")
        return value

    def _special(self, expr: sp.Basic) -> Any:
        mp = self.mp
        match expr:
            case IndexedRoot():
                return expr.digits(self.digits)
            case sp.CRootOf():
                return mp.convert(expr.eval_approx(self.digits, return_mpmath=True))
            case ParametricRoot():
                roots = numeric_roots([self(c) for c in expr.args[1:]], self.digits)
                return expr.ordered(roots)[expr.args[0]]
            case sp.RootSum():
                (variable,), body = expr.fun.args
                return mp.fsum(point(body) for point in self._at_roots(expr.poly, variable))
            case sp.Piecewise():
                for value, condition in expr.args:
                    if self(condition):
                        return self(value)
            case sp.Heaviside():
                return mp.mpf(self._difference(expr.args[0], sp.S.Zero) >= 0)
            case sp.DiracDelta() if self._difference(expr.args[0], sp.S.Zero):
                return mp.zero
            case sp.KroneckerDelta():
                return mp.mpf(not self._difference(*expr.args[:2]))
            case sp.atan2():
                return mp.atan2(*(self(argument).real for argument in expr.args))
            case sp.Max() | sp.Min():
                return (max if isinstance(expr, sp.Max) else min)(map(self, expr.args), key=lambda value: value.real)
            case _ if expr.is_Atom and expr not in (sp.nan, sp.zoo):
                return mp.convert(expr._to_mpmath(mp.prec))
        raise NoValue(f"{expr.func.__name__} has no value here")

    def _at_roots(self, poly: sp.Poly, variable: sp.Symbol) -> list["Point"]:
        key = sp.Tuple(poly, variable)
        if key not in self._known:
            roots = numeric_roots([self(c) for c in poly.all_coeffs()], self.digits)
            self._known[key] = [self.moved(variable, root) for root in roots]
        return list(self._known[key])

    def _difference(self, left: sp.Expr, right: sp.Expr) -> Any:
        """left - right, with what is only rounding noise made zero."""
        terms = [*map(self, sp.Add.make_args(left)), *(-self(term) for term in sp.Add.make_args(right))]
        total, size = self.mp.fsum(terms), max(map(abs, terms))
        if self.mp.isinf(size):
            return total
        noise = size * self.mp.mpf(10) ** (10 - self.digits)
        return self.mp.chop(total, noise) if abs(total) > noise else self.mp.zero

    def _decide(self, condition: sp.Basic) -> bool:
        if condition.is_Relational:
            difference = self._difference(condition.lhs, condition.rhs)
            if condition.rel_op in _ORDERINGS:
                return bool(_ORDERINGS[condition.rel_op](difference, 0))
            return bool(difference) == (condition.rel_op == "!=")
        if isinstance(condition, (sp.And, sp.Or)):
            return (all if isinstance(condition, sp.And) else any)(map(self, condition.args))
        if isinstance(condition, sp.Not):
            return not self(condition.args[0])
        return bool(condition)


Quantity = Any | Callable[[Point], Any]


def agree_at(left: Quantity, right: Quantity, values: Mapping[sp.Symbol, Any], digits: int = 90) -> bool:
    """Whether two quantities have the same value at a point.

    There is no fixed tolerance to get wrong: rounding noise shrinks when the precision is doubled,
    and a true difference, however small, does not.
    """
    first = _gaps(left, right, Point(values, digits))
    if first is None:
        return False
    negligible = context(digits).mpf(10) ** (-digits * 5 // 9)
    if all(gap <= negligible * size for gap, size in first):
        return True
    second = _gaps(left, right, Point(values, 2 * digits))
    if second is None:
        return False
    shrink = context(digits).mpf(10) ** (-digits // 4)
    for (before, _), (gap, size) in zip(first, second, strict=True):
        steady = abs(gap - before) < gap * 1e-6
        if steady or gap > max(shrink * before, negligible**2 * max(size, 1)):
            return False
    return True


def _gaps(left: Quantity, right: Quantity, point: Point) -> list[tuple[Any, Any]] | None:
    """The distance and the size of each pair of entries; None if the shapes differ, or their infinite entries."""
    (shape, ours), (other_shape, theirs) = _entries(left, point), _entries(right, point)
    if shape != other_shape:
        return None
    gaps = [(point.mp.zero if a == b else abs(a - b), max(abs(a), abs(b))) for a, b in zip(ours, theirs, strict=True)]
    if any(point.mp.isnan(gap) for gap, _ in gaps):
        raise NoValue("not a number")
    return None if any(point.mp.isinf(gap) for gap, _ in gaps) else gaps


def _entries(quantity: Quantity, point: Point) -> tuple[tuple[int, int], list[Any]]:
    exact = isinstance(quantity, (sp.Basic, sp.MatrixBase, int))
    value = point(quantity) if exact else quantity(point)
    if hasattr(value, "rows"):
        return (value.rows, value.cols), list(value)
    return (1, 1), [point.mp.convert(value)]
