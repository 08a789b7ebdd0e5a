"""Reading a block: a system whose G may also be a number or a mere name."""

from collections.abc import Mapping
from typing import Any

from symctrl.algebra.systems import StateSpace, System
from symctrl.errors import SymctrlError
from symctrl.reading.diagrams import without_arguments
from symctrl.reading.reader import Reader
from symctrl.reading.systems import SYSTEM_KEYS, read_system
from symctrl.tasks import givens


def block_keys(meaning: str) -> dict[str, str]:
    """The keys of a system, with G as the one that is passed by position."""
    return {"G": meaning} | {key: text for key, text in SYSTEM_KEYS.items() if key != "G"}


def read_block(reader: Reader, raw: Mapping[str, Any]) -> System:
    """A system whose G may be a number or a mere name."""
    given = {key: without_arguments(value) if key == "G" else value for key, value in raw.items()}
    found = read_system(reader, given)
    if found is None:
        raise SymctrlError("G is missing: give a transfer function, or A, B, C and D, or an equation.")
    givens.require_time_invariant(found)
    if isinstance(found, StateSpace) and found.B is None:
        raise SymctrlError("B is missing: a transfer function needs an input.")
    return found
