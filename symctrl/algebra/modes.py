"""From weights at the poles to real signals."""

from collections.abc import Mapping, Sequence
from math import factorial
from typing import TypeAlias

import sympy as sp

from symctrl.algebra.assembling import plain_product, plain_sum
from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Element
from symctrl.algebra.poles import Pole
from symctrl.algebra.premises import Premises
from symctrl.algebra.radicals import polar
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.rootsum import SumOverRoots
from symctrl.algebra.symbols import bound, k, t
from symctrl.algebra.time import Time

# For each factor, the weights c_0, c_1, ... of `Time.mode(root, 0)`, `Time.mode(root, 1)`, ...
Weights: TypeAlias = Mapping[Factor, Sequence[Element]]


def _exponential(rate: sp.Expr) -> sp.Expr:
    return sp.exp(plain_product(rate, t), evaluate=rate is sp.S.Zero or rate.has(sp.log))


class Modes:
    """Turns weights at the poles into real signals. One instance serves all entries of a matrix."""

    def __init__(self, poles: Sequence[Pole], time: Time, premises: Premises) -> None:
        self.poles, self.time, self.facts = poles, time, premises.facts
        self._waves: dict[Pole, tuple[sp.Expr, sp.Expr, sp.Expr]] = {}
        self._stay_apart = not time.discrete and all(p.is_explicit and p.factor.field.domain.is_QQ for p in poles)
        self._growths: dict[Pole, sp.Expr] = {}
        for pole in poles if time.discrete else ():
            if pole.factor.multiplicity > 1 and pole.factor.root:
                premises.nonzero(pole.factor.field.expr(pole.factor.poly.coeff(1)))

    def signal(self, weights: Weights) -> sp.Expr:
        parts = [self.at(pole, weights[pole.factor]) for pole in self.poles if pole.factor in weights]
        return plain_sum(parts) if self._stay_apart else sp.Add(*parts)

    def at(self, pole: Pole, weights: Sequence[Element]) -> sp.Expr:
        """What a pole contributes. The first of a pair, or of a sum over roots, stands for them all."""
        if pole.kind == "lower" or not any(weights):
            return sp.S.Zero
        factor, variable = pole.factor, self.time.variable
        if self.time.discrete and factor.degree == 1 and (pole.value.free_symbols or not factor.root):
            return sp.Add(*(pole.of(c) * self.time.mode(pole.value, n) for n, c in enumerate(weights)))
        powers = [(variable**n, c) for n, c in enumerate(self.in_powers(factor, weights)) if c]
        if isinstance(pole.value, ParametricRoot):
            return self._sum_over_roots(factor, powers) if pole.value.args[0] == 0 else sp.S.Zero
        if pole.kind == "upper" or self.is_hyperbolic(pole):
            return self._oscillation(pole, powers)
        growth = self._growth(pole)
        terms = [plain_product(pole.of(c), power, growth) for power, c in powers]
        return plain_sum(terms) if self._stay_apart else sp.Add(*terms)

    def in_powers(self, factor: Factor, weights: Sequence[Element]) -> list[Element]:
        """The coefficients of 1, t, t^2, ... ahead of e^(pt), or of 1, k, k^2, ... ahead of p^k."""
        if len(weights) == 1:
            return list(weights)
        result = [factor.domain.zero] * len(weights)
        for order, weight in enumerate(weights):
            scaled = weight / factor.constant(factorial(order))
            if not self.time.discrete:
                result[order] = scaled
                continue
            scaled = scaled / factor.root**order
            for power in range(order + 1):
                count = int(sp.functions.combinatorial.numbers.stirling(order, power, kind=1, signed=True))
                result[power] += scaled * factor.constant(count)
        return result

    def is_hyperbolic(self, pole: Pole) -> bool:
        """With parameters, cosh and sinh are far shorter than two exponentials."""
        return pole.kind == "real" and bool(pole.offset.free_symbols) and not self.time.discrete

    def _growth(self, pole: Pole) -> sp.Expr:
        if pole not in self._growths:
            power = sp.Pow(pole.value, k, evaluate=pole.is_explicit) if self.time.discrete else None
            self._growths[pole] = _exponential(pole.value) if power is None else power
        return self._growths[pole]

    def polar(self, pole: Pole) -> tuple[sp.Expr, sp.Expr]:
        real, imaginary = pole.position
        if pole.is_explicit:
            return polar(real, imaginary, self.facts)
        return sp.Abs(pole.value, evaluate=False), sp.arg(pole.value, evaluate=False)

    def waves(self, pole: Pole) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        """The envelope, the cosine and the sine of a pair."""
        if pole not in self._waves:
            plain = pole.is_explicit
            if self.time.discrete:
                radius, speed = self.polar(pole)
                envelope = sp.Pow(radius, k, evaluate=plain)
            else:
                rate, speed = pole.position
                envelope = _exponential(rate)
            cosine, sine = (sp.cos, sp.sin) if pole.kind == "upper" else (sp.cosh, sp.sinh)
            angle = plain_product(speed, self.time.variable)
            turned = plain and (self.time.discrete or angle.could_extract_minus_sign())
            self._waves[pole] = envelope, cosine(angle, evaluate=turned), sine(angle, evaluate=turned)
        return self._waves[pole]

    def _oscillation(self, pole: Pole, powers: list[tuple[sp.Expr, Element]]) -> sp.Expr:
        if pole is not next(p for p in self.poles if p.factor is pole.factor) and pole.kind == "real":
            return sp.S.Zero
        envelope, cosine, sine = self.waves(pole)
        terms = []
        for power, weight in powers:
            even, odd = pole.parts(weight + weight)
            terms += [
                plain_product(even, power, cosine),
                plain_product(-odd if pole.kind == "upper" else odd, power, sine),
            ]
        number, waves = sp.Add(*terms).as_coeff_Mul()
        return plain_product(number, envelope, waves) if envelope is not sp.S.One else number * waves

    def _sum_over_roots(self, factor: Factor, powers: list[tuple[sp.Expr, Element]]) -> sp.Expr:
        weight = sp.Add(*(power * factor.field.to_polynomial(factor.as_polynomial(c), bound) for power, c in powers))
        return _root_sum(factor, weight * self.time.mode(bound))


def _root_sum(factor: Factor, body: sp.Expr) -> sp.Expr:
    """The sum of an expression in `bound` over the roots of a factor."""
    poly = sp.PurePoly(factor.coefficients, bound)
    return SumOverRoots._new(poly, sp.Lambda(bound, body), auto=False)
