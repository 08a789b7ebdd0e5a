"""Orthonormal and reciprocal bases."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.linear.orthogonal import Residual, divided, orthogonalize
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Group, Node, call, equal, name, node
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import operands, properties
from symctrl.tasks.linalg.inverse import show_inverse
from symctrl.tasks.linalg.orthonormal import Direction, projection_working, unit_working
from symctrl.tasks.linalg.properties import transposed
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, stated
from symctrl.tasks.work import Work


def _residuals(A: sp.ImmutableMatrix) -> tuple[Field, list[Residual]]:
    field = Field(A.values())
    return field, orthogonalize(field.matrix(A.T).to_list(), field.domain)


def find(work: Work, A: sp.ImmutableMatrix) -> Results:
    operands.require_real("A", A)
    field, residuals = _residuals(A)
    kept = [n for n, residual in enumerate(residuals) if residual.square]
    if not kept:
        raise SymctrlError("All the vectors are zero, so they span nothing and there is no basis.")
    for n in kept:
        work.nonzero(exact.without_unit_circle(field.expr(residuals[n].square)))
    directions = {n: Direction.of(residuals[n], field.expr, work.facts) for n in kept}

    def coordinate(row: int, column: int) -> sp.Expr:
        n = kept[row]
        if column <= n:
            return directions[n].length if column == n else sp.S.Zero
        return divided(exact.without_unit_circle(field.expr(residuals[column].products[n])), directions[n].length)

    Q = sp.ImmutableMatrix.hstack(*(direction.unit for direction in directions.values()))
    R = sp.ImmutableMatrix(len(kept), A.cols, coordinate)
    work.show(_steps, A, field, residuals, directions, Q, R)
    results = {"Q": Q, "R": R, "reciprocal": _show_reciprocal(work, A, kept)}
    work.answer(lambda: [stated(name("Q"), Q), stated(name("R"), R), stated(node("reciprocal"), results["reciprocal"])])
    return results


def _steps(
    A: sp.ImmutableMatrix,
    field: Field,
    residuals: Sequence[Residual],
    directions: dict[int, Direction],
    Q: sp.ImmutableMatrix,
    R: sp.ImmutableMatrix,
) -> Iterator[Step]:
    given = [name(f"a_{n + 1}", A[:, n]) for n in range(A.cols)]
    made = [name(f"w_{n + 1}", directions[n].vector if n in directions else 0 * A[:, n]) for n in range(A.cols)]
    substeps, small = [], max(A.shape) <= MEDIUM
    for n in range(A.cols) if small else ():
        working: list[Any] = [projection_working(given, made, residuals, n, field.expr)]
        if n in directions:
            working.append(unit_working(name(f"q_{list(directions).index(n) + 1}"), made[n], directions[n]))
        else:
            working.append("Nothing is left, so this column depends on the earlier ones. It is dropped.")
        substeps.append(step(f"Column {n + 1}.", working))
    yield step(
        say(
            "From each column {} subtract its projections on the vectors so far, and scale the rest to length 1.",
            name("a_j"),
        ),
        substeps,
    )
    entry = equal(name("r_ij"), transposed("q_i") * name("a_j"))
    yield step(
        say("The unit vectors make up {}, and {} holds the columns' coordinates {}.", name("Q"), name("R"), entry),
        [chain(name("Q"), Q), chain(name("R"), transposed("Q", Q) * name("A", A), R)] if small else None,
    )


def _show_reciprocal(work: Work, A: sp.ImmutableMatrix, kept: list[int]) -> sp.ImmutableMatrix:
    basis = A[:, kept]
    B = name("A" if len(kept) == A.cols else "B", basis)
    which = "column" if len(kept) == A.cols else "column that was kept"
    with work.under(f"Each {which} has a reciprocal vector, whose inner product is 1 with it and 0 with the others."):
        if len(kept) < A.cols:
            work.show(step, "The columns that were kept:", chain(B, basis))
        formula: Node
        if basis.is_square:
            result, formula = sp.transpose(show_inverse(work, basis, B)), call("transpose", Group(B**-1))
        else:
            product, gram = call("transpose", B) * B, exact.matrix_product(basis.T, basis)
            work.show(
                step,
                "These vectors lie in the columns' span, so start from the columns' inner products.",
                chain(product, gram),
            )
            result = exact.matrix_product(basis, show_inverse(work, gram, product))
            formula = B * Group(product) ** -1
        result = exact.without_unit_circle(result)
        work.show(step, "The reciprocal vectors are the columns of:", chain(formula, result))
    return result


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    Q, R, reciprocal = results["Q"], results["R"], results["reciprocal"]
    yield properties.orthonormal_claim(probe, "Q", Q)
    pivots = properties.pivot_columns(R)
    shaped = pivots == sorted(set(pivots)) and len(pivots) == R.rows
    shaped = shaped and all(properties.is_nonnegative(probe, R[i, j]) for i, j in enumerate(pivots))
    statement = say(
        "{}, and {} is in echelon form with positive pivots.", equal(name("A"), name("Q") * name("R")), name("R")
    )
    yield Claim(statement, shaped and properties.product_is(probe, A, Q, R))
    dual = shaped and properties.product_is(probe, sp.eye(R.rows), reciprocal.T, A[:, pivots])
    inside = properties.product_is(probe, reciprocal, Q, Q.T, reciprocal)
    yield Claim(say("The reciprocal vectors lie in the same span, and have those inner products."), dual and inside)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    Q, (field, residuals) = results["Q"], _residuals(A)
    kept = [n for n, residual in enumerate(residuals) if residual.square]
    plain = sp.ImmutableMatrix([[field.expr(entry) for entry in residual.vector] for residual in residuals]).T

    def unit(vector: sp.MatrixBase) -> sp.MatrixBase:
        return vector / sp.sqrt(sp.expand(vector.dot(vector)))

    def rest(n: int, seen: Seen, divide: bool = True) -> sp.MatrixBase:
        earlier = (seen[f"w{m + 1}"] for m in kept if m < n)
        return sum((-w * A[:, n].dot(w) / (w.dot(w) if divide else 1) for w in earlier), A[:, n])

    def along(ours: sp.ImmutableMatrix, vector: Any, seen: Seen) -> Iterator[Need]:
        """People clear the fractions of such a vector before they go on."""
        yield properties.sized(vector, ours.shape)
        yield Need(vector, 0 * ours, "It must not be zero.", differ=True)
        yield Need(vector * ours.T, ours * vector.T, "It does not point along what the projections leave.")

    def of_column(n: int) -> Iterator[Checkpoint]:
        undivided = "The projection was not divided by the squared length of the vector that it is on."
        yield Checkpoint(f"a{n + 1}", (f"a_{n + 1}",), A[:, n])
        yield Checkpoint(
            f"w{n + 1}",
            (f"w_{n + 1}",),
            plain[:, n],
            needs=partial(along, plain[:, n]) if n in kept else None,
            rules=(partial(rest, n),),
            mistakes=(
                Mistake(undivided, partial(rest, n, divide=False)),
                Mistake("The projections were added instead of subtracted.", lambda seen: 2 * A[:, n] - plain[:, n]),
            ),
            advice="Its inner product with each earlier vector must be zero.",
        )
        if n in kept:
            number = kept.index(n) + 1
            yield Checkpoint(
                f"q{number}",
                (f"q_{number}", f"e_{number}"),
                Q[:, number - 1],
                rules=(lambda seen: unit(seen[f"w{n + 1}"]),),
                mistakes=(Mistake(unscaled, lambda seen: plain[:, n]), Mistake(slanted, lambda seen: unit(A[:, n]))),
            )

    unscaled, slanted = "It was not scaled to length 1.", "It was scaled, but its projections were not subtracted."
    yield Checkpoint("A", ("A",), A)
    for n in range(A.cols) if A.cols <= MEDIUM else ():
        yield from of_column(n)
    yield Checkpoint(
        "Q",
        ("Q",),
        Q,
        rules=(lambda seen: sp.ImmutableMatrix.hstack(*(seen[f"q{n + 1}"] for n in range(Q.cols))),),
        mistakes=(Mistake("The columns were not scaled to length 1.", lambda seen: plain[:, kept]),),
        advice="Q^T Q must be I, and each column must point along what is left of its column of A.",
        parts=tuple(f"q{n + 1}" for n in range(Q.cols)),
    )
    yield Checkpoint("R", ("R",), results["R"], rules=(lambda seen: seen["Q"].T * A,), advice="Multiply out Q R.")
    yield Checkpoint(
        "reciprocal",
        ("reciprocal", "reciprocal basis"),
        results["reciprocal"],
        mistakes=(Mistake("The rows of the inverse are the vectors, so transpose it.", undo=sp.transpose),),
    )


TASK = Task(
    name="gram_schmidt",
    title="Gram-Schmidt process",
    summary="An orthonormal basis of some vectors, A = Q R, and their reciprocal basis.",
    givens=(operands.matrix("A", "the vectors as columns"),),
    results=(
        Result("Q", "the orthonormal vectors; dependent columns are dropped"),
        Result("R", "the coordinates of the given vectors, with positive pivots"),
        Result("reciprocal", "the reciprocal basis of the given vectors that were kept, as columns"),
    ),
    methods={"projections": find},
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[1 1; 1 0; 0 1]"},
)
