"""The real roots of a polynomial, also where its coefficients hold parameters."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cmp_to_key
from itertools import pairwise
from typing import Literal

import sympy as sp

from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.factors import Factor, factorize
from symctrl.algebra.field import Field, Polynomial
from symctrl.algebra.loops.signs import positive_square_root
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole, roots_of
from symctrl.algebra.premises import Premises
from symctrl.algebra.rootof import ParametricRoot, RealRoot
from symctrl.errors import SymctrlError


class OutOfReach(SymctrlError):
    """Which roots of a polynomial are real depends on its parameters in a way that has no formula."""


def value_at(root: Pole, top: Polynomial, bottom: Polynomial) -> sp.Expr | None:
    """A quotient of polynomials at a root, reduced by the root's own equation; None where `bottom` vanishes."""
    above, below = root.factor.at_root(top), root.factor.at_root(bottom)
    if not below or not above:
        return sp.S.Zero if below else None
    if root.is_explicit and (root.factor.degree == 1 or root.value.is_number):
        return root.of(above * below**-1)
    field = root.factor.field  # the inverse modulo a long factor is far longer than the quotient
    return field.to_polynomial(top, root.value) / field.to_polynomial(bottom, root.value)


def real_roots(poly: Polynomial, field: Field, premises: Premises) -> list[Pole]:
    """The distinct real roots, rising. Parameters may split this into cases, or put it `OutOfReach`."""
    found = (root for factor in _factors(poly, field, premises) for root in _real_roots_of(factor, premises))
    return _rising(list(found), premises)


def positive_roots(poly: Polynomial, field: Field, premises: Premises, presuming: bool = False) -> list[Pole]:
    """As `real_roots`. Descartes' rule of signs settles many a factor whose other roots are out of reach.

    Where it does not, `presuming` takes for granted that a cubic has only one real root.
    """
    found = []
    for factor in _factors(poly, field, premises):
        coefficients = field.coefficients(factor.poly)
        changes = None
        if factor.degree > 1 and any(c.free_symbols for c in coefficients):
            changes = _sign_changes(coefficients, premises)
            if presuming and factor.degree == 3 and changes not in (0, 1):
                changes = _with_one_real_root(coefficients, premises)
        if changes == 1 and factor.degree > 2:
            found.append(Pole(factor, "real", _only_positive_root(factor)))
        elif changes == 1:
            found.append(_root_of_quadratic(factor, True, premises))
        elif changes == 2 and factor.degree == 2:
            found += _real_roots_of(factor, premises)
        elif changes != 0:
            found += [root for root in _real_roots_of(factor, premises) if premises.sign(root.value) > 0]
    return _rising(found, premises)


def cosine_roots(poly: Polynomial, field: Field, premises: Premises) -> list[Pole]:
    """As `real_roots`, those strictly between -1 and 1."""
    found = []
    for factor in _factors(poly, field, premises):
        if factor.degree == 2 and any(field.expr(c).free_symbols for c in factor.poly.values()):
            found += _cosines_of_quadratic(factor, premises)
        else:
            roots = _real_roots_of(factor, premises)
            found += [root for root in roots if premises.sign(root.value + 1) > 0 and premises.sign(1 - root.value) > 0]
    return _rising(found, premises)


def _cosines_of_quadratic(factor: Factor, premises: Premises) -> list[Pole]:
    """Its signs at -1 and 1 tell, and open far fewer cases than those of its roots would."""
    field = factor.field
    left, right = (premises.sign(field.expr(factor.poly(end))) for end in (-1, 1))
    if left != right:
        return [_root_of_quadratic(factor, left < right, premises)]
    if left < 0 or premises.sign(field.expr(1 - factor.centre**2)) <= 0:
        return []
    return _real_roots_of(factor, premises)


def _root_of_quadratic(factor: Factor, larger: bool, premises: Premises) -> Pole:
    """Where its roots are known to be real and distinct."""
    offset = positive_square_root(factor.field.expr(factor.spread), premises) * (1 if larger else -1)
    return Pole(factor, "real", factor.field.expr(factor.centre) + offset, offset)


def kind_by_digits(root: sp.Expr) -> Literal["real", "upper", "lower"]:
    """For a root of a polynomial with numbers such as exp(-1), whose kind is not known exactly."""
    place = Point({}, 60)(root)
    if abs(place.imag) < 1e-25 * abs(place):
        return "real"
    return "upper" if place.imag > 0 else "lower"


def _only_positive_root(factor: Factor) -> sp.Expr:
    """Equal lags give (x + a)^n = c, which has a formula."""
    field, poly, x = factor.field, factor.poly, factor.poly.ring.gens[0]
    shift = poly.to_dense()[1] / factor.degree
    rest = (x + poly.ring.ground_new(shift)) ** factor.degree - poly
    if rest.is_ground and field.expr(shift).is_nonnegative:
        return sp.root(field.expr(rest.LC), factor.degree) - field.expr(shift)
    return RealRoot(0, *field.coefficients(poly))


def _factors(poly: Polynomial, field: Field, premises: Premises) -> list[Factor]:
    if poly.degree() < 1:
        return []
    premises.nonzero(field.expr(poly.LC))
    return factorize(poly, field, premises.facts)


def _sign_changes(coefficients: Sequence[sp.Expr], premises: Premises) -> int | None:
    """Only the sign of the last coefficient is worth a split into cases; None if another one matters."""
    known = [premises.facts.signs(c) - {0} for c in coefficients[:-1] if c != 0]
    if len(coefficients) == 3:
        if premises.sign(coefficients[2]) < 0:
            return 1
        return 0 if premises.sign(coefficients[1]) >= 0 else 2
    if any(len(signs) != 1 for signs in known):
        return None
    signs = [*map(min, known), premises.sign(coefficients[-1])]
    return sum(a != b for a, b in pairwise(sign for sign in signs if sign))


def _with_one_real_root(cubic: Sequence[sp.Expr], premises: Premises) -> int | None:
    """How many positive roots a monic cubic has if its discriminant is negative; None if that cannot be."""
    _, b, c, d = cubic
    deficit = sp.expand(4 * c**3 + 4 * b**3 * d + 27 * d**2 - b**2 * c**2 - 18 * b * c * d)
    if not premises.facts.plus(sp.Gt(deficit, 0)).points(deficit.free_symbols, 1):
        return None
    count = int(premises.sign(d) < 0)
    premises.positive(deficit)
    return count


def _real_roots_of(factor: Factor, premises: Premises) -> list[Pole]:
    roots = roots_of(factor, premises)
    if not isinstance(roots[0].value, ParametricRoot):
        return [root for root in roots if root.kind == "real"]
    coefficients = roots[0].value.args[1:]
    if any(c.free_symbols for c in coefficients):
        names = ", ".join(sorted({str(x) for c in coefficients for x in c.free_symbols}))
        raise OutOfReach(
            f"I cannot do this, because it needs the real roots of a polynomial of degree {factor.degree} whose "
            f'coefficients hold {names}. Give values, as in assume="{names.partition(",")[0]} = 1".'
        )
    point = Point({}, 60)
    digits = numeric_roots([point(c) for c in coefficients], 60)
    count = sum(abs(root.imag) <= 1e-25 * abs(root) for root in digits)
    return [Pole(factor, "real", RealRoot(index, *coefficients)) for index in range(count)]


def _rising(roots: list[Pole], premises: Premises) -> list[Pole]:
    def compare(a: Pole, b: Pole) -> int:
        if a.factor is b.factor and a.factor.degree == 2:
            return premises.sign(a.offset)
        return premises.sign(a.value - b.value)

    point = Point({}, 80)
    if all(root.value.is_number for root in roots):
        roots.sort(key=lambda root: point(root.value).real)
    else:
        roots.sort(key=cmp_to_key(compare))
    return [replace(root, number=number) for number, root in enumerate(roots, 1)]
