"""Fractions that are never reduced. Whether one is zero needs no gcd, and gcds are what makes a field slow."""

from collections import Counter
from dataclasses import dataclass
from functools import cache, reduce
from operator import mul, or_

import sympy as sp

from symctrl.algebra.field import DIVIDES_BY_ZERO, Field, Polynomial
from symctrl.errors import SymctrlError


@dataclass(frozen=True)
class _Fraction:
    top: Polynomial
    below: Counter[Polynomial]

    def __mul__(self, other: "_Fraction") -> "_Fraction":
        return _Fraction(self.top * other.top, self.below + other.below)

    def over(self, below: Counter[Polynomial]) -> Polynomial:
        """The numerator for a multiple of the denominator."""
        return reduce(mul, (factor**power for factor, power in (below - self.below).items()), self.top)

    def __pow__(self, exponent: int) -> "_Fraction":
        if exponent > 0:
            return _Fraction(self.top**exponent, Counter({f: n * exponent for f, n in self.below.items()}))
        if not self.top:
            raise SymctrlError(DIVIDES_BY_ZERO)
        one = _Fraction(self.top.ring.one, Counter())
        return _quotient(one.over(self.below), self.top) ** -exponent


def _quotient(top: Polynomial, bottom: Polynomial) -> _Fraction:
    """The denominator is made monic, so that equal factors are seen to be equal."""
    return _Fraction(top.quo_ground(bottom.LC), Counter([] if bottom.is_ground else [bottom.monic()]))


def vanishes(expr: sp.Expr, field: Field) -> bool:
    """Whether an expression is the zero of its field."""
    if not field.generators:
        return not field.element(expr)
    ring = field.domain.field.ring.clone(domain=field.ground)

    @cache
    def fraction(part: sp.Expr) -> _Fraction:
        if part.is_Add:
            terms = [fraction(term) for term in part.args]
            below = reduce(or_, (term.below for term in terms))
            return _Fraction(sum((term.over(below) for term in terms), ring.zero), below)
        if part.is_Mul:
            return reduce(mul, map(fraction, part.args))
        if part.is_Pow and part.exp.is_Integer:
            return fraction(part.base) ** int(part.exp) if part.exp else fraction(sp.S.One)
        element = field.element(part)
        return _quotient(element.numer.set_ring(ring), element.denom.set_ring(ring))

    return not fraction(expr).top
