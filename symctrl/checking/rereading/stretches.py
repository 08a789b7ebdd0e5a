"""A formula that is given for a stretch of time only, as in f[k] = 0.5^(k-1) for k ≥ 1."""

import sympy as sp

from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.comparing.piecewise import indicator
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Target
from symctrl.checking.marking.values import mark_value
from symctrl.checking.marks import Mark
from symctrl.checking.page.statements import Statement
from symctrl.derivation.blocks import say


def within(desk: Desk, statement: Statement) -> Mark | None:
    """It is the whole answer if the signal is zero at all other times."""
    target = _target(desk, statement)
    if target is None or target.checkpoint.needs or (condition := _stretch(desk, statement)) is None:
        return None
    subject, switch = desk.subject_for(target), indicator(condition, desk.setting)
    if switch is None or not isinstance(subject.right, sp.Expr) or not subject.right.has(desk.setting.time.variable):
        return None
    readings = [desk.evaluation.read(member) for member in statement.members[1:] or statement.members]
    if any(reading.unknowns for reading in readings):
        return None
    *earlier, cut = (reading.through(lambda value: value * switch) for reading in readings)

    def holds(reading: Reading) -> bool | None:
        return compare(subject.fitted(reading.right), Written(subject.right * switch), desk.setting).same

    if not all(map(holds, earlier)):
        return None
    desk.end_chain()
    if subject.test(subject.fitted(cut.right)).same:
        return mark_value(desk, subject, cut)
    if holds(cut):
        return Mark(remarks=[say("This holds for {}, and says nothing of the other times.", condition)])
    return None


def _target(desk: Desk, statement: Statement) -> Target | None:
    if statement.label:
        return desk.labels.target(statement.label)
    main = desk.ledger.checkpoints.get(desk.results[0]) if statement.kind == "bare" and desk.results else None
    return None if main is None else Target(main)


def _stretch(desk: Desk, statement: Statement) -> sp.Basic | None:
    """The condition on time that stands behind the statement, or ahead of it."""
    for near in (*desk.after(statement)[:1], *desk.before(statement)[:1]):
        if near.kind == "condition" or (near.kind == "chain" and near.supposed):
            condition = sp.S(desk.evaluation.glance(near.condition, "condition").right.value)
            if desk.setting.time.variable in condition.free_symbols:
                return condition
    return None
