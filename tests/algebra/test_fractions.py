"""Our quick fractions give exactly what sympy's give."""

import math
import operator
import random

import pytest
import sympy as sp

from symctrl.algebra.factors import factorize
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, factored
from symctrl.algebra.fractions import fractions_in
from symctrl.algebra.surd_fractions import surd_factor_list
from symctrl.algebra.symbols import s

a, b, c = SYMBOLS = sp.symbols("a b c")
ROOT = sp.sqrt(2)
FACTORS = [2, -3, a, b**2, a + b, a - b, 2 * a * c - 1, a**2 + b * c + 1, b**2 - 4 * a * c, a**3 - c, 6 * a + 4]


def product(source):
    return sp.Mul(*source.choices(FACTORS, k=source.randint(0, 3)))


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_is_in_lowest_terms(operation):
    source, ours, theirs = random.Random(1), fractions_in(SYMBOLS), sp.ZZ.frac_field(*SYMBOLS)
    for _ in range(60):
        operands = [product(source) / product(source) for _ in range(2)]
        found, expected = (operation(*map(domain.from_sympy, operands)) for domain in (ours, theirs))
        assert (dict(found.numer), dict(found.denom)) == (dict(expected.numer), dict(expected.denom))


def test_no_product_is_taken_for_irreducible():
    source = random.Random(2)
    for _ in range(60):
        expr = sp.expand(product(source) * product(source))
        assert sorted(factored(expr)[1].values()) == sorted(power for _, power in sp.factor_list(expr, *SYMBOLS)[1])


@pytest.mark.parametrize("factors", [[a**2 - 2 * b**2, a + 1], [a**2 + b**2 + 1, a - ROOT * b], [a * b + ROOT, b + 3]])
def test_factors_over_surds_are_those_of_sympy(factors):
    ring, *_ = sp.ring((a, b), sp.QQ.algebraic_field(ROOT))
    poly = ring.from_expr(ROOT) * ring.from_expr(factors[0]) * ring.from_expr(factors[1]) ** 2
    scale, found = surd_factor_list(poly)
    assert dict(found) == {factor.monic(): power for factor, power in poly.factor_list()[1]}
    assert scale * math.prod(factor**power for factor, power in found) == poly


def test_a_product_of_earlier_denominators_is_factored():
    factors = [a**2 + b**2 + ROOT * a * b + 1, a**2 * b**2 - ROOT * a + 3]
    assert sorted(factored(1 / factors[0] + 1 / factors[1] ** 2)[1].values()) == [-2, -1, 1]


def test_a_factor_that_was_met_as_a_denominator_keeps_its_multiplicity():
    known, other = a - ROOT * b, a**2 + b**2 + 1
    field = Field([known])
    field.element(1 / known)
    found = surd_factor_list(field.element(ROOT * known**2 * other).numer)[1]
    assert {factor.as_expr(): power for factor, power in found} == {known: 2, other: 1}


@pytest.mark.parametrize(
    "powers",
    [
        {s - 1: 1, s**2 + (a + ROOT) * s / (b - ROOT) + a**2 * b / (a * ROOT + 1): 1},
        {s + 1: 2, s - ROOT * a / b: 1},
        {s - ROOT * a: 2, s + b: 1, s**2 + ROOT * b: 1},
    ],
)
def test_a_product_with_parameters_and_a_surd_falls_into_its_factors(powers):
    field = Field([a, b, ROOT])
    expected = {field.polynomial(factor, s): power for factor, power in powers.items()}
    found = factorize(math.prod(factor**power for factor, power in expected.items()), field, Facts())
    assert {(factor.expr, factor.multiplicity) for factor in found} == {
        (field.to_polynomial(factor), power) for factor, power in expected.items()
    }
