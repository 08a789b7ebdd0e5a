"""What a chain of equalities is about, and how a value of it is judged."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any

import sympy as sp

from symctrl.checking.comparing.comparison import compare, shaped_like
from symctrl.checking.comparing.outcome import Outcome, Setting, Written, all_of, any_of, different
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Target
from symctrl.checking.ledger import NO_RESULT, Entry, Ledger, View
from symctrl.derivation.blocks import Prose
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need
from symctrl.reading.build import is_matrix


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
            yield Follower(self.left.theirs.value, self.left.slip, self.left.rounded or bool(self.left.theirs.variants))
        earlier = self.ledger.entries.get(self.key)
        if earlier is not None:
            yield Follower(earlier.written.value, earlier.slip, earlier.rounded)
        for key, entry in self.ledger.entries.items():
            aside = entry.slip and key != self.key and key.partition(".")[0] not in self.ledger.checkpoints
            values = entry.written.value, entry.right, self.right
            if aside and all(isinstance(v, sp.Expr) and not is_matrix(v) and v.free_symbols for v in values):
                # A wrong side calculation, carried in as a factor or as a term.
                wrong, right, own = values
                yield from (
                    Follower(v, True, False) for v in (own * wrong / right, own * right / wrong, own + wrong - right)
                )

    def mistake(self, written: Written) -> Mistake | None:
        return None

    def form_fault(self, terms: Callable[[], list[Any]]) -> str | None:
        return None

    def record(self, entry: Entry) -> None:
        self.ledger.entries[self.key] = replace(entry, right=self.right)


class CheckpointSubject(Subject):
    def __init__(self, target: Target, setting: Setting, ledger: Ledger, partial: bool, is_result: bool) -> None:
        """With `partial`, some members of a list may be written without the rest."""
        self.target, self.checkpoint = target, target.checkpoint
        how = self.checkpoint.compare
        how = "equal" if target.entry else "among" if target.items or (partial and how == "multiset") else how
        key = self.checkpoint.key + (f".{target.entry}" if target.entry else "".join(f".{n}" for n in target.items))
        super().__init__(key, self._part(self.checkpoint.value), setting, ledger, None, how)
        self.is_result, self.advice = is_result, self.checkpoint.advice

    def _part(self, value: Any) -> Any:
        return value[self.target.entry] if self.target.entry else value

    def fitted(self, written: Written) -> Written:
        """In the shape of the checkpoint: a vector is turned, and one value serves λ1,2."""
        count = len(self.target.items)
        written = written.through(lambda value: shaped_like(value, self.right))
        if count > 1 and len(written.value) == 1:
            return written.through(lambda value: value * count)
        if (
            is_matrix(written.value)
            and is_matrix(self.right)
            and 1 in self.right.shape
            and written.value.T.shape == self.right.shape
        ):
            return written.through(lambda value: value.T)
        return written

    def test(self, written: Written) -> Outcome:
        is_column = is_matrix(self.right) and self.right.cols == 1
        if self.checkpoint.parts and is_column and isinstance(written.value, sp.Expr) and not is_matrix(written.value):
            return Outcome(None)  # x = 2 may name the first of the unknowns x, y and z
        if self.checkpoint.needs and not self.target.entry:
            return self._test_needs(written)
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
            for number, entry in self._items().items()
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
        return (
            outcome
            if outcome.same
            else replace(outcome, witness=compare(written, Written(tuple(wanted)), self.setting, "multiset").witness)
        )

    def _items(self) -> dict[int, Entry]:
        prefix = self.checkpoint.key + "."
        return {
            int(key[len(prefix) :]): entry
            for key, entry in self.ledger.entries.items()
            if key.startswith(prefix) and key[len(prefix) :].isdigit()
        }

    def _needs(self, value: Any, view: View, rounded: bool) -> Iterator[Need]:
        view.is_rounded = rounded
        assert self.checkpoint.needs is not None
        return iter(self.checkpoint.needs(value, view))

    def _test_needs(self, written: Written) -> Outcome:
        if is_matrix(self.right) and not is_matrix(written.value):
            if not isinstance(written.value, sp.Expr):
                return different("A matrix is needed here.")
            written = written.through(lambda value: sp.ImmutableMatrix([value]))
        hidden = {self.checkpoint.key}
        rounded = [
            (key, entry)
            for key, entry in self.ledger.entries.items()
            if entry.written.variants and not entry.slip and key not in hidden
        ]
        runs: list[tuple[Any, dict[str, Any]]] = [(value, {}) for value in (written.value, *written.variants)]
        runs += [(written.value, {key: variant}) for key, entry in rounded for variant in entry.written.variants]
        lists = [self._needs(value, View(self.ledger, hidden, moved), len(runs) > 1) for value, moved in runs]
        outcomes = []
        try:
            for need in lists[0]:
                moved = [next(other, need) for other in lists[1:]]
                outcomes.append(self._test_need(need, moved))
                if not outcomes[-1].same:
                    break
        except CannotTell as doubt:
            return Outcome(None, doubt=str(doubt))
        except NO_RESULT:
            return Outcome(None)
        return all_of(outcomes)

    def _test_need(self, need: Need, moved: list[Need]) -> Outcome:
        left = Written(need.left, () if need.differ else tuple(other.left for other in moved))
        right = Written(need.right, () if need.differ else tuple(other.right for other in moved))
        if isinstance(need.left, (int, tuple)):
            outcome = Outcome(need.left == need.right)
        elif need.among:
            outcome = any_of(compare(left, right.through(itemgetter(n)), self.setting) for n in range(len(need.right)))
        else:
            outcome = compare(left, right, self.setting)
        if need.differ and outcome.same is not None:
            outcome = Outcome(not outcome.same)
        return outcome if outcome.same is not False else different(need.failure)

    def followers(self) -> Iterator[Follower]:
        yield from super().followers()
        for value, view in self.ledger.followers(self.checkpoint):
            try:
                yield Follower(self._part(value), view.has_slip, any(entry.rounded for entry in view.used.values()))
            except NO_RESULT:
                continue

    def mistake(self, written: Written) -> Mistake | None:
        for mistake in self.checkpoint.mistakes:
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

    def record(self, entry: Entry) -> None:
        checkpoint, entries = self.checkpoint, self.ledger.entries
        if self.target.entry:
            super().record(entry)
            parts = [
                entries.get(f"{checkpoint.key}.{(i, j)}")
                for i in range(checkpoint.value.rows)
                for j in range(checkpoint.value.cols)
            ]
            self._record_whole(parts, lambda values: sp.ImmutableMatrix(*checkpoint.value.shape, values))
            return
        if (
            not isinstance(entry.written.value, tuple)
            or self.how not in ("among", "multiset")
            or checkpoint.compare == "among"
        ):
            entries[checkpoint.key] = replace(entry, right=None if checkpoint.needs else checkpoint.value)
            self._record_from_parts()
            return
        numbers = self.target.items
        if len(entry.written.value) == len(self.right) or (self.how == "multiset" and not numbers):
            numbers = numbers or tuple(range(1, len(entry.written.value) + 1))
        elif not numbers:
            known = self._items()
            fresh = not any(e.written.value == entry.written.value[0] for e in known.values()) and len(known) < len(
                self.right
            )
            numbers = tuple(range(len(known) + 1, len(known) + 1 + len(entry.written.value))) if fresh else ()
        for index, number in enumerate(numbers[: len(entry.written.value)]):
            own = entry.written.through(itemgetter(index))
            entries[f"{checkpoint.key}.{number}"] = replace(entry, written=own)
        self._record_whole([self._items().get(n + 1) for n in range(len(self.right))], tuple)

    def _record_from_parts(self) -> None:
        """x1 and x2 together are x."""
        for whole in self.ledger.checkpoints.values():
            if self.checkpoint.key in whole.parts and all(key in self.ledger.entries for key in whole.parts):
                known = [self.ledger.entries[key] for key in whole.parts]
                with suppress(*NO_RESULT):
                    self.ledger.entries[whole.key] = Entry(
                        Written(whole.rules[0](View(self.ledger, {whole.key}))),
                        whole.value,
                        any(part.slip for part in known),
                        any(part.rounded for part in known),
                        all(part.explicit for part in known),
                    )

    def _record_whole(self, parts: list[Entry | None], assemble: Any) -> None:
        known = [part for part in parts if part is not None]
        if len(known) == len(parts):
            values = [part.written.value for part in known]
            variants = tuple(
                assemble([*values[:n], variant, *values[n + 1 :]])
                for n, part in enumerate(known)
                for variant in part.written.variants
            )
            self.ledger.entries[self.checkpoint.key] = Entry(
                Written(assemble(values), variants),
                self.checkpoint.value,
                any(part.slip for part in known),
                any(part.rounded for part in known),
                all(part.explicit for part in known),
            )


class _Recomputed(View):
    """For mistakes: the checkpoint under test is what the earlier lines lead to, not what was written for it."""

    def __init__(self, ledger: Ledger, checkpoint: Checkpoint) -> None:
        entries = {key: entry for key, entry in ledger.entries.items() if key != checkpoint.key}
        super().__init__(Ledger(ledger.checkpoints, entries))
