"""What each name stands for at one point of the work: the checkpoints' names, and the writer's own."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from symctrl.algebra.walking import mapped, symbols_in
from symctrl.checking.evaluating.evaluation import Evaluation
from symctrl.checking.evaluating.meanings import Meaning
from symctrl.checking.labels import Labels, label_key, simple_name
from symctrl.checking.ledger import Entry, Ledger
from symctrl.checking.notes import Notes
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.reading.scope import spelling_key

_AT_A_NUMBER = re.compile(r"\w+'*[(\[]-?\d+[)\]]")  # y'(0)
_AT_TWO_TIMES = re.compile(r"\w+[(\[][^,]+,[^,]+[)\]]")  # Phi(T,0)
_DIGITS_OF_A_ROUNDING = 3  # ζ = 0.707 is rounded; c = 0.5 is exact, unless the work is about measures


@dataclass(frozen=True)
class Naming:
    """`used` are all the work's left sides."""

    labels: Labels
    ledger: Ledger
    evaluation: Evaluation
    used: Collection[str]

    def publish(self, notes: Notes) -> None:
        """Later meanings hide earlier ones: the writer's constant A hides the problem's matrix A."""
        values = {spelling_key(x.name): value for one in reversed(notes.ansatzes) for x, value in one.values.items()}
        variables = dict.fromkeys(self.evaluation.pending_functions, self.evaluation.setting.time.variable)
        awaited = {name: Meaning(value, value, variables.get(name), given=True) for name, value in values.items()}
        written = (name for name in notes.own_names if self.ledger.own_key(name) in self.ledger.entries)
        own = {name: self._own(name, notes) for name in written}
        glossary = self.evaluation.glossary
        glossary.meanings = self._of_checkpoints() | self._of_items() | self._of_states() | awaited | own
        glossary.fixed = self._fixed()
        glossary.compounds = self._compounds(notes)

    def _of_checkpoints(self) -> dict[str, Meaning]:
        """A checkpoint is known by its usual name, and by any other under which the work gives it."""
        meanings: dict[str, Meaning] = {}
        taken = {*self.evaluation.parameters, "s", "z", "lambda"}
        keys = set(map(label_key, self.used))
        for spelling, checkpoint in self.labels.spellings.items():
            name, written_variable = simple_name(spelling) or ("", None)
            if not name or name in meanings or name in taken:
                continue
            variable, entry = self._variable(written_variable), self.ledger.entries.get(checkpoint.key)
            is_usual = spelling == checkpoint.names[0] or spelling in checkpoint.borrowed or bool(checkpoint.unit)
            is_written = entry is not None and isinstance(entry.written.value, sp.Expr)
            if entry is not None and is_written and (is_usual or label_key(spelling) in keys):
                meanings[name] = _meaning(entry, variable, checkpoint.unit)
            elif is_usual and checkpoint.needs is None and isinstance(checkpoint.value, sp.Expr):
                value = checkpoint.value
                meanings[name] = Meaning(value, value, variable, given=True, unit=checkpoint.unit)
        return meanings

    def _of_items(self) -> dict[str, Meaning]:
        """The numbered members of a list, such as λ1."""
        meanings: dict[str, Meaning] = {}
        for key, entry in self.ledger.entries.items():
            whole, _, number = key.partition(".")
            if number.isdigit() and whole in self.ledger.checkpoints:
                meanings |= {stem + number: _meaning(entry) for stem in self.ledger.checkpoints[whole].items}
        return meanings

    def _of_states(self) -> dict[str, Meaning]:
        """The entries of a column of functions that the work has given one by one, such as x1(t)."""
        meanings = {}
        for label in (label for label in self.used if any(map(str.isdigit, label)) and simple_name(label)):
            target, name = self.labels.target(label), simple_name(label)
            entry = self.ledger.entries.get(f"{target.checkpoint.key}.{target.entry}") if target else None
            if entry and name and name[1]:
                meanings[name[0]] = _meaning(entry, self._variable(name[1]))
        return meanings

    def _own(self, name: str, notes: Notes) -> Meaning:
        entry = self.ledger.entries[self.ledger.own_key(name)]
        meaning = _meaning(entry, self._variable(notes.own_names[name]), "rad" if name in notes.own_angles else "")
        value = entry.written.value
        may_be_rounded = self.ledger.has_units or (entry.written.digits or 0) >= _DIGITS_OF_A_ROUNDING
        if may_be_rounded and isinstance(value, sp.Expr) and value.is_number:
            doubt = sum(abs(sp.N(variant - value, 30)) for variant in entry.written.variants)
            return replace(meaning, doubt=sp.Rational(doubt))
        since = self._numbers_given_since(meaning.theirs, notes)
        if not since:
            return meaning
        return replace(meaning, theirs=put_in(meaning.theirs, since), right=put_in(meaning.right, since))

    def _numbers_given_since(self, value: Any, notes: Notes) -> dict[sp.Symbol, sp.Expr]:
        """x2 = -x1 may have been written before x1 = 1."""
        numbers = {}
        for symbol in symbols_in(value) - self.evaluation.known_symbols:
            name = spelling_key(symbol.name)
            entry = self.ledger.entries.get(self.ledger.own_key(name)) if name in notes.own_names else None
            if entry is not None and getattr(entry.written.value, "is_number", False):
                numbers[symbol] = entry.written.value
        return numbers

    def _fixed(self) -> dict[str, Meaning]:
        entries = self.ledger.entries
        return {
            label_key(name): _meaning(entries[c.key]) if c.key in entries else Meaning(c.value, c.value)
            for name, c in self.labels.spellings.items()
            if _is_fixed(name, c)
        }

    def _compounds(self, notes: Notes) -> dict[str, Meaning]:
        """Only those that differ from the right value need be looked up; the others are worked out."""
        entries, checkpoints = self.ledger.entries, self.ledger.checkpoints
        named = {label_key(name): entries[c.key] for name, c in self.labels.spellings.items() if c.key in entries}
        formulas = {
            key: entry
            for key, entry in entries.items()
            if key not in notes.own_names and key.partition(".")[0] not in checkpoints
        }
        return {key: _meaning(entry) for key, entry in (named | formulas).items() if entry.slip or entry.rounded}

    def _variable(self, written: sp.Symbol | None) -> sp.Symbol | None:
        time = self.evaluation.setting.time
        return None if written is None else {"n": time.variable, "lambda": time.frequency}.get(written.name, written)


def _is_fixed(name: str, checkpoint: Checkpoint) -> bool:
    if checkpoint.key.startswith("initial") and _AT_A_NUMBER.fullmatch(name):
        return True
    return not checkpoint.needs and bool(_AT_TWO_TIMES.fullmatch(name))


def _meaning(entry: Entry, variable: sp.Symbol | None = None, unit: str = "") -> Meaning:
    right = entry.written.value if entry.right is None or isinstance(entry.right, tuple) else entry.right
    return Meaning(entry.written.value, right, variable, entry.slip, entry.rounded, not entry.explicit, unit)


def put_in(value: Any, values: dict[sp.Symbol, Any]) -> Any:
    return mapped(value, lambda expr: expr.xreplace(values))
