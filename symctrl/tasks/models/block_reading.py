"""Reading a block: a system whose G may also be a number or a mere name."""

from collections.abc import Mapping
from typing import Any

from symctrl.algebra.symbols import t
from symctrl.algebra.systems import StateSpace, System, expressions
from symctrl.errors import SymctrlError
from symctrl.reading.diagrams import without_arguments
from symctrl.reading.reader import Reader
from symctrl.reading.systems import read_system
from symctrl.tasks import givens


def block_keys(meaning: str) -> dict[str, str]:
    """The keys of a system, with G as the one that is passed by position."""
    return {"G": meaning} | {key: text for key, text in givens.SYSTEM_KEYS.items() if key != "G"}


def read_block(reader: Reader, raw: Mapping[str, Any]) -> System:
    """A system whose G may be a number or a mere name."""
    given = {key: without_arguments(value) if key == "G" else value for key, value in raw.items()}
    found = read_system(reader, given)
    if found is None:
        raise SymctrlError("G is missing: give a transfer function, or A, B, C and D, or an equation.")
    if isinstance(found, StateSpace):
        givens.require_constant(found, found.time, "transition_matrix")
        if found.B is None:
            raise SymctrlError("B is missing: a transfer function needs an input.")
    elif any(expr.has(t) for expr in expressions(found)):
        raise SymctrlError("G depends on t. A time-varying system has no transfer function.")
    return found
