"""Conditions on the parameters, in their shortest form."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.line import cells, union
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.premises import relation
from symctrl.algebra.samples import Values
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


def without_implied(relations: Iterable[sp.Basic]) -> list[sp.Basic]:
    """The same conjunction, with no more bounds on any one parameter than it needs."""
    groups: dict[frozenset[sp.Symbol], list[sp.Basic]] = defaultdict(list)
    for one in dict.fromkeys(relations):
        groups[frozenset(one.free_symbols if one.is_Relational else ())].append(one)
    return [
        kept
        for symbols, own in groups.items()
        for kept in (_fewest_bounds(own, *symbols) if len(symbols) == 1 < len(own) else own)
    ]


def _fewest_bounds(bounds: list[sp.Rel], symbol: sp.Symbol) -> list[sp.Basic]:
    found = cells((one.lhs - one.rhs for one in bounds), symbol)
    if found is None:
        return bounds
    failing = {one: {cell for cell in found if not holds_at(one, {symbol: cell.sample})} for one in bounds}
    excluded, kept = set().union(*failing.values()), list(bounds)
    for one in sorted(bounds, key=lambda one: (-one.count_ops(), sp.default_sort_key(one))):
        if set().union(*(failing[other] for other in kept if other is not one)) == excluded:
            kept.remove(one)
    whole = union([(cell, cell not in excluded) for cell in found], symbol)  # K > 2 for K >= 2 and K != 2
    is_plain = whole.free_symbols and not whole.has(sp.Or, sp.CRootOf)
    return list(sp.ordered(sp.And.make_args(whole))) if is_plain and len(sp.And.make_args(whole)) < len(kept) else kept
