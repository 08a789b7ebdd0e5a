"""The span of time over which a Gramian is taken, or a state is steered."""

from typing import Any, TypeAlias

import sympy as sp

from symctrl import limits
from symctrl.algebra.signs import NONPOSITIVE
from symctrl.algebra.time import Time
from symctrl.derivation.display import node
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.work import Work

# The first and the last time.
Horizon: TypeAlias = tuple[sp.Expr, sp.Expr]
_ENDLESS = ("inf", "oo", "infinity", "infinite", "∞", r"\infty")


def read_horizon(reader: Reader, label: str, given: Any) -> Horizon | None:
    """A length, counted from 0, or an interval. None stands for all time."""
    if str(given).strip().lower() in _ENDLESS:
        return None
    scope = reader.scope.but(time=None)
    if isinstance(given, (list, tuple)) or (isinstance(given, str) and ("[" in given or ", " in given)):
        ends = list(reader.matrix(label, given, scope))
    else:
        ends = [reader.expression(label, given, scope)[0]]
    if len(ends) > 2:
        raise SymctrlError(f"{label} must be a length of time, or an interval such as [1, 3].")
    reader.show(node(label), node(ends[0] if len(ends) == 1 else sp.ImmutableMatrix([ends])))
    return (sp.S.Zero, ends[0]) if len(ends) == 1 else (ends[0], ends[1])


def length_of(work: Work, horizon: Horizon, time: Time) -> sp.Expr:
    start, end = horizon
    length = end - start
    givens.require_free_of(horizon, time.frequency)
    if length.has(sp.I) or work.facts.signs(length) <= NONPOSITIVE:
        raise SymctrlError(f"The horizon must be positive, but its length is {length}.")
    if time.discrete and any(one.is_number and not one.is_Integer for one in horizon):
        raise SymctrlError("In discrete time the horizon counts samples, so it must be a whole number.")
    if time.discrete and length.is_Integer and length > limits.DEGREE:
        raise SymctrlError(f"The horizon is over the limit of {limits.DEGREE} samples.")
    if not length.has(time.variable):
        work.positive(length)
    return length
