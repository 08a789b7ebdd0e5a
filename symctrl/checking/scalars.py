"""Whether two expressions are equal: by normal forms, with a witness where they are not."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts, Values
from symctrl.algebra.identity import is_zero
from symctrl.algebra.numeric import NoValue, Point, agree_at
from symctrl.algebra.signals import NotASignal, Signal, normal_form
from symctrl.algebra.symbols import s, z
from symctrl.algebra.time import Time
from symctrl.checking.outcome import SAME, UNDECIDED, Outcome, Setting
from symctrl.derivation.blocks import Prose, say
from symctrl.derivation.display import Node, Rounded, equal, listed, node

_SWITCHES = (sp.Heaviside, sp.DiracDelta, sp.KroneckerDelta)


def compare_exactly(yours: sp.Expr, right: sp.Expr, setting: Setting) -> Outcome:
    if yours == right:
        return SAME
    if any(side.has(sp.oo, -sp.oo, sp.zoo, sp.nan) for side in (yours, right)):
        return Outcome(False if yours.is_number and right.is_number else None)
    difference, variable = yours - right, setting.time.variable
    if difference.has(variable):
        outcome = _compare_signals(difference, setting)
    else:
        outcome = Outcome(is_zero(difference, setting.facts))
    if outcome.same or (outcome.same is False and not difference.free_symbols and not right.free_symbols):
        return outcome if outcome.same else Outcome(False, witness=(say("It should be {}.", _short(right)),))
    witness, at_zero = _witness(yours, right, setting)
    return Outcome(False if witness else outcome.same, False, outcome.where, witness, at_zero)


def _compare_signals(difference: sp.Expr, setting: Setting) -> Outcome:
    facts, time = setting.facts, setting.time
    try:
        signal = normal_form(difference, time, facts)
    except NotASignal:
        later = facts.plus(sp.Gt(time.variable, 0))
        plain = not time.discrete and not difference.has(*_SWITCHES, sp.Piecewise)
        return SAME if plain and is_zero(difference, later) else UNDECIDED
    doubtful = False
    for keys, weight, sure in _collected(_terms(signal), facts):
        vanishes = is_zero(weight, facts)
        # A late step in discrete time could cancel against impulses, so only a sample may refute it.
        if vanishes is False and sure and not (time.discrete and len(signal.pieces) > 1):
            return Outcome(False, where=(_describe(keys, time),))
        doubtful |= not vanishes
    return UNDECIDED if doubtful else SAME


Keys = tuple[sp.Expr, ...]  # start, power or order, rate, and 1 for an impulse


def _terms(signal: Signal) -> Iterator[tuple[Keys, sp.Expr]]:
    for (start, order), weight in signal.impulses.items():
        yield (start, sp.Integer(order), sp.S.Zero, sp.S.One), weight
    for start, piece in signal.pieces.items():
        yield from (((start, power, rate, sp.S.Zero), weight) for (power, rate), weight in piece.items())


def _collected(terms: Iterator[tuple[Keys, sp.Expr]], facts: Facts) -> Iterator[tuple[Keys, sp.Expr, bool]]:
    """Add up like terms, and say whether each sum is surely apart from all others."""
    groups: list[list[Any]] = []
    sure = True
    for keys, weight in terms:
        for group in groups:
            alike: bool | None = True
            for a, b in zip(keys[::-1], group[0][::-1], strict=True):
                found = is_zero(a - b, facts)
                alike = False if found is False else alike and found
                if alike is False:
                    break
            sure &= alike is not None
            if alike:
                group[1] += weight
                break
        else:
            groups.append([keys, weight])
    return ((keys, weight, sure) for keys, weight in groups)


def _describe(keys: Keys, time: Time) -> Prose:
    start, power, rate, impulse = keys
    x = time.variable
    if impulse:
        return say("The value at {} differs." if time.discrete else "The impulse at {} differs.", equal(x, start))
    if start != 0:
        return say("What starts at {} differs.", equal(x, start))
    if rate.has(sp.I):
        return say("An oscillating term differs.")
    term = x**power * (rate**x if time.discrete else sp.exp(rate * x))
    return say("The constant term differs.") if term == 1 else say("The term in {} differs.", term)


def _short(value: sp.Expr) -> Node:
    return node(value) if value.count_ops() < 12 else Rounded(node(value))


def _witness(yours: sp.Expr, right: sp.Expr, setting: Setting) -> tuple[tuple[Prose, ...], bool]:
    """A simple point at which the two differ, and whether that is time 0."""
    x, both = setting.time.variable, sp.Tuple(yours, right)
    variables = both.free_symbols & {x, s, z}
    parameters = both.free_symbols - variables
    for values in _parameter_values(parameters, setting.facts):
        for point in _points(both, variables, values, setting.time):
            try:
                if agree_at(yours, right, values | point):
                    continue
                size = Point(values | point, 30)
                visible = abs(size(yours) - size(right)) > 1e-3 * abs(size(right))
            except NoValue:
                continue
            shown = point | {symbol: values[symbol] for symbol in sorted(parameters, key=str)}
            at = listed(equal(symbol, value) for symbol, value in shown.items())
            a, b = (_value(side, values | point) for side in (yours, right))
            if visible:
                return (say("At {} yours is {}, but it should be {}.", at, a, b),), point == {x: 0}
            return (say("At {} yours is off by {}.", at, Rounded(_value(yours - right, values | point))),), False
    return (), False


def _value(expr: sp.Expr, values: Values) -> Node:
    steps = {step: sp.Heaviside(step.args[0], 1) for step in expr.atoms(sp.Heaviside)}
    value = expr.xreplace(steps).xreplace(values)
    return node(value) if value.is_Rational and value.q < 1000 else Rounded(node(value))


def _parameter_values(symbols: set[sp.Symbol], facts: Facts) -> Iterator[Values]:
    """Small whole numbers where the facts allow them, and then any."""
    names = sorted(symbols | facts.symbols, key=str)
    for start in (2, 1):
        values = {symbol: sp.Integer(start + n) for n, symbol in enumerate(names)}
        try:
            if names and all(map(Point(values), facts.relations)):
                yield values
        except NoValue:
            continue
    yield from facts.points(symbols, 4)


def _points(both: sp.Tuple, variables: set[sp.Symbol], values: Values, time: Time) -> Iterator[Values]:
    usual = [sp.Integer(n) for n in (0, 1, 2, 3, 5)]
    x = time.variable
    for switch in both.atoms(*_SWITCHES) if x in variables else ():
        argument = switch.args[0] - switch.args[1] if isinstance(switch, sp.KroneckerDelta) else switch.args[0]
        instant = abs(argument.xreplace(values | {x: sp.S.Zero}))
        usual += [instant + n for n in (-1, 0, 1) if instant.is_number and instant + n >= 0]
    for value in usual if variables else [sp.S.Zero]:
        point = dict.fromkeys(sorted(variables, key=str), value)
        # Exactly at a jump, continuous-time signals may differ without harm.
        jumps = (step.args[0].xreplace(values | point) for step in both.atoms(sp.Heaviside) if step.args[0] != x)
        if time.discrete or all(jump != 0 for jump in jumps):
            yield point
