"""Marks an inequality: the answer, a condition on the way to it, or a plain fact."""

import re

import sympy as sp

from symctrl.checking.comparing.comparison import is_condition
from symctrl.checking.comparing.conditions import compare_conditions
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.desk import Desk
from symctrl.checking.labels import Target
from symctrl.checking.ledger import Entry
from symctrl.checking.marking.members import mark_member
from symctrl.checking.marks import Mark, digits_remark, unread
from symctrl.checking.page.statements import Statement
from symctrl.derivation.blocks import Prose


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
    subject = desk.subject_for(Target(wanted))
    necessary = compare_conditions(reading.right, wanted.value, desk.setting.facts, only_necessary=True)
    if necessary.same and wanted.value is not False:
        desk.partial_conditions.append(reading.right)
        whole = compare_conditions(reading.right, wanted.value, desk.setting.facts)
        together = Written(sp.And(*(part.value for part in desk.partial_conditions)))
        complete = whole.same or compare_conditions(together, wanted.value, desk.setting.facts).same
        if subject.test(together).same if wanted.needs else complete:
            subject.record(Entry(Written(wanted.value)))
        return shown.merge(Mark(remarks=digits_remark(reading.right) if necessary.rounded else []))
    for follower in subject.followers():
        if (
            follower.slip
            and compare_conditions(reading.theirs, follower.value, desk.setting.facts, only_necessary=True).same
        ):
            return shown.merge(Mark("follows"))
    if wanted.value is False and not statement.supposed and statement is not desk.script[-1]:
        return shown.merge(unread("I cannot tell what this inequality is about."))
    return shown.merge(mark_member(desk, subject, reading, None, False)[0])
