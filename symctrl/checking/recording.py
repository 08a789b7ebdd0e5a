"""Entering a written value in the ledger. Once all its parts are there, the whole is entered too."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

import sympy as sp

from symctrl.checking.comparing.outcome import Written
from symctrl.checking.ledger import NO_RESULT, Entry, Ledger, View
from symctrl.derivation.checkpoint import Checkpoint


def record_value(ledger: Ledger, checkpoint: Checkpoint, entry: Entry) -> None:
    """x1 and x2 together are x."""
    ledger.entries[checkpoint.key] = replace(entry, right=None if checkpoint.needs else checkpoint.value)
    for whole in ledger.checkpoints.values():
        if checkpoint.key in whole.parts and all(key in ledger.entries for key in whole.parts):
            with suppress(*NO_RESULT):
                written = Written(whole.rules[0](View(ledger, {whole.key})))
                ledger.entries[whole.key] = Entry.of_parts(
                    written, whole.value, [ledger.entries[k] for k in whole.parts]
                )


def record_matrix_entry(ledger: Ledger, checkpoint: Checkpoint, place: tuple[int, int], entry: Entry) -> None:
    matrix = checkpoint.value
    ledger.entries[f"{checkpoint.key}.{place}"] = replace(entry, right=matrix[place])
    places = product(range(matrix.rows), range(matrix.cols))
    parts = [ledger.entries.get(f"{checkpoint.key}.{one}") for one in places]
    _record_whole(ledger, checkpoint, parts, lambda values: sp.ImmutableMatrix(*matrix.shape, values))


def record_items(ledger: Ledger, checkpoint: Checkpoint, numbers: Sequence[int], entry: Entry) -> None:
    """The members of a list, counted from 1."""
    for index, number in enumerate(numbers[: len(entry.written.value)]):
        ledger.entries[f"{checkpoint.key}.{number}"] = replace(entry, written=entry.written.at(index))
    known = ledger.items(checkpoint.key)
    _record_whole(ledger, checkpoint, [known.get(n + 1) for n in range(len(checkpoint.value))], tuple)


def _record_whole(
    ledger: Ledger, checkpoint: Checkpoint, parts: Sequence[Entry | None], assemble: Callable[[list[Any]], Any]
) -> None:
    known = [part for part in parts if part is not None]
    if len(known) < len(parts):
        return
    values = [part.written.value for part in known]
    variants = tuple(
        assemble([*values[:n], variant, *values[n + 1 :]])
        for n, part in enumerate(known)
        for variant in part.written.variants
    )
    ledger.entries[checkpoint.key] = Entry.of_parts(Written(assemble(values), variants), checkpoint.value, known)
