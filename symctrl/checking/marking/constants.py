"""Marks the constants of an ansatz, as later lines give them."""

from dataclasses import replace

from symctrl.checking.desk import Desk
from symctrl.checking.labels import simple_name
from symctrl.checking.ledger import Entry
from symctrl.checking.marking.members import mark_members
from symctrl.checking.marks import Mark
from symctrl.checking.notes import Ansatz
from symctrl.checking.subjects import Subject
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import joined
from symctrl.reading.scope import spelling_key


def mark_constant(desk: Desk, ansatz: Ansatz, label: str, members: list[str]) -> Mark:
    """A line that gives one constant of an ansatz."""
    name, variable = simple_name(label) or ("", None)
    symbol = next(symbol for symbol in ansatz.values if spelling_key(symbol.name) == name)
    key = desk.make_own(name, variable)
    desk.notes.constants.add(name)
    if ansatz.sound:
        mark = mark_members(
            desk, Subject(key, ansatz.values[symbol], desk.setting, desk.ledger), members, desk.shown(label)
        )
    else:
        reading = desk.evaluation.read(members[-1])
        desk.ledger.entries[key] = Entry(reading.theirs, slip=True)
        mark = Mark(
            "follows",
            [joined("=", desk.shown(label), reading.shown)],
            [Prose("It belongs to an ansatz that cannot hold.")],
        )
    entries = [desk.ledger.entries.get(desk.ledger.own_key(spelling_key(symbol.name))) for symbol in ansatz.values]
    known = [entry for entry in entries if entry is not None]
    if len(known) == len(entries):
        put = {symbol: entry.written.value for symbol, entry in zip(ansatz.values, known, strict=True)}
        written = ansatz.subject.fitted(ansatz.reading.theirs.through(lambda value: value.xreplace(put)))
        fault = ansatz.subject.form_fault(lambda: [term.xreplace(put) for term in ansatz.reading.terms()])
        ansatz.subject.record(replace(Entry.of_parts(written, None, known), explicit=ansatz.is_stated and not fault))
        desk.notes.ansatzes.remove(ansatz)
    return mark
