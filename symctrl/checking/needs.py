"""Testing a value that is not unique by the properties that its checkpoint asks for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.shapes import is_matrix
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import SAME, UNDECIDED, Outcome, Setting, Written, all_of, any_of, different
from symctrl.checking.ledger import NO_RESULT, Ledger, View
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Need


def meets_needs(written: Written, checkpoint: Checkpoint, ledger: Ledger, setting: Setting) -> Outcome:
    if is_matrix(checkpoint.value) and not is_matrix(written.value):
        if not isinstance(written.value, sp.Expr):
            return different("A matrix is needed here.")
        written = written.through(lambda value: sp.ImmutableMatrix([value]))
    outcomes = []
    try:
        nominal, *moved = _runs(written, checkpoint, ledger)
        for need in nominal:
            outcomes.append(_holds(need, [next(run, need) for run in moved], setting))
            if not outcomes[-1].same:
                break
    except CannotTell as doubt:
        return Outcome(None, doubt=str(doubt))
    except NO_RESULT:
        return UNDECIDED
    outcome = all_of(outcomes)
    return SAME if outcome.same is None and _is_our_own(written, checkpoint, ledger, setting) else outcome


def _is_our_own(written: Written, checkpoint: Checkpoint, ledger: Ledger, setting: Setting) -> bool:
    """Our own choices are right by their derivation, also where no normal form shows their properties."""
    others = ((entry.written, ledger.checkpoints.get(key)) for key, entry in ledger.entries.items())
    choices = [(written, checkpoint), *((own, one) for own, one in others if one and one.needs)]
    return all(compare(Written(own.value), Written(one.value), setting).same for own, one in choices)


def _runs(written: Written, checkpoint: Checkpoint, ledger: Ledger) -> Iterator[Iterator[Need]]:
    """The needs of the value as written; then with each decimal moved, its own and those of earlier lines."""
    assert checkpoint.needs is not None
    runs: list[tuple[Any, dict[str, Any]]] = [(value, {}) for value in (written.value, *written.variants)]
    for key, entry in ledger.entries.items():
        if not entry.slip and key != checkpoint.key:
            runs += [(written.value, {key: variant}) for variant in entry.written.variants]
    for value, moved in runs:
        yield iter(checkpoint.needs(value, View(ledger, {checkpoint.key}, moved, is_rounded=len(runs) > 1)))


def _holds(need: Need, moved: Sequence[Need], setting: Setting) -> Outcome:
    moved = () if need.differ else moved
    left = Written(need.left, tuple(other.left for other in moved))
    right = Written(need.right, tuple(other.right for other in moved))
    if isinstance(need.left, (int, tuple)):
        outcome = Outcome(need.left == need.right)
    elif need.among:
        outcome = any_of(compare(left, right.at(n), setting) for n in range(len(need.right)))
    else:
        outcome = compare(left, right, setting)
    if need.differ and outcome.same is not None:
        outcome = Outcome(not outcome.same)
    if outcome.same is not False:
        return outcome
    return replace(different(need.failure), witness=(need.reveal,) if need.reveal else ())
