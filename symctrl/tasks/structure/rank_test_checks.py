"""What a person writes down of the controllability or observability matrix: its entries, determinant and rank."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.linear.jordan import jordan_pattern
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.needs import sized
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


def matrix_spellings(model: StateSpace, side: Side) -> verdict_phrases.Phrases:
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


def entrywise(matrix: Any, right: sp.MatrixBase) -> Iterator[Need]:
    yield sized(matrix, right.shape)
    for i in range(right.rows):
        for j in range(right.cols):
            yield Need(matrix[i, j], right[i, j], f"Look at entry ({i + 1},{j + 1}).")


def matrix_checkpoints(side: Side, results: Results, model: StateSpace, is_given: bool) -> Iterator[Checkpoint]:
    (A, B), right = side.pair(model), results["matrix"]
    names, constant = matrix_names(side), not is_varying_system(model)

    def built(step: Any) -> sp.ImmutableMatrix:
        blocks = [B]
        while len(blocks) < A.rows:
            blocks.append(step(blocks[-1], len(blocks)))
        return side.turned(sp.ImmutableMatrix.hstack(*blocks))

    def from_blocks(seen: Seen) -> Any:
        def following(before: Any, count: int) -> Any:
            power = "A" if count == 1 else f"A^{count}"
            own = seen.written(f"C{power}" if side.observing else f"{power}B")
            return side.turned(seen["A"]) * before if own is None else side.turned(own)

        return built(following)

    x = model.time.variable
    if constant:
        transposed = "A was transposed" if not side.observing else "A was transposed, or multiplied from the left"
        mistakes = (
            Mistake(
                f"{transposed}: the second block is {'CA' if side.observing else 'AB'}.",
                lambda seen: built(lambda before, _: A.T * before),
            ),
            Mistake(
                "The powers of A were taken entry by entry.",
                lambda seen: built(lambda _, n: A.applyfunc(lambda a: a**n) * B),
            ),
        )
    else:
        sign = 1 if side.observing else -1
        mistakes = (
            Mistake(
                "The matrices change with time, and that was left out.",
                lambda seen: built(lambda before, _: A * before),
            ),
            Mistake(
                "The derivative of the block before was left out.",
                lambda seen: built(lambda before, _: sign * A * before),
            ),
        )
        if not model.discrete:
            flipped = built(lambda before, _: -sign * A * before + before.diff(x))
            mistakes += (Mistake("The term with A has the wrong sign.", lambda seen: flipped),)  # type: ignore[assignment]
    yield Checkpoint(
        "matrix",
        (*names, *(() if constant else (f"{names[0]}({x})",))),
        right,
        rules=(from_blocks,) * constant,
        needs=partial(matrix_needs, side, model, right, is_given),
        mistakes=mistakes,
        borrowed=(
            *"PQMUSNVRW",
            f"W_{side.index}",
            "W_r",
            *(["O"] if side.observing else ["C"]),
            *(() if constant else (f"Q({x})", f"P({x})")),
        ),
        spellings=matrix_spellings(model, side),
        advice="Work out one block at a time.",
    )
    spellings = (*names[:1], *names[2:5], "matrix", "Ob" if side.observing else "Co", f"W_{side.index}")
    if right.is_square:
        value = exact.without_unit_circle(exact.determinant(right))

        def determinant_needs(number: Any, seen: Seen) -> Iterator[Need]:
            own = seen.accepted("matrix")
            if (own is None and not is_given) or (number == 0 and value.free_symbols):
                raise LookupError("another realization, or an equation to be solved")
            yield Need(number, value if own is None else exact.determinant(own), "It is not the matrix's determinant.")

        yield Checkpoint(
            "det",
            tuple(form.format(spelling) for spelling in spellings[:-1] for form in ("det({})", "|{}|")),
            value,
            needs=determinant_needs,
            rules=(lambda seen: exact.determinant(seen["matrix"]),),
            borrowed=("det",),
        )
    rank = sp.Integer(results["rank"])

    def rank_needs(number: Any, seen: Seen) -> Iterator[Need]:
        by_modes = any(seen.written(f"eigenvalues.{n + 1}") is not None for n in range(A.rows))
        if by_modes and seen.written("matrix") is None and number.is_Integer and rank < number <= A.rows:
            raise LookupError("perhaps the rank at one eigenvalue")
        yield Need(number, rank, "It is not the number of independent rows and columns.")

    yield Checkpoint(
        "rank",
        (*(f"rank({spelling})" for spelling in spellings), "rank"),
        rank,
        needs=rank_needs,
        rules=(lambda seen: sp.Integer(exact.rank(seen["matrix"])), lambda seen: _rank_by_determinant(seen, A.rows)),
        advice="Bring the matrix into echelon form, and count the pivots.",
    )


def _rank_by_determinant(seen: Seen, order: int) -> sp.Integer | None:
    value = seen.written("det")
    return None if value is None else sp.Integer(order - int(value == 0))


def matrix_needs(
    side: Side, model: StateSpace, right: sp.ImmutableMatrix, is_given: bool, matrix: Any, seen: Seen
) -> Iterator[Need]:
    """Books also transpose it, reverse its blocks, change their signs, or stop once the rank is known."""
    whole, width = side.turned(right), side.pair(model)[1].cols
    blocks = [whole[:, start : start + width] for start in range(0, whole.cols, width)]
    rivals = [blocks[::-1], *(blocks[:count] for count in range(1, len(blocks)) if count * width >= whole.rows)]
    rivals += [[(-1) ** n * block for n, block in enumerate(blocks)]] * is_varying_system(model)
    forms = [whole, *(sp.ImmutableMatrix.hstack(*rival) for rival in rivals)]
    forms = [*map(side.turned, forms), *([whole] if side.observing else [])]
    fitting = [form for form in forms if form.shape == matrix.shape] or [right]
    nearest = min(fitting, key=lambda form: sum(map(_differ, form, matrix)) if form.shape == matrix.shape else 0)
    differences = sum(map(_differ, nearest, matrix)) if nearest.shape == matrix.shape else len(right)
    if differences and (not is_given or _is_something_else(matrix, model, differences)):
        raise LookupError("the letter may stand for something else")
    yield from entrywise(matrix, nearest)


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
