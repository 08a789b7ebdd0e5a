"""The walk over the sympy objects in any given or result."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from typing import Any

import sympy as sp


def mapped(value: Any, change: Callable[[Any], Any]) -> Any:
    """A given or a result, with `change` applied to each sympy object in it."""
    if isinstance(value, (sp.Basic, sp.MatrixBase)):
        return change(value)
    if isinstance(value, (tuple, list)):
        return tuple(mapped(item, change) for item in value)
    if isinstance(value, dict):
        return {key: mapped(item, change) for key, item in value.items()}
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{f.name: mapped(getattr(value, f.name), change) for f in fields(value)})
    return value


def expressions(value: Any) -> list[sp.Basic]:
    """The scalar sympy objects in a given or a result."""
    found: list[sp.Basic] = []

    def note(item: Any) -> Any:
        found.extend(item.values() if isinstance(item, sp.MatrixBase) else [item])
        return item

    mapped(value, note)
    return found


def symbols_in(value: Any) -> set[sp.Symbol]:
    return {symbol for expr in expressions(value) for symbol in expr.free_symbols}
