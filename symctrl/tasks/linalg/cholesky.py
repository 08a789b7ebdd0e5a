"""The Cholesky decomposition."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.linear.lengths import divided, nonnegative_root
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, Node, Product, call, name, node, over, power, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import cholesky_checks, operands
from symctrl.tasks.linalg.rows import IN_FULL
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work


def find(work: Work, A: sp.ImmutableMatrix) -> Results:
    """What the earlier columns leave of A stays in its field; only the diagonal brings square roots."""
    operands.require_symmetric(work, A, "lu")
    field = Field(A.values())
    left, L = field.matrix(A).to_list(), sp.zeros(A.rows)
    for j in range(A.rows):
        square = field.expr(left[j][j])
        L[j, j] = nonnegative_root(square, _with_positive(work, square, j))
        for i in range(j + 1, A.rows):
            L[i, j] = divided(field.expr(left[i][j]), L[j, j])
            for column in range(j + 1, i + 1):
                left[i][column] -= left[i][j] * left[column][j] / left[j][j]
    for key, relation in list(work.taken.items()):  # a > 1 makes a > 0 needless
        if work.facts.plus(*(other for other in work.taken.values() if other != relation)).holds(relation):
            del work.taken[key]
    result = L.as_immutable()
    work.show(_steps, A, result)
    work.answer(stated, name("L"), result)
    return {"L": result}


def _with_positive(work: Work, square: sp.Expr, column: int) -> Facts:
    """The facts, with this and the earlier squares taken to be positive."""
    facts = work.granted
    signs = facts.signs(square)
    if 1 not in signs:
        raise SymctrlError(
            f"A is not positive definite, so it has no Cholesky factor: entry ({column + 1},{column + 1}) of L would "
            f"be the square root of {square}, which is not positive. The task definiteness says what A is."
        )
    if signs != {1}:
        orientation, core = facts.undecided_part(square)
        work.positive(sp.expand(orientation * core))
    return work.granted


def _steps(A: sp.ImmutableMatrix, L: sp.ImmutableMatrix) -> Iterator[Step]:
    def entry(letter: str, i: int, j: int) -> Name:
        return name(f"{letter}_{i + 1}{j + 1}", (A if letter == "a" else L)[i, j])

    def rest(i: int, j: int, named: bool) -> Node:
        """The entry of A, less what the earlier columns of L give there."""

        def shown(letter: str, row: int, column: int) -> Node:
            return entry(letter, row, column) if named else node(entry(letter, row, column).meaning)

        products = (
            power(shown("l", i, n), 2) if i == j else Product((shown("l", i, n), shown("l", j, n)))
            for n in range(j)
            if named or L[i, n] * L[j, n] != 0
        )
        return total([shown("a", i, j), *(-product for product in products)])

    columns = []
    for j in range(A.rows if A.rows <= IN_FULL else 1):
        lines = [chain(entry("l", j, j), call("sqrt", rest(j, j, True)), call("sqrt", rest(j, j, False)), L[j, j])]
        for i in range(j + 1, min(A.rows, IN_FULL)):
            formula = over(rest(i, j, True), entry("l", j, j))
            lines.append(chain(entry("l", i, j), formula, over(rest(i, j, False), L[j, j]), L[i, j]))
        columns.append(step(f"Column {j + 1}.", lines))
    yield step(
        say(
            "The matrix is symmetric. Compare the entries of {}, column by column from the diagonal down.",
            cholesky_checks.EQUATION,
        ),
        columns,
        step("The other entries go the same way.") if A.rows > IN_FULL else None,
    )
    yield step(
        say("With a positive number under each root, {} is positive definite, and this is its factor.", name("A")),
        chain(name("L"), L) if A.rows <= IN_FULL else None,
    )


TASK = Task(
    name="cholesky",
    title="Cholesky decomposition",
    summary="A = L L^T for a symmetric, positive definite matrix.",
    givens=(givens.square_matrix("A", "a symmetric, positive definite matrix"),),
    results=(Result("L", "lower triangular, with a positive diagonal"),),
    methods={"entries": find},
    verify=cholesky_checks.verify,
    checkpoints=cholesky_checks.checkpoints,
    example={"A": "[4 2 -2; 2 10 5; -2 5 7]"},
)
