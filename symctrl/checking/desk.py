"""What the marking of one piece of work knows, within one case of the problem."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from symctrl.algebra.frequency import omega
from symctrl.algebra.systems import symbols_in
from symctrl.checking.comparing.outcome import Setting
from symctrl.checking.entries import with_own_entry_names
from symctrl.checking.evaluating.evaluation import Evaluation, Meaning, Reading
from symctrl.checking.labels import Labels, Target, label_key, simple_name
from symctrl.checking.ledger import Entry, Ledger
from symctrl.checking.page.statements import Statement
from symctrl.checking.subjects import CheckpointSubject, Subject
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.display import Name, Node, Words
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.reading.scope import spelling_key


@dataclass
class Constants:
    """An ansatz whose constants are still to be written."""

    subject: Subject
    reading: Reading
    values: dict[sp.Symbol, sp.Expr]
    sound: bool


class Desk:
    """`own` are the writer's names with their variables, and `open` the ansatzes that await constants.

    `current` is the chain that a line may continue: its subject, its last member, and whether that carries a slip.
    """

    def __init__(
        self,
        checkpoints: Sequence[Checkpoint],
        results: Sequence[str],
        setting: Setting,
        reader: Reader,
        substitution: dict[sp.Symbol, sp.Expr],
        script: Sequence[Statement],
        is_answer: bool,
    ) -> None:
        checkpoints = with_own_entry_names(checkpoints, script, reader.names.symbols)
        self.has_units = any(checkpoint.unit for checkpoint in checkpoints)
        has_frequency = "omega" not in reader.names.symbols and omega in symbols_in([c.value for c in checkpoints])
        if has_frequency:
            setting = replace(setting, facts=setting.facts.plus(sp.Gt(omega, 0)))
        self.setting, self.results, self.script, self.is_answer = setting, results, script, is_answer
        self.ledger = Ledger({checkpoint.key: checkpoint for checkpoint in checkpoints})
        left_sides = [statement.members[0] for statement in script if statement.kind == "chain"]
        self.labels = Labels(checkpoints, left_sides, setting.time.frequency.name)
        self.evaluation = Evaluation(reader, setting, substitution, self.labels.key)
        self.evaluation.has_frequency = has_frequency
        self.evaluation.variables = {name for checkpoint in checkpoints for name in checkpoint.variables}
        self.evaluation.pending_functions = {
            found[0]
            for found in map(simple_name, left_sides)
            if found and found[1] and found[0] not in self.evaluation.parameters
        }
        self.own: dict[str, sp.Symbol | None] = {}
        self.own_angles: set[str] = set()
        self.open: list[Constants] = []
        self.current: tuple[Subject, Reading | None, bool] | None = None
        self.partial_conditions: list[Any] = []
        self.blamed: set[tuple[str, str]] = set()
        self.compared = False
        self.publish()
        self._look_ahead()

    def _look_ahead(self) -> None:
        """Values that are right only together are easier to blame when the later ones are known."""
        for statement in (statement for statement in self.script if statement.kind == "chain"):
            target = self.labels.target(statement.members[0]) if statement.members[0] else None
            if target and target.checkpoint.needs and not target.entry:
                with suppress(SymctrlError):
                    reading = self.evaluation.read(statement.members[-1])
                    self.ledger.coming[target.checkpoint.key] = self.subject_for(target).fitted(reading.right).value

    def publish(self) -> None:
        """Tell the evaluation what each name stands for now."""
        entries, checkpoints = self.ledger.entries, self.ledger.checkpoints
        meanings = self._checkpoint_meanings()
        for key, entry in entries.items():
            whole, _, number = key.partition(".")
            for stem in checkpoints[whole].items if number.isdigit() and whole in checkpoints else ():
                meanings[stem + number] = _meaning(entry, None)
            if key in self.own:
                meanings[key] = _meaning(entry, self._variable(self.own[key]), "rad" * (key in self.own_angles))
                if self.has_units and isinstance(value := entry.written.value, sp.Expr) and value.is_number:
                    doubt = sum(abs(sp.N(variant - value, 30)) for variant in entry.written.variants)
                    meanings[key] = replace(meanings[key], doubt=sp.Rational(doubt))
        for symbol, value in (pair for constants in self.open for pair in constants.values.items()):
            meanings.setdefault(spelling_key(symbol.name), Meaning(value, value, given=True))
        compounds = {label_key(name): entries[c.key] for name, c in self.labels.spellings.items() if c.key in entries}
        compounds |= {k: e for k, e in entries.items() if k not in self.own and k.partition(".")[0] not in checkpoints}
        self.evaluation.meanings = meanings
        self.evaluation.initial = {
            label_key(name): _meaning(entries[c.key], None) if c.key in entries else Meaning(c.value, c.value)
            for name, c in self.labels.spellings.items()
            if re.fullmatch(r"\w+'*[(\[]-?\d+[)\]]", name) and c.key.startswith("initial")
        }
        self.evaluation.compounds = {key: _meaning(e, None) for key, e in compounds.items() if e.slip or e.rounded}

    def _checkpoint_meanings(self) -> dict[str, Meaning]:
        """A checkpoint is known by its usual name, and by any other under which the work gives it."""
        meanings: dict[str, Meaning] = {}
        taken = {*self.evaluation.parameters, "s", "z", "lambda"}
        used = {label_key(statement.members[0]) for statement in self.script}
        for spelling, checkpoint in self.labels.spellings.items():
            name, variable = simple_name(spelling) or ("", None)
            if not name or name in meanings or name in taken:
                continue
            entry = self.ledger.entries.get(checkpoint.key)
            usual = spelling == checkpoint.names[0] or spelling in checkpoint.borrowed or bool(checkpoint.unit)
            if (
                entry is not None
                and isinstance(entry.written.value, sp.Expr)
                and (usual or label_key(spelling) in used)
            ):
                meanings[name] = _meaning(entry, self._variable(variable), checkpoint.unit)
            elif usual and checkpoint.needs is None and isinstance(checkpoint.value, sp.Expr):
                meanings[name] = Meaning(
                    checkpoint.value, checkpoint.value, self._variable(variable), given=True, unit=checkpoint.unit
                )
        return meanings

    def _variable(self, written: sp.Symbol | None) -> sp.Symbol | None:
        time = self.setting.time
        return None if written is None else {"n": time.variable, "lambda": time.frequency}.get(written.name, written)

    def subject_for(self, target: Target) -> CheckpointSubject:
        labelled = (self.labels.target(s.members[0]) for s in self.script if s.kind == "chain" and s.members[0])
        repeated = sum(bool(t and t.checkpoint is target.checkpoint) for t in labelled) > 1
        in_parts, checkpoint = repeated or not self.is_answer, target.checkpoint
        if repeated and checkpoint.rivals:
            target = replace(target, checkpoint=replace(checkpoint, others=checkpoint.others + checkpoint.rivals))
        return CheckpointSubject(target, self.setting, self.ledger, in_parts, target.checkpoint.key in self.results)

    def shown(self, label: str) -> Node:
        if spaced := [name for name in self.labels.spellings if " " in name and name.replace(" ", "") == label]:
            return Words(spaced[0])
        if self.has_units and (called := re.fullmatch(r"(φ|phi)\((.+)\)", label)):
            return Name("phi", None, (self.shown(called[2]),))
        try:
            return (
                Words(label)
                if re.fullmatch(r"[A-Za-z _]{4,}|rhp|lhp", label) and label not in ("lambda", "omega")
                else self.evaluation.shown(label.rstrip(":"))
            )
        except SymctrlError:
            return Words(label)

    def is_free_symbol(self, label: str) -> bool:
        found = simple_name(label)
        variables = ("s", "z", "t", "k", "lambda", *("omega", "w") * self.evaluation.has_frequency)
        return bool(found and not found[1] and (found[0] in self.evaluation.parameters or found[0] in variables))


def _meaning(entry: Entry, variable: sp.Symbol | None, unit: str = "") -> Meaning:
    right = entry.written.value if entry.right is None or isinstance(entry.right, tuple) else entry.right
    return Meaning(entry.written.value, right, variable, entry.slip, entry.rounded, not entry.explicit, unit)
