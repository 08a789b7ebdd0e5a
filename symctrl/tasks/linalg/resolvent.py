"""The resolvent (sI - A)^-1."""

from collections.abc import Sequence

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.field import Polynomial
from symctrl.algebra.matrices import Square
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.algebra.transforms.book_form import cancelled_by_trial
from symctrl.derivation.blocks import Chain, chain
from symctrl.derivation.display import Exact, Rounded, over
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, resolvent_checks
from symctrl.tasks.linalg.characteristic import show_resolvent, show_resolvent_by_leverrier
from symctrl.tasks.showing import SMALL, in_factors
from symctrl.tasks.work import Work


def by_adjugate(work: Work, A: sp.ImmutableMatrix, discrete: bool) -> Results:
    square = _square(work, A, discrete)
    return _divided(work, square, show_resolvent(work, square))


def by_leverrier(work: Work, A: sp.ImmutableMatrix, discrete: bool) -> Results:
    square = _square(work, A, discrete)
    return _divided(work, square, show_resolvent_by_leverrier(work, square))


def _square(work: Work, A: sp.ImmutableMatrix, discrete: bool) -> Square:
    work.time = DISCRETE if discrete else CONTINUOUS
    givens.require_free_of(A, work.time.frequency)
    return Square.of(A, work.time.frequency, work.facts)


def _cancelled(A: Square, top: Polynomial) -> sp.Expr:
    """An entry of the adjugate over the characteristic polynomial, in lowest terms."""
    top, counts = cancelled_by_trial(top, A.factors)
    return sp.Mul(A.field.to_polynomial(top), *(factor.expr**-count for factor, count in counts.items()))


def _divided(work: Work, A: Square, coefficients: Sequence[DomainMatrix]) -> Results:
    entries = [_cancelled(A, top) for top in A.adjugate(coefficients)]

    def answer() -> Chain:
        shown = over(1, in_factors(A.factors)) * characteristic.adjugate_matrix(A, coefficients)
        return chain(characteristic.resolvent_name(A), Exact(shown), Rounded(shown, if_typed=True))

    work.answer(answer)
    return {"resolvent": sp.ImmutableMatrix(A.order, A.order, entries)}


TASK = Task(
    name="resolvent",
    title="Resolvent",
    summary="The resolvent (sI - A)^-1 of a matrix.",
    givens=(givens.square_matrix(), givens.flag("discrete", "use z in place of s")),
    results=(Result("resolvent", "(sI - A)^-1, each entry in lowest terms"),),
    methods={"adjugate": by_adjugate, "leverrier": by_leverrier},
    choose=lambda A, discrete: "adjugate" if A.rows <= SMALL else "leverrier",
    verify=resolvent_checks.verify,
    checkpoints=resolvent_checks.checkpoints,
    example={"A": "[0 1; -2 -3]"},
)
