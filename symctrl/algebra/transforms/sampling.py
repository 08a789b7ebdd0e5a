"""Sampled signals and their Z transforms, and models made of the resulting fractions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import comb

import sympy as sp

from symctrl import limits
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Element, Polynomial, coefficient_field, tidy
from symctrl.algebra.modes import Modes, Weights
from symctrl.algebra.poles import Pole
from symctrl.algebra.rootof import NAMED_ROOTS
from symctrl.algebra.signs import NONNEGATIVE, POSITIVE
from symctrl.algebra.symbols import t, z
from symctrl.algebra.systems import StateSpace, Transfer
from symctrl.errors import SymctrlError

_MOST_NAMED_ROOTS = 4


@dataclass(frozen=True)
class Fraction:
    """A polynomial in z over a product of powers of polynomials."""

    top: sp.Expr
    below: tuple[tuple[sp.Expr, int], ...] = ()

    @property
    def bottom(self) -> sp.Expr:
        return sp.Mul(*(factor**count for factor, count in self.below))

    @property
    def expr(self) -> sp.Expr:
        return self.top / self.bottom

    def delayed(self, samples: int) -> "Fraction":
        return Fraction(self.top, (*self.below, (z, samples))) if samples else self


def _in_ring(*polys: sp.Expr) -> tuple[list[Polynomial], Callable[[Element], sp.Expr]]:
    """Polynomials in z, and the way back for a coefficient. Each e^(pT) stays whole, as books keep it."""
    exponentials = sorted({e for poly in polys for e in poly.atoms(sp.exp)}, key=sp.default_sort_key)
    masks = {e: sp.Dummy(f"e{n}") for n, e in enumerate(exponentials)}
    masked, back = [poly.xreplace(masks) for poly in polys], {mask: e for e, mask in masks.items()}
    field = coefficient_field(masked, z)
    return [field.polynomial(poly, z) for poly in masked], lambda c: field.expr(c).xreplace(back)


def _by_powers(poly: sp.Expr) -> sp.Expr:
    (expanded,), plain = _in_ring(poly)
    return sp.Add(*(plain(c) * z**n for (n,), c in expanded.items()))


def whole_samples(delay: sp.Expr, T: sp.Expr, facts: Facts) -> int:
    """The least m with m T >= delay."""
    ratio = tidy(delay / T)
    candidates = [int(sp.ceiling(ratio))] if ratio.is_number else range(limits.DEGREE + 1)
    for m in candidates:
        enough = ratio.is_number or facts.signs(sp.expand(m * T - delay)) <= NONNEGATIVE
        if enough and m > limits.DEGREE:
            raise SymctrlError(f"The delay {delay} is over the limit of {limits.DEGREE} samples.")
        if enough and (ratio.is_number or facts.signs(sp.expand(delay - (m - 1) * T)) == POSITIVE):
            return m
        if enough:
            break
    raise SymctrlError(
        f"I cannot tell how many samples the delay {delay} spans. Say it in assume, as in {2 * T} < {delay} < {3 * T}."
    )


def image(pole: Pole, T: sp.Expr) -> sp.Expr:
    """z - e^(pT), or the real product of the two for a complex pair."""
    if not pole.is_complex:
        return z - _exp(pole.value * T)
    radius, cosine, _ = _polar(pole, T)
    return z**2 - 2 * radius * cosine * z + radius**2


def _exp(exponent: sp.Expr) -> sp.Expr:
    return sp.exp(exponent, evaluate=exponent == 0 or not exponent.has(sp.CRootOf))


def _polar(pole: Pole, time: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    rate, speed = pole.position
    plain = pole.is_explicit or time == 0
    return _exp(rate * time), sp.cos(speed * time, evaluate=plain), sp.sin(speed * time, evaluate=plain)


def sampled_modes(weights: Weights, modes: Modes, T: sp.Expr, offset: sp.Expr) -> Iterator[tuple[sp.Expr, Fraction]]:
    """Each term of a signal, with the Z transform of its samples at k T + offset, divided by z."""
    for pole in (pole for pole in modes.poles if pole.kind != "lower"):
        for order, weight in enumerate(modes.in_powers(pole.factor, weights[pole.factor])):
            if not weight:
                continue
            if pole.is_complex:
                even, odd = pole.parts(weight + weight)
                now, then, (radius, cosine, sine) = _polar(pole, t), _polar(pole, offset), _polar(pole, T)
                term = now[0] * (even * now[1] - odd * now[2])
                a, b = then[0] * (even * then[1] - odd * then[2]), -then[0] * (even * then[2] + odd * then[1])
                top, factor = a * (z - radius * cosine) + b * radius * sine, image(pole, T)
                if sine == 0:  # sampled at a multiple of the half period, the pair looks like one real pole
                    top, factor = a, z - radius * cosine
            else:
                term = pole.of(weight) * _exp(pole.value * t)
                top, factor = pole.of(weight) * _exp(pole.value * offset), image(pole, T)
            yield t**order * term, _times_power(top, factor, order, T, offset)


def _times_power(top: sp.Expr, factor: sp.Expr, order: int, T: sp.Expr, offset: sp.Expr) -> Fraction:
    """A factor k in the samples is -z d/dz on their transform, and (k T + offset)^order is a sum of those."""
    total = sp.S.Zero
    for n in range(order + 1):
        total += comb(order, n) * T**n * offset ** (order - n) * top * factor ** (order - n)
        top = _by_powers((n + 1) * z * top * factor.diff(z) - (z * top).diff(z) * factor) if n < order else top
    return Fraction(_by_powers(total), ((factor, order + 1),))


def differenced(fraction: Fraction) -> Fraction:
    """Times z - 1."""
    ((factor, count),) = fraction.below
    if factor == z - 1:
        return Fraction(fraction.top, ((factor, count - 1),) * (count > 1))
    return Fraction(fraction.top * (z - 1), fraction.below)


def added(fractions: Sequence[Fraction]) -> list[Fraction]:
    """Their sum as one fraction. Many roots without a closed form would swell there, so those stay apart."""
    fractions = [fraction for fraction in fractions if fraction.top != 0]
    counts = [dict(fraction.below) for fraction in fractions]
    common = {factor: max(own.get(factor, 0) for own in counts) for own in counts for factor in own}
    named = sum(count * (2 if factor.has(z**2) else 1) for factor, count in common.items() if factor.has(*NAMED_ROOTS))
    if named > _MOST_NAMED_ROOTS or not fractions:
        return fractions
    tops = (
        fraction.top * sp.Mul(*(factor ** (count - own.get(factor, 0)) for factor, count in common.items()))
        for fraction, own in zip(fractions, counts, strict=True)
    )
    return [Fraction(_by_powers(sp.Add(*tops)), tuple(common.items()))]


def function_of(entries: Sequence[Sequence[Fraction]], shape: tuple[int, int]) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(*shape, [sp.Add(*(fraction.expr for fraction in entry)) for entry in entries])


def model_of(entries: Sequence[Sequence[Fraction]], shape: tuple[int, int], T: sp.Expr) -> StateSpace | Transfer:
    """The controllable forms of the fractions side by side; what is static or improper has no such model."""
    blocks, inputs, outputs, D = [], [], [], sp.zeros(*shape)
    for index, fraction in ((index, fraction) for index, entry in enumerate(entries) for fraction in entry):
        row, column = divmod(index, shape[1])
        (top, bottom), plain = _in_ring(fraction.top, fraction.bottom)
        top, bottom = top.quo_ground(bottom.LC), bottom.monic()
        whole, top = divmod(top, bottom)
        if whole.degree() > 0:
            return Transfer(function_of(entries, shape), True)
        D[row, column] += plain(whole.coeff(1))
        order = bottom.degree()
        if not order:
            continue
        below, above = ([plain(p.get((n,), p.ring.domain.zero)) for n in range(order)] for p in (bottom, top))
        blocks.append(sp.eye(order)[1:, :].col_join(-sp.Matrix([below])))
        inputs.append(_placed((order, shape[1]), {(order - 1, column): sp.S.One}))
        outputs.append(_placed((shape[0], order), {(row, n): c for n, c in enumerate(above)}))
    if not blocks:
        return Transfer(function_of(entries, shape), True)
    A, B, C = sp.diag(*blocks), sp.Matrix.vstack(*inputs), sp.Matrix.hstack(*outputs)
    return StateSpace(A.as_immutable(), B.as_immutable(), C.as_immutable(), D.as_immutable(), True, T)


def _placed(shape: tuple[int, int], entries: Mapping[tuple[int, int], sp.Expr]) -> sp.Matrix:
    return sp.Matrix(*shape, lambda i, j: entries.get((i, j), 0))
