"""The irreducible factors of a polynomial, and arithmetic with a root of each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, TypeVar

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.extension import Extension
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Element, Field, Polynomial
from symctrl.algebra.fractions import Fraction, is_no_square
from symctrl.algebra.numeric import Point
from symctrl.algebra.parametric import factors_with_surds
from symctrl.algebra.radicals import square_part
from symctrl.algebra.rootof import falling
from symctrl.algebra.signs import POSITIVE, ZERO
from symctrl.algebra.surd_fractions import is_surely_irreducible

_Item = TypeVar("_Item")


@dataclass(frozen=True, eq=False)
class Factor:
    """A monic irreducible factor. Its roots are conjugate, so one calculation serves them all.

    That calculation runs in `domain`, the field with `root` adjoined.
    """

    field: Field
    poly: Polynomial
    multiplicity: int

    @property
    def coefficients(self) -> list[sp.Expr]:
        return self.field.coefficients(self.poly)

    @cached_property
    def degree(self) -> int:
        return int(self.poly.degree())

    @cached_property
    def expr(self) -> sp.Expr:
        return self.field.to_polynomial(self.poly)

    @cached_property
    def domain(self) -> Any:
        if self.degree == 1:
            return self.field.domain
        return Extension(self.field.domain, [-c for c in self.poly.to_dense()[:0:-1]])

    @cached_property
    def root(self) -> Element:
        return -self.poly.coeff(1) if self.degree == 1 else self.domain.root

    @cached_property
    def centre(self) -> Element:
        """The mean of the roots."""
        return -self.poly.to_dense()[1] / self.field.element(sp.Integer(self.degree))

    @cached_property
    def spread(self) -> Element:
        """For a quadratic, the square of the roots' distance from their centre."""
        return self.centre**2 - self.poly.to_dense()[2]

    def element(self, coordinates: Sequence[Element]) -> Element:
        """The element with these coefficients of 1, root, root^2 and so on."""
        return coordinates[0] if self.degree == 1 else self.domain.element(coordinates)

    def coordinates(self, element: Element) -> list[Element]:
        return [element] if self.degree == 1 else list(element.coordinates)

    def constant(self, number: Element | int) -> Element:
        return self.element([self.field.element(sp.Integer(number)) if isinstance(number, int) else number])

    def at_root(self, poly: Polynomial) -> Element:
        rest, lower = poly.to_dense(), self._lower
        for start in range(len(rest) - self.degree):
            for offset, c in lower if rest[start] else ():
                rest[start + offset] -= rest[start] * c
        return self.element(rest[: -self.degree - 1 : -1] or [self.field.domain.zero])

    @cached_property
    def _lower(self) -> list[tuple[int, Element]]:
        return [(offset, c) for offset, c in enumerate(self.poly.to_dense()) if offset and c]

    def as_polynomial(self, element: Element) -> Polynomial:
        return self.poly.ring.from_list(self.coordinates(element)[::-1])

    def multiplication(self, element: Element) -> DomainMatrix:
        """Multiplying by an element, as a matrix over the field."""
        return DomainMatrix([[element]], (1, 1), self.domain) if self.degree == 1 else element.multiplication()

    def trace(self, element: Element) -> Element:
        """The sum of an element's values at all roots."""
        return sum(self.multiplication(element).diagonal(), self.field.domain.zero)

    def norm(self, element: Element) -> Element:
        """Up to its sign, the product of an element's values at all roots."""
        return -element if self.degree == 1 else characteristic_coefficients(self.multiplication(element))[-1]

    def sample(self, weights: Sequence[Element], index: int) -> Element:
        """The sample at k = index of the discrete-time modes with these weights, summed over the roots."""
        total = self.domain.zero
        for order, weight in enumerate(weights):
            count = int(sp.binomial(index, order))
            if count and weight:
                base = self.root if index >= order else self.domain.one / self.root
                total += (
                    weight * self.constant(count) * (base ** abs(index - order) if index != order else self.domain.one)
                )
        return self.trace(total)

    def lift(self, matrix: DomainMatrix) -> DomainMatrix:
        """A matrix over the field as one over `domain`."""
        if self.degree == 1:
            return matrix
        return DomainMatrix([list(map(self.constant, row)) for row in matrix.to_list()], matrix.shape, self.domain)

    def taylor(self, poly: Polynomial, count: int) -> list[Element]:
        """The first Taylor coefficients of a polynomial at the root."""
        result, coefficients = [], [self.constant(c) for c in poly.to_dense()]
        for _ in range(count):  # Horner's rule gives the value, and the quotient by s - root
            coefficients = list(accumulate(coefficients, lambda value, c: value * self.root + c))
            result.append(coefficients.pop() if coefficients else self.domain.zero)
        return result


def characteristic_coefficients(matrix: DomainMatrix) -> list[Element]:
    """Those of det(sI - A). Up to order 2, sympy's general way costs more than the formula."""
    match matrix.to_list():
        case [[a]]:
            return [matrix.domain.one, -a]
        case [[a, b], [c, d]]:
            return [matrix.domain.one, -a - d, a * d - b * c]
    return list(matrix.charpoly())


def factorize(poly: Polynomial, field: Field, facts: Facts, hints: Sequence[Polynomial] = ()) -> list[Factor]:
    """The factors of a polynomial, by falling real part. `hints` is a known product that equals it."""
    counts: dict[sp.Expr, tuple[Polynomial, int]] = {}
    for part in hints or [poly]:
        for factor, power in [(part, 1)] if part.degree() == 1 else _factor_list(part, field):
            monic = factor.monic()
            key = field.to_polynomial(monic)
            counts[key] = monic, power + counts.get(key, (monic, 0))[1]
    factors = [Factor(field, monic, power) for monic, power in counts.values()]
    if field.generators and not hints:
        factors.sort(key=lambda factor: (factor.degree, sorted(map(str, factor.expr.free_symbols)), str(factor.expr)))
    return in_falling_order(factors, _position, facts)


def _factor_list(poly: Polynomial, field: Field) -> list[tuple[Polynomial, int]]:
    if poly.degree() < 1:
        return []
    if poly.degree() == 2 and (quick := _by_discriminant(poly)):
        return quick
    if field.generators and not poly.coeff(1):
        return [(poly.ring.gens[0], 1), *_factor_list(poly.quo(poly.ring.gens[0]), field)]
    if poly.degree() == 1 or is_surely_irreducible(poly):
        return [(poly, 1)]
    if field.generators:
        coefficients = field.coefficients(poly)
        smaller = Field(
            [*coefficients, *(leaf for leaf in field.sources if leaf not in field.generators and leaf.is_number)]
        )
        if not smaller.generators:  # numbers alone factor much faster
            variable = poly.ring.symbols[0]
            found = smaller.ring(variable).from_list([smaller.element(c) for c in coefficients]).factor_list()[1]
            return [(field.polynomial(smaller.to_polynomial(f), variable), n) for f, n in found]
        if not field.ground.is_QQ:
            return factors_with_surds(poly)
    return [(factor, power) for factor, power in poly.factor_list()[1] if factor.degree() > 0]


def _by_discriminant(poly: Polynomial) -> list[tuple[Polynomial, int]] | None:
    """The factors of a quadratic, where they show at a glance."""
    if not (poly.ring.domain.is_QQ or isinstance(poly.LC, Fraction)):
        return None
    a, b, c = poly.to_dense()
    discriminant = b * b - 4 * a * c
    if not discriminant:
        return [(poly.ring.from_list([2 * a, b]), 2)]
    if isinstance(discriminant, Fraction):
        return [(poly, 1)] if is_no_square(discriminant) else None
    root = sp.QQ.exsqrt(discriminant)
    return [(poly, 1)] if root is None else [(poly.ring.from_list([2 * a, b + side]), 1) for side in (root, -root)]


def _position(factor: Factor) -> sp.Expr:
    centre = factor.field.expr(factor.centre)
    if factor.degree == 1 or factor.expr.free_symbols - set(factor.poly.ring.symbols):
        return centre
    if factor.degree == 2 and factor.field.domain.is_QQ:
        spread = factor.field.expr(factor.spread)
        return centre + sp.Pow(spread, sp.S.Half, evaluate=False)
    point = Point({}, 30)
    first = min(numeric_roots([point(c) for c in factor.coefficients], 30), key=falling)
    real, imaginary = falling(first)
    return sp.Rational(str(-real)) + sp.I * sp.Rational(str(-imaginary))


def in_falling_order(items: Sequence[_Item], position: Callable[[_Item], sp.Expr], facts: Facts) -> list[_Item]:
    """Sort by falling real part, then imaginary part; what the facts leave open keeps its order."""
    if len(items) < 2:
        return list(items)
    left = [(item, position(item)) for item in items]
    if all(value.is_Rational for _, value in left):
        return [item for item, _ in sorted(left, key=lambda pair: pair[1], reverse=True)]
    if all(value.is_number for _, value in left):
        point = Point({}, 80)
        grain = point.mp.mpf(10) ** -60
        left.sort(key=lambda pair: (-point.mp.nint(point(pair[1]).real / grain), -point(pair[1]).imag))
        return [item for item, _ in left]

    def ahead(a: sp.Expr, b: sp.Expr) -> bool:
        real, imaginary = (a - b).as_independent(sp.I, as_Add=True)
        signs = facts.signs(real)
        return signs == POSITIVE or (signs == ZERO and facts.signs(imaginary.xreplace({sp.I: sp.S.One})) == POSITIVE)

    result = []
    while left:
        unbeaten = (i for i, (_, a) in enumerate(left) if not any(ahead(b, a) for _, b in left if b is not a))
        result.append(left.pop(next(unbeaten, 0))[0])
    return result


def splitting_surds(factors: Sequence[Factor], facts: Facts) -> list[sp.Expr]:
    """A square root that splits a factor s^4 + b s^2 + c into real quadratics, if there is one."""
    for factor in factors:
        if factor.degree == 4 and factor.field.ground.is_QQ:
            _, cubic, b, linear, c = factor.coefficients
            if cubic != 0 or linear != 0:
                continue
            candidates = [b**2 - 4 * c]
            outer, inner = square_part(c, facts)
            if inner.is_Rational and sp.sqrt(inner).is_Rational:
                candidates.append(2 * outer * sp.sqrt(inner) - b)
            for candidate in candidates:
                inner = square_part(sp.expand(candidate), facts)[1]
                if inner.is_Rational and 0 < inner.p * inner.q < 10**6:
                    return [sp.sqrt(inner).as_coeff_Mul()[1]]
    return []
