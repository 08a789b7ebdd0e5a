"""Whether bounded inputs give bounded outputs, with the parameter values at which an unstable pole cancels."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.conditions import as_verdict, holds_at, joined_condition
from symctrl.algebra.criteria.stability import stable_condition
from symctrl.algebra.field import Field, Polynomial, factored
from symctrl.algebra.models.transfer import ratios_of, with_outputs
from symctrl.algebra.premises import Premises, substituted
from symctrl.algebra.rational import Ratio, polynomial_lcm
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import Equations, StateSpace, System, Transfer
from symctrl.algebra.trigonometry import neat

_MOST_PARAMETERS = 4  # with more, no cancellation at special values is taken for granted


def is_improper(entries: Sequence[Ratio]) -> bool:
    return any(entry.top.degree() > entry.bottom.degree() for entry in entries)


def bibo_condition(entries: Sequence[Ratio], discrete: bool, premises: Premises) -> Any:
    """A bool or a condition. A gain that multiplies every entry is taken not to be zero, where that matters."""
    entries = [entry.cancelled for entry in entries if entry.top]
    if is_improper(entries) and not discrete:
        entry = max(entries, key=lambda entry: entry.top.degree() - entry.bottom.degree())
        premises.nonzero(entry.field.expr(entry.top.LC))
        return False
    if not entries:
        return True
    field = entries[0].field
    stable = _is_stable(reduce(polynomial_lcm, (entry.bottom for entry in entries)), field, discrete, premises)
    if stable is True or not any(generator.free_symbols for generator in field.generators):
        return stable
    tops = (factored(field.expr(c))[1] for entry in entries for c in (entry.top % entry.bottom).values())
    for gain in set.intersection(*({f for f, power in own.items() if power > 0} for own in tops)):
        if not (gain.is_Symbol and holds_at(sp.S(stable), {gain: sp.S.Zero})):
            premises.nonzero(gain)
    return _with_cancellations(entries, stable, discrete, premises)


def _is_stable(poly: Polynomial, field: Field, discrete: bool, premises: Premises) -> Any:
    return stable_condition([neat(c) for c in field.coefficients(poly)], discrete, premises.facts)


def _with_cancellations(entries: Sequence[Ratio], stable: Any, discrete: bool, premises: Premises) -> Any:
    field, x = entries[0].field, entries[0].variable
    local = Premises(premises.granted)
    resultants = []
    for entry in entries:
        harmless = 0 not in local.facts.signs(field.expr(entry.top.LC)) and (
            _is_stable(entry.top.monic(), field, discrete, local) is True
        )
        for factor in entry.factors:
            own = _is_stable(factor.poly, field, discrete, premises)
            resultant = field.expr(factor.norm(factor.at_root(entry.top))) if own is not True and not harmless else 1
            if 0 in local.facts.signs(sp.S(resultant)):
                resultants.append(resultant)
            elif own is False:
                return False
    options = [sp.S(stable)]
    for resultant in dict.fromkeys(resultants):
        solved, unsolved = local.zeros(resultant) if len(field.generators) <= _MOST_PARAMETERS else ([], [resultant])
        for factor in unsolved:
            premises.nonzero(factor)
        for branch in solved:
            exprs = [entry.expr.xreplace(branch.substitution) for entry in entries]
            inner = Premises(substituted(local.facts, branch.substitution))
            if any(expr.has(sp.zoo, sp.nan) for expr in exprs):
                continue
            there = bibo_condition(ratios_of(exprs, (1, len(exprs)), x, inner.facts).entries, discrete, inner)
            if there is not False:
                options.append(sp.And(branch.condition, there))
                premises.taken |= inner.taken
    premises.taken |= local.taken
    return stable if len(options) == 1 else as_verdict(joined_condition(options, premises.facts))


def without_delays(system: System) -> System:
    """A delay in series has no bearing on stability."""
    if not isinstance(system, Transfer) or not system.G.has(sp.exp):
        return system
    return replace(system, G=sp.ImmutableMatrix(*system.G.shape, list(map(_undelayed, system.G))))


def _undelayed(entry: sp.Expr) -> sp.Expr:
    """Products stand as they were typed, one within another."""
    if isinstance(entry, sp.exp) and not (entry.exp / s).has(s):
        return sp.S.One
    if not entry.is_Mul or not entry.has(sp.exp):
        return entry
    kept = tuple(factor for factor in map(_undelayed, entry.args) if factor != 1)
    return entry if kept == entry.args else sp.Mul(*kept, evaluate=False)


def driven(system: System) -> System | None:
    """The system with its outputs, or None if it has no input."""
    if isinstance(system, StateSpace):
        return None if system.B is None else with_outputs(system)
    return None if isinstance(system, Equations) and not system.inputs else system
