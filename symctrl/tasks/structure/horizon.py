"""The span of time over which a Gramian is taken, or a state is steered."""

from itertools import pairwise
from typing import Any, TypeAlias

import sympy as sp

from symctrl import limits
from symctrl.algebra.premises import relation
from symctrl.algebra.signs import NEGATIVE, NONPOSITIVE, POSITIVE
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time
from symctrl.algebra.timevarying.pieces import switching_times
from symctrl.algebra.timevarying.singular import in_time_order, singular_times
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


def require_real_within(work: Work, model: StateSpace, letter: str, horizon: Horizon) -> None:
    """A root or a logarithm in A, or in the matrix of that letter, may be real on a part of the horizon only."""
    for label in ("A", letter):
        for entry in model.matrices[label].values():
            if any(one.has(model.time.variable) for one in _radicands(entry)):
                _require_real_entry(work, label, entry, model.time, horizon)


def _require_real_entry(work: Work, label: str, entry: sp.Expr, time: Time, horizon: Horizon) -> None:
    """Where letters decide, it is taken for granted. An end that is the time itself goes as far as it can."""
    x, (start, end) = time.variable, horizon
    for begin, when in _stretches(work, entry, time, horizon):
        value = entry.xreplace({x: when})
        if value.has(sp.I) or any(work.facts.signs(one) == NEGATIVE for one in _radicands(value)):
            if begin == start or work.facts.signs(end - begin) == POSITIVE:
                raise SymctrlError(f"{label} must be real on the whole horizon, and at {x} = {when} it is not.")
            _take_nonnegative(work, begin - end, x)
            break
    for when in (start, end - int(time.discrete)):
        for radicand in _radicands(entry.xreplace({x: when})):
            _take_nonnegative(work, radicand, x)


def _take_nonnegative(work: Work, expr: sp.Expr, x: sp.Symbol) -> None:
    if not expr.has(x) and -1 in work.granted.signs(expr):
        work.taken[expr] = relation(expr, ">=")


def _radicands(expr: sp.Expr) -> list[sp.Expr]:
    """What must not be negative: the bases of roots, and the arguments of logarithms."""
    roots = (power for power in expr.atoms(sp.Pow) if power.exp.is_number and not power.exp.is_Integer)
    return sorted({one.args[0] for one in (*roots, *expr.atoms(sp.log))}, key=sp.default_sort_key)


def _stretches(work: Work, entry: sp.Expr, time: Time, horizon: Horizon) -> list[tuple[sp.Expr, sp.Expr]]:
    """The beginning of each stretch on which no radicand changes its sign, and a time within it."""
    x, (start, end) = time.variable, horizon
    if time.discrete:
        return [(start + n, start + n) for n in range(end - start if (end - start).is_Integer else 1)]
    zeros = (when for one in _radicands(entry) for when in singular_times(sp.log(one), x, start, work.facts))
    later = (when for when in {*zeros, *switching_times(entry, time)} if work.facts.signs(when - start) == POSITIVE)
    cuts = [start, *in_time_order(when for when in later if 1 in work.facts.signs(end - when))]
    last = end if end.is_number else cuts[-1] + 1
    return [(start, start), *((a, (a + b) / 2) for a, b in pairwise([*cuts, last]))]
