"""The pseudoinverse, and least squares."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, tidy
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Alias, Group, Name, Node, Words, call, equal, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import operands, properties, rows
from symctrl.tasks.linalg.inverse import show_inverse
from symctrl.tasks.linalg.rank import show_rank
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, SMALL, stated
from symctrl.tasks.work import Work


def _plus(letter: str, meaning: Any) -> Node:
    return Alias(name(letter) ** Words("+"), meaning)


def find(work: Work, A: sp.ImmutableMatrix, b: sp.ImmutableMatrix | None) -> Results:
    operands.require_real("A", A)
    b = None if b is None else operands.right_side(A, b)
    field = Field(A.values())
    echelon = show_rank(work, A, field)
    rank, letter = len(echelon.pivots), name("A", A)
    if rank == 0:
        result = A.T.applyfunc(tidy)
        work.show(step, "The pseudoinverse of a zero matrix is its transpose.")
    elif rank == A.rows == A.cols:
        work.show(step, "The matrix is invertible, so its pseudoinverse is its inverse.")
        result = show_inverse(work, A, letter)
    elif rank in A.shape:
        result = _one_sided(work, letter, by_columns=rank == A.cols)
    else:
        reduced = rows.show_upward(work, echelon, field)
        C, R = name("C", A[:, list(reduced.pivots)]), name("R", field.to_matrix(reduced.matrix[:rank, :]))
        heading = "Neither rows nor columns are independent. So factor {} into its pivot columns and the reduced rows."
        work.show(step, say(heading, letter), chain(letter, C * R, node(C.meaning) * R.meaning))
        right, left = _one_sided(work, C, by_columns=True), _one_sided(work, R, by_columns=False)
        result = exact.matrix_product(left, right)
        formula = chain(_plus("A", result), _plus("R", left) * _plus("C", right), result)
        work.show(step, "For such factors, the pseudoinverses multiply in reverse order.", formula)
    result = exact.without_unit_circle(result)
    work.answer(stated, _plus("A", result), result)
    if b is None:
        return {"pinv": result, "x": None}
    x = exact.without_unit_circle(exact.matrix_product(result, b))
    work.show(_solution_step, A, b, result, x, rank)
    work.answer(stated, name("x"), x)
    return {"pinv": result, "x": x}


def _one_sided(work: Work, M: Name, by_columns: bool) -> sp.ImmutableMatrix:
    """The left inverse for independent columns, or the right inverse for independent rows."""
    turned, matrix = call("transpose", M), M.meaning
    product = turned * M if by_columns else M * turned
    gram = exact.matrix_product(matrix.T, matrix) if by_columns else exact.matrix_product(matrix, matrix.T)
    formula = Group(product) ** -1 * turned if by_columns else turned * Group(product) ** -1
    lines, label = "columns" if by_columns else "rows", name(M.text) ** Words("+")
    with work.under(say(f"The {lines} of {{}} are independent, so {{}}.", M, equal(label, formula))):
        work.show(step, say("Form {}.", product), chain(product, gram) if gram.rows <= MEDIUM else None)
        inverse = show_inverse(work, gram, product)
        factors = (inverse, matrix.T) if by_columns else (matrix.T, inverse)
        result = exact.matrix_product(*factors)
        written = node(factors[0]) * factors[1] if max(matrix.shape) <= SMALL else None
        work.show(step, "Multiply out.", chain(_plus(M.text, result), written, result))
    return result


def _solution_step(A: sp.ImmutableMatrix, b: sp.ImmutableMatrix, pinv: Any, x: sp.ImmutableMatrix, rank: int) -> Step:
    residual = (b - exact.matrix_product(A, x)).applyfunc(tidy)
    solves = "solves the equations exactly" if not residual.values() else "makes the residual as short as it can be"
    shortest = " Of all vectors that do so, it is the shortest." * (rank < A.cols)
    return step(
        say("The least-squares solution is {}.", equal(name("x"), _plus("A", pinv) * name("b"))),
        chain(name("x"), node(pinv) * b if max(A.shape) <= SMALL else None, x),
        f"It {solves}.{shortest}",
        chain(name("b", b) - name("A", A) * name("x", x), residual) if residual.values() else None,
    )


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix, b: sp.ImmutableMatrix | None) -> Iterator[Claim]:
    X, letter = results["pinv"], name("A")
    plus = _plus("A", X)
    restores = properties.product_is(probe, A, A, X, A) and properties.product_is(probe, X, X, A, X)
    yield Claim(say("{} and {}.", equal(letter * plus * letter, letter), equal(plus * letter * plus, plus)), restores)
    left = probe.equal(lambda at: at(A) * at(X), lambda at: at(X.T) * at(A.T))
    right = probe.equal(lambda at: at(X) * at(A), lambda at: at(A.T) * at(X.T))
    yield Claim(say("{} and {} are symmetric.", letter * plus, plus * letter), left and right)
    if b is not None:
        holds = properties.product_is(probe, results["x"], X, operands.right_side(A, b))
        yield Claim(say("{}.", equal(name("x"), plus * name("b"))), holds)


def checkpoints(
    results: Results, facts: Facts, A: sp.ImmutableMatrix, b: sp.ImmutableMatrix | None
) -> Iterator[Checkpoint]:
    yield Checkpoint("A", ("A",), A)
    yield Checkpoint("columns", ("A^T A", "A' A"), exact.matrix_product(A.T, A))
    yield Checkpoint("rows", ("A A^T", "A A'"), exact.matrix_product(A, A.T))
    yield Checkpoint(
        "pinv",
        ("A^+", "pinv", "pinv(A)", "pseudoinverse"),
        results["pinv"],
        rules=(lambda seen: exact.inverted(seen["columns"]) * A.T, lambda seen: A.T * exact.inverted(seen["rows"])),
        mistakes=(
            Mistake("It is transposed: the pseudoinverse has the shape of A^T.", lambda seen: results["pinv"].T),
            Mistake("A^T A was not inverted.", lambda seen: seen["columns"] * A.T),
        ),
        advice="A times it times A must give A.",
    )
    if b is not None:
        b = operands.right_side(A, b)
        yield Checkpoint("b", ("b",), b)
        yield Checkpoint(
            "x",
            ("x", "solution"),
            results["x"],
            rules=(lambda seen: seen["pinv"] * seen["b"],),
            mistakes=(Mistake("This is only the right side of A^T A x = A^T b.", lambda seen: A.T * b),),
            advice="The residual b - A x must be orthogonal to the columns of A, and x as short as it can be.",
        )


TASK = Task(
    name="pinv",
    title="Pseudoinverse",
    summary="The pseudoinverse of a matrix, and the least-squares solution of A x = b.",
    givens=(operands.matrix(), operands.matrix("b", "a right side, for the least-squares solution", required=False)),
    results=(Result("pinv", "the pseudoinverse"), Result("x", "the shortest least-squares solution; None without b")),
    methods={"factors": find},
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[1 0; 1 1; 1 2]", "b": "[1; 2; 4]"},
    endings=(("pinv",), ("x",)),
)
