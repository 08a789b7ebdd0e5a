"""What the tasks that turn one model into another share: results, answer, checks and checkpoints."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Chain
from symctrl.derivation.checkpoint import Checkpoint, Need, Seen
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Result, Results
from symctrl.tasks.linalg.needs import entrywise
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import stated

MATRICES = tuple(Result(letter, f"its matrix {letter}") for letter in "ABCD")
SWAPPED = "T and its inverse are swapped: the change of state is x = T z."


def results_of(model: StateSpace) -> Results:
    return {"system": model, **{letter: getattr(model, letter) for letter in "ABCD"}}


def is_consistent(results: Results) -> bool:
    """Whether the results A, B, C and D are those of the result `system`."""
    return all(results[letter] == getattr(results["system"], letter) for letter in "ABCD")


def is_change_of_state(probe: Probe, old: StateSpace, new: StateSpace, T: sp.MatrixBase) -> bool:
    """Whether a constant T is invertible, and x = T z turns the old A, B and C into the new ones."""
    return (
        probe.equal(lambda at: at(old.A) * at(T), lambda at: at(T) * at(new.A))
        and (old.B is None or probe.equal(lambda at: at(old.B), lambda at: at(T) * at(new.B)))
        and (old.C is None or probe.equal(lambda at: at(old.C) * at(T), lambda at: at(new.C)))
        and probe.rank(T) == T.rows
    )


def sample_times(time: Time) -> list[dict[sp.Symbol, sp.Expr]]:
    """Where to test matrices that may depend on time."""
    instants = (3, 8) if time.discrete else (sp.Rational(37, 101), sp.Rational(173, 103))
    return [{time.variable: instant} for instant in instants]


def answer(model: StateSpace, mark: str = "") -> list[Chain]:
    return [stated(name(letter + mark), matrix) for letter, matrix in model.matrices.items()]


def checkpoints(
    old: StateSpace,
    new: StateSpace,
    spellings: Mapping[str, Sequence[str]],
    extras: Mapping[str, Mapping[str, Any]],
    first_key: str = "new A",
) -> Iterator[Checkpoint]:
    """`new A` and so on. In a formula, A is the given matrix.

    A line `A = ...` is about the given matrix where the new one has a name of its own, and otherwise the new one.
    """
    for letter, matrix in new.matrices.items():
        key = first_key if letter == "A" else f"new {letter}"
        given, more = old.matrices.get(letter, matrix), extras.get(letter, {})
        needs = partial(_bare_needs, key, given, matrix)
        yield Checkpoint(letter, (letter,), given, needs=needs, mistakes=more.get("mistakes", ()))
        yield Checkpoint(key, tuple(spellings[letter]), matrix, needs=partial(_equals, matrix), **more)
        yield Checkpoint(f"given {letter}", (letter,), given)


def _equals(right: sp.MatrixBase, matrix: Any, seen: Seen) -> Iterator[Need]:
    return entrywise(matrix, right)


def _bare_needs(key: str, given: sp.MatrixBase, new: sp.MatrixBase, matrix: Any, seen: Seen) -> Iterator[Need]:
    if seen.coming(key) is None and as_matrix(matrix) == given != new:
        raise LookupError("a copy of the problem, or a wrong answer: that cannot be told")
    yield from entrywise(matrix, new if seen.coming(key) is None else given)
