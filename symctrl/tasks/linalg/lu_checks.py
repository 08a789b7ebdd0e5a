"""The check and the checkpoints of an LU decomposition."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.linear.elimination import eliminate
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.claims import product_is
from symctrl.tasks.linalg.needs import sized
from symctrl.tasks.probe import Probe


def _is_permutation(P: sp.MatrixBase) -> bool:
    return bool(P.is_square and set(P) <= {0, 1} and sp.eye(P.rows) == P.T * P)


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    L, U, P = results["L"], results["U"], results["P"]
    equation = equal(name("P") * name("A"), name("L") * name("U"))
    yield Claim(say("{}.", equation), product_is(probe, P * A, L, U))
    shaped = L.is_lower and set(L.diagonal()) == {1} and U.is_upper and _is_permutation(P)
    statement = "{} is lower triangular with ones on its diagonal, {} upper triangular, and {} a permutation."
    yield Claim(say(statement, name("L"), name("U"), name("P")), shaped)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    """Other row exchanges give other factors, which are right if they fit the writer's own P."""
    unit = sp.ImmutableMatrix.eye(A.rows)

    def permuted(seen: Seen) -> sp.ImmutableMatrix:
        P = seen.coming("P")
        return (P if P is not None and P.shape == unit.shape and _is_permutation(P) else results["P"]) * A

    yield Checkpoint("A", ("A",), A)
    yield Checkpoint("P", ("P",), results["P"], needs=lambda P, seen: _needs_P(P, A))
    yield Checkpoint(
        "L",
        ("L",),
        results["L"],
        needs=lambda L, seen: _needs_L(L, seen.accepted("U"), permuted(seen)),
        rules=(lambda seen: permuted(seen) * exact.inverted(seen["U"]),),
        mistakes=(
            Mistake("The signs are reversed: L holds the multiples that were subtracted.", undo=lambda L: 2 * unit - L),
            Mistake("This is the matrix that does the elimination; L is its inverse.", undo=exact.inverted),
        ),
        advice="Multiply out L U, and compare with P A.",
    )
    yield Checkpoint(
        "U",
        ("U",),
        results["U"],
        needs=lambda U, seen: _needs_U(U, seen.accepted("L"), permuted(seen)),
        rules=(lambda seen: exact.inverted(seen["L"]) * permuted(seen),),
        advice="Redo each row operation, and scale no row.",
    )


def _needs_P(P: sp.MatrixBase, A: sp.MatrixBase) -> Iterator[Need]:
    yield sized(P, (A.rows, A.rows))
    yield Need(int(_is_permutation(P)), 1, "It must be the identity with its rows reordered.")
    stages = eliminate(Field((P * A).values()).matrix(P * A)).stages
    swaps = sum(stage.swapped is not None and stage.row == stage.column for stage in stages)
    yield Need(swaps, 0, "With the rows in this order, the elimination meets a zero pivot.")


def _needs_L(L: sp.MatrixBase, U: sp.MatrixBase | None, permuted: sp.MatrixBase) -> Iterator[Need]:
    unit = sp.ImmutableMatrix.eye(permuted.rows)
    yield sized(L, unit.shape)
    yield Need(L.upper_triangular(), unit, "It must be lower triangular, with ones on its diagonal.")
    cleared = exact.inverted(L) * permuted
    yield Need(cleared, cleared.upper_triangular(), "It does not hold the multiples that clear the columns of P A.")
    if U is not None:
        yield Need(L * U, permuted, "L U is not P A.")


def _needs_U(U: sp.MatrixBase, L: sp.MatrixBase | None, permuted: sp.MatrixBase) -> Iterator[Need]:
    yield sized(U, permuted.shape)
    yield Need(U, U.upper_triangular(), "It must be upper triangular.")
    if L is not None:
        yield Need(L * U, permuted, "L U is not P A.")
        return
    field = Field(permuted.values())
    ours = without_unit_circle(field.to_matrix(eliminate(field.matrix(permuted)).matrix))
    if not all(ours.diagonal()[: U.rows - 1]) and ours != U:
        raise CannotTell("With a column that has no pivot, U depends on L, so give your L first.")
    yield Need(U, ours, "It is not what eliminating below the pivots leaves.")
