"""What a person writes down of the controllability or observability matrix: its entries, determinant and rank."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.jordan import jordan_pattern
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.symbols import t
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Convention, Mistake, Need, Seen
from symctrl.tasks.linalg.needs import entrywise
from symctrl.tasks.structure import verdict_phrases
from symctrl.tasks.structure.side import Side


def matrix_names(side: Side) -> tuple[str, ...]:
    letter, index = side.noun[0].upper(), side.index
    call = "obsv(A, C)" if side.observing else "ctrb(A, B)"
    return (
        f"M_{index}",
        f"{side.noun} matrix",
        f"Q_{index}",
        f"P_{index}",
        f"{letter}_M",
        call,
        "Ob" if side.observing else "Co",
    )


def _matrix_spellings(model: StateSpace, side: Side) -> verdict_phrases.Phrases:
    """Books call the matrix by a script C, which people type as they type the output matrix."""
    if side.observing or model.C is None:
        return ()
    rank = rf"(?!\s*=\s*{model.C.rows}\b)"
    return (
        (r"\\math(?:cal|scr)\s*(?:\{C\}|C)|𝒞", " M_c"),
        (r"\bC(?=\s*=\s*(?:\[|\\begin\{[bp]matrix\})\s*B\b)", "M_c"),
        (rf"(?<=rank)(?:\s+C\b|\s*\(C\)){rank}", "(M_c)"),
        *[(r"(?<=det)(?:\s+C\b|\s*\(C\))", "(M_c)")] * (not model.C.is_square),
    )


def matrix_checkpoints(
    side: Side, right: sp.ImmutableMatrix, rank: int, model: StateSpace, is_given: bool
) -> Iterator[Checkpoint]:
    """For the tasks controllability and observability."""
    names, x, is_varying = matrix_names(side), model.time.variable, is_varying_system(model)
    borrowed = (*"PQMUSNVRW", f"W_{side.index}", "W_r", "O" if side.observing else "C")
    yield Checkpoint(
        "matrix",
        (*names, f"{names[0]}({x})") if is_varying else names,
        right,
        rules=() if is_varying else (partial(_from_written_blocks, side, model),),
        needs=partial(_matrix_needs, side, model, right, is_given),
        mistakes=tuple(_matrix_mistakes(side, model)),
        borrowed=(*borrowed, f"Q({x})", f"P({x})") if is_varying else borrowed,
        spellings=_matrix_spellings(model, side),
        advice="Work out one block at a time.",
    )
    spellings = (names[0], *names[2:5], "matrix", names[-1])
    if right.is_square:
        yield _determinant_checkpoint(spellings, right, is_given)
    yield _rank_checkpoint((*spellings, f"W_{side.index}"), sp.Integer(rank), model.A.rows)


def rank_test_checkpoints(model: StateSpace, side: Side, facts: Facts, verdict: bool = False) -> Iterator[Checkpoint]:
    """Where the test is a step of another task. With `verdict`, also the words, which can only mean the system."""
    found, names = Reachable.of(*side.pair(model), model.time.frequency, facts), matrix_names(side)
    key, matrix = names[1], side.turned(found.field.to_matrix(found.matrix))

    def needs(value: Any, seen: Seen) -> Iterator[Need]:
        if min(value.shape) < model.A.rows:
            raise CannotTell(
                "This is too small for the test matrix. It may be a basis of a subspace, which I do not check here."
            )
        yield from _matrix_needs(side, model, matrix, True, value, seen)

    yield Checkpoint(
        key,
        names,
        matrix,
        needs=needs,
        borrowed=(f"W_{side.index}", "O" if side.observing else "W_r"),
        conventions=(Convention(("N",)),) if side.observing else (),
        spellings=_matrix_spellings(model, side),
    )
    yield Checkpoint(
        f"{side.noun} rank",
        tuple(f"rank({spelling})" for spelling in names if " " not in spelling),
        sp.Integer(found.rank),
        rules=(lambda seen: sp.Integer(exact.rank(seen[key])),),
    )
    if verdict and matrix.is_square and found.is_controllable:
        yield Checkpoint("premise", ("premise",), True, phrases=verdict_phrases.denial(side.adjective))


def _built(side: Side, model: StateSpace, following: Callable[[sp.MatrixBase, int], Any]) -> sp.ImmutableMatrix:
    """The matrix whose blocks on the input side are each `following` the one before, given how many there are."""
    blocks = [side.pair(model)[1]]
    while len(blocks) < model.A.rows:
        blocks.append(following(blocks[-1], len(blocks)))
    return side.turned(sp.ImmutableMatrix.hstack(*blocks))


def _from_written_blocks(side: Side, model: StateSpace, seen: Seen) -> sp.ImmutableMatrix:
    def following(before: sp.MatrixBase, count: int) -> sp.MatrixBase:
        power = "A" if count == 1 else f"A^{count}"
        own = seen.written(f"C{power}" if side.observing else f"{power}B")
        return side.turned(seen["A"]) * before if own is None else side.turned(own)

    return _built(side, model, following)


def _matrix_mistakes(side: Side, model: StateSpace) -> Iterator[Mistake]:
    (A, B), sign = side.pair(model), 1 if side.observing else -1

    def slip(description: str, following: Callable[[sp.MatrixBase, int], Any]) -> Mistake:
        return Mistake(description, lambda seen: _built(side, model, following))

    if not is_varying_system(model):
        how = ", or multiplied from the left: the second block is CA" if side.observing else ": the second block is AB"
        yield slip(f"A was transposed{how}.", lambda before, _: A.T * before)
        yield slip("The powers of A were taken entry by entry.", lambda _, n: A.applyfunc(lambda a: a**n) * B)
        return
    yield slip("The matrices change with time, and that was left out.", lambda before, _: A * before)
    yield slip("The derivative of the block before was left out.", lambda before, _: sign * A * before)
    if not model.discrete:
        yield slip("The term with A has the wrong sign.", lambda before, _: -sign * A * before + before.diff(t))


def _determinant_checkpoint(spellings: tuple[str, ...], right: sp.MatrixBase, is_given: bool) -> Checkpoint:
    value = without_unit_circle(exact.determinant(right))

    def needs(number: sp.Expr, seen: Seen) -> Iterator[Need]:
        own = seen.accepted("matrix")
        if (own is None and not is_given) or (number == 0 and value.free_symbols):
            raise CannotTell("This may belong to another realization, or be an equation to be solved.")
        yield Need(number, value if own is None else exact.determinant(own), "It is not the matrix's determinant.")

    return Checkpoint(
        "det",
        tuple(form.format(spelling) for spelling in spellings for form in ("det({})", "|{}|")),
        value,
        needs=needs,
        rules=(lambda seen: exact.determinant(seen["matrix"]),),
        borrowed=("det",),
    )


def _rank_checkpoint(spellings: tuple[str, ...], rank: sp.Integer, order: int) -> Checkpoint:
    def needs(number: sp.Expr, seen: Seen) -> Iterator[Need]:
        by_modes = any(seen.written(f"eigenvalues.{n + 1}") is not None for n in range(order))
        if by_modes and seen.written("matrix") is None and number.is_Integer and rank < number <= order:
            raise CannotTell("This may be the rank at one eigenvalue, so it was not taken for that of the test matrix.")
        yield Need(number, rank, "It is not the number of independent rows and columns.")

    def by_determinant(seen: Seen) -> sp.Integer | None:
        value = seen.written("det")
        return None if value is None else sp.Integer(order - int(value == 0))

    return Checkpoint(
        "rank",
        (*(f"rank({spelling})" for spelling in spellings), "rank"),
        rank,
        needs=needs,
        rules=(lambda seen: sp.Integer(exact.rank(seen["matrix"])), by_determinant),
        advice="Bring the matrix into echelon form, and count the pivots.",
    )


def _matrix_needs(
    side: Side, model: StateSpace, right: sp.ImmutableMatrix, is_given: bool, matrix: sp.MatrixBase, seen: Seen
) -> Iterator[Need]:
    fitting = [form for form in _forms_of_books(side, model, right) if form.shape == matrix.shape]
    counts = {form: sum(map(_differ, form, matrix)) for form in fitting} or {right: len(right)}
    nearest = min(counts, key=counts.__getitem__)
    if counts[nearest] and (not is_given or _is_something_else(matrix, model, counts[nearest])):
        raise CannotTell("This is not the test matrix that I find, but the letter may stand for something else.")
    yield from entrywise(matrix, nearest)


def _forms_of_books(side: Side, model: StateSpace, right: sp.ImmutableMatrix) -> list[sp.ImmutableMatrix]:
    """Books also transpose it, reverse its blocks, change their signs, or stop once the rank is known."""
    whole, width = side.turned(right), side.pair(model)[1].cols
    blocks = [whole[:, start : start + width] for start in range(0, whole.cols, width)]
    rivals = [blocks[::-1], *(blocks[:count] for count in range(1, len(blocks)) if count * width >= whole.rows)]
    if is_varying_system(model):
        rivals.append([(-1) ** n * block for n, block in enumerate(blocks)])
    forms = [right, *(side.turned(sp.ImmutableMatrix.hstack(*rival)) for rival in rivals)]
    return [*forms, whole] if side.observing else forms


def _differ(a: sp.Expr, b: sp.Expr) -> bool:
    return bool(abs(a - b) > abs(a) / 100 if a.is_Rational and b.is_Rational else sp.expand(a - b) != 0)


def _is_something_else(matrix: Any, model: StateSpace, differences: int) -> bool:
    """The same letters serve for a Gramian, and for a change of state."""
    if matrix.shape != model.A.shape or is_varying_system(model):
        return False
    inverse = exact.inverted(matrix)
    pairs = [] if inverse is None else [(inverse, matrix), (matrix, inverse)]
    moved = (exact.matrix_product(left, model.A, right) for left, right in pairs)
    return (matrix == matrix.T and differences > 2) or any(jordan_pattern(one) == one for one in moved)
