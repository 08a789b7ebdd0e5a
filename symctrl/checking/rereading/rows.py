"""Row operations, and the matrices that they lead to."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.shapes import is_matrix
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.comparing.shaping import settled
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Meaning
from symctrl.checking.ledger import Entry
from symctrl.checking.marks import Mark, unread
from symctrl.checking.notes import Reduced
from symctrl.checking.page.statements import Statement
from symctrl.checking.rereading.suppositions import eigenvalues_meant
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import joined

_ARROWS = ("→", "->", r"\to")
_ON_COLUMNS = re.compile(r"\bC_?\d\s*(?:[-+−→←↔]|<-).*C_?\d|column")


def operation(desk: Desk, statement: Statement) -> Mark | None:
    """An operation claims nothing; the matrix behind it does."""
    if statement.kind != "operation":
        return None
    row, sign, value = statement.members
    return Mark(shown=[joined("→" if sign == "=" else "↔", desk.shown(row), desk.shown(value))])


def reduction(desk: Desk, statement: Statement) -> Mark | None:
    """A matrix behind ~, an arrow or an operation must have the row space of the one that it comes from."""
    is_linked = bool(statement.signs) and statement.signs[-1] == "~"
    if desk.is_answer or not (statement.kind == "bare" or (statement.kind == "chain" and is_linked)):
        return None
    target = desk.labels.target(statement.members[0]) if is_linked else None
    if target is not None and target.checkpoint.key in desk.results[:1]:  # there ~ means "about"
        return None
    readings = [desk.evaluation.read(member) for member in statement.members if member]
    matrix = settled(readings[-1].theirs.value)
    if not is_matrix(matrix) or readings[-1].unknowns or (readings[-1].theirs.variants and is_linked):
        return None
    before, after = (
        list(takewhile(lambda one: one.kind == "operation", side))
        for side in (desk.before(statement), desk.after(statement))
    )
    is_claimed = is_linked or bool(before) or statement.lead in _ARROWS
    starts = [(start, False) for start in _starts(desk, [reading.theirs.value for reading in readings[:-1]])]
    if desk.notes.reduced is not None and len(readings) == 1:
        starts.insert(0, (desk.notes.reduced.matrix, desk.has_slip(desk.notes.reduced.statement)))
    starts = [(start, slip) for start, slip in starts if start.shape == matrix.shape]
    desk.end_chain()
    desk.notes.reduced = Reduced(matrix, statement)
    mark = _judged(desk, matrix, starts, [before[::-1], after], is_claimed)
    return mark and mark.merge(Mark(shown=[joined("~", *(reading.shown for reading in readings))]))


def _judged(
    desk: Desk,
    matrix: sp.ImmutableMatrix,
    starts: Sequence[tuple[sp.MatrixBase, bool]],
    operations: Sequence[Sequence[Statement]],
    is_claimed: bool,
) -> Mark | None:
    """`operations` are those ahead of the matrix, and those behind it."""
    for start, slip in starts:
        results = [start, *(result for run in operations if run for result in _applied(desk, run, start))]
        if any(compare(Written(matrix), Written(result), desk.setting).same for result in results):
            return Mark("follows" if slip else "correct")
    rank = exact.rank(matrix)
    for start, slip in starts:
        if exact.rank(start) == rank == exact.rank(start.col_join(matrix)):
            if rank < matrix.cols or (is_claimed and not operations[0] and matrix.is_upper):
                return Mark("follows" if slip else "correct", remarks=[Prose("Row operations lead to this.")])
            # Any two invertible matrices have one row space, so that proves nothing of the arithmetic.
            return unread("I cannot tell which row operations give this matrix.") if is_claimed else None
    work = " ".join(text for one in desk.statements for text in (one.lead, *one.members))
    if not is_claimed or not starts:
        return None
    if _ON_COLUMNS.search(work) or matrix.free_symbols:
        return unread("Row operations alone do not lead to this matrix, at least not for all values.")
    return Mark("wrong", remarks=[Prose("No row operations lead to this matrix.")])


def read_off(desk: Desk, statement: Statement) -> Mark | None:
    """The rank, the solution or the inverse that a reduction with a slip in it gives."""
    target = desk.labels.target(statement.members[0]) if statement.kind == "chain" else None
    if target is None or desk.notes.reduced is None or not desk.has_slip(desk.notes.reduced.statement):
        return None
    matrix = desk.notes.reduced.matrix
    values: dict[str, Any] = {"rank": sp.Integer(exact.rank(matrix))}
    if matrix.cols > matrix.rows and (inverse := exact.inverted(matrix[:, : matrix.rows])) is not None:
        solution = exact.matrix_product(inverse, matrix[:, matrix.rows :])
        values |= {"x": solution, "inverse": solution} | {f"x{n}": x for n, x in enumerate(solution, 1)}
    subject = desk.subject_for(target)
    written = subject.fitted(desk.evaluation.read(statement.members[-1]).theirs)
    if subject.key not in values or not compare(written, Written(values[subject.key]), desk.setting).same:
        return None
    subject.record(Entry(written, slip=True))
    return Mark("follows")


def _starts(desk: Desk, named: Sequence[Any]) -> Iterator[sp.MatrixBase]:
    """What is reduced: what stands on the left or, failing that, a matrix of the problem or of the work."""
    written = (entry.written.value for entry in reversed(desk.ledger.entries.values()) if not entry.slip)
    found = [value for value in named[-1:] or [*written, desk.truth("A"), desk.truth("matrix")] if is_matrix(value)]
    A, b, x = desk.truth("A"), desk.truth("b"), desk.setting.time.frequency
    if not named and is_matrix(A):
        found += [A.row_join(side) for side in (b, sp.eye(A.rows), sp.zeros(A.rows, 1)) if is_matrix(side)]
        found += [A - x * sp.eye(A.rows)] if A.is_square else []
    for matrix in found:
        yield matrix
        yield from (matrix.xreplace({x: value}) for value in eigenvalues_meant(desk) if matrix.has(x))


def _applied(desk: Desk, operations: Sequence[Statement], start: sp.MatrixBase) -> Iterator[sp.MatrixBase]:
    """One after the other, and all on the rows as they were."""
    if any(int(row) > start.rows for one in operations for row in re.findall(r"R(\d)", " ".join(one.members))):
        return
    for at_once in (False, True):
        rows = {f"R{n + 1}": start[n, :] for n in range(start.rows)}
        old = dict(rows)
        for row, sign, value in (one.members for one in operations):
            if sign == "↔":
                rows[row], rows[value] = rows[value], rows[row]
                continue
            with desk.evaluation.using({key: Meaning(r, r) for key, r in (old if at_once else rows).items()}):
                rows[row] = desk.evaluation.glance(value).theirs.value
        yield sp.ImmutableMatrix.vstack(*rows.values())
