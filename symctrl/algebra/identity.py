"""Whether an expression in the parameters is identically zero."""

from itertools import product
from math import prod

import sympy as sp

from symctrl.algebra.facts import Facts, has_root_of
from symctrl.algebra.field import Field, factored, is_rational_in
from symctrl.algebra.numeric import NoValue, agree_at
from symctrl.algebra.samples import Values
from symctrl.algebra.signs import ANY, NONNEGATIVE, NONPOSITIVE, ZERO, number_signs, product_signs
from symctrl.algebra.unreduced import vanishes
from symctrl.errors import SymctrlError

_SAMPLES = 8
_MOST_OPERATIONS = 1500
_MOST_NESTED = 2
_LARGEST_GRID = 200


def is_zero(expr: sp.Expr, facts: Facts) -> bool | None:
    """True and False are proofs. Samples can only refute, so what they miss and no normal form settles is None."""
    if expr.is_Rational:
        return bool(expr == 0)
    if expr.is_number and (signs := number_signs(expr)) != ANY:
        return signs == ZERO
    if expr.free_symbols and _refuting_point(expr, facts, 1) is not None:
        return False
    if expr.has(sp.CRootOf) and expr.free_symbols and all(is_rational_in(expr, x) for x in expr.free_symbols):
        return _vanishes_often_enough(expr)
    try:
        field = Field([expr])
        if vanishes(expr, field):
            return True
        if all(generator.is_Symbol for generator in field.generators):
            return False
    except SymctrlError:
        pass
    if expr.free_symbols and _refuting_point(expr, facts) is not None:
        return False
    if expr.count_ops() > _MOST_OPERATIONS:
        return None
    if _reduces_to_zero(expr, facts) or (_nested_radicands(expr) and _squares_to_zero(expr, facts)):
        return True
    return None


def _vanishes_often_enough(expr: sp.Expr) -> bool | None:
    """A rational function is zero if it is so on a grid with more lines than its numerator's degrees."""
    symbols = sorted(expr.free_symbols, key=str)
    axes = [[sp.Integer(1009**i + n) for n in range(_degrees(expr, x)[0] + 1)] for i, x in enumerate(symbols, 1)]
    if len(axes) > 1 and prod(map(len, axes)) > _LARGEST_GRID:
        return None
    values = (expr.xreplace(dict(zip(symbols, place, strict=True))) for place in product(*axes))
    return all(not value.has(sp.zoo, sp.nan) and number_signs(value) == ZERO for value in values) or None


def _degrees(expr: sp.Expr, symbol: sp.Symbol) -> tuple[int, int]:
    """Bounds on those of the numerator and the denominator."""
    if not expr.has(symbol) or expr == symbol:
        return int(expr == symbol), 0
    if expr.is_Pow:
        top, bottom = _degrees(expr.base, symbol)[:: 1 if expr.exp > 0 else -1]
        return top * abs(int(expr.exp)), bottom * abs(int(expr.exp))
    parts = [_degrees(argument, symbol) for argument in expr.args]
    bottom = sum(below for _, below in parts)
    if expr.is_Mul:
        return sum(top for top, _ in parts), bottom
    return bottom + max(top - below for top, below in parts), bottom


def _refuting_point(expr: sp.Expr, facts: Facts, samples: int = _SAMPLES) -> Values | None:
    for values in facts.points(expr.free_symbols, samples):
        try:
            if not agree_at(expr, 0, values, digits=45):
                return values
        except NoValue:
            continue
    return None


def _reduces_to_zero(expr: sp.Expr, facts: Facts) -> bool:
    """Write roots over irreducible factors and all waves as exponentials; then multiply out."""
    expr = expr.replace(lambda e: isinstance(e, sp.factorial), lambda e: sp.gamma(e.args[0] + 1))
    expr = sp.expand_func(sp.expand_trig(expr)).replace(
        lambda e: isinstance(e, sp.Abs), lambda e: sp.sqrt(e.args[0] ** 2) if not e.has(sp.I, sp.CRootOf) else e
    )
    expr = expr.replace(
        lambda e: e.is_Pow and e.exp.is_Rational and e.exp.q == 2, lambda e: _root(e.base, facts) ** e.exp.p
    )
    expr = expr.rewrite([sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh], sp.exp)
    for _ in range(2):
        expr = sp.expand(sp.numer(sp.together(expr)))
    numbers: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(expr):
        number, rest = term.as_independent(*term.free_symbols, as_Add=False) if term.free_symbols else (term, sp.S.One)
        numbers[rest] = numbers.get(rest, sp.S.Zero) + number
    return all(number_signs(number) == ZERO for number in numbers.values())


def _root(base: sp.Expr, facts: Facts) -> sp.Expr:
    """The principal square root, with each factor of known sign under a root of its own."""
    if base.has(sp.I) or not base.free_symbols:
        return sp.sqrt(base)
    rest, factors = factored(base)
    known = []
    for factor, power in factors.items():
        signs = facts.signs(factor)
        sign = 1 if signs <= NONNEGATIVE else -1 if signs <= NONPOSITIVE else 0
        known += [sp.sqrt(sp.expand(sign * factor)) ** power] if sign else []
        rest *= sp.S(sign or factor) ** power
    number, rest = rest.as_content_primitive()
    return sp.Mul(*known) * sp.sqrt(number) * sp.sqrt(sp.expand(rest))


def _nested_radicands(expr: sp.Expr) -> list[sp.Expr]:
    radicands = {power.base for power in expr.atoms(sp.Pow) if power.exp.is_Rational and power.exp.q == 2}
    return [base for base in radicands if any(p.free_symbols and not p.exp.is_Integer for p in base.atoms(sp.Pow))]


def _squares_to_zero(expr: sp.Expr, facts: Facts) -> bool:
    """For roots within roots: p + q is zero if p^2 = q^2, and the two never have the same sign."""
    expr = sp.expand(sp.numer(sp.together(expr)))
    nested = _nested_radicands(expr)
    if not nested:
        return expr == 0 or _reduces_to_zero(expr, facts)
    if len(nested) > _MOST_NESTED or expr.has(sp.I):
        return False
    outer = max(sp.ordered(nested), key=sp.count_ops)
    rooted = sp.Add(*(term for term in sp.Add.make_args(expr) if has_root_of(term, outer)))
    plain, root = expr - rooted, sp.sqrt(outer)
    factor = sp.expand(rooted / root)
    if rooted == 0 or not facts.signs(outer) <= NONNEGATIVE or sp.Tuple(plain, factor).has(root, 1 / root):
        return False
    if plain == 0 or _refuting_point(plain, facts, 1) is None:
        return _squares_to_zero(plain, facts) and _squares_to_zero(factor, facts)
    return _squares_to_zero(plain**2 - factor**2 * outer, facts) and _never_alike(plain, factor, facts)


def _never_alike(first: sp.Expr, second: sp.Expr, facts: Facts) -> bool:
    if product_signs(facts.signs(first), facts.signs(second)) <= NONPOSITIVE:
        return True
    return facts.signs(sp.expand(first * second)) <= NONPOSITIVE
