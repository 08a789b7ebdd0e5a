"""Polynomials in the parameters: their gcds, and the way between them and polynomials in one variable.

With surds among the coefficients, sympy's own gcds and factors take from seconds to minutes.
"""

from collections.abc import Iterable
from functools import reduce

from sympy.polys.rings import PolyRing

from symctrl.algebra.field import Polynomial
from symctrl.algebra.surd_fractions import surd_factor_list, surd_gcd, surd_lcm


def common_divisor(polys: Iterable[Polynomial]) -> Polynomial:
    """The greatest, of nonzero polynomials in the parameters."""
    return reduce(lambda a, b: surd_gcd(a, b).monic() if _has_surds(a) else a.gcd(b), polys)


def common_multiple(polys: Iterable[Polynomial]) -> Polynomial:
    """The least, of nonzero polynomials in the parameters."""
    return reduce(lambda a, b: surd_lcm(a, b).monic() if _has_surds(a) else a.lcm(b), polys)


def _has_surds(poly: Polynomial) -> bool:
    return bool(poly.ring.domain.is_AlgebraicField)


def flattened(poly: Polynomial) -> Polynomial:
    """A multiple of a polynomial with parameters that is a polynomial in the parameters too."""
    parameters = poly.ring.domain.field.ring
    scale = common_multiple(c.denom for c in poly.values())
    ring = PolyRing((*poly.ring.symbols, *parameters.symbols), parameters.domain)
    terms = {
        (*power, *monomial): number
        for power, c in poly.items()
        for monomial, number in (c.numer * scale.quo(c.denom)).items()
    }
    return ring.from_dict(terms)


def unflattened(flat: Polynomial, ring: PolyRing) -> Polynomial:
    """A polynomial in the variable and the parameters, as one in the variable."""
    fractions, result = ring.domain.field, ring.zero
    for (power, *rest), coefficient in flat.items():
        result += ring.term_new((power,), fractions(fractions.ring.term_new(tuple(rest), coefficient)))
    return result


def factors_with_surds(poly: Polynomial) -> list[tuple[Polynomial, int]]:
    """The irreducible factors and their powers, of a polynomial with parameters and surds."""
    found = [(flat, power) for flat, power in surd_factor_list(flattened(poly))[1] if flat.degree(0)]
    found.sort(key=lambda pair: (pair[0].degree(0), pair[1], str(pair[0])))  # as found, it depends on earlier problems
    return [(unflattened(flat, poly.ring), power) for flat, power in found]
