"""What the marking of one piece of work knows, within one case of the problem."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.systems import symbols_in
from symctrl.checking.comparing.outcome import Setting, Written
from symctrl.checking.entries import with_own_entry_names
from symctrl.checking.evaluating.evaluation import Evaluation
from symctrl.checking.evaluating.meanings import Meaning, Reading
from symctrl.checking.labels import Labels, Target, label_key, simple_name
from symctrl.checking.ledger import Entry, Ledger
from symctrl.checking.page.statements import APPROXIMATELY, Statement
from symctrl.checking.subjects import CheckpointSubject, Subject
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.display import Name, Node, Words
from symctrl.derivation.verdict import Status
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.reading.scope import spelling_key

_NOTES = ("own", "own_angles", "open", "current", "constants", "partial_conditions", "blamed", "compared", "reduced")


@dataclass
class Constants:
    """An ansatz whose constants are still to be written."""

    subject: Subject
    reading: Reading
    values: dict[sp.Symbol, sp.Expr]
    sound: bool


@dataclass
class Scene:
    """The values last put in for variables and parameters, the statement that did so, and the names older than it."""

    values: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    set_by: Statement | None = None
    older_names: frozenset[str] = frozenset()


class Desk:
    """`own` are the writer's names with their variables, and `open` the ansatzes that await constants.

    `current` is the chain that a line may continue: its subject, its last member, and whether that carries a slip.
    `conventions` has a remark for each label that the work uses as another book does.
    `boundaries` vanish where the answer changes with the parameters.
    `reduced` is the matrix that row operations have reached, with the statement that gave it.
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
        self.constants: set[str] = set()
        self.partial_conditions: dict[str, tuple[Written, ...]] = {}
        self.statuses: dict[Statement, Status] = {}
        self.boundaries: list[sp.Expr] = []
        self.conventions: Mapping[str, str] = {}
        self.givens: Mapping[str, Any] = {}
        self.scene = Scene()
        self.reduced: tuple[sp.ImmutableMatrix, Statement] | None = None
        self._put_in: dict[sp.Symbol, sp.Expr] = {}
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
                    reading = self._final_value(statement)
                    self.ledger.coming[target.checkpoint.key] = self.subject_for(target).fitted(reading.right).value

    def _final_value(self, statement: Statement) -> Reading:
        """The last member of a chain, unless that only gives the decimals of the one before."""
        if len(statement.members) > 2 and statement.signs[-1:] and statement.signs[-1] in APPROXIMATELY:
            with suppress(SymctrlError):
                exact = self.evaluation.glance(statement.members[-2])
                if exact.explicit and not exact.unknowns:
                    return exact
        return self.evaluation.glance(statement.members[-1])

    def saved(self) -> Callable[[], None]:
        """A function that takes back all that is noted from now on, so that a statement can be read in another way."""
        entries = dict(self.ledger.entries)
        notes = {name: copy(getattr(self, name)) for name in _NOTES}

        def restore() -> None:
            self.ledger.entries = dict(entries)
            vars(self).update({name: copy(value) for name, value in notes.items()})
            self.publish()

        return restore

    @contextmanager
    def supposing(self, values: dict[sp.Symbol, sp.Expr]) -> Iterator[None]:
        """Put values into all formulas and checkpoints for a while."""
        before = self.evaluation.substitution
        self.evaluation.substitution = {old: new.xreplace(values) for old, new in before.items()} | values
        self._put_in = values
        try:
            yield
        finally:
            self.evaluation.substitution, self._put_in = before, {}

    def before(self, statement: Statement) -> Sequence[Statement]:
        """The nearest comes first."""
        return self.script[: self.script.index(statement)][::-1] if statement in self.script else []

    def after(self, statement: Statement) -> Sequence[Statement]:
        return self.script[self.script.index(statement) + 1 :] if statement in self.script else []

    def own_key(self, name: str) -> str:
        """The ledger keeps a writer's constant A apart from the checkpoint A."""
        return f"own {name}" if name in self.ledger.checkpoints else name

    def make_own(self, name: str, variable: sp.Symbol | None) -> str:
        self.own[name] = variable
        return self.own_key(name)

    def forget(self, names: Iterable[str]) -> None:
        for name in self.own.keys() & set(names):
            del self.own[name]
            self.ledger.entries.pop(self.own_key(name), None)

    def truth(self, key: str) -> Any:
        """The value of a checkpoint, or None if the problem has none of that key."""
        checkpoint = self.ledger.checkpoints.get(key)
        return None if checkpoint is None else checkpoint.value

    def publish(self) -> None:
        """Tell the evaluation what each name stands for now."""
        entries, checkpoints = self.ledger.entries, self.ledger.checkpoints
        meanings = self._checkpoint_meanings()
        for key, entry in entries.items():
            whole, _, number = key.partition(".")
            for stem in checkpoints[whole].items if number.isdigit() and whole in checkpoints else ():
                meanings[stem + number] = _meaning(entry, None)
        own = {name: self._own_meaning(name) for name in self.own if self.own_key(name) in entries}
        for symbol, value in (pair for constants in self.open[::-1] for pair in constants.values.items()):
            meanings[spelling_key(symbol.name)] = Meaning(value, value, given=True)
        meanings |= own
        compounds = {label_key(name): entries[c.key] for name, c in self.labels.spellings.items() if c.key in entries}
        compounds |= {k: e for k, e in entries.items() if k not in self.own and k.partition(".")[0] not in checkpoints}
        self.evaluation.glossary.meanings = meanings
        self.evaluation.glossary.fixed = {
            label_key(name): _meaning(entries[c.key], None) if c.key in entries else Meaning(c.value, c.value)
            for name, c in self.labels.spellings.items()
            if (re.fullmatch(r"\w+'*[(\[]-?\d+[)\]]", name) and c.key.startswith("initial"))
            or (re.fullmatch(r"\w+[(\[][^,]+,[^,]+[)\]]", name) and not c.needs)
        }
        self.evaluation.glossary.compounds = {
            key: _meaning(e, None) for key, e in compounds.items() if e.slip or e.rounded
        }

    def _own_meaning(self, name: str) -> Meaning:
        entry = self.ledger.entries[self.own_key(name)]
        meaning = _meaning(entry, self._variable(self.own[name]), "rad" * (name in self.own_angles))
        if self.has_units and isinstance(value := entry.written.value, sp.Expr) and value.is_number:
            doubt = sum(abs(sp.N(variant - value, 30)) for variant in entry.written.variants)
            return replace(meaning, doubt=sp.Rational(doubt))
        letters = {x: spelling_key(x.name) for x in symbols_in(meaning.theirs) - self.evaluation.known_symbols}
        since = {x: self.ledger.entries.get(self.own_key(key)) for x, key in letters.items() if key in self.own}
        put = {x: e.written.value for x, e in since.items() if e and getattr(e.written.value, "is_number", False)}
        if put:  # x2 = -x1 was written before x1 = 1
            return replace(meaning, theirs=_at(meaning.theirs, put), right=_at(meaning.right, put))
        return meaning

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
            checkpoint = replace(checkpoint, others=checkpoint.others + checkpoint.rivals)
        if self._put_in:
            value, others = _at((checkpoint.value, checkpoint.others), self._put_in)
            checkpoint = replace(checkpoint, value=value, others=others, rules=(), mistakes=())
        target = replace(target, checkpoint=checkpoint)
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


def _at(value: Any, values: dict[sp.Symbol, Any]) -> Any:
    if isinstance(value, tuple):
        return tuple(_at(item, values) for item in value)
    return value.xreplace(values) if isinstance(value, sp.Basic) else value
