"""Inverse transforms as parts of a longer derivation."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sympy as sp

from symctrl.algebra.field import Polynomial, is_rational_in
from symctrl.algebra.inversion import Part, laplace_parts
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import Ratio, read_ratio
from symctrl.algebra.symbols import s
from symctrl.algebra.time import Time
from symctrl.algebra.trigonometry import neat
from symctrl.errors import SymctrlError
from symctrl.tasks.transforms import nesting as inverses
from symctrl.tasks.work import Work


@contextmanager
def aside(work: Work, shown: bool = True) -> Iterator[None]:
    """Another task's working: its assumptions count, its answer does not, and its steps only if `shown`."""
    steps, answers = len(work.shown), len(work.answers)
    yield
    del work.answers[answers:]
    if not shown:
        del work.shown[steps:]


def signal_of(work: Work, F: sp.Expr, time: Time, shown: bool = False, letter: str = "F") -> sp.Expr:
    if F == 0:
        return F
    work.time = time
    with aside(work, shown):
        return inverses.signal_of(work, F, time, letter).value


def parts_of(F: sp.Expr, time: Time, premises: Premises) -> list[Part]:
    """A transform by its delays."""
    if not time.discrete:
        return laplace_parts(F, premises)
    if not is_rational_in(F, time.frequency):
        raise SymctrlError("I need a ratio of polynomials in z here, so a delay must be a known number of samples.")
    return [Part(sp.S.Zero, sp.S.One, F)]


def in_book_form(ratio: Ratio) -> sp.Expr:
    """In lowest terms, over a denominator in factors."""

    def written(poly: Polynomial) -> sp.Expr:
        terms = ((ratio.field.expr(c), ratio.variable**n) for (n,), c in poly.items())
        return sp.Add(*((neat(c) if c.has(sp.sin, sp.cos) else c) * power for c, power in terms))

    top, below = ratio.top, []
    for factor in ratio.factors if top else ():  # trial division is much quicker than a gcd with parameters
        count = factor.multiplicity
        while count and not (division := divmod(top, factor.poly))[1]:
            top, count = division[0], count - 1
        below.append(written(factor.poly) ** count)
    return written(top) / sp.Mul(*below)


def collected(F: sp.Expr, time: Time, premises: Premises) -> sp.Expr:
    """A transform as one fraction for each delay."""
    terms = []
    for part in parts_of(F, time, premises) if F != 0 else ():
        ratio = read_ratio(part.rational, time.frequency, premises.facts)
        premises.nonzero(ratio.field.expr(ratio.lead))
        terms.append(sp.exp(-part.delay * s) * part.branch * in_book_form(ratio))
    return sp.Add(*terms)


def scalar_if_single(matrix: sp.MatrixBase) -> Any:
    return matrix[0, 0] if matrix.shape == (1, 1) else sp.ImmutableMatrix(matrix)


def require_causal(G: sp.MatrixBase, time: Time, premises: Premises) -> None:
    for entry in G if time.discrete else ():
        ratio = read_ratio(parts_of(entry, time, premises)[0].rational, time.frequency, premises.facts)
        if ratio.top.degree() > ratio.bottom.degree():
            raise SymctrlError("G is not proper: its output would depend on future inputs, so it has no response.")
