"""The checkpoints that the designs share: those of the plant, and of a matrix that is written entry by entry."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.models.canonical import reordered
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace, System, dual
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.reading.scope import spelling_key
from symctrl.tasks.models import realize_checkpoints


def plant_checkpoints(system: System, model: StateSpace, facts: Facts) -> Iterator[Checkpoint]:
    """The given matrices; for a transfer function, those of any realization."""
    if isinstance(system, StateSpace):
        yield from (Checkpoint(letter, (letter,), matrix) for letter, matrix in model.matrices.items())
        return
    for found in realize_checkpoints.checkpoints({"system": model, "x0": None}, facts, system, None, None, None):
        if found.key in model.matrices:
            yield replace(found, names=(found.key,), implied=None)


def their_models(seen: Seen, model: StateSpace) -> list[StateSpace]:
    """The realization that the writer gave, or else the canonical ones that they may mean."""
    written = {letter: seen.accepted(letter) for letter in "ABC" if seen.accepted(letter) is not None}
    if written:
        return [replace(model, **{letter: as_matrix(matrix) for letter, matrix in written.items()})]
    models = [model, reordered(model, list(reversed(range(model.A.rows))))]
    return [*models, *map(dual, models)] if model.matrices["D"].shape == (1, 1) else models


def entry_checkpoints(key: str, value: sp.MatrixBase, names: list[str], problem: Any) -> list[Checkpoint]:
    """One for each of `names`, which go through the matrix row by row. A parameter's name is left to it."""
    parameters = {spelling_key(symbol.name) for symbol in symbols_in(problem)}
    first = {spelling: names.index(spelling) for spelling in names}
    return [
        Checkpoint(f"{key} {spelling}", (f"{key}_entry{index}" if spelling in parameters else spelling,), value[index])
        for spelling, index in first.items()
    ]


def from_entries(whole: Checkpoint, names: list[str]) -> Checkpoint:
    """The checkpoint of a matrix, which then counts as written once its `entry_checkpoints` are."""
    parts = tuple(f"{whole.key} {spelling}" for spelling in names)

    def assembled(seen: Seen) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(*whole.value.shape, [seen[part] for part in parts])

    return replace(whole, parts=parts, rules=(assembled, *whole.rules))


def with_entries(gain: Checkpoint, names: list[str], problem: Any) -> Iterator[Checkpoint]:
    """The entries of a gain, which follow by its rules, and then the gain."""
    for index, entry in enumerate(entry_checkpoints(gain.key, gain.value, names, problem)):
        yield replace(entry, rules=tuple(partial(_entry_by_rule, rule, index) for rule in gain.rules))
    yield from_entries(gain, names)


def _entry_by_rule(rule: Callable[[Seen], Any], index: int, seen: Seen) -> sp.Expr:
    return rule(seen)[index]


def sign_mistake(convention: str) -> Mistake:
    return Mistake(f"The sign is reversed: the convention is {convention}.", undo=lambda gain: -gain)
