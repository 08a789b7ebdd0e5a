"""Marks an inequality: the answer, a condition on the way to it, or a plain fact."""

import re
from dataclasses import replace

import sympy as sp

from symctrl.checking.comparing.comparison import is_condition
from symctrl.checking.comparing.conditions import compare_conditions
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Target
from symctrl.checking.ledger import Entry
from symctrl.checking.marking.members import mark_member
from symctrl.checking.marks import Mark, digits_remark, unread
from symctrl.checking.page.statements import Statement
from symctrl.derivation.blocks import Prose
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.display import Words, joined


def mark_inequality(desk: Desk, statement: Statement) -> Mark:
    label, text = statement.members
    reading = desk.evaluation.read(text, "condition")
    target = desk.labels.target(label) if label else None
    wanted = next(
        (c for c in desk.ledger.checkpoints.values() if c.key in desk.results and is_condition(c.value)), None
    )
    if target or (wanted and desk.is_answer):
        subject = desk.subject_for(target or Target(wanted))  # type: ignore[arg-type]
        return mark_member(desk, subject, reading, None, False)[0].merge(Mark(shown=[reading.shown]))
    shown, value = Mark(shown=[reading.shown]), reading.right.value
    # In a case with an equation the parameters have been put in, but the line is still a condition on them.
    names = set(re.findall(r"[^\W\d]\w*", text))
    if value in (sp.true, sp.false) and any(symbol.name in names for symbol in desk.evaluation.substitution):
        if wanted is not None and not statement.supposed and wanted.value is bool(value):
            desk.subject_for(Target(wanted)).record(Entry(Written(wanted.value)))
        elif not value and not statement.supposed:
            return shown.merge(unread("I cannot tell what this inequality is about."))
        return shown
    if value in (sp.true, sp.false) and not reading.unknowns:
        return shown.merge(
            Mark("correct" if value else "wrong", remarks=[Prose("This inequality is false.")] * (not value))
        )
    if statement.supposed or (value.free_symbols and value.free_symbols <= {sp.Symbol("epsilon")}):
        return shown
    parameters = set(desk.evaluation.parameters.values()) - {desk.setting.time.variable}
    if wanted is None or reading.unknowns or not value.free_symbols <= parameters:
        holds = not reading.unknowns and compare_conditions(reading.right, sp.true, desk.setting.facts).same
        return shown if holds else shown.merge(unread("I cannot tell what this inequality is about."))
    if wanted.value is False and statement is not desk.script[-1]:
        return shown.merge(
            _from_a_slip(desk, wanted, reading) or unread("I cannot tell what this inequality is about.")
        )
    is_range = isinstance(value, sp.And) and len(value.free_symbols) == 1 and not re.search(r"and|,", text)
    if is_range and statement is desk.script[-1]:  # work that ends in 0 < K < 7 gives that as its answer
        subject = desk.subject_for(Target(wanted))
        if subject.test(reading.right).same is False:
            return shown.merge(mark_member(desk, subject, reading, None, False)[0])
    return shown.merge(_necessary(desk, wanted, reading, may_be_void=False))


def mark_denial(desk: Desk, statement: Statement) -> Mark:
    """Wherever the property holds, the condition must fail."""
    label, text = statement.members
    reading, target = desk.evaluation.read(text, "condition"), desk.labels.target(label)
    shown = Mark(shown=[joined("for", Words(f"not {label}"), reading.shown)])
    if target is None or reading.unknowns or not is_condition(target.checkpoint.value):
        return shown.merge(unread("I cannot tell what this condition is about."))
    right, theirs = (side.through(lambda value: sp.Not(value).to_nnf()) for side in (reading.right, reading.theirs))
    return shown.merge(_necessary(desk, target.checkpoint, replace(reading, right=right, theirs=theirs), True))


def _necessary(desk: Desk, wanted: Checkpoint, reading: Reading, may_be_void: bool) -> Mark:
    """A condition that the answer implies. Together with the earlier ones it may be the answer.

    With `may_be_void`, it also counts where the property never holds, and so implies anything.
    """
    subject = desk.subject_for(Target(wanted))
    necessary = compare_conditions(reading.right, wanted.value, desk.setting.facts, only_necessary=True)
    if necessary.same is None:
        return unread("I could neither prove nor refute this, so it counts as neither right nor wrong.")
    if necessary.same and (may_be_void or wanted.value is not False):
        parts = desk.partial_conditions[wanted.key] = (*desk.partial_conditions.get(wanted.key, ()), reading.right)
        together = Written(sp.And(*(part.value for part in parts)))
        ways = (compare_conditions(one, wanted.value, desk.setting.facts) for one in (reading.right, together))
        if subject.test(together).same if wanted.needs else any(way.same for way in ways):
            subject.record(Entry(Written(wanted.value)))
        return Mark(remarks=digits_remark(reading.right) if necessary.rounded else [])
    return _from_a_slip(desk, wanted, reading) or mark_member(desk, subject, reading, None, False)[0]


def _from_a_slip(desk: Desk, wanted: Checkpoint, reading: Reading) -> Mark | None:
    slips = (follower.value for follower in desk.subject_for(Target(wanted)).followers() if follower.slip)
    follows = (compare_conditions(reading.theirs, value, desk.setting.facts, only_necessary=True) for value in slips)
    return Mark("follows") if any(outcome.same for outcome in follows) else None
