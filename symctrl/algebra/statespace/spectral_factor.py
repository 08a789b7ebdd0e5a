"""The stable half of a polynomial whose roots are mirrored in the imaginary axis, in radicals."""

from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.criteria.stability import RouthArray
from symctrl.algebra.factors import Factor, factorize, splitting_surds
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, Polynomial
from symctrl.algebra.poles import roots_of
from symctrl.algebra.signs import NEGATIVE, POSITIVE
from symctrl.algebra.statespace.tower import Surd, TooLong, Tower


class OnTheBoundary(ArithmeticError):
    """A root is its own mirror image, so there is no stable half."""


@dataclass(frozen=True)
class Half:
    """The monic stable polynomial, highest power first, that belongs to an irreducible factor in w = s^2."""

    factor: Factor
    coefficients: list[Surd]


def splitting_roots(factors: list[Factor], facts: Facts) -> list[sp.Expr]:
    """Roots over which w^n + c, or a biquadratic, falls into smaller factors: the Butterworth patterns."""
    for factor in (factor for factor in factors if factor.degree > 2):
        _, *middle, last = factor.poly.to_dense()
        number, powers = factor.field.factors(last)
        if not any(middle) and number.is_Rational and all(x.is_Symbol and facts.signs(x) == POSITIVE for x in powers):
            order = sp.Rational(1, factor.degree)
            roots = [abs(number) ** order, *(x ** (power * order) for x, power in powers.items())]
            if factor.degree <= 4:
                return [*roots, *[sp.sqrt(2)] * (factor.degree == 4)]
    return splitting_surds(factors, facts)


def stable_half(factor: Factor, tower: Tower, assured: bool) -> Half:
    """w - c gives s + sqrt(c). w^2 - b w + c gives s^2 + a1 s + a0 with a0^2 = c and a1^2 = b + 2 a0.

    Unless the caller has `assured` that no root is on the axis, open signs under the roots are taken for granted.
    """
    one, *others = map(tower.lift, factor.poly.to_dense())
    if factor.degree == 1:
        return Half(factor, [one, _positive_root(-others[0], tower, assured)])
    if factor.degree == 2:
        constant = _positive_root(others[1], tower, assured)
        return Half(factor, [one, _positive_root(constant + constant - others[0], tower, assured), constant])
    field = factor.field
    for part in factorize(in_squares(factor.poly), field, tower.premises.facts):
        if part.degree == factor.degree and _is_hurwitz(part.poly, field, tower.premises.facts):
            return Half(factor, list(map(tower.lift, part.poly.to_dense())))
    raise TooLong


def in_squares(poly: Polynomial) -> Polynomial:
    """q(s^2) from q(s)."""
    return poly.ring.from_dict({(2 * power,): c for (power,), c in poly.items()})


def _is_hurwitz(poly: Polynomial, field: Field, facts: Facts) -> bool:
    counts = RouthArray(field.coefficients(poly), facts).counts
    return counts is not None and counts.left == poly.degree()


def _positive_root(x: Surd, tower: Tower, assured: bool) -> Surd:
    signs = POSITIVE if assured else tower.signs(x)
    if 1 not in signs:
        raise OnTheBoundary
    if signs != POSITIVE:
        tower.premises.positive(tower.expr(x))
    return tower.sqrt(x)


def convolved(left: list[Surd], right: list[Surd], tower: Tower) -> list[Surd]:
    """The product of two polynomials, by their coefficients."""
    result = [tower.zero] * (len(left) + len(right) - 1)
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            result[i + j] += a * b
    return result


def in_unit_circle(coefficients: list[Surd], tower: Tower) -> list[Surd]:
    """The monic polynomial in z with s = (z - 1)/(z + 1)."""
    result, power = coefficients[:1], [tower.one]
    for coefficient in coefficients[1:]:
        power = convolved(power, [tower.one, tower.one], tower)
        raised = convolved(result, [tower.one, -tower.one], tower)
        result = [a + coefficient * b for a, b in zip(raised, power, strict=True)]
    scale = result[0] ** -1
    return [c * scale for c in result]


def roots_in_radicals(coefficients: list[Surd], tower: Tower, variable: sp.Symbol) -> list[sp.Expr]:
    """Where the sign of a discriminant is open, the quadratic formula stands as it is: it holds for either."""
    if len(coefficients) == 2:
        return [tower.expr(-coefficients[1])]
    if len(coefficients) > 3:
        base = tower.base
        poly = base.ring(variable).from_list([c.terms.get(0, base.domain.zero) for c in coefficients])
        return [pole.value for pole in roots_of(Factor(base, poly, 1), tower.premises)]
    centre = coefficients[1] / tower.number(-2)
    spread = centre * centre - coefficients[2]
    is_complex = tower.signs(spread) == NEGATIVE
    offset = sp.I * tower.either_root(-spread) if is_complex else tower.either_root(spread)
    return [tower.expr(centre) + offset, tower.expr(centre) - offset]
