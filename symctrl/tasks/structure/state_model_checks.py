"""The check and the checkpoints of the state-space model that a task starts from."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.identity import is_zero
from symctrl.algebra.models.transfer import response_at
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.probe import Probe


def realization_claims(probe: Probe, model: StateSpace, system: System) -> Iterator[Claim]:
    if not isinstance(system, StateSpace):
        holds = probe.same(response_at(model), response_at(system))
        yield Claim(say("The realization has the given transfer function."), holds)


def ours_or_unknown(ours: Any, value: Any, seen: Seen) -> Iterator[Need]:
    """For what depends on a realization that the writer is free to choose."""
    written = {letter: seen.coming(letter) for letter in "ABC" if hasattr(seen.coming(letter), "shape")}
    if any(matrix != seen.truth(letter) for letter, matrix in written.items()):
        raise CannotTell("This depends on the states, and yours are not those of the canonical form that I take.")
    if "A" not in written and not seen.is_rounded and _differ(as_matrix(value), as_matrix(ours)):
        raise CannotTell("This is not the value for the canonical form that I take, but may be that for other states.")
    yield Need(value, ours, "It is not the value for the canonical form.")


def _differ(left: sp.MatrixBase, right: sp.MatrixBase) -> bool:
    return left.shape != right.shape or any(is_zero(gap, Facts()) is False for gap in left - right)


def is_roughly(value: sp.Expr, right: sp.Expr) -> bool:
    """Equal, or a number within a hundredth of the right one."""
    gap = value - right
    return bool(sp.expand(gap) == 0 or (gap.is_number and right.is_number and abs(gap) < abs(right) / 100))


def model_checkpoints(model: StateSpace, system: System) -> Iterator[Checkpoint]:
    x = model.time.variable
    for letter, matrix in model.matrices.items():
        needs = None if isinstance(system, StateSpace) else partial(ours_or_unknown, matrix)
        names = (letter, f"{letter}({x})") if matrix.has(x) else (letter,)
        yield Checkpoint(letter, names, matrix, needs=needs)
