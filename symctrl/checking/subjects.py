"""What a chain of equalities is about, and how a value of it is judged."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from symctrl.algebra.shapes import is_matrix, is_scalar
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Outcome, Setting, Written, any_of, different
from symctrl.checking.comparing.shaping import shaped_like, turned_like
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Target
from symctrl.checking.ledger import NO_RESULT, Entry, Ledger, View
from symctrl.checking.needs import meets_needs
from symctrl.checking.recording import record_items, record_matrix_entry, record_value
from symctrl.derivation.blocks import Prose
from symctrl.derivation.checkpoint import Checkpoint, Mistake


@dataclass(frozen=True)
class Follower:
    """A value that the writer's earlier lines lead to."""

    value: Any
    slip: bool
    rounded: bool


@dataclass
class Subject:
    """A formula on the left side: what it should be, and what it is with the writer's own values."""

    key: str
    right: Any
    setting: Setting
    ledger: Ledger
    left: Reading | None = None
    how: str = "equal"

    is_result = False
    advice = ""

    def fitted(self, written: Written) -> Written:
        return written

    def test(self, written: Written) -> Outcome:
        return compare(written, Written(self.right), self.setting, self.how)

    def followers(self) -> Iterator[Follower]:
        if self.left is not None:
            yield Follower(self.left.theirs.value, self.left.slip, self.left.is_rounded)
        earlier = self.ledger.entries.get(self.key)
        if earlier is not None:
            yield Follower(earlier.written.value, earlier.slip, earlier.rounded)
        for key, entry in self.ledger.entries.items():
            if entry.slip and key != self.key and key.partition(".")[0] not in self.ledger.checkpoints:
                yield from (Follower(value, slip=True, rounded=False) for value in _carried_in(entry, self.right))

    def mistake(self, written: Written, only_conventions: bool = False) -> Mistake | None:
        return None

    def form_fault(self, terms: Callable[[], list[Any]]) -> str | None:
        return None

    def is_partial(self, written: Written) -> bool:
        return False

    def record(self, entry: Entry) -> None:
        self.ledger.entries[self.key] = replace(entry, right=self.right)


def _carried_in(aside: Entry, own: Any) -> tuple[sp.Expr, ...]:
    """What a value becomes if a wrong side calculation enters it as a factor, a divisor or a term."""
    wrong, right = aside.written.value, aside.right
    if not all(is_scalar(v) and v.free_symbols for v in (wrong, right, own)):
        return ()
    return own * wrong / right, own * right / wrong, own + wrong - right


class CheckpointSubject(Subject):
    def __init__(self, target: Target, setting: Setting, ledger: Ledger, in_parts: bool, is_result: bool) -> None:
        """With `in_parts`, some members of a list may be written without the rest."""
        self.target, self.checkpoint = target, target.checkpoint
        how = self.checkpoint.compare
        if target.entry:
            how = "equal"
        elif target.items or (in_parts and how == "multiset"):
            how = "among"
        key = self.checkpoint.key + (f".{target.entry}" if target.entry else "".join(f".{n}" for n in target.items))
        super().__init__(key, self._part(self.checkpoint.value), setting, ledger, None, how)
        self.is_result, self.advice = is_result, self.checkpoint.advice

    def _part(self, value: Any) -> Any:
        return value[self.target.entry] if self.target.entry else value

    def fitted(self, written: Written) -> Written:
        """In the shape of the checkpoint: a vector is turned, and one value serves λ1,2."""
        count = len(self.target.items)
        written = written.reshaped(lambda value: shaped_like(value, self.right))
        if count > 1 and len(written.value) == 1:
            return written.through(lambda value: value * count)
        return written.reshaped(lambda value: turned_like(value, self.right))

    def test(self, written: Written) -> Outcome:
        is_column = is_matrix(self.right) and self.right.cols == 1
        if self.checkpoint.parts and is_column and is_scalar(written.value):
            return Outcome(None)  # x = 2 may name the first of the unknowns x, y and z
        if self.checkpoint.needs and not self.target.entry:
            return meets_needs(written, self.checkpoint, self.ledger, self.setting)
        if self.target.items:
            return self._test_items(written, self.right)
        first, *others = (
            compare(written, Written(self._part(value)), self.setting, self.how)
            for value in (self.checkpoint.value, *self.checkpoint.others)
        )
        outcome = any_of([first, *others])
        if outcome.same is False and self.checkpoint.needs:
            return Outcome(None)  # an entry of a matrix that is not unique says nothing by itself
        if first.at_zero and outcome.same is False and self.checkpoint.at_zero:
            return replace(first, witness=(*first.witness, Prose(self.checkpoint.at_zero + ".")))
        return outcome if outcome.same is not False else first

    def _test_items(self, written: Written, wanted: Any) -> Outcome:
        """Together with the other numbered members that were right."""
        others = [
            entry.written
            for number, entry in self.ledger.items(self.checkpoint.key).items()
            if number not in self.target.items and not entry.slip
        ]
        if not all(1 <= number <= len(wanted) for number in self.target.items):
            return different(f"There are only {len(wanted)}.")
        remaining = list(wanted)
        for other in others:
            taken = next((value for value in remaining if compare(other, Written(value), self.setting).same), None)
            if taken is not None:
                remaining.remove(taken)
        outcome = compare(written, Written(tuple(remaining)), self.setting, "among")
        if outcome.same:
            return outcome
        return replace(outcome, witness=compare(written, Written(tuple(wanted)), self.setting, "multiset").witness)

    def followers(self) -> Iterator[Follower]:
        yield from super().followers()
        for value, view in self.ledger.followers(self.checkpoint):
            try:
                yield Follower(self._part(value), view.has_slip, view.has_rounding)
            except NO_RESULT:
                continue

    def mistake(self, written: Written, only_conventions: bool = False) -> Mistake | None:
        for mistake in (one for one in self.checkpoint.mistakes if one.is_convention or not only_conventions):
            try:
                if mistake.undo is not None:
                    found = self.test(written.through(mistake.undo))
                else:
                    assert mistake.value is not None
                    value = mistake.value(_Recomputed(self.ledger, self.checkpoint))
                    if value == self.checkpoint.value:  # here the wrong rule makes no difference
                        continue
                    found = compare(written, Written(self._part(value)), self.setting, self.how)
            except NO_RESULT:
                continue
            if found.same:
                return mistake
        return None

    def form_fault(self, terms: Callable[[], list[Any]]) -> str | None:
        return self.checkpoint.form(terms()) if self.checkpoint.form else None

    def is_partial(self, written: Written) -> bool:
        return self.checkpoint.may_be_partial and compare(written, Written(self.right), self.setting).same is False

    def record(self, entry: Entry) -> None:
        is_list = isinstance(entry.written.value, tuple) and self.how in ("among", "multiset")
        if self.target.entry:
            record_matrix_entry(self.ledger, self.checkpoint, self.target.entry, entry)
        elif is_list and self.checkpoint.compare != "among":
            record_items(self.ledger, self.checkpoint, self.target.items or self._numbers(entry.written.value), entry)
        else:
            record_value(self.ledger, self.checkpoint, entry)

    def _numbers(self, values: tuple[Any, ...]) -> Sequence[int]:
        """Members that have no numbers are the whole list, or else the next of it, unless they repeat earlier ones."""
        if len(values) == len(self.right) or self.how == "multiset":
            return range(1, len(values) + 1)
        known = self.ledger.items(self.checkpoint.key)
        if len(known) >= len(self.right) or any(entry.written.value == values[0] for entry in known.values()):
            return ()
        return range(len(known) + 1, len(known) + len(values) + 1)


class _Recomputed(View):
    """For mistakes: the checkpoint under test is what the earlier lines lead to, not what was written for it."""

    def __init__(self, ledger: Ledger, checkpoint: Checkpoint) -> None:
        entries = {key: entry for key, entry in ledger.entries.items() if key != checkpoint.key}
        super().__init__(Ledger(ledger.checkpoints, entries))
