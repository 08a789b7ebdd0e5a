"""The pseudoinverse, and least squares."""

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field, tidy
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Name, Words, call, equal, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import operands, pinv_checks, rows
from symctrl.tasks.linalg.inverting import show_inverse
from symctrl.tasks.linalg.notation import pseudoinverse_name
from symctrl.tasks.showing import MEDIUM, SMALL, stated
from symctrl.tasks.work import Work


def find(work: Work, A: sp.ImmutableMatrix, b: sp.ImmutableMatrix | None) -> Results:
    operands.require_real("A", A)
    b = None if b is None else operands.right_side(A, b)
    field = Field(A.values())
    echelon = rows.show_rank(work, A, field)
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
        formula = chain(
            pseudoinverse_name("A", result), pseudoinverse_name("R", left) * pseudoinverse_name("C", right), result
        )
        work.show(step, "For such factors, the pseudoinverses multiply in reverse order.", formula)
    result = without_unit_circle(result)
    work.answer(stated, pseudoinverse_name("A", result), result)
    if b is None:
        return {"pinv": result, "x": None}
    x = without_unit_circle(exact.matrix_product(result, b))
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
        work.show(step, "Multiply out.", chain(pseudoinverse_name(M.text, result), written, result))
    return result


def _solution_step(
    A: sp.ImmutableMatrix, b: sp.ImmutableMatrix, pinv: sp.ImmutableMatrix, x: sp.ImmutableMatrix, rank: int
) -> Step:
    residual = (b - exact.matrix_product(A, x)).applyfunc(tidy)
    solves = "solves the equations exactly" if not residual.values() else "makes the residual as short as it can be"
    shortest = " Of all vectors that do so, it is the shortest." * (rank < A.cols)
    return step(
        say("The least-squares solution is {}.", equal(name("x"), pseudoinverse_name("A", pinv) * name("b"))),
        chain(name("x"), node(pinv) * b if max(A.shape) <= SMALL else None, x),
        f"It {solves}.{shortest}",
        chain(name("b", b) - name("A", A) * name("x", x), residual) if residual.values() else None,
    )


TASK = Task(
    name="pinv",
    title="Pseudoinverse",
    summary="The pseudoinverse of a matrix, and the least-squares solution of A x = b.",
    givens=(operands.matrix(), operands.matrix("b", "a right side, for the least-squares solution", required=False)),
    results=(Result("pinv", "the pseudoinverse"), Result("x", "the shortest least-squares solution; None without b")),
    methods={"factors": find},
    verify=pinv_checks.verify,
    checkpoints=pinv_checks.checkpoints,
    example={"A": "[1 0; 1 1; 1 2]", "b": "[1; 2; 4]"},
    endings=(("pinv",), ("x",)),
)
