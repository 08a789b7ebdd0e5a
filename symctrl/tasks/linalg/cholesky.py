"""The Cholesky decomposition."""

from collections.abc import Callable, Iterable, Iterator

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.linear.lengths import divided, nonnegative_root
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import Node, Product, call, name, node, over, power, total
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
    _drop_implied(work)
    result = L.as_immutable()
    work.show(_steps, A, result)
    work.answer(stated, name("L"), result)
    return {"L": result}


def _drop_implied(work: Work) -> None:
    """a > 1 makes a > 0 needless."""
    for key, relation in list(work.taken.items()):
        if work.facts.plus(*(other for other in work.taken.values() if other != relation)).holds(relation):
            del work.taken[key]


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
    heading = "The matrix is symmetric. Compare the entries of {}, column by column from the diagonal down."
    in_full = A.rows <= IN_FULL
    columns = [
        step(f"Column {j + 1}.", [_entry_line(A, L, i, j) for i in range(j, min(A.rows, IN_FULL))])
        for j in range(A.rows if in_full else 1)
    ]
    rest = None if in_full else step("The other entries go the same way.")
    yield step(say(heading, cholesky_checks.EQUATION), columns, rest)
    yield step(
        say("With a positive number under each root, {} is positive definite, and this is its factor.", name("A")),
        chain(name("L"), L) if in_full else None,
    )


def _entry_line(A: sp.ImmutableMatrix, L: sp.ImmutableMatrix, i: int, j: int) -> Chain:
    """An entry of L: by its formula, with the numbers in it, and worked out."""

    def named(row: int, column: int) -> Node:
        return name(f"l_{row + 1}{column + 1}", L[row, column])

    def formula(start: Node, entry: Callable[[int, int], Node], earlier: Iterable[int]) -> Node:
        products = (power(entry(i, n), 2) if i == j else Product((entry(i, n), entry(j, n))) for n in earlier)
        rest = total([start, *(-product for product in products)])
        return call("sqrt", rest) if i == j else over(rest, entry(j, j))

    general = formula(name(f"a_{i + 1}{j + 1}", A[i, j]), named, range(j))
    nonzero = (n for n in range(j) if L[i, n] * L[j, n] != 0)
    numbers = formula(node(A[i, j]), lambda row, column: node(L[row, column]), nonzero)
    return chain(named(i, j), general, numbers, L[i, j])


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
