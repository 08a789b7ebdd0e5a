"""Marks a chain of equalities or a bare value, by finding out what it is about."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from symctrl.algebra.systems import symbols_in
from symctrl.checking.comparing.comparison import compare, is_condition
from symctrl.checking.comparing.outcome import Setting, Written
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Target, simple_name
from symctrl.checking.ledger import Entry
from symctrl.checking.marking.balances import mark_balance
from symctrl.checking.marking.constants import mark_constant
from symctrl.checking.marking.equations import equation_subject
from symctrl.checking.marking.measures import FITTING, opening_reading
from symctrl.checking.marking.members import mark_member, mark_members
from symctrl.checking.marks import Mark, unread
from symctrl.checking.page.statements import Statement
from symctrl.checking.page.units import units_in
from symctrl.checking.subjects import Subject
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.display import Words, joined
from symctrl.errors import SymctrlError
from symctrl.reading.scope import spelling_key


def mark_bare(desk: Desk, text: str) -> Mark:
    """A value without a name is the answer; in worked lines it may be any checkpoint."""
    reading = desk.evaluation.read(text)
    if reading.unknowns and desk.results:
        names = ", ".join(sorted(symbol.name for symbol in reading.unknowns))
        return unread(f"I do not know what is meant by {names}.").merge(Mark(shown=[reading.shown]))
    main = [desk.ledger.checkpoints[key] for key in desk.results[:1] if key in desk.ledger.checkpoints]
    if desk.has_units and (fitting := _by_unit(desk, text)) is not None:
        return mark_members(desk, desk.subject_for(Target(fitting)), [text], None)
    is_last = desk.script[-1].members == (text,)
    for checkpoint in [*main, *desk.ledger.checkpoints.values()] if not desk.is_answer else ():
        subject = desk.subject_for(Target(checkpoint))
        if not checkpoint.needs and subject.how == "equal" and subject.test(subject.fitted(reading.right)).same:
            return mark_members(desk, subject, [text], None)
    if main and (desk.is_answer or (is_last and same_kind(reading.right.value, main[0].value, desk.setting))):
        return mark_members(desk, desk.subject_for(Target(main[0])), [text], None)
    if not main:
        desk.current = Subject("", reading.right.value, desk.setting, desk.ledger, reading), None, False
        return Mark(shown=[reading.shown])
    return unread("I cannot tell which quantity this is. Put its name ahead, with an equals sign.").merge(
        Mark(shown=[reading.shown])
    )


def _by_unit(desk: Desk, text: str) -> Checkpoint | None:
    """The result that a nameless value with a unit must be: 32.6° is no gain."""
    results = (desk.ledger.checkpoints[key] for key in desk.results if key in desk.ledger.checkpoints)
    fitting = [checkpoint for checkpoint in results if units_in(text) & FITTING.get(checkpoint.unit, set())]
    if len(fitting) > 1 and fitting[0].key != desk.results[0]:
        raise SymctrlError("several results have this unit. Put its name ahead, with an equals sign.")
    return fitting[0] if fitting else None


def mark_chain(desk: Desk, statement: Statement) -> Mark:
    label, *members = statement.members
    if not all(members):
        return unread("Nothing stands behind the equals sign.")
    if not label:
        if desk.current is None:
            return (
                mark_chain(desk, replace(statement, members=tuple(members)))
                if len(members) > 1 and not desk.compared
                else unread("This continues a line that I could not read.")
            )
        subject, previous, slip = desk.current
        return mark_members(desk, subject, members, Words(""), previous, slip)
    if statement.supposed and len(members) == 1 and desk.is_free_symbol(label):
        return _supposition(desk, label, members[0])
    target = desk.labels.target(label)
    if target is None and (balance := mark_balance(desk, statement.members)) is not None:
        return balance
    equation = equation_subject(statement, desk.ledger, desk.setting, desk.evaluation) if target is None else None
    if equation is not None:
        subject, reading = equation
        desk.current = None
        return mark_member(desk, subject, reading, None, False)[0].merge(Mark(shown=[reading.shown]))
    unknown = next(
        (c for c in desk.open for symbol in c.values if spelling_key(symbol.name) == (simple_name(label) or [""])[0]),
        None,
    )
    if unknown is not None:
        return mark_constant(desk, unknown, label, members)
    while target and target.items and len(members) > 1 and (more := desk.labels.target(members[0])) and more.items:
        target, members = replace(target, items=target.items + more.items), members[1:]
    if target is not None:
        desk.forget([(simple_name(label) or [""])[0]])
        return mark_members(
            desk,
            desk.subject_for(target),
            members,
            desk.shown(label),
            kind="row" if statement.kind == "row" else "value",
        )
    if statement.kind == "row":
        return unread("This is not a row of this problem's array.")
    return _other_chain(desk, label, members)


def _supposition(desk: Desk, label: str, text: str) -> Mark:
    desk.current = None
    return Mark(shown=[joined("=", desk.shown(label), desk.evaluation.glance(text).shown)])


def _other_chain(desk: Desk, label: str, members: list[str]) -> Mark:
    """The left side is no checkpoint by its name: it defines a name, or it is a formula."""
    found = simple_name(label)
    if (
        found
        and found[0] not in desk.evaluation.meanings
        and not desk.is_free_symbol(label)
        and not _is_product(desk, label)
    ):
        return define(desk, label, members)
    if _is_set_not_claimed(desk, label, members[0]):
        desk.current = None
        return unread(f"This gives {label} a value, and I cannot tell what for.")
    left = opening_reading(desk, [label, *members])
    if left.unknowns and desk.results:
        return _with_unknown_left(desk, label, left, members)
    subject = Subject(
        desk.own_key(found[0]) if found and found[0] in desk.own else desk.labels.key(label),
        left.right.value,
        desk.setting,
        desk.ledger,
        left,
    )
    for checkpoint in desk.ledger.checkpoints.values():
        comparable = checkpoint.compare == "equal" and not checkpoint.needs and symbols_in(checkpoint.value)
        if (
            comparable
            and same_kind(left.right.value, checkpoint.value, desk.setting)
            and compare(left.right, Written(checkpoint.value), desk.setting).same
        ):
            subject = desk.subject_for(Target(checkpoint))
            subject.left = left
            break
    return mark_members(desk, subject, members, left.shown)


def define(desk: Desk, label: str, members: Sequence[str]) -> Mark:
    """The label becomes a name of the writer's own."""
    name, variable = simple_name(label) or ("", None)
    if len(members) > 1 and _is_unset_letter(desk, members[0]):  # x = y = 0
        rest = Mark() if desk.is_free_symbol(members[0]) else define(desk, members[0], members[1:])
        return define(desk, label, members[-1:]).merge(rest)
    first = opening_reading(desk, members)
    key = desk.make_own(name, variable)
    if first.in_radians and not re.search("sin|cos", members[0]):
        desk.own_angles.add(name)
    subject = Subject(key, first.right.value, desk.setting, desk.ledger, first)
    subject.record(Entry(first.theirs, slip=first.slip, rounded=first.rounded, explicit=first.explicit))
    desk.current = subject, first, first.slip
    mark = mark_members(desk, subject, members[1:], joined("=", desk.shown(label), first.shown), first, first.slip)
    return mark.merge(Mark(remarks=[say("Taken as the definition of {}.", desk.shown(label))] * (len(members) == 1)))


def _is_unset_letter(desk: Desk, text: str) -> bool:
    known = {*desk.evaluation.meanings, *desk.evaluation.parameters, *"eijI"}
    return bool(re.fullmatch(r"[a-z]\d?", text)) and text not in known and not desk.labels.target(text)


def _is_set_not_claimed(desk: Desk, label: str, text: str) -> bool:
    """t = 0, s = jω and i = 1, 2 are no identities, and are not meant to be."""
    if desk.evaluation.has_frequency and (simple_name(label) or [""])[0] in ("omega", "w"):
        return False
    if label in desk.evaluation.meanings or not (desk.is_free_symbol(label) or label in ("n", "i", "j")):
        return False
    variable, value = (desk.evaluation.glance(side).right.value for side in (label, text))
    if label in (symbol.name for symbol in desk.evaluation.substitution):  # a value was put in for it in this case
        return bool(variable != value)
    return isinstance(value, tuple) or (bool(symbols_in(variable)) and not symbols_in(variable) & symbols_in(value))


def _is_product(desk: Desk, label: str) -> bool:
    """AT and Av1 are products where their letters are defined."""
    try:
        return (
            not desk.evaluation.glance(label).unknowns
            and bool(desk.evaluation.meanings or desk.results)
            and "(" not in label
            and "[" not in label
        )
    except SymctrlError:
        return False


def _with_unknown_left(desk: Desk, label: str, left: Reading, members: list[str]) -> Mark:
    names = ", ".join(sorted(symbol.name for symbol in left.unknowns))
    mark = unread(f"I do not know what is meant by {names}.")
    if len(members) > 1:
        return mark.merge(mark_chain(desk, Statement("chain", tuple(members))))
    desk.current = None
    return mark.merge(Mark(shown=[joined("=", left.shown, desk.shown(members[0]))]))


def same_kind(value: Any, other: Any, setting: Setting) -> bool:
    """Whether two values have one shape and depend on the same variables."""
    variables = {setting.time.variable, setting.time.frequency}
    shapes = [getattr(side, "shape", isinstance(side, tuple)) for side in (value, other)]
    return (
        shapes[0] == shapes[1]
        and not is_condition(other)
        and symbols_in(value) & variables == symbols_in(other) & variables
    )
