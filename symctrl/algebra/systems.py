"""The three ways to give a linear system."""

from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time


class _InTime:
    discrete: bool

    @property
    def time(self) -> Time:
        return DISCRETE if self.discrete else CONTINUOUS


@dataclass(frozen=True)
class StateSpace(_InTime):
    """A state-space model. A matrix that the problem did not have is None.

    >>> import symctrl
    >>> model = symctrl.realize("1/(s + 2)").result
    >>> model.A, model.discrete
    (Matrix([[-2]]), False)
    >>> symctrl.transfer_function(model).result
    1/(s + 2)
    """

    A: sp.ImmutableMatrix
    B: sp.ImmutableMatrix | None = None
    C: sp.ImmutableMatrix | None = None
    D: sp.ImmutableMatrix | None = None
    discrete: bool = False

    @property
    def matrices(self) -> dict[str, sp.ImmutableMatrix]:
        """Those that are there, by name."""
        return {name: getattr(self, name) for name in "ABCD" if getattr(self, name) is not None}


@dataclass(frozen=True)
class Transfer(_InTime):
    """A matrix of transfer functions, each with the denominator that it was written with."""

    G: sp.ImmutableMatrix
    discrete: bool = False


@dataclass(frozen=True)
class Equations(_InTime):
    """Differential or difference equations P y = Q u, with s for d/dt or z for the forward shift."""

    P: sp.ImmutableMatrix
    Q: sp.ImmutableMatrix
    outputs: tuple[str, ...]
    inputs: tuple[str, ...]
    discrete: bool = False


System: TypeAlias = StateSpace | Transfer | Equations


def dual(model: StateSpace) -> StateSpace:
    """The model with inputs and outputs exchanged: what is observable in one is controllable in the other."""
    B, C, D = (None if matrix is None else matrix.T for matrix in (model.C, model.B, model.D))
    return StateSpace(model.A.T, B, C, D, model.discrete)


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
