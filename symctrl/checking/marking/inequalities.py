"""Marks an inequality: the answer, a condition on the way to it, or a plain fact."""

import re

import sympy as sp

from symctrl.algebra.symbols import epsilon
from symctrl.algebra.walking import symbols_in
from symctrl.checking.comparing.conditions import compare_conditions
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.comparing.shaping import is_condition
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Target, mentions
from symctrl.checking.ledger import Entry
from symctrl.checking.marking.values import mark_value
from symctrl.checking.marks import UNPROVED, Mark, right_to_its_digits, unread
from symctrl.checking.page.statements import Statement
from symctrl.derivation.blocks import Prose
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.display import Words, joined
from symctrl.reading.scope import spelling_key

_ABOUT_WHAT = "I cannot tell what this inequality is about."


def mark_inequality(desk: Desk, statement: Statement) -> Mark:
    label, text = statement.members
    reading = desk.evaluation.read(text, "condition")
    wanted = _result_meant(desk, reading)
    target = desk.labels.target(label) if label else None
    is_fact = reading.right.value in (sp.true, sp.false) and not _has_put_in(desk, text)  # such as det Q > 0
    if target is None and wanted is not None and desk.is_answer and not is_fact:
        target = Target(wanted)
    if target is not None:
        mark = mark_value(desk, desk.subject_for(target), reading)
    else:
        mark = _without_label(desk, statement, reading, wanted)
    return Mark(shown=[reading.shown]).merge(mark)


def _result_meant(desk: Desk, reading: Reading) -> Checkpoint | None:
    """Of the results that are conditions, the one that it states; failing that, the first."""
    conditions = [c for c in desk.ledger.checkpoints.values() if c.key in desk.results and is_condition(c.value)]
    for checkpoint in conditions if len(conditions) > 1 and symbols_in(reading.right.value) else ():
        if compare_conditions(reading.right, checkpoint.value, desk.setting.facts).same:
            return checkpoint
    return conditions[0] if conditions else None


def _has_put_in(desk: Desk, text: str) -> bool:
    """Whether it names a parameter to which the case or the assumptions give a value."""
    return any(mentions(text, spelling_key(symbol.name)) for symbol in desk.evaluation.substitution)


def _without_label(desk: Desk, statement: Statement, reading: Reading, wanted: Checkpoint | None) -> Mark:
    """`wanted` is the result that is a condition, if the task has one."""
    value = reading.right.value
    if value in (sp.true, sp.false) and _has_put_in(desk, statement.members[1]):
        return Mark() if statement.supposed else _settled_by_the_case(desk, bool(value), wanted)
    if value in (sp.true, sp.false) and not reading.unknowns:
        return Mark() if value else Mark("wrong", remarks=[Prose("This inequality is false.")])
    if statement.supposed or value.free_symbols == {epsilon}:
        return Mark()
    parameters = set(desk.evaluation.parameters.values()) - {desk.setting.time.variable}
    if wanted is None or reading.unknowns or not value.free_symbols <= parameters:
        holds = not reading.unknowns and compare_conditions(reading.right, sp.true, desk.setting.facts).same
        return Mark() if holds else unread(_ABOUT_WHAT)
    return _on_the_way(desk, statement, reading, wanted)


def _settled_by_the_case(desk: Desk, holds: bool, wanted: Checkpoint | None) -> Mark:
    """In a case with an equation the parameters have been put in, but the line is still a condition on them."""
    if wanted is not None and wanted.value is holds:
        desk.subject_for(Target(wanted)).record(Entry(Written(wanted.value)))
        return Mark()
    return Mark() if holds else unread(_ABOUT_WHAT)


def _on_the_way(desk: Desk, statement: Statement, reading: Reading, wanted: Checkpoint) -> Mark:
    is_last, value = statement is desk.statements[-1], reading.right.value
    if wanted.value is False and not is_last:
        return _from_a_slip(desk, wanted, reading) or unread(_ABOUT_WHAT)
    is_range = isinstance(value, sp.And) and len(value.free_symbols) == 1
    if is_last and is_range and not re.search("and|,", statement.members[1]):  # ending in 0 < K < 7 makes it the answer
        subject = desk.subject_for(Target(wanted))
        if subject.test(reading.right).same is False:
            return mark_value(desk, subject, reading)
    return _necessary(desk, wanted, reading, may_be_void=False)


def mark_denial(desk: Desk, statement: Statement) -> Mark:
    """Wherever the property holds, the condition must fail."""
    label, text = statement.members
    reading, target = desk.evaluation.read(text, "condition"), desk.labels.target(label)
    shown = Mark(shown=[joined("for", Words(f"not {label}"), reading.shown)])
    if target is None or reading.unknowns or not is_condition(target.checkpoint.value):
        return shown.merge(unread("I cannot tell what this condition is about."))
    opposite = reading.through(lambda value: sp.Not(value).to_nnf())
    return shown.merge(_necessary(desk, target.checkpoint, opposite, may_be_void=True))


def _necessary(desk: Desk, wanted: Checkpoint, reading: Reading, may_be_void: bool) -> Mark:
    """A condition that the answer implies. Together with the earlier ones it may be the answer.

    With `may_be_void`, it also counts where the property never holds, and so implies anything.
    """
    subject = desk.subject_for(Target(wanted))
    necessary = compare_conditions(reading.right, wanted.value, desk.setting.facts, only_necessary=True)
    if necessary.same is None:
        return unread(UNPROVED)
    if necessary.same and (may_be_void or wanted.value is not False):
        parts = desk.notes.partial_conditions[wanted.key] = (
            *desk.notes.partial_conditions.get(wanted.key, ()),
            reading.right,
        )
        together = Written(sp.And(*(part.value for part in parts)))
        ways = (compare_conditions(one, wanted.value, desk.setting.facts) for one in (reading.right, together))
        if subject.test(together).same if wanted.needs else any(way.same for way in ways):
            subject.record(Entry(Written(wanted.value)))
        return right_to_its_digits(reading.right) if necessary.rounded else Mark()
    return _from_a_slip(desk, wanted, reading) or mark_value(desk, subject, reading)


def _from_a_slip(desk: Desk, wanted: Checkpoint, reading: Reading) -> Mark | None:
    slips = (follower.value for follower in desk.subject_for(Target(wanted)).followers() if follower.slip)
    follows = (compare_conditions(reading.theirs, value, desk.setting.facts, only_necessary=True) for value in slips)
    return Mark("follows") if any(outcome.same for outcome in follows) else None
