"""Signs under assumptions."""

import pytest
import sympy as sp
from sympy import Rational, exp, sqrt

from symctrl.algebra.facts import Facts
from symctrl.algebra.identity import is_zero
from symctrl.algebra.premises import Premises
from symctrl.errors import SymctrlError

k, a, b, c, m, zeta = sp.symbols("k a b c m zeta")


@pytest.mark.parametrize(
    ("relations", "expr", "signs"),
    [
        ([zeta > 0, zeta < 1], zeta**2 - 1, {-1}),
        ([zeta > 0], zeta**2 - 1, {-1, 0, 1}),
        ([a > b, b > c], a - c, {1}),
        ([m > 0, k > 0, c > 0, c < 2 * sqrt(m * k)], 4 * m * k - c**2, {1}),
        ([], a**2 - 2 * a * b + b**2 + c**2, {0, 1}),
        ([a > 0], 1 - exp(-a), {1}),
        ([sp.Ne(sqrt(exp(a)) ** 5 + 1, 2 * exp(a) ** Rational(5, 4) * sp.cos(a))], 2 + sp.cos(a), {1}),
        ([], sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6)), {0}),
        ([], sqrt(1 + Rational(1, 10**200)) - 1, {1}),
    ],
)
def test_signs_follow_from_the_assumptions(relations, expr, signs):
    assert Facts(relations).signs(expr) == signs


def test_the_root_of_a_quotient_is_split_without_rounding():
    whole, split = sqrt((b + 1) / (b + 2)), sqrt(b + 1) / sqrt(b + 2)
    assert is_zero(whole - split, Facts([b > 0])) is True
    assert is_zero(whole * (1 + Rational(1, 10**60)) - split, Facts([b > 0])) is not True


def test_a_root_within_a_root_is_not_the_one_to_square_away():
    assert Facts([b > 0]).signs(sqrt(4 + sqrt(b)) - 2) == {1}


@pytest.mark.parametrize("quantity", [sp.S.NegativeOne, sp.S.Zero, -(sp.Symbol("a") ** 2)])
def test_what_cannot_be_positive_is_not_taken_to_be(quantity):
    with pytest.raises(SymctrlError, match="to be positive"):
        Premises().positive(quantity)
