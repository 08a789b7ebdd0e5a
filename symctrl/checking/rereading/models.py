"""Equations in the states: a control law, which gives the gain, and the rows of a state equation."""

import re
from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.shapes import is_matrix
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.comparing.shaping import settled
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Meaning, Reading
from symctrl.checking.labels import Target, label_key
from symctrl.checking.marking.values import mark_value
from symctrl.checking.marks import Mark
from symctrl.checking.page.statements import Statement
from symctrl.derivation.display import joined

_RATE = re.compile(r"x(\d)(?:'t?|k\+1)|tx(\d)t?|y(\d?)[tk]?")
_DEVIATION = re.compile(r"(?:[Δδ]|\\[Dd]elta)\s*(?=[xuy]|\\dot)")


def control_law(desk: Desk, statement: Statement) -> Mark | None:
    """u = -6x1 - 3x2 says that K = [6 3]."""
    gain = desk.ledger.checkpoints.get("K")
    if statement.kind != "chain" or gain is None or label_key(statement.members[0]) not in ("u", "ut", "uk"):
        return None
    if "B" not in desk.ledger.checkpoints or not is_matrix(gain.value) or "x" not in statement.members[-1]:
        return None
    states = sp.symbols(f"x:{gain.value.cols}", cls=sp.Dummy)
    reading = read_in_states(desk, statement.members[-1], states, {"r": sp.S.Zero})
    gains = reading.through(lambda u: -_slopes(u, states))
    if reading.unknowns or gains.right.value.has(*states) or gains.right.value.shape != gain.value.shape:
        return None
    desk.end_chain()
    mark = mark_value(desk, desk.subject_for(Target(gain)), gains)
    return mark.merge(Mark(shown=[joined("=", desk.shown(statement.members[0]), reading.shown)]))


def state_equation(desk: Desk, statement: Statement) -> Mark | None:
    """x2' = -2x1 - 3x2 + u and y = x1 are right if they are rows of our model, or of the one that the work gives."""
    place = row_of(statement)
    if place is None:
        return None
    row, keys = place[1], "CD" if place[0] == "y" else "AB"
    if (given := desk.truth(f"{'g' if place[0] == 'y' else 'f'}{row + 1}")) is not None:  # of a nonlinear model
        reading = desk.evaluation.read(statement.members[-1])
        if compare(reading.right, Written(given), desk.setting).same:
            return _right_row(desk, statement, reading)
    for source in (desk.ledger.coming, {}):
        A, B = (source.get(key, desk.truth(key)) for key in keys)
        if not is_matrix(A) or row >= A.rows:
            continue
        B = B if is_matrix(B) and B.rows == A.rows else sp.zeros(A.rows, 1)
        states, inputs = sp.symbols(f"x:{A.cols}", cls=sp.Dummy), sp.symbols(f"u:{B.cols}", cls=sp.Dummy)
        others = {"u": inputs[0]} | {f"u{n}": u for n, u in enumerate(inputs, 1)}
        reading = read_in_states(desk, statement.members[-1], states, others)
        wanted = A[row, :].dot(sp.Matrix(states)) + B[row, :].dot(sp.Matrix(inputs))
        if compare(reading.right, Written(wanted), desk.setting).same:
            return _right_row(desk, statement, reading)
    return None


def _right_row(desk: Desk, statement: Statement, reading: Reading) -> Mark:
    desk.end_chain()
    return Mark(shown=[joined("=", desk.shown(statement.members[0]), reading.shown)])


def row_of(statement: Statement) -> tuple[str, int] | None:
    """("x", 1) for x2' = ..., and ("y", 0) for y = ..."""
    rate = _RATE.fullmatch(label_key(_DEVIATION.sub("", statement.members[0]))) if statement.kind == "chain" else None
    return rate and ("y" if rate[0].startswith("y") else "x", int(rate[1] or rate[2] or rate[3] or 1) - 1)


def read_in_states(desk: Desk, text: str, states: Sequence[sp.Symbol], others: dict[str, Any]) -> Reading:
    values = {"x": sp.ImmutableMatrix(states)} | {f"x{n}": x for n, x in enumerate(states, 1)} | others
    with desk.evaluation.using(desk.evaluation.meanings | {name: Meaning(x, x) for name, x in values.items()}):
        return desk.evaluation.read(re.sub(r"(?<=[xur\d₁-₉}])[(\[][tk][)\]]", " ", _DEVIATION.sub(" ", text)))


def _slopes(value: Any, states: Sequence[sp.Symbol]) -> sp.ImmutableMatrix:
    value = settled(value)
    return sp.ImmutableMatrix(value if is_matrix(value) else [value]).jacobian(states)
