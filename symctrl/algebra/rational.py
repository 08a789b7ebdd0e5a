"""Rational functions, with the denominators that they were written with."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import sympy as sp

from symctrl.algebra.factors import Factor, factorize, splitting_surds
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import DIVIDES_BY_ZERO, Element, Field, Polynomial, coefficient_field
from symctrl.algebra.parametric import common_divisor, flattened, unflattened
from symctrl.errors import SymctrlError


@dataclass(frozen=True, eq=False)
class Ratio:
    """A quotient of polynomials with a monic denominator. Common factors stay until `cancelled`."""

    field: Field
    top: Polynomial
    bottom: Polynomial
    facts: Facts
    hints: tuple[Polynomial, ...] = ()

    @property
    def variable(self) -> sp.Symbol:
        return self.bottom.ring.symbols[0]

    @property
    def lead(self) -> Element:
        """The leading coefficient that the denominator had as it was written."""
        return product(self.hints, self.bottom.ring).LC

    @cached_property
    def factors(self) -> list[Factor]:
        return factorize(self.bottom, self.field, self.facts, self.hints)

    @cached_property
    def common_factor(self) -> Polynomial:
        return polynomial_gcd(self.top, self.bottom)

    @cached_property
    def cancelled(self) -> "Ratio":
        common = self.common_factor
        if common.degree() < 1:
            return self
        bottom = self.bottom.quo(common)
        hints = (bottom.mul_ground(self.lead),) if bottom.degree() > 0 else ()
        return Ratio(self.field, self.top.quo(common), bottom, self.facts, hints)

    @cached_property
    def expr(self) -> sp.Expr:
        return self.field.to_polynomial(self.top) / self.field.to_polynomial(self.bottom)

    def with_top(self, top: Polynomial) -> "Ratio":
        """Another numerator over the same denominator, whose factors are found only once."""
        result = Ratio(self.field, top, self.bottom, self.facts, self.hints)
        if "factors" in vars(self):
            vars(result)["factors"] = self.factors
        return result

    def split_further(self) -> "Ratio":
        """The same function over a field in which a biquadratic factor splits, as a teacher would split it."""
        surds = splitting_surds(self.factors, self.facts)
        if not surds:
            return self
        field = self.field.extended(surds)
        top, bottom = (field.polynomial(self.field.to_polynomial(p), self.variable) for p in (self.top, self.bottom))
        return Ratio(field, top, bottom, self.facts)

    def markov_parameters(self, count: int) -> list[Element]:
        """The coefficients of 1, 1/s, 1/s^2 and so on of a proper function."""
        result, rest = [], self.top
        for _ in range(count):
            quotient, rest = divmod(rest, self.bottom)
            result.append(quotient.coeff(1))
            rest *= self.bottom.ring.gens[0]
        return result


def read_ratio(expr: sp.Expr, variable: sp.Symbol, facts: Facts, field: Field | None = None) -> Ratio:
    """A rational function with the denominator that it was written with."""
    found = field or coefficient_field([expr], variable)
    top, parts = _fraction(expr, variable, found)
    bottom = product(parts, top.ring)
    top, bottom = top.quo_ground(bottom.LC), bottom.monic()
    if field is None and not found.is_real:  # conjugate factors multiply out to real ones
        real = [sp.collect(sp.expand(found.to_polynomial(p)), variable) for p in (top, bottom)]
        if not any(part.has(sp.I) for part in real):
            return read_ratio(quotient(*real), variable, facts)
    return Ratio(found, top, bottom, facts, tuple(part for part in parts if part.degree() > 0))


def split_factors(poly: Polynomial, field: Field, facts: Facts, hints: tuple[Polynomial, ...] = ()) -> list[Factor]:
    """The monic factors of a polynomial, over the field of `Ratio.split_further`."""
    return Ratio(field, poly.ring.one, poly.monic(), facts, hints).split_further().factors


def quotient(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    """top/bottom, kept as written: sympy would cancel equal factors."""
    return top if bottom == 1 else sp.Mul(top, sp.Pow(bottom, -1, evaluate=False), evaluate=False)


def polynomial_from(coefficients: Sequence[sp.Expr], variable: sp.Symbol) -> sp.Expr:
    """The highest power comes first."""
    return sp.Add(*(c * variable**power for power, c in enumerate(reversed(coefficients))))


def product(polys: Sequence[Polynomial], ring: sp.polys.rings.PolyRing) -> Polynomial:
    return reduce(lambda a, b: a * b, polys, ring.one)


def polynomial_gcd(a: Polynomial, b: Polynomial) -> Polynomial:
    """The monic gcd. Euclid's algorithm swells with parameters, so those join the variables first."""
    ring = a.ring
    if not a or not b:
        return (a + b).monic()
    if a.is_ground or b.is_ground:
        return ring.one
    if not ring.domain.is_FractionField:
        return a.gcd(b).monic()
    return unflattened(common_divisor([flattened(a), flattened(b)]), ring).monic()


def polynomial_lcm(a: Polynomial, b: Polynomial) -> Polynomial:
    return (a * b.quo(polynomial_gcd(a, b))).monic()


def _fraction(expr: sp.Expr, variable: sp.Symbol, field: Field) -> tuple[Polynomial, list[Polynomial]]:
    """A numerator, and the factors of a denominator."""
    above, below = _factor_lists(expr, variable, field)
    return product(above, field.ring(variable)), below


def _factor_lists(expr: sp.Expr, variable: sp.Symbol, field: Field) -> tuple[list[Polynomial], list[Polynomial]]:
    ring = field.ring(variable)
    if expr == variable or not expr.has(variable):
        return [field.polynomial(expr, variable)], []
    if not (expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)):
        raise SymctrlError(
            f"I need a ratio of polynomials in {variable} here, and {expr} is none. A shift must be a known number."
        )
    if expr.is_Pow:
        above, below = _factor_lists(expr.base, variable, field)
        count = int(expr.exp)
        if count < 0 and not all(above):
            raise SymctrlError(DIVIDES_BY_ZERO)
        return (above * count, below * count) if count >= 0 else (below * -count, above * -count)
    if expr.is_Mul:
        return _product_lists(expr, variable, field)
    if _is_multiplied_out(expr, variable):
        return [field.polynomial(expr, variable)], []
    top, parts = ring.zero, list[Polynomial]()
    for term in expr.args:
        numerator, below = _fraction(term, variable, field)
        if not numerator:
            continue
        old, new = product(parts, ring), product(below, ring)
        common = polynomial_gcd(old, new)
        top = top * new.quo(common) + numerator * old.quo(common)
        parts += below if common.degree() < 1 else [new.quo(common)]
    return [top], parts


def _is_multiplied_out(total: sp.Expr, variable: sp.Symbol) -> bool:
    powers = (part.as_base_exp() for term in total.args for part in sp.Mul.make_args(term) if part.has(variable))
    return all(base == variable and exponent.is_Integer and exponent.p > 0 for base, exponent in powers)


def _product_lists(expr: sp.Expr, variable: sp.Symbol, field: Field) -> tuple[list[Polynomial], list[Polynomial]]:
    """In (a/b)/(c/d), what b and d share was never a factor of the function as its writer saw it."""
    above: list[Polynomial] = []
    below: list[Polynomial] = []
    cleared: list[Polynomial] = []
    for factor in expr.args:
        top, bottom = _factor_lists(factor, variable, field)
        (cleared if factor.is_Pow and factor.exp.is_negative else above).extend(top)
        below += bottom
    for part in cleared:
        for index, other in enumerate(below):
            common = polynomial_gcd(part, other)
            part, below[index] = part.quo(common), other.quo(common)
        above.append(part)
    return above, below
