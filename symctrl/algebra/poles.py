"""The individual roots of irreducible factors, and the values that calculations take at them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import sympy as sp

from symctrl.algebra.assembling import plain_product
from symctrl.algebra.factors import Factor, in_falling_order
from symctrl.algebra.field import Element
from symctrl.algebra.premises import Premises
from symctrl.algebra.radicals import by_pythagoras, square_part, square_root, times_root
from symctrl.algebra.rootof import IndexedRoot, ParametricRoot, indexed_roots

# "upper" and "lower" are the members of a complex pair. An "unpaired" root may be real or not: its
# polynomial has complex coefficients, or parameters and a degree above two.
_Kind = Literal["real", "upper", "lower", "unpaired"]


@dataclass(frozen=True, eq=False)
class Pole:
    """One root of a factor. `offset` is a quadratic's distance from the centre, without any j."""

    factor: Factor
    kind: _Kind
    value: sp.Expr
    offset: sp.Expr = sp.S.Zero
    number: int = 0

    @property
    def is_explicit(self) -> bool:
        """Whether the root has a closed form to print, and so needs no name."""
        return self.factor.degree <= 2

    @property
    def is_complex(self) -> bool:
        return self.kind in ("upper", "lower")

    def of(self, element: Element) -> sp.Expr:
        """The value of an element of the factor's domain at this root."""
        if not self.is_explicit:
            return self._combine(element, self._powers)
        first, second = self.halves(element)
        return first + (_distributed(sp.I, second) if self.is_complex else second)

    def parts(self, element: Element) -> tuple[sp.Expr, sp.Expr]:
        """The real and imaginary parts of `of(element)`, for a member of a complex pair."""
        if self.is_explicit:
            return self.halves(element)
        real, imaginary = self._power_parts
        return self._combine(element, real), self._combine(element, imaginary)

    def halves(self, element: Element) -> tuple[sp.Expr, sp.Expr]:
        """`(a, b offset)` for the element a + b (root - centre) of a linear or quadratic factor."""
        factor = self.factor
        if factor.degree == 1:
            return factor.field.expr(element), sp.S.Zero
        constant, slope = factor.coordinates(element)
        first = factor.field.expr(constant + slope * factor.centre)
        if not slope or not (self.offset.free_symbols or self.offset.has(sp.sin, sp.cos)):
            return first, _distributed(factor.field.expr(slope), self.offset)
        plain = times_root(factor.field.expr(slope), self.offset)
        if factor.field.generators and len(slope.denom) == 1 and len(factor.spread.numer) > 1 and not _has_waves(plain):
            return first, plain
        # b w is also (b w^2)/w, which is shorter when b has w^2 in its denominator.
        square = -factor.spread if self.is_complex else factor.spread
        rivals = [plain, factor.field.expr(slope * square) / self.offset]
        return first, min(map(by_pythagoras, rivals), key=_size)

    @cached_property
    def position(self) -> tuple[sp.Expr, sp.Expr]:
        """The real and imaginary parts of a member of a complex pair."""
        return self.parts(self.factor.root)

    @cached_property
    def _powers(self) -> list[sp.Expr]:
        higher = (sp.Pow(self.value, n, evaluate=False) for n in range(2, self.factor.degree))
        return [sp.S.One, self.value, *higher]

    @cached_property
    def _power_parts(self) -> tuple[list[sp.Expr], list[sp.Expr]]:
        real = [sp.S.One, *(sp.re(power, evaluate=False) for power in self._powers[1:])]
        imaginary = [sp.S.Zero, *(sp.im(power, evaluate=False) for power in self._powers[1:])]
        if self.value.is_imaginary:
            real[1::2] = [sp.S.Zero] * len(real[1::2])
            imaginary[::2] = [sp.S.Zero] * len(imaginary[::2])
        return real, imaginary

    def _combine(self, element: Element, basis: list[sp.Expr]) -> sp.Expr:
        pairs = zip(self.factor.coordinates(element), basis, strict=True)
        return sp.Add(*(self.factor.field.expr(c) * part for c, part in pairs if c and part is not sp.S.Zero))


def _has_waves(expr: sp.Expr) -> bool:
    return bool(expr.has(sp.sin, sp.cos, sp.sinh, sp.cosh))


def _size(expr: sp.Expr) -> int:
    return sum(1 for _ in sp.preorder_traversal(expr))


def _distributed(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    if a is sp.I and b.free_symbols and not b.has(sp.I):
        return plain_product(b, a)
    if a.is_Rational and b.free_symbols and not (rest := b.as_coeff_Mul()[1]).is_Add:
        return plain_product(a * b.as_coeff_Mul()[0], rest)
    product = a * b
    return sp.expand_mul(product) if (a.is_Add or b.is_Add) and product.is_number else product


def all_values(poles: Iterable[Pole]) -> tuple[sp.Expr, ...]:
    """Each as often as its multiplicity says."""
    return tuple(pole.value for pole in poles for _ in range(pole.factor.multiplicity))


def locate(factors: Sequence[Factor], premises: Premises) -> list[Pole]:
    """The distinct roots in the conventional order, numbered from 1. This may split into cases."""
    poles = [pole for factor in factors for pole in roots_of(factor, premises)]
    one_pair = len(poles) == 2 and len(factors) == 1 and poles[0].kind != "unpaired"
    ordered = poles if one_pair else in_falling_order(poles, lambda pole: pole.value, premises.facts)
    return [replace(pole, number=number) for number, pole in enumerate(ordered, 1)]


def roots_of(factor: Factor, premises: Premises) -> list[Pole]:
    field = factor.field
    if factor.degree == 1:
        value = field.expr(factor.root)
        return [Pole(factor, "unpaired" if value.has(sp.I) else "real", value)]
    if factor.degree == 2:
        return _quadratic_roots(factor, premises)
    coefficients = field.coefficients(factor.poly)
    roots = indexed_roots(coefficients)
    if roots is None:
        return [Pole(factor, "unpaired", ParametricRoot(index, *coefficients)) for index in range(factor.degree)]
    if not field.is_real:
        return [Pole(factor, "unpaired", root) for root in roots]
    return [Pole(factor, _kind_of(root), root) for root in roots]


def _kind_of(root: IndexedRoot) -> _Kind:
    return "real" if root.is_real else "upper" if root.digits(30).imag > 0 else "lower"


def _quadratic_roots(factor: Factor, premises: Premises) -> list[Pole]:
    centre, spread = factor.field.expr(factor.centre), factor.field.expr(factor.spread)
    kinds: tuple[_Kind, _Kind]
    if factor.expr.has(sp.I) or (not factor.field.is_real and spread.is_number):
        kinds, offset = ("unpaired", "unpaired"), sp.sqrt(spread)
    else:
        sign = premises.sign(square_part(spread, premises.facts)[1])
        if sign == 0:
            premises.nonzero(spread)
        kinds = ("real", "real") if sign > 0 else ("upper", "lower")
        offset = square_root(sign * spread, premises.facts)
    unit = sp.I if kinds[0] == "upper" else sp.S.One
    offsets = offset, -offset
    return [Pole(factor, kinds[n], centre + _distributed(unit, offsets[n]), offsets[n]) for n in (0, 1)]


def separate(factors: Sequence[Factor], premises: Premises) -> None:
    """Take for granted that parameters do not make two roots coincide."""
    if not factors or not factors[0].field.generators:
        return
    field = factors[0].field
    for index, factor in enumerate(factors):
        if factor.degree > 1:
            premises.nonzero(field.expr(factor.norm(factor.taylor(factor.poly, 2)[1])))
        for other in factors[:index]:
            low, high = sorted((factor, other), key=lambda f: f.degree)
            premises.nonzero(field.expr(low.norm(low.at_root(high.poly))))
