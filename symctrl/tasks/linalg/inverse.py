"""The inverse of a matrix."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field, tidy
from symctrl.algebra.linear.elimination import echelon_form
from symctrl.algebra.matrices import Square, scaled
from symctrl.algebra.symbols import free_symbol
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Alias, Grid, Name, bars, call, equal, grid, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, inverse_checks, rows
from symctrl.tasks.linalg.determinants import adjugate_working, determinant_name, show_cofactors, signed_product
from symctrl.tasks.linalg.inverting import inverse_step, reciprocal_node, take_invertible
from symctrl.tasks.linalg.minimal_polynomial import at_matrix
from symctrl.tasks.linalg.notation import ADJUGATE, DETERMINANT, INVERSE
from symctrl.tasks.showing import MEDIUM, SMALL, stated
from symctrl.tasks.work import Work


def by_adjugate(work: Work, A: sp.ImmutableMatrix) -> Results:
    value, adjugate = show_cofactors(work, A), exact.adjugate_by_recursion(A)
    if value == 0:
        return _singular(work, A)
    inverse = exact.multiple(1 / value, adjugate)
    work.show(_adjugate_step, A, adjugate, "The determinant is not zero, so the inverse exists. Find the adjugate.")
    written = times(reciprocal_node(value), adjugate) if A.rows <= SMALL else None
    formula = chain(name("A", A) ** -1, over(ADJUGATE, DETERMINANT), written, without_unit_circle(inverse))
    work.show(step, "Divide the adjugate by the determinant.", formula)
    return _finished(work, inverse, adjugate, value)


def _adjugate_step(A: sp.ImmutableMatrix, adjugate: sp.ImmutableMatrix, heading: str) -> Step:
    if A.rows > MEDIUM:
        return step(heading, "At this order the cofactors are too many to print; the answer has their matrix.")
    label = call("adj", name("A", A))
    if A.rows != 3:
        return step(heading, adjugate_working(label, A, adjugate))
    cofactors = (
        chain(name(f"C_{i + 1}{j + 1}"), times((-1) ** (i + j), bars(exact.minor(A, i, j))), adjugate[j, i])
        for i in range(3)
        for j in range(3)
    )
    return step(
        heading,
        "Each cofactor is a minor, the determinant without one row and one column, with alternating signs.",
        cofactors,
        "The adjugate is their matrix, transposed.",
        chain(label, call("transpose", adjugate.T), adjugate),
    )


def by_gauss_jordan(work: Work, A: sp.ImmutableMatrix) -> Results:
    field, order = Field(A.values()), A.rows
    beside = field.matrix(A.row_join(sp.eye(order)))
    start = chain(rows.shown_rows(tuple(beside.to_list()), rows.entries_of(field), order)) if order <= MEDIUM else None
    heading = "Write {} beside {}. The row operations that turn the left half into {} turn the right half into {}."
    work.show(step, say(heading, name("I"), name("A"), name("I"), INVERSE), start)
    echelon = echelon_form(field, beside, order)
    work.show(rows.downward_step, echelon, field, order)
    if len(echelon.pivots) < order:
        work.show(step, say("The left half has a row of zeros, so {}.", equal(DETERMINANT, 0)))
        return _singular(work, A)
    inverse, value = rows.show_upward(work, echelon, field, order).matrix[:, order:], field.expr(echelon.minor)
    pivots = signed_product(echelon.sign, map(field.expr, echelon.leading)) if order <= MEDIUM else None
    work.show(
        step,
        "The right half is the inverse. The pivots multiply to the determinant, with a sign for each swap.",
        chain(name("A", A) ** -1, field.to_matrix(inverse)),
        chain(determinant_name(A), pivots, value),
        rows.fragile_remark(echelon, field),
    )
    return _from_inverse(work, field.to_matrix(inverse), value)


def by_cayley_hamilton(work: Work, A: sp.ImmutableMatrix) -> Results:
    variable = free_symbol(("s", "lambda", "mu", "xi"), A.free_symbols)
    square = Square.of(A, variable, work.facts)
    field, charpoly = square.field, square.charpoly
    characteristic.show_determinant(work, square)
    constant, rest = charpoly.coeff(1), charpoly.quo(charpoly.ring.gens[0])
    if not constant:
        work.show(step, say("Its constant term is zero, so {}.", equal(DETERMINANT, 0)))
        return _singular(work, A)
    top = square.evaluate(rest)
    inverse = scaled(top, -field.domain.one / constant)
    work.show(_cayley_hamilton_steps, square, field.to_matrix(top), field.to_matrix(inverse))
    return _from_inverse(work, field.to_matrix(inverse), field.expr(-constant if A.rows % 2 else constant))


def _cayley_hamilton_steps(A: Square, top: sp.ImmutableMatrix, inverse: sp.ImmutableMatrix) -> Iterator[Step]:
    x, letter, constant = A.charpoly.ring.gens[0], name("A", A.given), A.field.expr(A.charpoly.coeff(1))
    scale, rest = over(-1, constant) if constant.free_symbols else -1 / constant, at_matrix(A.charpoly.quo(x), A)
    yield step(
        "By the Cayley-Hamilton theorem, the matrix satisfies its own characteristic polynomial.",
        chain(at_matrix(A.charpoly, A), Alias(node(0), sp.ImmutableMatrix.zeros(A.order))),
    )
    higher = A.powers(A.order)[2:] if A.order <= MEDIUM else []
    powers = [chain(letter**n, A.field.to_matrix(matrix)) for n, matrix in enumerate(higher, 2)]
    yield step(
        say("Multiply by {}, and solve for it.", INVERSE),
        powers,
        chain(letter**-1, times(scale, rest), times(scale, top) if A.order <= SMALL else None, inverse),
        say("The constant term is {}, so:", call("det", -name("A"))),
        chain(call("det", letter), A.field.expr(A.charpoly.coeff(1) * (-1) ** A.order)),
    )


def by_blocks(work: Work, A: sp.ImmutableMatrix) -> Results:
    cut = _best_cut(A)
    if cut is None:
        work.show(step, "No partition has an invertible upper left block, so row operations must do the work.")
        return by_gauss_jordan(work, A)
    parts = {"P": A[:cut, :cut], "Q": A[:cut, cut:], "R": A[cut:, :cut], "W": A[cut:, cut:]}
    P, Q, R, W = (name(letter, part) for letter, part in parts.items())
    ruled = Grid(grid(A, A.cols).rows, split=(cut, cut))
    work.show(step, "Partition the matrix.", chain(name("A", A), ruled, Grid(((P, Q), (R, W)))))
    first = _show_block_inverse(work, P)
    S = name("S", (W.meaning - exact.matrix_product(R.meaning, first, Q.meaning)).applyfunc(tidy))
    written = node(W.meaning) - node(R.meaning) * first * Q.meaning if A.rows <= SMALL else None
    work.show(step, say("Form the Schur complement of {}.", P), chain(S, W - R * P**-1 * Q, written, S.meaning))
    factors = exact.determinant(P.meaning), exact.determinant(S.meaning)
    value = tidy(sp.Mul(*factors))
    product = chain(determinant_name(A), call("det", P) * call("det", S), signed_product(1, factors), value)
    work.show(step, "The determinants of the two multiply to that of the whole.", product)
    if value == 0:
        return _singular(work, A)
    second = _show_block_inverse(work, S)
    upper, lower = -exact.matrix_product(first, Q.meaning, second), -exact.matrix_product(second, R.meaning, first)
    corner = (first - exact.matrix_product(upper, R.meaning, first)).applyfunc(tidy)
    whole = corner.row_join(upper).col_join(lower.row_join(second))
    formulas = P**-1 + P**-1 * Q * S**-1 * R * P**-1, -(P**-1 * Q * S**-1), -(S**-1 * R * P**-1)
    work.show(
        step,
        "Block elimination gives the inverse in terms of these two.",
        chain(name("A", A) ** -1, grid([*formulas, S**-1], 2)),
        [chain(formula, block) for formula, block in zip(formulas, (corner, upper, lower), strict=True)],
        chain(name("A", A) ** -1, whole),
    )
    return _from_inverse(work, whole.applyfunc(tidy), value)


def _best_cut(A: sp.ImmutableMatrix) -> int | None:
    """The order of an invertible upper left block: one that leaves a block of zeros, or else the most central."""

    def effort(cut: int) -> tuple[bool, int]:
        return bool(A[cut:, :cut].values() and A[:cut, cut:].values()), abs(2 * cut - A.rows)

    return next((cut for cut in sorted(range(1, A.rows), key=effort) if exact.determinant(A[:cut, :cut]) != 0), None)


def _show_block_inverse(work: Work, block: Name) -> sp.ImmutableMatrix:
    """What a block divides by cancels in the whole, so it is no assumption."""
    inverse = exact.inverted(block.meaning)
    work.show(inverse_step, block, block.meaning, inverse)
    return inverse


def _from_inverse(work: Work, inverse: sp.ImmutableMatrix, value: sp.Expr) -> Results:
    adjugate = exact.multiple(value, inverse)
    formula = chain(ADJUGATE, DETERMINANT * INVERSE, adjugate if adjugate.rows <= MEDIUM else None)
    work.show(step, "The adjugate is the inverse times the determinant.", formula)
    return _finished(work, inverse, adjugate, value)


def _singular(work: Work, A: sp.ImmutableMatrix) -> Results:
    adjugate = exact.adjugate_by_recursion(A)
    heading = "With a determinant of zero, the matrix is singular and has no inverse. It still has an adjugate."
    work.show(_adjugate_step, A, adjugate, heading)
    return _finished(work, None, adjugate, sp.S.Zero)


def _finished(work: Work, inverse: sp.ImmutableMatrix | None, adjugate: sp.ImmutableMatrix, value: sp.Expr) -> Results:
    if inverse is not None:
        take_invertible(work, value)
        inverse = without_unit_circle(inverse)
    adjugate, value = without_unit_circle(adjugate), without_unit_circle(value)
    work.answer(lambda: chain(INVERSE, "none") if inverse is None else stated(INVERSE, inverse))
    work.answer(lambda: [stated(ADJUGATE, adjugate), stated(DETERMINANT, value)])
    return {"inverse": inverse, "adjugate": adjugate, "det": value}


def _usual_method(A: sp.ImmutableMatrix) -> str:
    """Cofactors suit small matrices and parameters."""
    return "adjugate" if A.rows < SMALL or (A.free_symbols and A.rows <= MEDIUM) else "gauss_jordan"


TASK = Task(
    name="inverse",
    title="Inverse",
    summary="The inverse of a matrix, with its adjugate and its determinant.",
    givens=(givens.square_matrix(),),
    results=(
        Result("inverse", "A^-1, or None for a singular matrix"),
        Result("adjugate", "the transposed matrix of the cofactors"),
        Result("det", "the determinant"),
    ),
    methods={
        "adjugate": by_adjugate,
        "gauss_jordan": by_gauss_jordan,
        "cayley_hamilton": by_cayley_hamilton,
        "block": by_blocks,
    },
    choose=_usual_method,
    verify=inverse_checks.verify,
    checkpoints=inverse_checks.checkpoints,
    example={"A": "[1 2 0; 3 1 -1; 0 2 1]"},
)
