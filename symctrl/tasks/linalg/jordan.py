"""The Jordan form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.matrices import Square
from symctrl.algebra.poles import Pole
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, vector_checks, vectors
from symctrl.tasks.linalg.properties import sized
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, factor_definitions, stated
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class JordanForm:
    poles: list[Pole]
    spaces: vectors.Spaces
    real: bool


def show_jordan_form(work: Work, A: Square, real: bool | None) -> JordanForm:
    """With `real` None, the form is real where it can be."""
    poles = characteristic.show_eigenvalues(work, A)
    real = all(pole.kind != "unpaired" for pole in poles) if real is None else real
    form = JordanForm(poles, vectors.eigenspaces(A, work), real)
    vectors.kept_poles(poles, real)
    work.show(vectors.chain_steps, form.spaces, poles)
    work.show(_assembly_step, form, A.order)
    return form


def find(work: Work, A: sp.ImmutableMatrix, real: bool) -> Results:
    givens.require_free_of(A, s)
    form = show_jordan_form(work, Square.of(A, s, work.facts).split_further(), real)
    J, T = vectors.jordan_matrices(form.spaces, form.poles, real)
    work.answer(lambda: [_exactly(form.poles), stated(name("J"), J), stated(name("T"), T)])
    return {"J": J, "T": T}


def _exactly(poles: Sequence[Pole]) -> list[Any]:
    definitions = factor_definitions(poles)
    return ["The exact eigenvalues include the roots of:", definitions] if definitions else []


def _assembly_step(form: JordanForm, order: int) -> Step:
    pairs = form.real and any(pole.is_complex for pole in form.poles)
    sigma, omega = name("sigma"), name("omega")
    remark = say(
        "For a real form, a vector of the eigenvalue {} gives two columns, its real and its imaginary part. "
        "The pair's block has {} on the diagonal, {} above it and {} below.",
        sigma + sp.I * sp.Symbol("omega"),
        sigma,
        omega,
        -omega,
    )
    heading = say("The vectors are the columns of {}, and {} has a block for each chain.", name("T"), name("J"))
    if order > MEDIUM:
        return step(heading, remark if pairs else None)
    J, T = vectors.jordan_matrices(form.spaces, form.poles, form.real)
    return step(heading, remark if pairs else None, chain(name("T"), T), chain(name("J"), J))


def jordan_pattern(J: sp.MatrixBase) -> sp.ImmutableMatrix:
    """The Jordan matrix, real or complex, that J's own diagonal and ones suggest: J itself, if it is one."""
    pattern, index, before = sp.zeros(J.rows), 0, None
    while index < J.rows:
        size = 2 if index + 1 < J.rows and J[index + 1, index] != 0 else 1
        block = sp.Matrix([[J[index, index]]])
        if size == 2:
            block = sp.Matrix([[J[index, index], J[index, index + 1]], [-J[index, index + 1], J[index, index]]])
        pattern[index : index + size, index : index + size] = block
        if block == before and J[index - size, index] != 0:
            pattern[index - size : index, index : index + size] = sp.eye(size)
        index, before = index + size, block
    return sp.ImmutableMatrix(pattern)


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


def form_checkpoints(
    A: sp.ImmutableMatrix, J: sp.ImmutableMatrix, T: sp.ImmutableMatrix, real: bool
) -> Iterator[Checkpoint]:
    """J, T and their vectors. Any order of the blocks and any chains will do."""
    order = A.rows

    def shaped(matrix: Any, what: str) -> Iterator[Need]:
        yield Need(matrix, _patterns(matrix), f"{what} is not made of Jordan blocks.", among=True)
        if real:
            yield Need(int(matrix.has(sp.I)), 0, f"{what} is complex, and the real form was asked for.")

    def together(J: Any, T: Any) -> Iterator[Need]:
        if J is not None and T is not None:
            yield Need(A * T, T * J, "A T is not T J: each column of T must belong to the same column of J.")

    def needs_J(matrix: Any, seen: Seen) -> Iterator[Need]:
        yield sized(matrix, A.shape)
        yield from shaped(matrix, "It")
        yield from _similar(matrix, A, seen.truth("eigenvalues"))
        yield from together(matrix, seen.accepted("T"))

    def needs_T(matrix: Any, seen: Seen) -> Iterator[Need]:
        yield from vectors.invertible(matrix, order)
        if seen.accepted("J") is not None:
            yield from together(seen.accepted("J"), matrix)
            return
        moved = exact.matrix_product(exact.inverted(matrix), A, matrix)
        blocks = (*_patterns(moved), sp.ImmutableMatrix(sp.diag(*moved.diagonal())))
        yield Need(moved, blocks, "T^-1 A T is not made of Jordan blocks.", among=True)

    def from_eigenvalues(seen: Seen) -> Any:
        return sp.ImmutableMatrix(sp.diag(*seen["eigenvalues"]))

    def from_T(seen: Seen) -> Any:
        inverse = seen.written("T^-1")
        return None if inverse is None else exact.matrix_product(inverse, A, seen["T"])

    yield from vector_checks.vector_checkpoints(A, T, generalized=True)
    yield Checkpoint(
        "J",
        ("J", "Lambda", "Jordan form"),
        J,
        needs=needs_J,
        borrowed=("D",),
        rules=(from_eigenvalues, from_T),
        mistakes=(
            Mistake(
                "A repeated eigenvalue with too few eigenvectors needs ones above the diagonal.",
                lambda seen: None if J.is_diagonal() else from_eigenvalues(seen),
            ),
        ),
        advice="Count the blocks of each eigenvalue from the nullity of A - λI.",
    )
    yield Checkpoint(
        "T",
        ("T",),
        T,
        needs=needs_T,
        borrowed=("P", "M", "V", "S", "Q"),
        rules=(lambda seen: vector_checks.written_columns(seen, order),),
        mistakes=(
            Mistake(
                "T and its inverse are swapped: the vectors are the columns of T, and A = T J T^-1.",
                undo=exact.inverted,
            ),
            Mistake("The vectors were written as the rows of T; they are its columns.", undo=sp.transpose),
        ),
        advice="Multiply out A T and T J, column by column.",
    )


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix, real: bool) -> Iterator[Checkpoint]:
    yield from characteristic.checkpoints(A, s, facts)
    yield from form_checkpoints(A, results["J"], results["T"], real)


TASK = Task(
    name="jordan",
    title="Jordan form",
    summary="The Jordan form A = T J T^-1, from ranks and chains of generalized eigenvectors.",
    givens=(givens.square_matrix(), givens.flag("real", "give complex pairs real blocks")),
    results=(Result("J", "the Jordan matrix, larger blocks first"), Result("T", "the chains as columns")),
    methods={"chains": find},
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[2 1 1; 0 3 1; 0 -1 1]"},
)
