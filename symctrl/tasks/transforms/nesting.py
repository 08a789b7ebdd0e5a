"""Transforms and their inverses as parts of a larger derivation, in either time."""

import sympy as sp

from symctrl.algebra.field import is_rational_in, tidy
from symctrl.algebra.inversion import laplace_parts
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.symbols import s
from symctrl.algebra.time import Time
from symctrl.tasks.transforms import inverse_laplace, inverse_z
from symctrl.tasks.transforms.inverse_laplace import Inverse
from symctrl.tasks.work import Work


def unrecorded(work: Work) -> Work:
    """The same premises, for a calculation whose steps are not shown."""
    quiet = Work(work.facts)
    quiet.time, quiet.taken = work.time, work.taken
    return quiet


def signal_of(work: Work, F: sp.Expr, time: Time, letter: str = "F") -> Inverse:
    if time.discrete:
        return inverse_z.signal_of(inverse_z.by_partial_fractions, work, F, letter)
    return inverse_laplace.signal_of(inverse_laplace.by_partial_fractions, work, F, letter)


def in_lowest_terms(F: sp.Expr, time: Time, premises: Premises) -> sp.Expr:
    """One fraction for each delay."""
    if time.discrete:
        return _fraction(F, time, premises)
    parts = laplace_parts(F, premises)
    return sp.Add(*(sp.exp(-p.delay * s) * p.branch * _fraction(p.rational, time, premises) for p in parts))


def _fraction(F: sp.Expr, time: Time, premises: Premises) -> sp.Expr:
    """Without parameters, the factors below the line are monic, as the table has them."""
    if F.free_symbols != {time.frequency} or not is_rational_in(F, time.frequency):
        return tidy(F)
    ratio = read_ratio(F, time.frequency, premises.facts).cancelled
    below = (factor.expr**-factor.multiplicity for factor in ratio.factors)
    return sp.Mul(ratio.field.to_polynomial(ratio.top), *below)
