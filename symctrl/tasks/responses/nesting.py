"""Matrices of transforms and their signals, as the responses need them."""

from typing import Any

import sympy as sp

from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.time import Time
from symctrl.errors import SymctrlError
from symctrl.tasks.transforms import nesting as inverses
from symctrl.tasks.transforms.nesting import aside, collected, in_book_form, parts_of
from symctrl.tasks.work import Work

__all__ = ["aside", "collected", "in_book_form", "parts_of", "require_causal", "scalar_if_single", "signal_of"]


def signal_of(work: Work, F: sp.Expr, time: Time, shown: bool = False, letter: str = "F") -> sp.Expr:
    if F == 0:
        return F
    work.time = time
    with aside(work, shown):
        return inverses.signal_of(work, F, time, letter).value


def scalar_if_single(matrix: sp.MatrixBase) -> Any:
    return matrix[0, 0] if matrix.shape == (1, 1) else sp.ImmutableMatrix(matrix)


def require_causal(G: sp.MatrixBase, time: Time, premises: Premises) -> None:
    for entry in G if time.discrete else ():
        ratio = read_ratio(parts_of(entry, time, premises)[0].rational, time.frequency, premises.facts)
        if ratio.top.degree() > ratio.bottom.degree():
            raise SymctrlError("G is not proper: its output would depend on future inputs, so it has no response.")
