"""Arithmetic with the blocks of a diagram, which may be rational functions, delays or mere names."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import sympy as sp

from symctrl.algebra.field import Element, Field, Polynomial


class BlockField(Field):
    """A field in which s or z is one more generator, and whose fractions are written as books write them."""

    def __init__(self, exprs: Iterable[sp.Expr], variable: sp.Symbol) -> None:
        super().__init__([variable, *exprs])
        self.variable = variable

    def sides(self, element: Element) -> tuple[sp.Expr, sp.Expr]:
        """The numerator and the denominator in powers of the variable; the denominator is monic if it can be."""
        powers = self._by_powers(element.denom)
        leading = powers[max(powers)]
        scale = element.denom.ring.domain.to_sympy(leading[min(leading, key=lambda powers: (sum(powers), powers))])
        if not scale.is_Rational:
            top, bottom = (poly.quo_ground(leading.LC) for poly in (element.numer, element.denom))
            return self._written(top, sp.S.One), self._written(bottom, sp.S.One)
        scale = scale if leading.is_ground else sp.sign(scale)
        return self._written(element.numer, scale), self._written(element.denom, scale)

    def fraction(self, element: Element) -> sp.Expr:
        top, bottom = self.sides(element)
        return top / bottom

    def fractions(self, matrix: Any) -> sp.ImmutableMatrix:
        """The entries of a matrix share the factors of their denominators, so with numbers those are shown."""
        write = self.expr if len(self.generators) == 1 else self.fraction
        return sp.ImmutableMatrix(*matrix.shape, [write(entry) for entry in matrix.to_list_flat()])

    def _by_powers(self, poly: Polynomial) -> dict[int, Polynomial]:
        if self.variable not in self.generators:  # a root of it is the generator
            return {0: poly}
        place = self.generators.index(self.variable)
        found: dict[int, Polynomial] = defaultdict(lambda: poly.ring.zero)
        for powers, number in poly.items():
            found[powers[place]] += poly.ring.term_new((*powers[:place], 0, *powers[place + 1 :]), number)
        return found

    def _written(self, poly: Polynomial, scale: sp.Expr) -> sp.Expr:
        return sp.Add(*(c.as_expr() / scale * self.variable**n for n, c in self._by_powers(poly).items()))


def one_fraction(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    field = BlockField([expr], variable)
    return field.fraction(field.element(expr))
