"""Transforms and their inverses as parts of a larger derivation, in either time."""

from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.time import Time
from symctrl.errors import SymctrlError
from symctrl.tasks.transforms import inverse_laplace_steps, inverse_z_steps
from symctrl.tasks.transforms.inversion import Inverse
from symctrl.tasks.work import Work


def signal_of(work: Work, F: sp.Expr, time: Time, letter: str = "F") -> Inverse:
    if time.discrete:
        return inverse_z_steps.signal_of(inverse_z_steps.by_partial_fractions, work, F, letter)
    return inverse_laplace_steps.signal_of(inverse_laplace_steps.by_partial_fractions, work, F, letter)


def inverse_transform(F: Any, time: Time, facts: Facts) -> Any:
    """The signal of a function, or of each entry of a matrix, without steps."""
    if isinstance(F, sp.MatrixBase):
        return F.applyfunc(lambda entry: inverse_transform(entry, time, facts))
    if F.has(time.variable):
        raise SymctrlError(f"A transform cannot hold {time.variable}, which is the variable of its signal.")
    steps = inverse_z_steps if time.discrete else inverse_laplace_steps
    work = Work(facts)
    work.time = time
    return steps.signal_of(steps.by_residues, work, F).value
