"""Conditions on the parameters, in their shortest form."""

from collections.abc import Sequence

import sympy as sp

from symctrl.algebra.facts import Facts, Values
from symctrl.algebra.line import cells, union
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.premises import relation
from symctrl.algebra.signs import POSITIVE

_DIGITS = 100


def all_positive(exprs: Sequence[sp.Expr], facts: Facts) -> sp.Basic:
    """The condition that every expression is positive, without what the facts and the others imply."""
    kept: list[sp.Rel] = []
    for expr in sorted(exprs, key=sp.count_ops):
        known = facts.plus(*kept)
        signs = known.signs(expr)
        if 1 not in signs:
            return sp.false
        if signs != POSITIVE:
            orientation, core = known.undecided_part(expr)
            kept.append(relation(sp.expand(orientation * core), ">"))
    for condition in list(kept):
        if facts.plus(*(r for r in kept if r is not condition)).holds(condition):
            kept.remove(condition)
    return sp.And(*kept)


def holds_at(condition: sp.Basic, values: Values) -> bool:
    """A condition that has no value there does not hold."""
    try:
        return bool(Point(values, _DIGITS)(condition))
    except NoValue:
        return False


def as_verdict(condition: sp.Basic) -> bool | sp.Basic:
    """A bool where nothing is left open."""
    return bool(condition) if condition in (sp.true, sp.false) else condition


def joined_condition(options: Sequence[sp.Basic], facts: Facts) -> sp.Basic:
    """That one of the options holds; for a single parameter, as its intervals."""
    either = sp.Or(*options)
    if len(either.free_symbols) != 1:
        return either
    (symbol,) = either.free_symbols
    own = [one for one in facts.relations if one.free_symbols == {symbol}]
    found = cells((one.lhs - one.rhs for one in (*either.atoms(sp.Rel), *own)), symbol)

    if found is None:
        return either
    allowed = [cell for cell in found if holds_at(sp.And(*own), {symbol: cell.sample})]
    chosen = [cell for cell in allowed if holds_at(either, {symbol: cell.sample})]
    return sp.true if chosen == allowed else union([(cell, cell in chosen) for cell in found], symbol)
