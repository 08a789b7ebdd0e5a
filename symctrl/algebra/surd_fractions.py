"""Fractions of polynomials in the parameters with surds in their coefficients.

sympy's gcd over a number field takes seconds. The image of two polynomials modulo a prime tells at once the degrees
of their gcd, and that is nearly always 1, one of the two, free of surds, or an earlier denominator.
"""

import random
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache, reduce
from math import prod
from operator import sub
from typing import Any

import sympy as sp
from sympy.polys import galoistools as gf
from sympy.polys.rings import PolyElement

from symctrl.algebra.fractions import ReducedFraction

_FIRST_PRIME = 1_732_050_807_568
_REMEMBERED = 200
_PLACES_PER_DEGREE = 4


def _residue(rational: Any, prime: int) -> int:
    return int(rational.numerator) * pow(int(rational.denominator), -1, prime) % prime


@lru_cache(maxsize=256)
def _prime_and_root(ground: Any, index: int = 0) -> tuple[int, int]:
    """The primes, from `index` 0 on, modulo which the number that generates the field exists, and its value there."""
    prime = _prime_and_root(ground, index - 1)[0] if index else _FIRST_PRIME
    while True:
        prime = sp.nextprime(prime)
        minimal = [_residue(c, prime) for c in ground.mod.to_list()]
        power = gf.gf_sub(gf.gf_pow_mod([1, 0], prime, minimal, prime, sp.ZZ), [1, 0], prime, sp.ZZ)
        linear = gf.gf_gcd(power, minimal, prime, sp.ZZ)
        if len(linear) > 1:
            return prime, int(-gf.gf_edf_zassenhaus(linear, 1, prime, sp.ZZ)[0][1] % prime)


@lru_cache(maxsize=64)
def _place(count: int) -> list[int]:
    return random.Random(1).sample(range(2, _FIRST_PRIME), count)


def _term_image(term: tuple[tuple[int, ...], Any], place: list[int], prime: int, root: int) -> int:
    monomial, coefficient = term
    value = gf.gf_eval([_residue(c, prime) for c in coefficient.to_list()], root, prime, sp.ZZ)
    return int(value) * prod(pow(x, n, prime) for x, n in zip(place, monomial, strict=True))


def _images(poly: PolyElement, index: int = 0) -> list[list[int]]:
    """For each parameter x, the polynomial modulo the prime along a line on which only x changes."""
    (prime, root), place = _prime_and_root(poly.ring.domain, index), _place(poly.ring.ngens)
    images = [[0] * (degree + 1) for degree in poly.degrees()]
    for monomial, coefficient in poly.items():
        value = _term_image((monomial, coefficient), place, prime, root)
        for image, n in zip(images, monomial, strict=True):
            image[-1 - n] += value
    return [gf.gf_trunc(image, prime) for image in images]


def _gcd_degrees(a: PolyElement, b: PolyElement) -> tuple[int, ...]:
    prime = _prime_and_root(a.ring.domain)[0]
    return tuple(len(gf.gf_gcd(f, g, prime, sp.ZZ)) - 1 for f, g in zip(_images(a), _images(b), strict=True))


def is_surely_irreducible(poly: PolyElement) -> bool:
    """Of a polynomial with such fractions as coefficients: it is, if it stays so at some place modulo the prime."""
    if not isinstance(poly.LC, _Fraction):
        return False
    ring = poly.LC.numer.ring
    (prime, root), source = _prime_and_root(ring.domain), random.Random(2)

    def value(part: PolyElement, place: list[int]) -> int:
        return sum(_term_image(term, place, prime, root) for term in part.items()) % prime

    for _ in range(_PLACES_PER_DEGREE * poly.degree()):
        place = source.sample(range(2, _FIRST_PRIME), ring.ngens)
        pairs = [(value(c.numer, place), value(c.denom, place)) for c in poly.to_dense()]
        if pairs[0][0] and all(below for _, below in pairs):
            image = [sp.ZZ(above * pow(below, -1, prime) % prime) for above, below in pairs]
            if gf.gf_irreducible_p(image, prime, sp.ZZ):
                return True
    return False


def _rational_gcd(a: PolyElement, b: PolyElement) -> PolyElement:
    """The largest common divisor without surds: it divides the part that belongs to each power of the generator."""
    ring = a.ring.clone(domain=sp.QQ)
    parts: dict[tuple[int, int], dict[Any, Any]] = defaultdict(dict)
    for side, poly in enumerate((a, b)):
        for monomial, coefficient in poly.items():
            for power, number in enumerate(reversed(coefficient.to_list())):
                parts[side, power][monomial] = number
    common = reduce(PolyElement.gcd, sorted(filter(None, map(ring.from_dict, parts.values())), key=len))
    return _lifted(common, a.ring)


def _lifted(poly: PolyElement, ring: Any) -> PolyElement:
    """A polynomial with rational coefficients, as one over the number field."""
    return ring.from_dict({monomial: ring.domain.new([number]) for monomial, number in poly.items()})


def surd_factor_list(poly: PolyElement) -> tuple[Any, list[tuple[PolyElement, int]]]:
    """sympy's `factor_list`, which is left only what cheap tests can neither split nor prove irreducible."""
    ring, rational = poly.ring, _rational_gcd(poly, poly)
    plain = ring.clone(domain=sp.QQ).from_dict({monomial: c.to_list()[0] for monomial, c in rational.items()})
    parts = [(_lifted(part, ring), power) for part, power in plain.factor_list()[1]]
    factors: dict[PolyElement, int] = defaultdict(int)
    for part, power in [*parts, (poly.quo(rational), 1)]:
        for factor, count in _irreducible_parts(part):
            factors[factor.monic().copy()] += power * count  # sympy leaves a stale hash on a quotient
    return poly.LC, list(factors.items())


def _irreducible_parts(poly: PolyElement) -> list[tuple[PolyElement, int]]:
    if poly.is_ground:
        return []
    if _stays_irreducible(poly):
        return [(poly, 1)]
    for known in sorted(_denominators(poly.ring), key=len):
        if any(degrees := _gcd_degrees(known, poly)) and degrees != poly.degrees():
            rest = _coprime_parts(poly, known)[0]
            if rest.degrees() != poly.degrees():
                return _irreducible_parts(rest) + _irreducible_parts(poly.quo(rest))
    return list(poly.factor_list()[1])


def _stays_irreducible(poly: PolyElement) -> bool:
    """True only where that is certain: it is so in one parameter modulo a prime, and has no factor free of that one."""
    degree, position = min((degree, position) for position, degree in enumerate(poly.degrees()) if degree)
    coefficients = sorted(filter(None, (poly.coeff_wrt(position, n) for n in range(degree + 1))), key=len)
    if all(any(_gcd_degrees(coefficients[0], other)) for other in coefficients[1:]):
        return False
    for index in range(_PLACES_PER_DEGREE * degree):
        image, prime = _images(poly, index)[position], _prime_and_root(poly.ring.domain, index)[0]
        if len(image) > degree and gf.gf_irreducible_p(image, prime, sp.ZZ):
            return True
    return False


def _likely_divisors(a: PolyElement, b: PolyElement, degrees: tuple[int, ...]) -> Iterator[PolyElement]:
    yield from (poly for poly in (a, b) if poly.degrees() == degrees)
    if not (rational := _rational_gcd(a, b)).is_ground:
        yield rational
    for known in list(_denominators(a.ring))[::-1]:
        own = known.degrees()
        if all(map(int.__le__, own, degrees)) and _gcd_degrees(known, b) == own:
            yield known


@lru_cache(maxsize=64)
def _denominators(ring: Any) -> dict[PolyElement, None]:
    """The divisors met so far, the latest last. They only save time: no result depends on them."""
    return {}


def _remember(poly: PolyElement) -> None:
    if not poly.is_ground:
        known = _denominators(poly.ring)
        if len(known) > _REMEMBERED:
            del known[next(iter(known))]
        known[poly] = None


def _coprime_parts(a: PolyElement, b: PolyElement) -> tuple[PolyElement, PolyElement]:
    """Two nonzero polynomials, each divided by their gcd."""
    if any(lowest := tuple(map(min, *a, *b))):
        a, b = (poly.new([(tuple(map(sub, monomial, lowest)), c) for monomial, c in poly.items()]) for poly in (a, b))
    if len(a) == 1 or len(b) == 1:
        return a, b
    while any(degrees := _gcd_degrees(a, b)):
        for divisor in _likely_divisors(a, b, degrees):
            (first, left), (second, right) = a.div(divisor), b.div(divisor)
            if not left and not right:
                a, b = first, second
                break
        else:
            common, a, b = a.cofactors(b)
            _remember(common.monic())
            break
    return a, b


def surd_gcd(a: PolyElement, b: PolyElement) -> PolyElement:
    return a.quo(_coprime_parts(a, b)[0])


def surd_lcm(a: PolyElement, b: PolyElement) -> PolyElement:
    return a * _coprime_parts(a, b)[1]


class _Fraction(ReducedFraction):
    cancelled = staticmethod(_coprime_parts)

    def normalized(self, numer: PolyElement, denom: PolyElement) -> "_Fraction":
        one = denom.ring.domain.one
        if one != denom.LC:
            scale = one / denom.LC
            numer, denom = numer.mul_ground(scale), denom.mul_ground(scale)
        _remember(denom)
        return _Fraction(self.field, numer, denom)


@lru_cache(maxsize=256)
def fractions_with_surds(generators: tuple[sp.Expr, ...], ground: Any) -> Any:
    """The sympy domain of such fractions; `ground` is the number field."""
    return _Fraction.domain_of(generators, ground)
