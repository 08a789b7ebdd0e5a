"""Absolute values, maxima and square roots, each in its plainest form under the facts."""

from collections.abc import Sequence

import sympy as sp

from symctrl.algebra.conjugates import for_real_symbols
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import factored
from symctrl.algebra.radicals import by_pythagoras
from symctrl.algebra.rootof import NAMED_ROOTS
from symctrl.algebra.signs import NONNEGATIVE, NONPOSITIVE


def modulus(expr: sp.Expr, facts: Facts) -> sp.Expr:
    """The absolute value of a real expression, without bars where its sign is known."""
    signs = facts.signs(expr)
    if signs <= NONNEGATIVE:
        return expr
    return -expr if signs <= NONPOSITIVE else for_real_symbols(sp.Abs, expr)


def nonnegative_root(square: sp.Expr, facts: Facts) -> sp.Expr:
    """The square root of what is known not to be negative, with its squares taken out."""
    if square.has(*NAMED_ROOTS):
        return sp.Pow(square, sp.S.Half, evaluate=False)
    if square.is_number and not square.has(sp.Function, sp.NumberSymbol):
        root = sp.sqrt(sp.expand(square))
        plain = root if square.is_Rational else sp.expand(sp.sqrtdenest(root))
        return root if _is_nested(plain) else plain
    number, factors = factored(by_pythagoras(square))
    outside, inside = [], sp.sign(number)
    for factor, power in factors.items():
        size, odd = modulus(factor, facts), power % 2 * (1 if power > 0 else -1)
        if isinstance(size, sp.Abs) and odd:
            outside.append(size ** ((power - odd) // 2))
            inside *= factor**odd
        elif isinstance(size, sp.exp):
            outside.append(sp.exp(size.exp * power / 2))
        else:
            outside.append(size ** sp.Rational(power, 2))
            inside *= -1 if odd and size != factor else 1
    return sp.sqrt(abs(number)) * sp.Mul(*outside) * sp.sqrt(inside)


def denested(expr: sp.Expr) -> sp.Expr:
    """With each square root of a real algebraic number in its plainest form."""

    def root(power: sp.Pow) -> sp.Expr:
        size = nonnegative_root(abs(power.base), Facts())
        size = sp.expand((size if power.exp > 0 else divided(sp.S.One, size)) ** abs(power.exp.p))
        return size if power.base > 0 else size * sp.I**power.exp.p

    powers = (power for power in expr.atoms(sp.Pow) if power.exp.is_Rational and power.exp.q == 2)
    plain = (p for p in powers if p.base.is_Add and p.is_number and not p.has(sp.I, sp.CRootOf, sp.Function))
    return expr.xreplace({power: root(power) for power in plain})


def _is_nested(number: sp.Expr) -> bool:
    return any(not power.base.is_Rational for power in number.atoms(sp.Pow))


def divided(entry: sp.Expr, length: sp.Expr) -> sp.Expr:
    """A quotient, with a rational denominator where simple surds allow that."""
    quotient = entry / length
    if not quotient.is_number or quotient.has(sp.CRootOf) or _is_nested(length) or not (entry.is_Add or length.is_Add):
        return quotient
    return sp.expand(entry * sp.radsimp(1 / length))


def normalized(vector: sp.MatrixBase, length: sp.Expr) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix([divided(entry, length) for entry in vector])


def largest(values: Sequence[sp.Expr], facts: Facts) -> sp.Expr:
    """A maximum, without the values that are known not to exceed another."""
    kept: list[sp.Expr] = []
    for value in values:
        if not any(facts.signs(other - value) <= NONNEGATIVE for other in kept):
            kept = [*(other for other in kept if not facts.signs(value - other) <= NONNEGATIVE), value]
    return kept[0] if len(kept) == 1 else sp.Max(*kept, evaluate=False)
