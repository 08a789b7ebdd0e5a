"""Marks the statements of a piece of work in order, within one case of the problem."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from symctrl.algebra.identity import is_zero
from symctrl.algebra.systems import symbols_in
from symctrl.checking.ansatz import NotLinear, solve_ansatz
from symctrl.checking.comparison import compare, is_condition
from symctrl.checking.conditions import compare_conditions
from symctrl.checking.equations import equation_subject
from symctrl.checking.evaluation import Evaluation, Meaning, Reading
from symctrl.checking.labels import Labels, Target, label_key
from symctrl.checking.ledger import Entry, Ledger
from symctrl.checking.outcome import Outcome, Setting, Written
from symctrl.checking.statements import Statement
from symctrl.checking.subjects import CheckpointSubject, Follower, Subject
from symctrl.derivation.blocks import Prose, say
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.display import Infix, Node, Words, joined
from symctrl.derivation.verdict import Status
from symctrl.errors import SymctrlError
from symctrl.reading.build import is_matrix
from symctrl.reading.reader import Reader
from symctrl.reading.scope import spelling_key
from symctrl.reading.source import ReadError, Source
from symctrl.reading.tokens import tokenize

SEVERITY: tuple[Status, ...] = ("correct", "follows", "unread", "wrong")
_UNDECIDED = "I could neither prove nor refute this, so it counts as neither right nor wrong."


@dataclass
class Mark:
    """`remarks` may be shown as hints; `reveals` give right values away."""

    status: Status = "correct"
    shown: list[Node] = field(default_factory=list)
    remarks: list[Prose] = field(default_factory=list)
    reveals: list[Prose] = field(default_factory=list)
    advice: list[Prose] = field(default_factory=list)

    def merge(self, other: "Mark") -> "Mark":
        self.status = max(self.status, other.status, key=SEVERITY.index)
        for part in ("shown", "remarks", "reveals", "advice"):
            getattr(self, part).extend(item for item in getattr(other, part) if item not in getattr(self, part))
        return self


def unread(reason: str | Prose) -> Mark:
    return Mark("unread", remarks=[Prose(reason.replace("{}", "{ }")) if isinstance(reason, str) else reason])


def simple_name(text: str) -> tuple[str, sp.Symbol | None] | None:
    """The name and the variable of a label such as K, alpha_0 or F(s)."""
    try:
        tokens = tokenize(Source("", text))[:-1]
    except SymctrlError:
        return None
    shape = "".join("w" if token.kind == "word" else token.text for token in tokens)
    if shape == "w":
        return spelling_key(tokens[0].text), None
    called = shape in ("w(w)", "w[w]") and tokens[2].text in ("s", "z", "t", "k", "n", "x", "p", "lambda")
    return (
        (spelling_key(tokens[0].text), sp.Symbol(tokens[2].text))
        if called and tokens[0].text not in ("s", "z", "t")
        else None
    )


@dataclass
class Constants:
    """An ansatz whose constants are still to be written."""

    subject: Subject
    reading: Reading
    values: dict[sp.Symbol, sp.Expr]
    sound: bool


class Marker:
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
        self.setting, self.results, self.script, self.is_answer = setting, results, script, is_answer
        self.ledger = Ledger({checkpoint.key: checkpoint for checkpoint in checkpoints})
        left_sides = [statement.members[0] for statement in script if statement.kind == "chain"]
        self.labels = Labels(checkpoints, left_sides, setting.time.frequency.name)
        self.evaluation = Evaluation(reader, setting, substitution, self.labels.key)
        self.evaluation.variables = {name for checkpoint in checkpoints for name in checkpoint.variables}
        self.evaluation.pending_functions = {
            found[0]
            for found in map(simple_name, left_sides)
            if found and found[1] and found[0] not in self.evaluation.parameters
        }
        self.own: dict[str, sp.Symbol | None] = {}
        self.open: list[Constants] = []
        self.current: tuple[Subject, Reading | None, bool] | None = None
        self.partial_conditions: list[Any] = []
        self.compared = False
        self._publish()
        self._look_ahead()

    def _look_ahead(self) -> None:
        """Values that are right only together are easier to blame when the later ones are known."""
        for statement in (statement for statement in self.script if statement.kind == "chain"):
            target = self.labels.target(statement.members[0]) if statement.members[0] else None
            if target and target.checkpoint.needs and not target.entry:
                with suppress(SymctrlError):
                    reading = self.evaluation.read(statement.members[-1])
                    self.ledger.coming[target.checkpoint.key] = self._subject_for(target).fitted(reading.right).value

    def _publish(self) -> None:
        """Tell the evaluation what each name stands for now."""
        meanings, entries, time = {}, self.ledger.entries, self.setting.time
        variables = {"n": time.variable, "lambda": time.frequency}
        for spelling, checkpoint in self.labels.spellings.items():
            found, entry = simple_name(spelling), entries.get(checkpoint.key)
            usual = spelling == checkpoint.names[0] or spelling in checkpoint.borrowed
            unique = checkpoint.needs is None and isinstance(checkpoint.value, (sp.Expr, sp.MatrixBase))
            if (
                not found
                or found[0] in meanings
                or found[0] in self.evaluation.parameters
                or found[0] in ("s", "z", "lambda")
            ):
                continue
            variable = found[1] and variables.get(found[1].name, found[1])
            if (
                entry is not None
                and isinstance(entry.written.value, (sp.Expr, sp.MatrixBase))
                and (usual or label_key(spelling) in map(label_key, (s.members[0] for s in self.script)))
            ):
                meanings[found[0]] = _meaning(entry, variable)
            elif unique and usual:
                meanings[found[0]] = Meaning(checkpoint.value, checkpoint.value, variable, given=True)
        for key, entry in entries.items():
            checkpoint, _, number = key.partition(".")
            numbered = number.isdigit() and checkpoint in self.ledger.checkpoints
            for stem in self.ledger.checkpoints[checkpoint].items if numbered else ():
                meanings[stem + number] = _meaning(entry, None)
            if key in self.own:
                meanings[key] = _meaning(entry, self.own[key] and variables.get(self.own[key].name, self.own[key]))  # type: ignore[union-attr]
        for constants in self.open:
            for symbol, value in constants.values.items():
                meanings.setdefault(spelling_key(symbol.name), Meaning(value, value, given=True))
        self.evaluation.meanings = meanings
        compounds = {label_key(name): entries[c.key] for name, c in self.labels.spellings.items() if c.key in entries}
        compounds |= {
            key: entry
            for key, entry in entries.items()
            if key not in self.own and key.partition(".")[0] not in self.ledger.checkpoints
        }
        self.evaluation.compounds = {
            key: _meaning(entry, None) for key, entry in compounds.items() if entry.slip or entry.rounded
        }

    def mark(self, statement: Statement) -> Mark:
        before = dict(self.ledger.entries)
        try:
            if statement.kind == "condition":
                mark = self._condition(statement)
            elif statement.kind == "bare":
                mark = self._bare(statement.members[0])
            else:
                mark = self._chain(statement)
        except ReadError as error:
            mark, self.current = unread(f"I cannot read this: {error.reason}"), None
        except SymctrlError as error:
            mark, self.current = unread(f"I cannot judge this: {error}"), None
        if statement.qualified and mark.status == "wrong":
            self.ledger.entries, self.current = before, None
            mark = unread("The words beside this formula may change its meaning. Write it in symbols alone.")
        self._publish()
        return mark

    def definitions_first(self, line: Sequence[Statement]) -> list[Statement]:
        """In "f = sin(wt), with w = 2", w must be known first. The constants of an ansatz stay behind it."""

        def is_needed(index: int, statement: Statement) -> bool:
            found = simple_name(statement.members[0]) if statement.kind == "chain" else None
            if (
                not index
                or not found
                or found[1]
                or self.labels.target(statement.members[0])
                or self._is_free_symbol(statement.members[0])
            ):
                return False
            try:
                reading = self.evaluation.read(line[0].members[-1])
                own = [symbol for symbol in reading.unknowns if spelling_key(symbol.name) == found[0]]
                return any(reading.right.value.diff(symbol).has(*reading.unknowns) for symbol in own)
            except (SymctrlError, AttributeError):
                return False

        needed = [statement for index, statement in enumerate(line) if is_needed(index, statement)]
        return [*needed, *(statement for statement in line if statement not in needed)]

    def _subject_for(self, target: Target) -> CheckpointSubject:
        return CheckpointSubject(
            target, self.setting, self.ledger, not self.is_answer, target.checkpoint.key in self.results
        )

    def _bare(self, text: str) -> Mark:
        """A value without a name is the answer; in worked lines it may be any checkpoint."""
        reading = self.evaluation.read(text)
        if reading.unknowns and self.results:
            names = ", ".join(sorted(symbol.name for symbol in reading.unknowns))
            return unread(f"I do not know what {names} stands for.").merge(Mark(shown=[reading.shown]))
        main = [self.ledger.checkpoints[key] for key in self.results[:1] if key in self.ledger.checkpoints]
        is_last = self.script[-1].members == (text,)
        for checkpoint in [*main, *self.ledger.checkpoints.values()] if not self.is_answer else ():
            subject = self._subject_for(Target(checkpoint))
            if not checkpoint.needs and subject.how == "equal" and subject.test(subject.fitted(reading.right)).same:
                return self._members(subject, [text], None)
        if main and (self.is_answer or (is_last and _same_kind(reading.right.value, main[0].value, self.setting))):
            return self._members(self._subject_for(Target(main[0])), [text], None)
        if not main:
            self.current = Subject("", reading.right.value, self.setting, self.ledger, reading), None, False
            return Mark(shown=[reading.shown])
        return unread("I cannot tell which quantity this is. Put its name ahead, with an equals sign.").merge(
            Mark(shown=[reading.shown])
        )

    def _condition(self, statement: Statement) -> Mark:
        label, text = statement.members
        reading = self.evaluation.read(text, "condition")
        target = self.labels.target(label) if label else None
        wanted = next(
            (c for c in self.ledger.checkpoints.values() if c.key in self.results and is_condition(c.value)), None
        )
        if target or (wanted and self.is_answer):
            subject = self._subject_for(target or Target(wanted))  # type: ignore[arg-type]
            return self._member(subject, reading, None, False)[0].merge(Mark(shown=[reading.shown]))
        shown, value = Mark(shown=[reading.shown]), reading.right.value
        if value in (sp.true, sp.false) and not reading.unknowns:
            return shown.merge(
                Mark("correct" if value else "wrong", remarks=[Prose("This inequality is false.")] * (not value))
            )
        if statement.supposed or (value.free_symbols and value.free_symbols <= {sp.Symbol("epsilon")}):
            return shown
        if wanted is None or reading.unknowns:
            holds = not reading.unknowns and compare_conditions(reading.right, sp.true, self.setting.facts).same
            return shown if holds else shown.merge(unread("I cannot tell what this inequality is about."))
        subject = self._subject_for(Target(wanted))
        necessary = compare_conditions(reading.right, wanted.value, self.setting.facts, only_necessary=True)
        if necessary.same and wanted.value is not False:
            self.partial_conditions.append(reading.right)
            whole = compare_conditions(reading.right, wanted.value, self.setting.facts)
            together = Written(sp.And(*(part.value for part in self.partial_conditions)))
            if whole.same or compare_conditions(together, wanted.value, self.setting.facts).same:
                subject.record(Entry(Written(wanted.value)))
            return shown.merge(Mark(remarks=_digits(reading.right) if necessary.rounded else []))
        for follower in subject.followers():
            if (
                follower.slip
                and compare_conditions(reading.theirs, follower.value, self.setting.facts, only_necessary=True).same
            ):
                return shown.merge(Mark("follows"))
        if wanted.value is False and not statement.supposed and statement is not self.script[-1]:
            return shown.merge(unread("I cannot tell what this inequality is about."))
        return shown.merge(self._member(subject, reading, None, False)[0])

    def _chain(self, statement: Statement) -> Mark:
        label, *members = statement.members
        if not all(members):
            return unread("Nothing stands behind the equals sign.")
        if not label:
            if self.current is None:
                return (
                    self._chain(replace(statement, members=tuple(members)))
                    if len(members) > 1 and not self.compared
                    else unread("This continues a line that I could not read.")
                )
            subject, previous, slip = self.current
            return self._members(subject, members, Words(""), previous, slip)
        if statement.supposed and len(members) == 1 and self._is_free_symbol(label):
            return self._supposition(label, members[0])
        target = self.labels.target(label)
        equation = equation_subject(statement, self.ledger, self.setting, self.evaluation) if target is None else None
        if equation is not None:
            subject, reading = equation
            self.current = None
            return self._member(subject, reading, None, False)[0].merge(Mark(shown=[reading.shown]))
        unknown = next(
            (
                c
                for c in self.open
                for symbol in c.values
                if spelling_key(symbol.name) == (simple_name(label) or [""])[0]
            ),
            None,
        )
        if unknown is not None:
            return self._constant(unknown, label, members)
        while target and target.items and len(members) > 1 and (more := self.labels.target(members[0])) and more.items:
            target, members = replace(target, items=target.items + more.items), members[1:]
        if target is not None:
            return self._members(
                self._subject_for(target),
                members,
                self._shown(label),
                kind="row" if statement.kind == "row" else "value",
            )
        if statement.kind == "row":
            return unread("This is not a row of this problem's array.")
        return self._other_chain(label, members)

    def _is_free_symbol(self, label: str) -> bool:
        found = simple_name(label)
        return bool(
            found
            and not found[1]
            and (found[0] in self.evaluation.parameters or found[0] in ("s", "z", "t", "k", "lambda"))
        )

    def _supposition(self, label: str, text: str) -> Mark:
        self.current = None
        return Mark(shown=[joined("=", self._shown(label), self.evaluation.read(text).shown)])

    def _shown(self, label: str) -> Node:
        try:
            return (
                Words(label)
                if re.fullmatch(r"[A-Za-z _]{4,}|rhp|lhp", label) and label not in ("lambda", "omega")
                else self.evaluation.shown(label.rstrip(":"))
            )
        except SymctrlError:
            return Words(label)

    def _other_chain(self, label: str, members: list[str]) -> Mark:
        """The left side is no checkpoint by its name: it defines a name, or it is a formula."""
        found = simple_name(label)
        if (
            found
            and found[0] not in self.evaluation.meanings
            and not self._is_free_symbol(label)
            and not self._is_product(label)
        ):
            first = self.evaluation.read(members[0])
            self.own[found[0]] = found[1]
            subject = Subject(found[0], first.right.value, self.setting, self.ledger, first)
            subject.record(Entry(first.theirs, slip=first.slip, rounded=first.rounded, explicit=first.explicit))
            self.current = subject, first, first.slip
            mark = self._members(subject, members[1:], joined("=", self._shown(label), first.shown), first, first.slip)
            return mark.merge(
                Mark(remarks=[say("Taken as the definition of {}.", self._shown(label))] * (len(members) == 1))
            )
        left = self.evaluation.read(label)
        if left.unknowns and self.results:
            return self._with_unknown_left(label, left, members)
        subject = Subject(
            found[0] if found and found[0] in self.own else self.labels.key(label),
            left.right.value,
            self.setting,
            self.ledger,
            left,
        )
        for checkpoint in self.ledger.checkpoints.values() if not left.explicit else ():
            comparable = checkpoint.compare == "equal" and not checkpoint.needs and symbols_in(checkpoint.value)
            if (
                comparable
                and _same_kind(left.right.value, checkpoint.value, self.setting)
                and compare(left.right, Written(checkpoint.value), self.setting).same
            ):
                subject = self._subject_for(Target(checkpoint))
                subject.left = left
                break
        return self._members(subject, members, left.shown)

    def _is_product(self, label: str) -> bool:
        """AT and Av1 are products where their letters are defined."""
        try:
            return (
                not self.evaluation.read(label).unknowns
                and bool(self.evaluation.meanings or self.results)
                and "(" not in label
                and "[" not in label
            )
        except SymctrlError:
            return False

    def _with_unknown_left(self, label: str, left: Reading, members: list[str]) -> Mark:
        names = ", ".join(sorted(symbol.name for symbol in left.unknowns))
        mark = unread(f"I do not know what {names} stands for.")
        if len(members) > 1:
            return mark.merge(self._chain(Statement("chain", tuple(members))))
        self.current = None
        return mark.merge(Mark(shown=[joined("=", left.shown, self._shown(members[0]))]))

    def _constant(self, constants: Constants, label: str, members: list[str]) -> Mark:
        """A line that gives one constant of an ansatz."""
        name = (simple_name(label) or ("", None))[0]
        symbol = next(symbol for symbol in constants.values if spelling_key(symbol.name) == name)
        self.own[name] = (simple_name(label) or ("", None))[1]
        if constants.sound:
            mark = self._members(
                Subject(name, constants.values[symbol], self.setting, self.ledger), members, self._shown(label)
            )
        else:
            reading = self.evaluation.read(members[-1])
            self.ledger.entries[name] = Entry(reading.theirs, slip=True)
            mark = Mark(
                "follows",
                [joined("=", self._shown(label), reading.shown)],
                [Prose("It belongs to an ansatz that cannot hold.")],
            )
        entries = [self.ledger.entries.get(spelling_key(symbol.name)) for symbol in constants.values]
        known = [entry for entry in entries if entry is not None]
        if len(known) == len(entries):
            put = {symbol: entry.written.value for symbol, entry in zip(constants.values, known, strict=True)}
            written = constants.subject.fitted(constants.reading.theirs.through(lambda value: value.xreplace(put)))
            slip, rounded = any(entry.slip for entry in known), any(entry.rounded for entry in known)
            fault = self._form_fault(
                constants.subject, lambda: [term.xreplace(put) for term in constants.reading.terms()]
            )
            constants.subject.record(Entry(written, slip=slip, rounded=rounded, explicit=not fault))
            self.open.remove(constants)
        return mark

    def _members(
        self,
        subject: Subject,
        members: Sequence[str],
        label: Node | None,
        previous: Reading | None = None,
        slip: bool = False,
        kind: str = "value",
    ) -> Mark:
        mark, shown = Mark(), [] if label is None else [label]
        for index, text in enumerate(members):
            try:
                reading = self.evaluation.read(text, kind)
            except ReadError as error:
                mark.merge(unread(f"I cannot read this: {error.reason}"))
                shown.append(Words("?"))
                continue
            shown.append(reading.shown)
            if _is_equation(subject, reading, previous, self.setting):
                if index == 0 and not isinstance(subject, CheckpointSubject):
                    mark.merge(self._equation_to_solve(subject, reading))
                continue
            found, slip = self._member(subject, reading, previous, slip, last=index == len(members) - 1)
            mark.merge(found)
            previous = reading
        self.current = subject, previous, slip
        operators = (":" if kind == "row" else "=",) * (len(shown) - 1)
        whole = (
            shown[0]
            if len(shown) == 1
            else Infix(tuple(shown), operators)
            if shown[0] != Words("")
            else Infix((Words("…"), *shown[1:]), operators)
        )
        return mark.merge(Mark(shown=[whole]))

    def _equation_to_solve(self, subject: Subject, number: Reading) -> Mark:
        """p(s) = 0 states an equation, not an identity. It is right if p is a checkpoint, up to a factor."""
        residual = subject.right - number.right.value
        for checkpoint in self.ledger.checkpoints.values():
            if checkpoint.key == "charpoly" and not sp.cancel(residual / checkpoint.value).has(
                self.setting.time.frequency
            ):
                return Mark()
            written = self.ledger.entries.get(checkpoint.key)
            if (
                checkpoint.key == "charpoly"
                and written
                and not sp.cancel(residual / written.written.value).has(self.setting.time.frequency)
            ):
                return Mark("follows")
        return unread("This is an equation to be solved, not an identity, and I cannot tell where it comes from.")

    def _member(
        self, subject: Subject, reading: Reading, previous: Reading | None, slip: bool, last: bool = True
    ) -> tuple[Mark, bool]:
        """The mark of one member of a chain, and whether it carries a slip."""
        self.compared = True
        unknowns = reading.unknowns - symbols_in(subject.right) if not self.results else reading.unknowns
        if unknowns and symbols_in(reading.right.value) & unknowns:
            return self._ansatz(subject, reading, unknowns & symbols_in(reading.right.value))
        right, theirs = subject.fitted(reading.right), subject.fitted(reading.theirs)
        outcome = subject.test(right)
        if (
            not outcome.same
            and theirs is not right
            and reading.theirs is not reading.right
            and subject.test(theirs).same
        ):
            outcome, right = subject.test(theirs), theirs
        if outcome.same:
            fault = self._form_fault(subject, reading.terms) if reading.explicit else None
            subject.record(Entry(right, rounded=outcome.rounded, explicit=reading.explicit and not fault))
            if fault and last and self.is_answer:
                return Mark("wrong", remarks=[Prose(fault)]), False
            return Mark(
                remarks=[*outcome.where[: subject.how == "scaled"], *(_digits(right) if outcome.rounded else ())]
            ), reading.slip
        before = (
            [Follower(subject.fitted(previous.theirs).value, slip, previous.rounded or bool(previous.theirs.variants))]
            if previous
            else []
        )
        for follower in (*before, *subject.followers()):
            carried = follower.rounded and (bool(theirs.variants) or reading.rounded)
            if not (follower.slip or carried or not (subject.is_result or follower.rounded)):
                continue
            if compare(theirs, Written(follower.value), self.setting, subject.how).same:
                subject.record(Entry(theirs, slip=follower.slip, rounded=carried, explicit=reading.explicit))
                remarks = [Prose("Right, with the rounding carried from earlier lines.")] * (
                    carried and not follower.slip
                )
                return Mark("follows" if follower.slip else "correct", remarks=remarks), follower.slip
        if outcome.same is None:
            return unread(_UNDECIDED), slip
        mistake = subject.mistake(theirs)
        subject.record(Entry(theirs, slip=True, explicit=reading.explicit))
        return _wrong(subject, outcome, mistake), True

    def _form_fault(self, subject: Subject, terms: Any) -> str | None:
        form = subject.checkpoint.form if isinstance(subject, CheckpointSubject) else None
        return form(terms()) if form else None

    def _ansatz(self, subject: Subject, reading: Reading, unknowns: set[sp.Symbol]) -> tuple[Mark, bool]:
        names = ", ".join(sorted(symbol.name for symbol in unknowns))
        targets = [(subject.right, False), *((one.value, True) for one in subject.followers() if one.slip)]
        for target, slip in targets:
            try:
                solved = solve_ansatz(
                    reading.theirs.value if slip else reading.right.value, target, unknowns, self.setting
                )
            except NotLinear:
                return unread(f"I do not know what {names} stands for. Define it on an earlier line."), False
            if solved is None:
                continue
            outcome = compare(
                reading.right.through(lambda value, put=solved.values: value.xreplace(put)),
                Written(target),
                self.setting,
            )  # type: ignore[misc]
            if outcome.same is None or (outcome.same and solved.fixed != unknowns):
                return unread(f"I cannot tell the values of {names} from this."), False
            if outcome.same:
                self.open.append(Constants(subject, reading, solved.values, True))
                return Mark("follows" if slip else "correct", remarks=[Prose(f"Taken as an ansatz in {names}.")]), slip
        if (isinstance(subject, CheckpointSubject) and subject.checkpoint.needs) or reading.right.variants:
            return unread(f"I do not know what {names} stands for. Define it on an earlier line."), False
        self.open.append(Constants(subject, reading, {symbol: symbol for symbol in unknowns}, False))
        remark = Prose(f"No values of {names} make the two sides equal.")
        return Mark(
            "wrong",
            remarks=[remark],
            advice=[Prose("Check that the ansatz has a term for every power of every factor.")],
        ), True

    def is_finished(self, endings: Sequence[Sequence[str]]) -> bool:
        entries = self.ledger.entries
        if not self.results:
            return self.compared and not self.open
        done = [key for key, entry in entries.items() if entry.explicit]
        if self.is_answer and not any(key in done for ending in endings if len(ending) > 1 for key in ending):
            endings = [*endings, *((key,) for key in self.results)]
        return any(all(key in done for key in ending) for ending in endings)

    def omissions(self) -> Mark:
        """Finished work that leaves out D means D = 0."""
        mark = Mark()
        for checkpoint in self.ledger.checkpoints.values():
            if checkpoint.implied is not None and checkpoint.key not in self.ledger.entries:
                outcome = self._subject_for(Target(checkpoint)).test(Written(checkpoint.implied))
                if outcome.same is False:
                    mark.merge(Mark("wrong", remarks=[Prose(f"{checkpoint.names[0]} is missing, and it is not zero.")]))
        return mark


def _meaning(entry: Entry, variable: sp.Symbol | None) -> Meaning:
    right = entry.written.value if entry.right is None or isinstance(entry.right, tuple) else entry.right
    return Meaning(entry.written.value, right, variable, entry.slip, entry.rounded, given=not entry.explicit)


def _wrong(subject: Subject, outcome: Outcome, mistake: str | None) -> Mark:
    likely = (
        [
            Prose(
                f"The likely slip: {mistake[0].lower() if mistake[1].islower() or mistake[:2] == 'A ' else mistake[0]}{mistake[1:]}"
            )
        ]
        if mistake
        else []
    )
    return Mark(
        "wrong", [], [*outcome.where, *likely], list(outcome.witness), [Prose(subject.advice)] * bool(subject.advice)
    )


def _digits(written: Written) -> list[Prose]:
    return [Prose(f"Right to {written.digits} digit{'s' * (written.digits != 1)}.")] if written.digits else []


def _same_kind(value: Any, other: Any, setting: Setting) -> bool:
    """Whether two values have one shape and depend on the same variables."""
    variables = {setting.time.variable, setting.time.frequency}
    shapes = [getattr(side, "shape", isinstance(side, tuple)) for side in (value, other)]
    return (
        shapes[0] == shapes[1]
        and not is_condition(other)
        and symbols_in(value) & variables == symbols_in(other) & variables
    )


def _is_equation(subject: Subject, reading: Reading, previous: Reading | None, setting: Setting) -> bool:
    """Whether a member such as the 0 of det(sI - A) = 0 makes the line an equation to be solved."""
    value, left = reading.right.value, subject.right
    if (
        not isinstance(value, sp.Expr)
        or is_matrix(value)
        or not value.is_number
        or not isinstance(left, sp.Expr)
        or is_matrix(left)
    ):
        return False
    if isinstance(subject, CheckpointSubject):
        return (
            value == 0
            and subject.checkpoint.key in ("charpoly", "auxiliary", "mapped")
            and (previous is not None or not subject.is_result or subject.left is not None)
        )
    if previous is not None and (value != 0 or not left.has(setting.time.frequency)):
        return False
    varies = any(
        is_zero(left.diff(symbol), setting.facts) is False for symbol in left.free_symbols - {setting.time.variable}
    )
    return varies and not (
        subject.left is not None and not subject.left.explicit and not left.has(setting.time.frequency)
    )
