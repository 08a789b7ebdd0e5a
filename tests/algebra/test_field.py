"""Arithmetic with parameters and surds."""

import pytest
import sympy as sp

from symctrl.algebra.field import Field
from symctrl.algebra.unreduced import vanishes

a, b = sp.symbols("a b")


@pytest.mark.parametrize("root", [sp.sqrt(2), sp.sqrt(b), sp.Rational(2, 3)])
def test_unreduced_fractions_tell_zero(root):
    zero = 1 / (a - root) - 1 / (a + root) - 2 * root / (a**2 - root**2) + (1 / a + 1) ** -2 - a**2 / (a + 1) ** 2
    assert vanishes(zero, Field([zero]))
    assert not vanishes(zero + a / 10**40, Field([zero]))


@pytest.mark.parametrize("surd", [sp.sqrt(2), sp.I, sp.sqrt(2) + sp.sqrt(3)])
def test_fractions_with_surds_are_in_lowest_terms(surd):
    field = Field([a, b, surd, sp.expand(surd**2)])
    for common in (a * b, a**2 + b, a - surd * b, (a + surd) ** 2 * (b + 3)):
        top, bottom = (field.element(sp.expand(common * part)) for part in (a + b * surd + 1, 2 * a * b - surd))
        quotient = top / bottom
        assert (quotient.numer.degrees(), quotient.denom.degrees()) == ((1, 1), (1, 1))
        assert quotient == field.element((a + b * surd + 1) / (2 * a * b - surd))
        assert quotient**-1 == bottom / top


def test_a_product_of_its_surds_is_in_the_field():
    field = Field([sp.sqrt(2), sp.sqrt(3)])
    assert field.element(sp.sqrt(6)) == field.element(sp.sqrt(2)) * field.element(sp.sqrt(3))
