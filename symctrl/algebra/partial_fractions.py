"""The partial fractions of a rational function, by residues or by comparing coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Element, Polynomial
from symctrl.algebra.rational import Ratio


def laurent(top: Polynomial, bottom: Polynomial, factor: Factor, order: int | None = None) -> list[Element]:
    """The coefficients of 1/(s - root), 1/(s - root)^2 and so on; `order` is that of the pole."""
    order = factor.multiplicity if order is None else order
    series = factor.taylor(top, order)
    reciprocal = reciprocal_series(bottom, factor, order)
    terms = ([a * b for a, b in zip(series[n::-1], reciprocal, strict=False)] for n in reversed(range(order)))
    return [sum(products[1:], products[0]) for products in terms]


@lru_cache(maxsize=256)
def reciprocal_series(bottom: Polynomial, factor: Factor, order: int) -> list[Element]:
    """The Taylor series of (s - root)^order/bottom, which all the entries of a matrix share."""
    unit = [factor.domain.one] + [factor.domain.zero] * (order - 1)
    return series_quotient(unit, factor.taylor(bottom, 2 * order)[order:])


def series_quotient(top: Sequence[Element], bottom: Sequence[Element]) -> list[Element]:
    inverse = bottom[0] ** -1
    result: list[Element] = []
    for index, value in enumerate(top):
        for offset, earlier in enumerate(result):
            value -= earlier * bottom[index - offset]
        result.append(value * inverse)
    return result


@dataclass(frozen=True, eq=False)
class Term:
    """A partial fraction: `top` over a power of a factor, the degree of `top` below the factor's."""

    factor: Factor
    power: int
    top: Polynomial

    @property
    def coefficients(self) -> list[Element]:
        """`laurent` of this term."""
        if self.factor.degree == 1 or not self.top:
            return [*[self.factor.domain.zero] * (self.power - 1), self.factor.at_root(self.top)]
        return laurent(self.top, self.factor.poly**self.power, self.factor, self.power)


def terms_by_residues(ratio: Ratio) -> list[Term]:
    """The partial fractions of a strictly proper function, found at each factor's root."""
    terms = []
    for factor in ratio.factors:
        if factor.degree == 1:
            tops = [factor.as_polynomial(c) for c in laurent(ratio.top, ratio.bottom, factor)]
        else:
            tops = [top for _, top in peel(ratio, factor)][::-1]
        terms += [Term(factor, power, top) for power, top in enumerate(tops, 1)]
    return terms


def cofactor(ratio: Ratio, factor: Factor) -> Polynomial:
    """The denominator with one factor covered up."""
    return ratio.bottom.quo(factor.poly**factor.multiplicity)


@lru_cache(maxsize=256)
def _covered(bottom: Polynomial, factor: Factor) -> tuple[Polynomial, Element]:
    others = bottom.quo(factor.poly**factor.multiplicity)
    return others, factor.at_root(others) ** -1


def peel(ratio: Ratio, factor: Factor) -> list[tuple[Polynomial, Polynomial]]:
    """From the highest power down: the numerator still to be expanded, and that power's numerator."""
    others, inverse = _covered(ratio.bottom, factor)
    result, rest = [], ratio.top
    for _ in range(factor.multiplicity):
        top = factor.as_polynomial(factor.at_root(rest) * inverse)
        result.append((rest, top))
        if len(result) < factor.multiplicity:
            rest = (rest - top * others).quo(factor.poly)
    return result


def ansatz_columns(ratio: Ratio) -> list[tuple[Factor, int, int, Polynomial]]:
    """For each unknown: its factor, that factor's power, the power of s beside it, and its multiplier."""
    s = ratio.bottom.ring.gens[0]
    return [
        (factor, power, shift, ratio.bottom.quo(factor.poly**power) * s**shift)
        for factor in ratio.factors
        for power in range(1, factor.multiplicity + 1)
        for shift in reversed(range(factor.degree))
    ]


def terms_by_coefficients(ratio: Ratio) -> list[Term]:
    """The partial fractions of a strictly proper function, from comparing powers of s."""
    columns, size, domain = ansatz_columns(ratio), ratio.bottom.degree(), ratio.field.domain
    polys = [*(column[3] for column in columns), ratio.top]
    rows = [[poly.get((power,), domain.zero) for poly in polys] for power in range(size)]
    solution = [row[-1] for row in DomainMatrix(rows, (size, size + 1), domain).rref()[0].to_list()]
    tops: dict[tuple[Factor, int], Polynomial] = {}
    for (factor, power, shift, _), value in zip(columns, solution, strict=True):
        tops[factor, power] = tops.get((factor, power), 0) + ratio.top.ring.term_new((shift,), value)
    return [Term(factor, power, top) for (factor, power), top in tops.items()]
