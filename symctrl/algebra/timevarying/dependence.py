"""Whether a system depends on time."""

from typing import Any

from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.time import Time
from symctrl.algebra.walking import expressions


def is_varying(value: Any, time: Time) -> bool:
    """Whether a matrix, or any matrix of a model, depends on time."""
    return any(expr.has(time.variable) for expr in expressions(value))


def is_varying_system(system: System) -> bool:
    return isinstance(system, StateSpace) and is_varying(system, system.time)
