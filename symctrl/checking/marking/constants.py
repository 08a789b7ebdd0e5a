"""Marks the constants of an ansatz, as later lines give them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from symctrl.checking.comparing.comparison import compare
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Meaning
from symctrl.checking.labels import plain_name, simple_name
from symctrl.checking.ledger import NO_RESULT, Entry
from symctrl.checking.marking.members import mark_members
from symctrl.checking.marks import Mark
from symctrl.checking.notes import Ansatz
from symctrl.checking.page.statements import Statement
from symctrl.checking.subjects import Subject
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import joined
from symctrl.errors import SymctrlError
from symctrl.reading.scope import spelling_key


def mark_constant(desk: Desk, ansatz: Ansatz, label: str, members: list[str]) -> Mark:
    """A line that gives one constant of an ansatz."""
    name, variable = simple_name(label) or ("", None)
    symbol = next(symbol for symbol in ansatz.values if spelling_key(symbol.name) == name)
    key = desk.make_own(name, variable)
    desk.notes.constants.add(name)
    if ansatz.sound:
        subject = Subject(key, ansatz.values[symbol], desk.setting, desk.ledger)
        mark = mark_members(desk, subject, members, desk.shown(label))
        if mark.status == "wrong" and len(members) == 1 and _solves_a_wrong_equation(desk, ansatz):
            mark = Mark("follows", mark.shown)
    else:
        reading = desk.evaluation.read(members[-1])
        desk.ledger.entries[key] = Entry(reading.theirs, slip=True)
        shown = joined("=", desk.shown(label), reading.shown)
        mark = Mark("follows", [shown], [Prose("It belongs to an ansatz that cannot hold.")])
    _close_if_complete(desk, ansatz)
    return mark


def _close_if_complete(desk: Desk, ansatz: Ansatz) -> None:
    entries = [desk.ledger.entries.get(desk.ledger.own_key(spelling_key(symbol.name))) for symbol in ansatz.values]
    known = [entry for entry in entries if entry is not None]
    if len(known) < len(entries):
        return
    put = {symbol: entry.written.value for symbol, entry in zip(ansatz.values, known, strict=True)}
    written = ansatz.subject.fitted(ansatz.reading.theirs.through(lambda value: value.xreplace(put)))
    fault = ansatz.subject.form_fault(lambda: [term.xreplace(put) for term in ansatz.reading.terms()])
    ansatz.subject.record(replace(Entry.of_parts(written, None, known), explicit=ansatz.is_stated and not fault))
    desk.notes.ansatzes.remove(ansatz)


def _solves_a_wrong_equation(desk: Desk, ansatz: Ansatz) -> bool:
    """Whether the constants, as the work gives them all, meet an equation for them that had a slip in it."""
    names = {spelling_key(symbol.name) for symbol in ansatz.values}
    chains = [one for one in desk.statements if one.label]
    slips = [one for one in chains if desk.has_slip(one) and not plain_name(one.members[0])]
    with suppress(SymctrlError, *NO_RESULT):
        given = {name: one.members[-1] for one in chains if slips and (name := plain_name(one.members[0])) in names}
        values = {name: desk.evaluation.glance(text).theirs.value for name, text in given.items()}
        meanings = {name: Meaning(value, value) for name, value in values.items()}
        return any(_holds(desk, equation, meanings) for equation in slips)
    return False


def _holds(desk: Desk, equation: Statement, meanings: Mapping[str, Meaning]) -> bool:
    with desk.evaluation.using({**desk.evaluation.meanings, **meanings}):
        left, right = (desk.evaluation.read(side) for side in (equation.members[0], equation.members[-1]))
    return bool(compare(left.theirs, right.theirs, desk.setting).same)
