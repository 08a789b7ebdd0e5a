"""A formula that is meant as a part, a limit or an approximation of what stands on its left side."""

import re
from dataclasses import replace

import sympy as sp

from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.walking import symbols_in
from symctrl.checking.desk import Desk
from symctrl.checking.labels import simple_name
from symctrl.checking.marking.plain import mark_plainly
from symctrl.checking.marks import Mark, unread
from symctrl.checking.page.parts import SUBSCRIPTED, letter_of
from symctrl.checking.page.spellings import APPROXIMATELY
from symctrl.checking.page.statements import Statement

_SUBSCRIPTS = {
    "free": "zi",
    "natural": "zi",
    "forced": "zs",
    "driven": "zs",
    "homogeneous": "h",
    "particular": "p",
}
_ONLY_A_PART = "The words say that this is a part or a limit, which I cannot test. Give it a name of its own."


def part_of_function(desk: Desk, statement: Statement) -> Mark | None:
    part, label = statement.part, statement.members[0]
    if part == "changed":
        return _changed_matrix(desk, label)
    if not part or desk.is_answer or not _may_be_narrowed(desk, label, part):
        return None
    name = simple_name(label)
    if name and part in _SUBSCRIPTS and re.match(r"\s*[A-Za-z]\b", label):
        own = re.sub(r"[A-Za-z]", rf"\g<0>_{_SUBSCRIPTS[part]}", label, count=1)
        if desk.labels.target(own) or (part in ("homogeneous", "particular") and _goes_on(desk, statement)):
            restore = desk.saved()
            mark = mark_plainly(desk, replace(statement, members=(own, *statement.members[1:])))
            if mark.status == "correct" or part in ("free", "forced"):
                return replace(mark, explains=True)
            restore()
    desk.end_chain()
    return unread(_ONLY_A_PART)


def approximation(desk: Desk, statement: Statement) -> Mark | None:
    """sin x ≈ x is no rounding, and claims no equality."""
    if statement.kind != "chain" or len(statement.signs) != 1 or statement.signs[0] not in APPROXIMATELY:
        return None
    if not statement.members[0] or desk.labels.target(statement.members[0]) or "." in "".join(statement.members):
        return None
    if not all(symbols_in(desk.evaluation.glance(member).right.value) for member in statement.members):
        return None
    desk.end_chain()
    return unread("This is an approximation, and I cannot tell how close it is meant to be.")


def _changed_matrix(desk: Desk, label: str) -> Mark | None:
    """As in "Closed loop: A = ...", where A is given and is not what was asked for."""
    target = desk.labels.target(label) if label in ("A", "B", "C") else None
    if target is None or target.checkpoint.key != label or label in desk.results or desk.is_answer:
        return None
    desk.end_chain()
    return unread(f"This is not the given {label}, as the words say. Give it a name of its own.")


def _goes_on(desk: Desk, statement: Statement) -> bool:
    """The last formula for a function is no mere definition."""
    return letter_of(statement) in map(letter_of, desk.after(statement))


def _may_be_narrowed(desk: Desk, label: str, part: str) -> bool:
    """Not where the name already says which part it is, nor where that part is all there is."""
    if part == "homogeneous" and label == "x" and "nullspace" in desk.ledger.checkpoints:
        return not _is_nothing(desk.paper.givens.get("b"))
    if part in ("free", "natural", "homogeneous") and _is_nothing(desk.truth("forced")):
        return False
    if part == "forced" and _is_nothing(desk.truth("free")):
        return False
    target = desk.labels.target(label)
    if target is None:
        return part == "homogeneous" or bool(re.search(r"ω|omega|jw|phase", label))
    if SUBSCRIPTED.match(label) or (part == "steady" and "y_ss" in target.checkpoint.names):
        return False
    time = desk.setting.time
    is_response = part not in _SUBSCRIPTS or label.strip()[0] in "xyXY"
    return is_response and bool(symbols_in(target.checkpoint.value) & {time.variable, time.frequency, omega})


def _is_nothing(response: sp.Basic | None) -> bool:
    return response is None or response == 0 * response
