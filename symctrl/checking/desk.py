"""What the marking of one paper knows as it goes."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp

from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.walking import symbols_in
from symctrl.checking.entries import with_own_entry_names
from symctrl.checking.evaluating.evaluation import Evaluation
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Labels, Target, simple_name
from symctrl.checking.ledger import Ledger
from symctrl.checking.naming import Naming, put_in
from symctrl.checking.notes import Notes, Scene
from symctrl.checking.page.spellings import APPROXIMATELY
from symctrl.checking.page.statements import Statement
from symctrl.checking.paper import Paper
from symctrl.checking.subjects import CheckpointSubject
from symctrl.derivation.display import Name, Node, Words
from symctrl.derivation.verdict import Status
from symctrl.errors import SymctrlError


class Desk:
    def __init__(self, paper: Paper) -> None:
        self.paper, self.statements, self.results, self.is_answer = (
            paper,
            paper.statements,
            paper.results,
            paper.is_answer,
        )
        parameters = paper.reader.names.symbols
        checkpoints = with_own_entry_names(paper.checkpoints, self.statements, parameters)
        has_frequency = "omega" not in parameters and omega in symbols_in([c.value for c in checkpoints])
        self.setting = paper.setting
        if has_frequency:
            self.setting = replace(self.setting, facts=self.setting.facts.plus(sp.Gt(omega, 0)))
        left_sides = [statement.members[0] for statement in self.statements if statement.kind == "chain"]
        self.ledger = Ledger({checkpoint.key: checkpoint for checkpoint in checkpoints})
        self.labels = Labels(checkpoints, left_sides, self.setting.time.frequency.name)
        self.evaluation = Evaluation(paper.reader, self.setting, paper.substitution, self.labels.key)
        self.evaluation.has_frequency = has_frequency
        self.evaluation.variables = {name for checkpoint in checkpoints for name in checkpoint.variables}
        functions = (found[0] for found in map(simple_name, left_sides) if found and found[1])
        self.evaluation.pending_functions = set(functions) - parameters.keys()
        self.notes, self.scene = Notes(), Scene()
        self.statuses: dict[Statement, Status] = {}
        self._put_in: dict[sp.Symbol, sp.Expr] = {}
        used = {statement.members[0] for statement in self.statements}
        self._naming = Naming(self.labels, self.ledger, self.evaluation, used)
        self.publish()
        self.look_ahead(self.statements)

    def look_ahead(self, statements: Iterable[Statement]) -> None:
        """Values that are right only together are easier to blame when the later ones are known."""
        self.ledger.coming.clear()
        for statement, target in self._labelled(statements):
            if target.checkpoint.needs and not target.entry:
                with suppress(SymctrlError):
                    written = self.subject_for(target).fitted(self._final_value(statement).right)
                    self.ledger.coming[target.checkpoint.key] = written.value

    def _labelled(self, statements: Iterable[Statement]) -> Iterator[tuple[Statement, Target]]:
        for statement in statements:
            if statement.label and (target := self.labels.target(statement.label)):
                yield statement, target

    def _final_value(self, statement: Statement) -> Reading:
        """The last member of a chain, unless that only gives the decimals of the one before."""
        if len(statement.members) > 2 and statement.signs and statement.signs[-1] in APPROXIMATELY:
            with suppress(SymctrlError):
                exact = self.evaluation.glance(statement.members[-2])
                if exact.explicit and not exact.unknowns:
                    return exact
        return self.evaluation.glance(statement.members[-1])

    @cached_property
    def known_symbols(self) -> set[sp.Symbol]:
        """The variables and the parameters. Any other letter is the writer's, and has no value yet."""
        return self.evaluation.known_symbols | symbols_in([c.value for c in self.ledger.checkpoints.values()])

    def publish(self) -> None:
        """Tell the evaluation what each name stands for now."""
        self._naming.publish(self.notes)

    def saved(self) -> Callable[[], None]:
        """A function that takes back all that is noted from now on, so that a statement can be read in another way."""
        entries, notes = dict(self.ledger.entries), self.notes.copied()

        def restore() -> None:
            self.ledger.entries, self.notes = dict(entries), notes.copied()
            self.publish()

        return restore

    @contextmanager
    def supposing(self, values: dict[sp.Symbol, sp.Expr]) -> Iterator[None]:
        """Put values into all formulas and checkpoints for a while."""
        before = self.evaluation.substitution
        self.evaluation.substitution = put_in(before, values) | values
        self._put_in = values
        try:
            yield
        finally:
            self.evaluation.substitution, self._put_in = before, {}

    def before(self, statement: Statement) -> Sequence[Statement]:
        """The nearest comes first."""
        return self.statements[: self.statements.index(statement)][::-1] if statement in self.statements else []

    def after(self, statement: Statement) -> Sequence[Statement]:
        return self.statements[self.statements.index(statement) + 1 :] if statement in self.statements else []

    def has_slip(self, statement: Statement) -> bool:
        return self.statuses.get(statement) in ("wrong", "follows")

    def is_given_twice(self, key: str) -> bool:
        """Whether several statements of the work are about one checkpoint."""
        return sum(target.checkpoint.key == key for _, target in self._labelled(self.statements)) > 1

    def end_chain(self) -> None:
        """The next line cannot continue this one."""
        self.notes.chain = None

    def make_own(self, name: str, variable: sp.Symbol | None) -> str:
        self.notes.own_names[name] = variable
        return self.ledger.own_key(name)

    def forget(self, names: Iterable[str]) -> None:
        for name in self.notes.own_names.keys() & set(names):
            del self.notes.own_names[name]
            self.ledger.entries.pop(self.ledger.own_key(name), None)

    def truth(self, key: str) -> Any:
        """The value of a checkpoint, or None if the problem has none of that key."""
        checkpoint = self.ledger.checkpoints.get(key)
        return None if checkpoint is None else checkpoint.value

    def subject_for(self, target: Target) -> CheckpointSubject:
        checkpoint = target.checkpoint
        is_repeated = checkpoint is self.ledger.checkpoints.get(checkpoint.key) and self.is_given_twice(checkpoint.key)
        if is_repeated and checkpoint.rivals:
            checkpoint = replace(checkpoint, others=checkpoint.others + checkpoint.rivals)
        if self._put_in:
            value, others = put_in((checkpoint.value, checkpoint.others), self._put_in)
            checkpoint = replace(checkpoint, value=value, others=others, rules=(), mistakes=())
        return CheckpointSubject(
            replace(target, checkpoint=checkpoint),
            self.setting,
            self.ledger,
            in_parts=is_repeated or not self.is_answer,
            is_result=checkpoint.key in self.results,
        )

    def shown(self, label: str) -> Node:
        if spaced := [name for name in self.labels.spellings if " " in name and name.replace(" ", "") == label]:
            return Words(spaced[0])
        if self.ledger.has_units and (called := re.fullmatch(r"(φ|phi)\((.+)\)", label)):
            return Name("phi", None, (self.shown(called[2]),))
        if re.fullmatch(r"[A-Za-z _]{4,}|rhp|lhp", label) and label not in ("lambda", "omega"):
            return Words(label)
        try:
            return self.evaluation.shown(label.rstrip(":"))
        except SymctrlError:
            return Words(label)

    def is_free_symbol(self, label: str) -> bool:
        found = simple_name(label)
        variables = ("s", "z", "t", "k", "lambda", *("omega", "w") * self.evaluation.has_frequency)
        return bool(found and not found[1] and (found[0] in self.evaluation.parameters or found[0] in variables))
