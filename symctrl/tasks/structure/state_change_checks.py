"""The check and the checkpoints of the tasks that end in a model with other states."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.needs import invertible, sized
from symctrl.tasks.models import new_model
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure.matrix_display import CHANGE_OF_STATE
from symctrl.tasks.structure.state_model_checks import is_roughly

ENDINGS = (("new A", "new B", "new C"), ("A", "B", "C"))
_NOT_BY_T = "It does not follow from your T by x = T z."
_SWAPPED = "T and its inverse are swapped: the change of state is x = T z."


def change_claim(probe: Probe, results: Results) -> Claim:
    old, new = results["model"], results["system"]
    holds = new_model.is_consistent(results) and new.D == old.D
    holds = holds and new_model.is_change_of_state(probe, old, new, results["T"])
    return Claim(say("{} turns the given matrices into the new ones.", CHANGE_OF_STATE), holds)


def changed(old: StateSpace, T: sp.MatrixBase) -> dict[str, sp.ImmutableMatrix]:
    """A, B and C in the states of a writer's T."""
    inverse = exact.inverted(T)
    factors = {"A": (inverse, old.A, T), "B": (inverse, old.B), "C": (old.C, T)}
    return {letter: exact.matrix_product(*factors[letter]) for letter in "ABC" if letter in old.matrices}


def same_function(old: StateSpace, new: StateSpace) -> Iterator[Need]:
    """By the Markov parameters, which need no inverse and so bear rounding."""
    ours, theirs = old.matrices["B"], new.matrices["B"]
    for _ in range(2 * new.A.rows):
        yield Need(new.C * theirs, old.C * ours, "Its transfer function is not the given one.")
        ours, theirs = old.A * ours, new.A * theirs


def same_eigenvalues(model: StateSpace, letter: str, matrix: Any, seen: Seen) -> Iterator[Need]:
    """All that one matrix shows in any states: the powers of A keep their traces."""
    if letter != "A":
        return
    ours, theirs = model.A, matrix
    for _ in range(model.A.rows):
        yield Need(theirs.trace(), ours.trace(), "It does not have the right eigenvalues.")
        ours, theirs = ours * model.A, theirs * matrix


@dataclass(frozen=True)
class NewModel:
    """A model that is not unique. `alone` judges one matrix, `together` the model, and `change` its T.

    `old` is the model that the problem gives, or with `is_given` false our own realization.
    """

    old: StateSpace
    new: StateSpace
    marks: Sequence[str]
    alone: Callable[[str, Any, Seen], Iterable[Need]]
    together: Callable[[StateSpace, Seen], Iterable[Need]]
    is_given: bool
    T: sp.ImmutableMatrix | None = None
    change: Callable[[Any, Seen], Iterable[Need]] | None = None
    mistakes: Mapping[str, tuple[Mistake, ...]] = field(default_factory=dict)

    @property
    def letters(self) -> list[str]:
        return [letter for letter in "ABC" if letter in self.new.matrices]

    def checkpoints(self) -> Iterator[Checkpoint]:
        """In a formula A is the given matrix, and so is a line `A = ...` where the new one has a name of its own."""
        if self.T is not None:
            slips = (*self.mistakes.get("T", ()), Mistake(_SWAPPED, undo=exact.inverted))
            yield Checkpoint("T", ("T",), self.T, needs=self._change_needs, mistakes=slips)
        for letter in self.letters:
            ours, old = self.new.matrices[letter], self.old.matrices[letter]
            rules = (partial(self._moved, letter),) * (self.T is not None)
            names = tuple(letter + mark for mark in self.marks)
            needs = partial(self._last_needs, f"new {letter}", letter)
            if not self.is_given:
                yield Checkpoint(f"new {letter}", (*names, letter), ours, needs=needs, rules=rules)
                continue
            yield Checkpoint(letter, (letter,), old, needs=partial(self._bare_needs, letter), rules=rules)
            yield Checkpoint(f"new {letter}", names, ours, needs=needs, rules=rules)
            yield Checkpoint(f"given {letter}", (letter,), old)
        if self.new.D is not None:
            names = ("D", *("D" + mark for mark in self.marks))
            implied = None if self.is_given or self.T is not None else 0 * self.new.D
            yield Checkpoint("D", names, self.new.D, implied=implied)

    def _moved(self, letter: str, seen: Seen) -> Any:
        return changed(self.old, seen.written("T"))[letter]

    def _theirs(self, letter: str, look: Callable[[str], Any], seen: Seen) -> Any:
        """The writer's new matrix, under either name."""
        key = f"new {letter}" if seen.coming(f"new {letter}") is not None else letter
        value = look(key)
        if value is None or (key == letter and self._is_copy(letter, value, seen)):
            return None
        return as_matrix(value)

    def _is_copy(self, letter: str, matrix: Any, seen: Seen) -> bool:
        """Whether a line under the bare letter repeats the problem. B and C may also come out as they were."""
        old = self.old.matrices[letter]
        if not self.is_given or as_matrix(matrix) != old:
            return False
        last, A = seen.coming(letter), seen.coming("A")
        if letter != "A" and A is not None and as_matrix(A) != self.old.A:
            return last is not None and as_matrix(last) != old
        return self.new.A != self.old.A or seen.coming("T") is not None

    def _bare_needs(self, letter: str, matrix: Any, seen: Seen) -> Iterator[Need]:
        old = self.old.matrices[letter]
        if any(seen.coming(f"new {other}") is not None for other in self.letters):
            yield sized(matrix, old.shape)
            yield Need(matrix, old, f"This is not the given {letter}.")
        elif not self._is_copy(letter, matrix, seen):
            yield from self._last_needs(letter, letter, matrix, seen)
        elif seen.coming("T") is None and as_matrix(seen.coming("A")) == self.old.A:
            raise CannotTell(
                "This may repeat the problem, or be meant as the answer. Give the new matrix another name."
            )

    def _last_needs(self, key: str, letter: str, matrix: Any, seen: Seen) -> Iterator[Need]:
        """Of several matrices under one name, only the last is meant as the answer."""
        last = matrix if seen.coming(key) is None else as_matrix(seen.coming(key))
        # A look ahead does not know the writer's own abbreviations. Beside their T, the matrix is judged all the same.
        is_abridged = self.T is not None and seen.accepted("T") is not None and last.free_symbols - symbols_in(self.old)
        if last.shape != matrix.shape or (last != matrix and not seen.is_rounded and not is_abridged):
            raise CannotTell(
                "Only the last matrix of this name is checked, so this one was taken as a model on the way."
            )
        yield from self._needs(letter, matrix, seen)

    def _needs(self, letter: str, matrix: Any, seen: Seen) -> Iterator[Need]:
        yield sized(matrix, self.new.matrices[letter].shape)
        T = seen.accepted("T") if self.T is not None else None
        if T is not None and not seen.is_rounded and not any((as_matrix(T) - self.T).expand()):
            yield Need(matrix, self.new.matrices[letter], _NOT_BY_T)  # products of nested roots are hard to prove equal
            return
        if T is not None:
            yield self._link(letter, matrix, as_matrix(T), _NOT_BY_T)
            return
        yield from self.alone(letter, matrix, seen)
        others = {other: self._theirs(other, seen.accepted, seen) for other in self.letters if other != letter}
        if all(self._theirs(other, seen.coming, seen) == self.new.matrices[other] for other in others):
            others = {other: self.new.matrices[other] for other in others}
        if all(value is not None for value in others.values()):
            matrices = others | {letter: matrix}
            yield from self.together(StateSpace(matrices["A"], matrices.get("B"), matrices.get("C")), seen)

    def _link(self, letter: str, matrix: Any, T: Any, failure: str) -> Need:
        old = self.old.matrices[letter]
        if letter == "C":
            return Need(old * T, matrix, failure)
        return Need(T * matrix, old * T if letter == "A" else old, failure)

    def _change_needs(self, T: Any, seen: Seen) -> Iterator[Need]:
        assert self.change is not None and self.T is not None
        if not self.is_given and not all(map(is_roughly, T, self.T)):
            raise CannotTell("T depends on the realization that it starts from, and the problem gives none.")
        yield from invertible(T, self.old.A.rows)
        yield from self.change(T, seen)
        for letter in self.letters:
            if (matrix := self._theirs(letter, seen.accepted, seen)) is not None:
                yield self._link(letter, matrix, T, f"x = T z does not lead to your new {letter}.")
