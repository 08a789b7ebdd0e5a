"""Expressions in matrices, worked out entry by entry."""

from symctrl.derivation.blocks import chain
from symctrl.derivation.display import node
from symctrl.derivation.step import step
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import evaluate_checks, matrix_terms
from symctrl.tasks.linalg.evaluate_steps import Calculator
from symctrl.tasks.linalg.matrix_terms import Formula, term_of
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work


def find(work: Work, expr: Formula) -> Results:
    term = term_of(expr)
    value = Calculator(work).result(term)
    if not work.shown:
        work.show(step, "There is no operation on a matrix to carry out.", chain(term.shown, value))
    work.answer(stated, node("value"), value)
    return {"value": value}


TASK = Task(
    name="evaluate",
    title="Matrix expression",
    summary="Sums, products, transposes, powers, inverses, traces and derivatives of matrices.",
    givens=(matrix_terms.GIVEN,),
    results=(Result("value", "a matrix, or a number for a trace or a determinant"),),
    methods={"entries": find},
    verify=evaluate_checks.verify,
    checkpoints=evaluate_checks.checkpoints,
    example={"expr": "A B - 2 A'", "A": "[1 2; 3 4]", "B": "[0 1; -1 2]"},
)
