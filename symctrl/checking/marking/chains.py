"""Marks a chain of equalities or a bare value, by finding out what it is about."""

import re
from collections.abc import Sequence
from dataclasses import replace

from symctrl.algebra.walking import symbols_in
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.comparing.shaping import same_kind
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.evaluation import Kind
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Target, plain_name, simple_name
from symctrl.checking.ledger import Entry
from symctrl.checking.marking.balances import mark_balance
from symctrl.checking.marking.constants import mark_constant
from symctrl.checking.marking.equations import equation_subject
from symctrl.checking.marking.measures import opening_reading
from symctrl.checking.marking.members import mark_members
from symctrl.checking.marking.values import mark_value
from symctrl.checking.marks import Mark, undefined, unread
from symctrl.checking.notes import OpenChain
from symctrl.checking.page.statements import Statement
from symctrl.checking.subjects import Subject
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.display import Words, joined
from symctrl.errors import SymctrlError


def mark_chain(desk: Desk, statement: Statement) -> Mark:
    label, *members = statement.members
    if not all(members):
        return unread("Nothing stands behind the equals sign.")
    if not label:
        return _continuation(desk, replace(statement, members=tuple(members)))
    if statement.supposed and len(members) == 1 and desk.is_free_symbol(label):
        return _supposition(desk, label, members[0])
    target = desk.labels.target(label)
    if target is None and (balance := mark_balance(desk, statement.members)) is not None:
        return balance
    equation = equation_subject(statement, desk.ledger, desk.setting, desk.evaluation) if target is None else None
    if equation is not None:
        subject, reading = equation
        desk.end_chain()
        return mark_value(desk, subject, reading).merge(Mark(shown=[reading.shown]))
    if ansatz := desk.notes.awaiting(plain_name(label)):
        return mark_constant(desk, ansatz, label, members)
    while target and target.items and len(members) > 1 and (more := desk.labels.target(members[0])) and more.items:
        target, members = replace(target, items=target.items + more.items), members[1:]
    if target is not None:
        desk.forget([plain_name(label)])
        kind: Kind = "row" if statement.kind == "row" else "value"
        return mark_members(desk, desk.subject_for(target), members, desk.shown(label), kind=kind)
    if statement.kind == "row":
        return unread("This is not a row of this problem's array.")
    return _other_chain(desk, label, members)


def _continuation(desk: Desk, rest: Statement) -> Mark:
    """A line that begins with an equals sign. At the top of the work, the rest of it is a chain of its own."""
    if (chain := desk.notes.chain) is not None:
        return mark_members(desk, chain.subject, rest.members, Words(""), chain.last, chain.slip)
    if len(rest.members) > 1 and not desk.notes.has_compared:
        return mark_chain(desk, rest)
    return unread("This continues a line that I could not read.")


def _supposition(desk: Desk, label: str, text: str) -> Mark:
    desk.end_chain()
    return Mark(shown=[joined("=", desk.shown(label), desk.evaluation.glance(text).shown)])


def _other_chain(desk: Desk, label: str, members: list[str]) -> Mark:
    """The left side is no checkpoint by its name: it defines a name, or it is a formula."""
    name = plain_name(label)
    if _is_new_name(desk, label):
        return define(desk, label, members)
    if _is_set_not_claimed(desk, label, members[0]):
        desk.end_chain()
        return unread(f"This gives {label} a value, and I cannot tell what for.")
    left = opening_reading(desk, [label, *members])
    if left.unknowns and desk.results:
        return _with_unknown_left(desk, label, left, members)
    subject: Subject
    if checkpoint := _with_that_value(desk, left):
        subject = desk.subject_for(Target(checkpoint))
        subject.left = left
    else:
        key = desk.ledger.own_key(name) if name in desk.notes.own_names else desk.labels.key(label)
        subject = Subject(key, left.right.value, desk.setting, desk.ledger, left)
    return mark_members(desk, subject, members, left.shown)


def _is_new_name(desk: Desk, label: str) -> bool:
    """D(s) is new beside the problem's constant D."""
    name, variable = simple_name(label) or ("", None)
    if (meaning := desk.evaluation.meanings.get(name)) is not None:
        is_constant = meaning.given and meaning.variable is None and not symbols_in(meaning.right)
        return is_constant and variable is not None
    return bool(name) and not desk.is_free_symbol(label) and not _is_product(desk, label)


def _with_that_value(desk: Desk, formula: Reading) -> Checkpoint | None:
    """A formula such as C(sI - A)^-1 B names the checkpoint that it works out to, unless that is a mere number."""
    for checkpoint in desk.ledger.checkpoints.values():
        is_telling = checkpoint.compare == "equal" and not checkpoint.needs and symbols_in(checkpoint.value)
        if not is_telling or not same_kind(formula.right.value, checkpoint.value, desk.setting):
            continue
        if compare(formula.right, Written(checkpoint.value), desk.setting).same:
            return checkpoint
    return None


def define(desk: Desk, label: str, members: Sequence[str]) -> Mark:
    """The label becomes a name of the writer's own."""
    name, variable = simple_name(label) or ("", None)
    if len(members) > 1 and _is_unset_letter(desk, members[0]):  # x = y = 0
        rest = Mark() if desk.is_free_symbol(members[0]) else define(desk, members[0], members[1:])
        return define(desk, label, members[-1:]).merge(rest)
    first = opening_reading(desk, members)
    key = desk.make_own(name, variable)
    if first.in_radians and not re.search("sin|cos", members[0]):
        desk.notes.own_angles.add(name)
    subject = Subject(key, first.right.value, desk.setting, desk.ledger, first)
    subject.record(Entry(first.theirs, slip=first.slip, rounded=first.rounded, explicit=first.explicit))
    desk.notes.chain = OpenChain(subject, first, first.slip)
    mark = mark_members(desk, subject, members[1:], joined("=", desk.shown(label), first.shown), first, first.slip)
    return mark.merge(Mark(remarks=[say("Taken as the definition of {}.", desk.shown(label))] * (len(members) == 1)))


def _is_unset_letter(desk: Desk, text: str) -> bool:
    known = {*desk.evaluation.meanings, *desk.evaluation.parameters, *"eijI"}
    return bool(re.fullmatch(r"[a-z]\d?", text)) and text not in known and not desk.labels.target(text)


def _is_set_not_claimed(desk: Desk, label: str, text: str) -> bool:
    """t = 0, s = jω and i = 1, 2 are no identities, and are not meant to be."""
    if desk.evaluation.has_frequency and plain_name(label) in ("omega", "w"):
        return False
    if label in desk.evaluation.meanings or not (desk.is_free_symbol(label) or label in ("n", "i", "j")):
        return False
    variable, value = (desk.evaluation.glance(side).right.value for side in (label, text))
    if label in (symbol.name for symbol in desk.evaluation.substitution):  # a value was put in for it in this case
        return bool(variable != value)
    return isinstance(value, tuple) or (bool(symbols_in(variable)) and not symbols_in(variable) & symbols_in(value))


def _is_product(desk: Desk, label: str) -> bool:
    """AT and Av1 are products where their letters are defined."""
    if "(" in label or "[" in label or not (desk.evaluation.meanings or desk.results):
        return False
    try:
        return not desk.evaluation.glance(label).unknowns
    except SymctrlError:
        return False


def _with_unknown_left(desk: Desk, label: str, left: Reading, members: list[str]) -> Mark:
    mark = undefined(left.unknowns)
    if len(members) > 1:
        return mark.merge(mark_chain(desk, Statement("chain", tuple(members))))
    desk.end_chain()
    return mark.merge(Mark(shown=[joined("=", left.shown, desk.shown(members[0]))]))
