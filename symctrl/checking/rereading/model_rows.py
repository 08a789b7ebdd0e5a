"""A model that is the answer, written row by row: x1' = x2, x2' = -2x1 - 3x2 + u, y = x1."""

from itertools import groupby
from operator import itemgetter

import sympy as sp

from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.marking.values import mark_value
from symctrl.checking.marks import Mark
from symctrl.checking.page.statements import Statement
from symctrl.checking.rereading.models import read_in_states, row_of
from symctrl.derivation.display import joined

_MATRICES = {"x": "AB", "y": "CD"}


def whole_model(desk: Desk, statement: Statement) -> Mark | None:
    """The last such rows stand for the matrices. Wrong ones that do not end the work may be a model on the way."""
    rows = _last_rows(desk) if row_of(statement) else {}
    if statement not in rows:
        return None
    readings, matrices = _read(desk, rows)
    targets = {letter: target for letter in matrices if (target := desk.labels.target(letter))}
    restore, coming = desk.saved(), dict(desk.ledger.coming)
    desk.ledger.coming |= {target.checkpoint.key: matrices[letter].right.value for letter, target in targets.items()}
    mark = Mark()
    for letter in (letter for letter in _MATRICES[rows[statement]] if letter in targets):
        mark.merge(mark_value(desk, desk.subject_for(targets[letter]), matrices[letter]))
    desk.ledger.coming = coming
    is_last = statement is [row for row, kind in rows.items() if kind == rows[statement]][-1]
    ends_the_work = desk.is_answer or desk.statements[-1] in rows
    counts = mark.status == "correct" or (is_last and ends_the_work and not _is_given(desk, matrices["A"]))
    if not (is_last and counts):
        restore()
    if not counts:
        return None
    desk.end_chain()
    shown = joined("=", desk.shown(statement.members[0]), readings[statement].shown)
    return (mark if is_last else Mark()).merge(Mark(shown=[shown]))


def _is_given(desk: Desk, A: Reading) -> bool:
    return any(isinstance(given, StateSpace) and A.right.value == given.A for given in desk.paper.givens.values())


def _last_rows(desk: Desk) -> dict[Statement, str]:
    """Each with its kind, "x" or "y". There are none where the task asks for no model, or the work has its A too."""
    target = desk.labels.target("A")
    labels = (one.members[0] for one in desk.statements if one.label)
    if target is None or "system" not in desk.results or target in map(desk.labels.target, labels):
        return {}
    rows = [list(run) for is_row, run in groupby(desk.statements, lambda one: bool(row_of(one))) if is_row][-1]
    places = [place for place in map(row_of, rows) if place]
    states, outputs = (sum(kind == own for kind, _ in places) for own in "xy")
    in_order = [*(("x", n) for n in range(states)), *(("y", n) for n in range(outputs))]
    return {row: kind for row, (kind, _) in zip(rows, places, strict=True)} if states and places == in_order else {}


def _read(desk: Desk, rows: dict[Statement, str]) -> tuple[dict[Statement, Reading], dict[str, Reading]]:
    """The right sides, and the matrices that they are made of."""
    order, B = list(rows.values()).count("x"), desk.labels.target("B")
    states = sp.symbols(f"x:{order}", cls=sp.Dummy)
    inputs = sp.symbols(f"u:{B.checkpoint.value.cols if B else 0}", cls=sp.Dummy)
    others = {f"u{n}": u for n, u in enumerate(inputs, 1)} | ({"u": inputs[0]} if len(inputs) == 1 else {})
    readings = {row: read_in_states(desk, row.members[-1], states, others) for row in rows}
    column = read_in_states(desk, "[" + "; ".join(f"({row.members[-1]})" for row in rows) + "]", states, others)
    variables = [*states, *inputs]
    slopes = column.through(lambda sides: as_matrix(sides).jacobian(variables))
    offsets = as_matrix(column.right.value).subs(dict.fromkeys(variables, 0))
    if column.unknowns or slopes.right.value.has(*variables) or any(offsets):
        raise LookupError("the rows are not linear in the states and the inputs")
    ahead, behind = slice(order), slice(order, None)
    blocks = {"A": (ahead, ahead), "B": (ahead, behind), "C": (behind, ahead), "D": (behind, behind)}
    filled = (letter for letter, block in blocks.items() if len(slopes.right.value[block]))
    return readings, {letter: slopes.through(itemgetter(blocks[letter])) for letter in filled}
