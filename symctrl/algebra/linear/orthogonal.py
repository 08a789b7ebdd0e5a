"""Orthogonal vectors. They are found in their field, and square roots enter only with the lengths."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.facts import NONNEGATIVE, NONPOSITIVE, Facts
from symctrl.algebra.field import Element, factored
from symctrl.algebra.linear.chains import Vector
from symctrl.algebra.radicals import by_pythagoras
from symctrl.algebra.rootof import ParametricRoot


@dataclass(frozen=True)
class Residual:
    """What is left of a vector: `vector`, of squared length `square`, which is zero if nothing is.

    `products` are the given vector's inner products with the earlier residuals, by their positions.
    """

    vector: Vector
    square: Element
    products: dict[int, Element]


def dot(left: Sequence[Element], right: Sequence[Element], domain: Any) -> Element:
    return sum((a * b for a, b in zip(left, right, strict=True)), domain.zero)


def orthogonalize(vectors: Sequence[Vector], domain: Any) -> list[Residual]:
    """The Gram-Schmidt process for real vectors, without scaling them."""
    found: list[Residual] = []
    for vector in vectors:
        products = {n: dot(vector, earlier.vector, domain) for n, earlier in enumerate(found) if earlier.square}
        for n, product in products.items():
            share = product / found[n].square
            vector = [a - share * b for a, b in zip(vector, found[n].vector, strict=True)]
        found.append(Residual(vector, dot(vector, vector, domain), products))
    return found


def modulus(expr: sp.Expr, facts: Facts) -> sp.Expr:
    """The absolute value of a real expression, without bars where its sign is known."""
    signs = facts.signs(expr)
    return expr if signs <= NONNEGATIVE else -expr if signs <= NONPOSITIVE else sp.Abs(expr)


def nonnegative_root(square: sp.Expr, facts: Facts) -> sp.Expr:
    """The square root of what is known not to be negative, with its squares taken out."""
    if square.has(sp.CRootOf, ParametricRoot):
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
