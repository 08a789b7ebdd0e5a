"""Bounded functions of time, each replaced by a parameter that takes any value in its range."""

from collections.abc import Sequence
from functools import reduce

import sympy as sp

from symctrl.algebra.criteria.vicinity import Clock, Space
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.signs import ANY, NONNEGATIVE, NONPOSITIVE, POSITIVE
from symctrl.algebra.symbols import free_symbol


def with_clocks(
    exprs: Sequence[sp.Expr], states: tuple[sp.Symbol, ...], t: sp.Symbol, facts: Facts
) -> tuple[list[sp.Expr], Space] | None:
    """The expressions with a clock for each function of time; None if one has no known bounds."""
    exprs = [
        e.replace(lambda p: p.is_Pow or isinstance(p, sp.exp), sp.expand_power_exp) if e.has(t) else e for e in exprs
    ]
    leaves = sorted((leaf for leaf in Field(exprs).sources if leaf.has(t)), key=sp.default_sort_key)
    symbols = {*facts.symbols, *states, *(x for expr in exprs for x in expr.free_symbols)}
    letter, later = free_symbol("wqrvnmWQRVNM", (x.name[0] for x in symbols)), facts.plus(t >= 0)
    clocks: dict[sp.Expr, Clock] = {}

    def clock(meaning: sp.Expr, low: sp.Expr, high: sp.Expr = sp.S.One) -> sp.Symbol:
        symbol = free_symbol([f"{letter}{len(clocks) + 1}"], symbols)
        return clocks.setdefault(meaning, Clock(symbol, meaning, sp.S(low), high)).symbol

    def in_clocks(leaf: sp.Expr) -> sp.Expr | None:
        base, exponent = leaf.as_base_exp()
        if isinstance(leaf, (sp.sin, sp.cos, sp.tanh)):
            return clock(leaf, -1)
        if not exponent.has(t) or base.has(t):
            return 1 / clock(1 / (1 + leaf), 0) - 1 if later.signs(leaf) <= NONNEGATIVE else None
        scale, rest = exponent.as_coeff_Mul()
        alike = (e.as_coeff_Mul() for b, e in (other.as_base_exp() for other in leaves) if b == base)
        unit = abs(reduce(sp.gcd, (number for number, own in alike if own == rest)))
        if base is sp.E and isinstance(rest, (sp.sin, sp.cos)):
            high = sp.Integer(3) ** sp.ceiling(unit)
            return clock(sp.exp(unit * rest), 1 / high, high) ** (scale / unit)
        if base == -1:
            return clock(leaf, -1)
        growth = later.signs(rest * (base - 1)) if facts.signs(base) == POSITIVE else ANY
        if not (growth <= NONNEGATIVE or growth <= NONPOSITIVE):
            return None
        way = -1 if growth <= NONNEGATIVE else 1  # the clock is the one of the power and its inverse that falls
        return clock(base ** (way * unit * rest), 0) ** (way * scale / unit)

    changes = {leaf: None if leaf.has(*states) else in_clocks(leaf) for leaf in leaves}
    if None in changes.values():
        return None
    bounds = (one for c in clocks.values() for one in (c.symbol >= c.low, c.symbol <= c.high))
    return [expr.xreplace(changes) for expr in exprs], Space(states, facts.plus(*bounds), tuple(clocks.values()))
