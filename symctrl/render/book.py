"""A sympy object as a display tree, arranged the way books write it."""

from collections.abc import Callable, Mapping
from functools import reduce
from operator import attrgetter, mul
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.symbols import bound, k, t
from symctrl.derivation import display as show
from symctrl.derivation.display import Node, Numeral
from symctrl.render import numerals
from symctrl.render.notation import Notation
from symctrl.render.ordering import POLYNOMIAL_VARIABLES, factor_key, is_signal, mentions, sorted_terms

_RELATIONS = {"==": "=", "!=": "≠", "<": "<", ">": ">", "<=": "≤", ">=": "≥"}
_FUNCTIONS = {"log": "ln", "Abs": "abs", "re": "Re", "im": "Im", "conjugate": "conj"}
_FUNCTIONS |= {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "Max": "max", "Min": "min"}
_LONGEST_FRACTION = 10**12  # top times bottom; among decimals, a longer one is rounded
_PLAIN_DENOMINATOR = 12  # up to this, √3/2 and π/4 stay fractions among decimals


class Book:
    """`lossy` tells afterwards whether any number was rounded. `laid_out` makes a node ready for sharing."""

    def __init__(
        self, notation: Notation, decimals: bool, laid_out: Callable[[Node], Node], put: Mapping[sp.Symbol, Node]
    ) -> None:
        self.notation, self.decimals, self.laid_out, self.put = notation, decimals, laid_out, put
        self.time = k if notation.style.discrete else t
        self.lossy = False
        self._known: dict[Any, tuple[Node, bool]] = {}

    def __call__(self, expr: Any) -> Node:
        if isinstance(expr, (sp.MatrixBase, sp.logic.boolalg.BooleanFunction)):  # `_condition` looks into these
            return self._arranged(expr)
        found = self._known.get(expr)
        if found is None:
            before, self.lossy = self.lossy, False
            found = self._known[expr] = self.laid_out(self._arranged(expr)), self.lossy
            self.lossy = before
        self.lossy |= found[1]
        return found[0]

    def _arranged(self, expr: Any) -> Node:
        if isinstance(expr, sp.MatrixBase):
            rows = tuple(tuple(map(self, row)) for row in expr.tolist())
            return show.Grid(rows if len(expr) else ((show.Words(" "),),))
        if expr.is_Symbol:
            return self.put.get(expr) or (show.ANY_ROOT if expr == bound else show.Name(expr.name))
        if expr.is_Add:
            return show.Sum(tuple(map(self, sorted_terms(expr, self.time))))
        if expr.is_Mul or expr.is_Number or (expr.is_Pow and _is_denominator(expr)):
            return self._product(expr)
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, sp.logic.boolalg.Boolean):
            return self._condition(expr)
        return self._special(expr)

    def _digits(self, number: sp.Number, decimals: bool) -> tuple[list[Node], list[Node]]:
        """What a positive number puts above and below the line."""
        if not number.is_Rational and (number.is_infinite or number is sp.nan):
            return [show.Name("∞") if number.is_infinite else show.Words("undefined")], []
        if number.is_Rational and decimals and number.q != 1:
            if text := numerals.exact_decimal(number):
                return [Numeral(text)], []
            if number.p * number.q > _LONGEST_FRACTION:
                number = sp.Float(number, self.notation.digits + 10)
        if number.is_Float:
            self.lossy = True
            return [Numeral(numerals.significant(number, self.notation.digits))], []
        top, bottom = ([Numeral(numerals.whole(part))] if part != 1 else [] for part in (number.p, number.q))
        return list(top), list(bottom)

    def _product(self, expr: sp.Expr) -> Node:
        numbers, factors = sp.sift(_factors(expr), attrgetter("is_Number"), binary=True)
        number = reduce(mul, numbers) if numbers else sp.S.One
        if len(factors) > 1:
            factors.sort(key=lambda factor: factor_key(factor, self.time))
        below, above = sp.sift(factors, _is_denominator, binary=True)
        negative = number.p < 0 if number.is_Rational else number is not sp.nan and number.is_extended_negative
        size = -number if negative else number
        unit = size.is_Rational and size.p == 1
        behind = self._behind_the_fraction(above, below, unit) if above and (below or not size.is_Integer) else []
        plain = self.decimals and size.is_Rational and size.q <= _PLAIN_DENOMINATOR
        irrational = plain and any(factor.is_number and factor is not sp.I for factor in factors)
        top, bottom = self._digits(size, self.decimals and not irrational)
        top += [self(factor) for factor in above if factor not in behind]
        bottom += [self(f.base) if f.exp == -1 else self._power(f.base, -f.exp) for f in below]
        ahead = [show.Fraction(_row(top), _row(bottom))] if bottom else top
        result = _row([*ahead, *map(self, behind)])
        return show.Neg(result) if negative else result

    def _behind_the_fraction(self, above: list[sp.Expr], below: list[sp.Expr], unit: bool) -> list[sp.Expr]:
        """The coefficient goes ahead of a signal, and ahead of a power of s."""
        if any(mentions(factor, self.time, *POLYNOMIAL_VARIABLES) for factor in below):
            return []
        if any(is_signal(factor, self.time) for factor in above):
            return [factor for factor in above if mentions(factor, self.time)]
        if above and above[-1] is sp.I and (len(above) > 1 or not unit):
            return [sp.I]
        return [factor for factor in above if mentions(factor, *POLYNOMIAL_VARIABLES)]

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Node:
        if exponent == sp.S.Half:
            return show.Call("sqrt", (self(base),))
        slope, rest = exponent.as_coeff_Mul()
        if base.is_Rational and rest == self.time and slope != 1:  # sympy writes (1/2)^k as 2^(-k)
            return show.Power(self(base**slope), self(rest))
        if base.is_Rational and exponent.is_Add and exponent.coeff(self.time) == -1:
            return show.Power(self(1 / base), self(-exponent))
        return show.Power(self(base), self(exponent))

    def _condition(self, condition: sp.Basic) -> Node:
        if condition.is_Relational:
            return show.joined(_RELATIONS[condition.rel_op], *map(self, condition.args))
        if isinstance(condition, sp.Implies):
            return show.joined("if", self(condition.args[1]), self(condition.args[0]))
        if isinstance(condition, sp.Not):
            return show.Call("not", (self(condition.args[0]),))
        if isinstance(condition, sp.Or):
            parts = [self(part) for part in sorted(condition.args, key=_mean_bound)]
            return show.joined("or", *(show.Group(part) if _is_joined_by_and(part) else part for part in parts))
        if not isinstance(condition, sp.And):
            return show.Words("yes" if condition else "no")
        return self._conjunction(condition)

    def _conjunction(self, condition: sp.And) -> Node:
        """Two bounds on one quantity become a range."""
        left, parts = sorted(condition.args, key=lambda c: (c.count_ops(), c.sort_key())), []
        while left:
            first = left.pop(0)
            other = next((c for c in left if _bounds(first, c) or _bounds(c, first)), None)
            if other is None:
                parts.append(show.Group(self(first)) if isinstance(first, sp.Or) else self(first))
                continue
            left.remove(other)
            low, high = (first, other) if _bounds(first, other) else (other, first)
            signs = _RELATIONS[low.rel_op.replace(">", "<")], _RELATIONS[high.rel_op]
            parts.append(show.Infix((self(low.rhs), self(low.lhs), self(high.rhs)), signs))
        return parts[0] if len(parts) == 1 else show.joined("and", *parts)

    def _special(self, expr: sp.Basic) -> Node:
        match expr:
            case sp.Heaviside():
                return show.Name("u", None, (self(expr.args[0]),), indexed=self.notation.style.discrete)
            case sp.DiracDelta():
                return show.Name("delta", None, (self(expr.args[0]),), int(expr.args[1]) if expr.args[1:] else 0)
            case sp.KroneckerDelta():
                first, second = expr.args[:2] if expr.args[0].free_symbols else expr.args[1::-1]
                return show.Name("delta", None, (self(first - second),), indexed=True)
            case sp.Piecewise():
                return show.Call("cases", tuple(self(part) for pair in expr.args for part in pair.args))
            case sp.RootSum():
                body = expr.fun.expr.xreplace({expr.fun.variables[0]: bound})
                polynomial = sp.Add(*(c * bound**n for n, c in enumerate(expr.poly.all_coeffs()[::-1])))
                return show.Total(self(body), show.equal(self(polynomial), 0))
            case ParametricRoot():
                return show.RootName(f"p_{expr.args[0] + 1}")
            case sp.Tuple():
                return show.listed(map(self, expr.args))
            case AppliedUndef():
                indexed = self.notation.style.discrete and expr.name[0].islower()
                return show.Name(expr.name, None, tuple(map(self, expr.args)), indexed=indexed)
            case sp.Derivative() if isinstance(expr.expr, AppliedUndef) and expr.expr.args[0].is_Symbol:
                return show.Name(expr.expr.name, None, (self(expr.expr.args[0]),), int(expr.derivative_count))
            case sp.Subs() if isinstance(expr.expr, sp.Derivative) and expr.expr.expr.args == expr.variables:
                return show.Name(expr.expr.expr.name, None, (self(expr.point[0]),), int(expr.expr.derivative_count))
            case sp.Integral() if len(expr.limits) == 1 and len(expr.limits[0]) == 3:
                variable, low, high = expr.limits[0]
                return show.Integral(self(expr.function), variable, self(low), self(high))
            case sp.gamma():
                return show.Name("Gamma", None, (self(expr.args[0]),))
        constants = {sp.I: self.notation.imaginary, sp.pi: "pi", sp.E: "e", sp.zoo: "∞"}
        if expr.is_Atom:
            return show.Name(constants[expr]) if expr in constants else show.Words(str(expr))
        function = expr.func.__name__
        return show.Call(_FUNCTIONS.get(function, function), tuple(map(self, expr.args)))


def _factors(expr: sp.Expr) -> list[sp.Expr]:
    return [part for argument in expr.args for part in _factors(argument)] if expr.is_Mul else [expr]


def _is_denominator(factor: sp.Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Rational and factor.exp < 0)


def _row(factors: list[Node]) -> Node:
    if len(factors) > 1:
        return show.Product(tuple(factors))
    return factors[0] if factors else Numeral("1")


def _bounds(low: sp.Basic, high: sp.Basic) -> bool:
    related = low.is_Relational and high.is_Relational and low.lhs == high.lhs
    return bool(related and low.rel_op in (">", ">=") and high.rel_op in ("<", "<="))


def _is_joined_by_and(formula: Node) -> bool:
    return isinstance(formula, show.Infix) and formula.operators[:1] == ("and",)


def _mean_bound(condition: sp.Basic) -> tuple[Any, ...]:
    ends = [r.rhs for r in condition.atoms(sp.Rel) if r.rhs.is_number and r.rhs.is_extended_real is not False]
    return sum(float(end) for end in ends) / max(len(ends), 1), condition.sort_key()
