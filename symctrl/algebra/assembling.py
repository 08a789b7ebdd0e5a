"""Sums and products whose parts are known not to merge. sympy would evaluate each part anew to find that out."""

from collections.abc import Iterable

import sympy as sp
from sympy.core.add import _addsort
from sympy.core.mul import _mulsort


def plain_product(coefficient: sp.Expr, *others: sp.Expr) -> sp.Expr:
    """A constant times functions of a variable, with different bases."""
    others = tuple(part for other in others for part in sp.Mul.make_args(other) if part is not sp.S.One)
    if coefficient is sp.S.Zero:
        return coefficient
    if not others or any(other.is_Number for other in others):
        return sp.Mul(coefficient, *others)
    number, constants = coefficient.as_coeff_mul()
    factors = [*constants, *others]
    _mulsort(factors)
    return sp.Mul._from_args([number, *factors] if number is not sp.S.One else factors, True)


def plain_sum(terms: Iterable[sp.Expr]) -> sp.Expr:
    """Terms that differ in more than their numeric coefficients."""
    parts = [part for term in terms for part in sp.Add.make_args(term) if part is not sp.S.Zero]
    numbers, others = sp.sift(parts, lambda part: part.is_Number, binary=True)
    if len(numbers) > 1:
        return sp.Add(*parts)
    _addsort(others)
    return sp.Add._from_args([*numbers, *others], True)
