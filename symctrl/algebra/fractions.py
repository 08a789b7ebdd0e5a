"""Fractions of whole-number polynomials in the parameters: sympy's, with far fewer and cheaper gcds.

sympy multiplies out and then cancels by a general gcd. In control problems most denominators are single
terms, and most other pairs have no common factor; both show at a glance.
"""

import random
from functools import lru_cache
from math import gcd, isqrt, prod
from operator import sub
from typing import Any

import sympy as sp
from sympy.polys.domains import FractionField
from sympy.polys.fields import FracElement, FracField
from sympy.polys.rings import PolyElement

_PLACE = [random.Random(n).getrandbits(80) | 1 << 80 for n in range(64)]
_BY_CHANCE = 1 << 24


def _is_one(poly: PolyElement) -> bool:
    """sympy's own test builds a 1 to compare with."""
    return len(poly) == 1 and poly.get(poly.ring.zero_monom) == 1


def _product(a: PolyElement, b: PolyElement) -> PolyElement:
    return b if _is_one(a) else a if _is_one(b) else a * b


def _common_term(*polys: PolyElement) -> tuple[tuple[int, ...], int]:
    monomials = [monomial for poly in polys for monomial in poly]
    lowest = tuple(map(min, *monomials)) if monomials[1:] else monomials[0]
    return lowest, gcd(*(int(c) for poly in polys for c in poly.values()))


def _without(poly: PolyElement, term: tuple[tuple[int, ...], int]) -> PolyElement:
    lowest, content = term
    if content == 1 and not any(lowest):
        return poly
    return poly.new([(tuple(map(sub, monomial, lowest)), c // content) for monomial, c in poly.items()])


def _far_out(poly: PolyElement) -> int:
    return sum(_term_far_out(monomial, c) for monomial, c in poly.items())


def _term_far_out(monomial: tuple[int, ...], coefficient: Any) -> int:
    return int(coefficient) * prod(x**n for x, n in zip(_PLACE, monomial, strict=False) if n)


def _is_square(number: int) -> bool:
    return number >= 0 and isqrt(number) ** 2 == number


def is_no_square(fraction: "Fraction") -> bool:
    """True only where that is certain: a square is one at every point."""
    return not _is_square(_far_out(fraction.numer) * _far_out(fraction.denom))


def is_plainly_irreducible(poly: PolyElement) -> bool:
    """For a primitive polynomial that no generator divides: whether it shows in one of degree 1 or 2."""
    for index, degree in enumerate(map(max, zip(*poly, strict=True))):
        if degree in (1, 2) and poly.ring.ngens <= len(_PLACE):
            values = [0, 0, 0]
            for monomial, coefficient in poly.items():
                values[monomial[index]] += _term_far_out((*monomial[:index], 0, *monomial[index + 1 :]), coefficient)
            c, b, a = values
            if gcd(a, b, c) < _BY_CHANCE and (degree == 1 or not _is_square(b * b - 4 * a * c)):
                return True
    return False


def _coprime_parts(a: PolyElement, b: PolyElement) -> tuple[PolyElement, PolyElement]:
    """Two nonzero polynomials, each divided by their gcd."""
    if _is_one(a) or _is_one(b):
        return a, b
    term = _common_term(a, b)
    a, b = _without(a, term), _without(b, term)
    if len(a) == 1 or len(b) == 1:
        return a, b
    cores = [_without(poly, _common_term(poly)) for poly in (a, b)]
    values = [_far_out(core) for core in cores]
    # A common factor would be huge so far out, and would divide both values.
    if a.ring.ngens <= len(_PLACE) and gcd(*values) < _BY_CHANCE:
        return a, b
    for core, value, other in zip(cores, values, values[::-1], strict=True):
        if value and not other % value:
            (first, left), (second, right) = a.div(core), b.div(core)
            if not left and not right:
                return first, second
    return tuple(a.cofactors(b)[1:])


class ReducedFraction(FracElement):
    """It cancels before it multiplies out. A subclass says how to cancel, and which multiple is the normal form."""

    @staticmethod
    def cancelled(a: PolyElement, b: PolyElement) -> tuple[PolyElement, PolyElement]:
        raise NotImplementedError

    def normalized(self, numer: PolyElement, denom: PolyElement) -> Any:
        raise NotImplementedError

    @classmethod
    def domain_of(cls, generators: tuple[sp.Expr, ...], ground: Any) -> Any:
        field = FracField(generators, ground)
        field.dtype = cls(field, field.ring.zero).raw_new
        field.zero, field.one, field.gens = field.dtype(field.ring.zero), field.dtype(field.ring.one), field._gens()
        return FractionField(field)

    def _meets(self, other: Any) -> bool:
        """Whether both are nonzero members of one field; all else is left to sympy."""
        return type(other) is type(self) and other.field is self.field and bool(self.numer and other.numer)

    def new(self, numer: PolyElement, denom: PolyElement) -> Any:
        if not denom:
            raise ZeroDivisionError("zero denominator")
        return self.normalized(*self.cancelled(numer, denom)) if numer else self.field.zero

    def _times(self, numer: PolyElement, denom: PolyElement) -> Any:
        (a, d), (c, b) = self.cancelled(self.numer, denom), self.cancelled(numer, self.denom)
        return self.normalized(_product(a, c), _product(b, d))

    def __mul__(self, other: Any) -> Any:
        return self._times(other.numer, other.denom) if self._meets(other) else super().__mul__(other)

    def __truediv__(self, other: Any) -> Any:
        return self._times(other.denom, other.numer) if self._meets(other) else super().__truediv__(other)

    def __pow__(self, exponent: int) -> Any:
        power = super().__pow__(exponent)
        return self.normalized(power.numer, power.denom)

    def __add__(self, other: Any) -> Any:
        if not self._meets(other):
            return super().__add__(other)
        if dict.__eq__(self.denom, other.denom):
            return self.new(self.numer + other.numer, self.denom)
        ours, theirs = self.cancelled(self.denom, other.denom)
        return self.new(_product(self.numer, theirs) + _product(other.numer, ours), _product(self.denom, theirs))

    def __sub__(self, other: Any) -> Any:
        return self + -other if self._meets(other) else super().__sub__(other)


class Fraction(ReducedFraction):
    cancelled = staticmethod(_coprime_parts)

    def normalized(self, numer: PolyElement, denom: PolyElement) -> "Fraction":
        return Fraction(self.field, numer, denom) if denom[max(denom)] > 0 else Fraction(self.field, -numer, -denom)


@lru_cache(maxsize=256)
def fractions_in(generators: tuple[sp.Expr, ...]) -> Any:
    """The sympy domain of such fractions."""
    return Fraction.domain_of(generators, sp.ZZ)
