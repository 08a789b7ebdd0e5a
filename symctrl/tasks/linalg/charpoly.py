"""The characteristic and minimal polynomials."""

import sympy as sp

from symctrl.algebra.field import Polynomial
from symctrl.algebra.linear.components import minimal_polynomial
from symctrl.algebra.linear.eigenvalues import keep_minimal_degree
from symctrl.algebra.matrices import Square
from symctrl.algebra.symbols import s
from symctrl.derivation.display import name
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, charpoly_checks
from symctrl.tasks.linalg.minimal_polynomial import minimal_step
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work


def by_determinant(work: Work, A: sp.ImmutableMatrix) -> Results:
    square = _square(work, A)
    characteristic.show_determinant(work, square)
    return _with_minimal(work, square, square.charpoly)


def by_leverrier(work: Work, A: sp.ImmutableMatrix) -> Results:
    square = _square(work, A)
    rounds = characteristic.show_leverrier(work, square)
    coefficients = [square.field.domain.one, *(one.coefficient for one in rounds)]
    return _with_minimal(work, square, square.field.ring(s).from_list(coefficients))


def _square(work: Work, A: sp.ImmutableMatrix) -> Square:
    givens.require_free_of(A, s)
    return Square.of(A, s, work.facts)


def _with_minimal(work: Work, A: Square, charpoly: Polynomial) -> Results:
    keep_minimal_degree(A, work)
    results = {"charpoly": A.field.to_polynomial(charpoly), "minpoly": A.field.to_polynomial(minimal_polynomial(A))}
    work.show(minimal_step, A)
    work.answer(
        lambda: [stated(name("p", None, s), results["charpoly"]), stated(name("m", None, s), results["minpoly"])]
    )
    return results


TASK = Task(
    name="charpoly",
    title="Characteristic polynomial",
    summary="The characteristic and minimal polynomials of a matrix.",
    givens=(givens.square_matrix(),),
    results=(Result("charpoly", "det(sI - A)"), Result("minpoly", "the minimal polynomial, monic, in s")),
    methods={"determinant": by_determinant, "leverrier": by_leverrier},
    verify=charpoly_checks.verify,
    checkpoints=charpoly_checks.checkpoints,
    endings=(("charpoly",), ("det(A - sI)",)),
    example={"A": "[2 1 0; 0 2 0; 1 -1 2]"},
)
