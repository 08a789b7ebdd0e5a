"""The check and the checkpoints of a Jordan form."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.jordan import jordan_pattern
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg import eigenvector_checks
from symctrl.tasks.linalg.characteristic_checks import eigenvalue_checkpoints
from symctrl.tasks.linalg.needs import invertible, sized
from symctrl.tasks.probe import Probe


def _patterns(J: sp.MatrixBase) -> tuple[sp.ImmutableMatrix, ...]:
    """Some books put the ones below the diagonal."""
    return jordan_pattern(J), jordan_pattern(J.T).T


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix, real: bool) -> Iterator[Claim]:
    J, T = results["J"], results["T"]
    similar = probe.equal(lambda at: at(A) * at(T), lambda at: at(T) * at(J)) and probe.rank(T) == A.rows
    yield Claim(
        say("{}, and {} is invertible.", equal(name("A") * name("T"), name("T") * name("J")), name("T")), similar
    )
    shaped = probe.equal(J, jordan_pattern(J)) and (not (J.has(sp.I) or T.has(sp.I)) if real else J.is_upper)
    yield Claim(say(f"{{}} is made of {'real ' * real}Jordan blocks.", name("J")), shaped)


def _similar(J: sp.MatrixBase, A: sp.MatrixBase, values: Sequence[sp.Expr]) -> Iterator[Need]:
    unit = sp.ImmutableMatrix.eye(A.rows)
    yield Need(exact.determinant(s * unit - J), exact.determinant(s * unit - A), "Its eigenvalues are not those of A.")
    for value in dict.fromkeys(values):
        for count in range(1, values.count(value)):
            theirs, ours = (exact.rank((matrix - value * unit) ** count) for matrix in (J, A))
            yield Need(
                theirs, ours, "Its blocks have the wrong sizes: compare the ranks of the powers of A - λI and J - λI."
            )


def _fit_together(A: sp.MatrixBase, J: sp.MatrixBase, T: sp.MatrixBase) -> Need:
    return Need(A * T, T * J, "A T is not T J: each column of T must belong to the same column of J.")


def _J_checkpoint(A: sp.ImmutableMatrix, J: sp.ImmutableMatrix, real: bool) -> Checkpoint:
    def needs(matrix: sp.MatrixBase, seen: Seen) -> Iterator[Need]:
        yield sized(matrix, A.shape)
        yield Need(matrix, _patterns(matrix), "It is not made of Jordan blocks.", among=True)
        if real:
            yield Need(int(matrix.has(sp.I)), 0, "It is complex, and the real form was asked for.")
        yield from _similar(matrix, A, seen.truth("eigenvalues"))
        if (T := seen.accepted("T")) is not None:
            yield _fit_together(A, matrix, T)

    def from_eigenvalues(seen: Seen) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(sp.diag(*seen["eigenvalues"]))

    def from_T(seen: Seen) -> sp.ImmutableMatrix | None:
        inverse = seen.written("T^-1")
        return None if inverse is None else exact.matrix_product(inverse, A, seen["T"])

    without_ones = Mistake(
        "A repeated eigenvalue with too few eigenvectors needs ones above the diagonal.",
        lambda seen: None if J.is_diagonal() else from_eigenvalues(seen),
    )
    return Checkpoint(
        "J",
        ("J", "Lambda", "Jordan form"),
        J,
        needs=needs,
        borrowed=("D",),
        rules=(from_eigenvalues, from_T),
        mistakes=(without_ones,),
        advice="Count the blocks of each eigenvalue from the nullity of A - λI.",
    )


def _T_checkpoint(A: sp.ImmutableMatrix, T: sp.ImmutableMatrix) -> Checkpoint:
    def needs(matrix: sp.MatrixBase, seen: Seen) -> Iterator[Need]:
        yield from invertible(matrix, A.rows)
        if (J := seen.accepted("J")) is not None:
            yield _fit_together(A, J, matrix)
            return
        moved = exact.matrix_product(exact.inverted(matrix), A, matrix)
        blocks = (*_patterns(moved), sp.ImmutableMatrix(sp.diag(*moved.diagonal())))
        yield Need(moved, blocks, "T^-1 A T is not made of Jordan blocks.", among=True)

    swapped = "T and its inverse are swapped: the vectors are the columns of T, and A = T J T^-1."
    return Checkpoint(
        "T",
        ("T",),
        T,
        needs=needs,
        borrowed=("P", "M", "V", "S", "Q"),
        rules=(lambda seen: eigenvector_checks.written_columns(seen, A.rows),),
        mistakes=(
            Mistake(swapped, undo=exact.inverted),
            Mistake("The vectors were written as the rows of T; they are its columns.", undo=sp.transpose),
        ),
        advice="Multiply out A T and T J, column by column.",
    )


def form_checkpoints(
    A: sp.ImmutableMatrix, J: sp.ImmutableMatrix, T: sp.ImmutableMatrix, real: bool
) -> Iterator[Checkpoint]:
    """J, T and their vectors. Any order of the blocks and any chains will do."""
    yield from eigenvector_checks.chain_checkpoints(A, T, real)
    yield _J_checkpoint(A, J, real)
    yield _T_checkpoint(A, T)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix, real: bool) -> Iterator[Checkpoint]:
    yield from eigenvalue_checkpoints(A, facts)
    yield from form_checkpoints(A, results["J"], results["T"], real)
