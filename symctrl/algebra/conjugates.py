"""Complex numbers among real parameters."""

from collections.abc import Callable
from typing import Any

import sympy as sp


def conjugated(value: Any) -> Any:
    """An expression or a matrix whose only complex part is j itself, as after `with_explicit_j`."""
    return value.xreplace({sp.I: -sp.I})


def for_real_symbols(operation: Callable[..., Any], *values: Any) -> Any:
    """A sympy operation, such as Abs or diff, that would otherwise leave re and im of the symbols behind."""
    symbols = sorted({x for value in values for x in value.free_symbols}, key=str)
    real = {x: sp.Dummy(x.name, real=True) for x in symbols}
    return operation(*(value.xreplace(real) for value in values)).xreplace({new: x for x, new in real.items()})


def with_explicit_j(value: Any) -> Any:
    """An expression or a matrix, with numbers such as (-8)^(1/3) and sqrt(1 - sqrt(2)) written as a + jb."""
    hidden = (part for part in value.atoms(sp.Pow, sp.Function) if part.is_number and not part.has(sp.I, sp.CRootOf))
    explicit = {part: sp.expand_complex(part) for part in hidden if part.is_extended_real is False}
    return value.xreplace(explicit) if explicit else value
