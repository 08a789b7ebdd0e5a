"""Transforms and their inverses as parts of a larger derivation, in either time."""

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.algebra.inversion import laplace_parts
from symctrl.algebra.premises import Premises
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
        return tidy(F)
    return sp.Add(*(sp.exp(-p.delay * s) * p.branch * tidy(p.rational) for p in laplace_parts(F, premises)))
