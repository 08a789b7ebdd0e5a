"""Whether two expressions are equal: by normal forms, with a witness where they are not."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.identity import is_zero
from symctrl.algebra.line import cells
from symctrl.algebra.numeric import NoValue, Point, agree_at
from symctrl.algebra.rootsum import by_polynomial, vanishes_at_roots
from symctrl.algebra.samples import Values
from symctrl.algebra.symbols import contains, s, z
from symctrl.algebra.time import Time, with_closed_steps
from symctrl.algebra.timevarying.pieces import vanishes_in_time
from symctrl.algebra.transforms.signals import NotASignal, Signal, normal_form
from symctrl.checking.comparing.outcome import SAME, UNDECIDED, Outcome, Setting, all_of
from symctrl.checking.comparing.piecewise import with_steps_settled, without_cases
from symctrl.derivation.blocks import Prose, say
from symctrl.derivation.display import Node, Rounded, equal, listed, node

_SWITCHES = (sp.Heaviside, sp.DiracDelta, sp.KroneckerDelta)
_ANY_PLACE, _EARLY = sp.Integer(7), sp.Rational(7, 23)
_PLAIN_GAP = 1e-7  # beside a result that is known only in digits


def compare_exactly(yours: sp.Expr, right: sp.Expr, setting: Setting) -> Outcome:
    outcome = _compare(yours, right, setting)
    whole = setting.whole & (yours.free_symbols | right.free_symbols)
    if outcome.same is not False or not whole:
        return outcome
    places = (dict.fromkeys(whole, sp.Integer(n)) for n in range(1, 5))  # only whole values may refute
    at_places = all_of(_compare(yours.xreplace(place), right.xreplace(place), setting) for place in places)
    return outcome if at_places.same is False else UNDECIDED


def _compare(yours: sp.Expr, right: sp.Expr, setting: Setting) -> Outcome:
    if yours == right:
        return SAME
    if any(side.has(sp.oo, -sp.oo, sp.zoo, sp.nan) for side in (yours, right)):
        return Outcome(False if yours.is_number and right.is_number else None)
    if yours.has(sp.Piecewise) or right.has(sp.Piecewise):
        resolved = [without_cases(side, setting) for side in (yours, right)]
        if any(side.has(sp.Piecewise) for side in resolved):
            return _compare_along_the_line(resolved[0], resolved[1], setting)
        return compare_exactly(resolved[0], resolved[1], setting)
    difference, variable = with_steps_settled(yours - right, setting), setting.time.variable
    if not difference.has(variable) and _has_branches(difference):
        return _compare_far_right(yours, right, setting)
    if difference.has(variable):
        outcome = _compare_signals(difference, setting)
    else:
        outcome = Outcome(is_zero(difference, setting.facts))
    if outcome.same or (outcome.same is False and not difference.free_symbols and not right.free_symbols):
        return outcome if outcome.same else Outcome(False, witness=(say("It should be {}.", _short(right)),))
    witnessed = _witness(yours, right, setting)
    return outcome if witnessed is None else replace(witnessed, where=outcome.where)


def plainly_differ(yours: sp.Expr, right: sp.Expr, setting: Setting) -> bool:
    """Whether one sample tells the two apart. That is far cheaper than saying how they differ."""
    symbols = yours.free_symbols | right.free_symbols
    in_digits = contains(right, sp.Float)
    variables = dict.fromkeys(symbols & {setting.time.variable, s, z}, _ANY_PLACE)
    if in_digits and setting.time.variable in variables and not setting.time.discrete:
        variables[setting.time.variable] = _EARLY  # far out, the error in an exponent's digits grows
    try:
        for values in setting.facts.points(symbols - variables.keys(), 1):
            if not in_digits:
                return not agree_at(yours, right, values | variables, digits=30)
            point = Point(values | variables, 30)
            return bool(abs(point(yours) - point(right)) > _PLAIN_GAP * (1 + abs(point(right))))
    except NoValue:
        pass
    return False


def _has_branches(expr: sp.Expr) -> bool:
    roots = (power.base for power in expr.atoms(sp.Pow) if not power.exp.is_Integer)
    return any(part.has(s) for part in (*expr.atoms(sp.log, sp.atan, sp.acot), *roots))


def _compare_far_right(yours: sp.Expr, right: sp.Expr, setting: Setting) -> Outcome:
    """Logarithms, angles and roots of s need agree only where a transform converges, to the right of all cuts."""
    difference, agreed = yours - right, False
    for values in _parameter_values(difference.free_symbols - {s}, setting.facts):
        numbers = [abs(n) for n in difference.xreplace(values).atoms(sp.Rational)]
        values = values | {s: sp.ceiling(2 * max(numbers, default=0)) + 1}
        try:
            if not agree_at(yours, right, values):
                at = listed(equal(symbol, value) for symbol, value in values.items())
                witness = say(
                    "At {} yours is {}, but it should be {}.", at, _value(yours, values), _value(right, values)
                )
                return Outcome(False, witness=(witness,))
            agreed = True
        except NoValue:
            continue
    facts = setting.facts.plus(sp.Gt(s, 0))
    # Functions that meet at one point and have the same derivative are equal.
    return SAME if agreed and (is_zero(difference, facts) or is_zero(difference.diff(s), facts)) else UNDECIDED


def _compare_along_the_line(yours: sp.Expr, right: sp.Expr, setting: Setting) -> Outcome:
    """Cases in one parameter, compared between and at their bounds."""
    both = sp.Tuple(yours, right)
    relations = [*both.atoms(sp.Rel), *setting.facts.relations]
    symbols = {symbol for relation in relations for symbol in relation.free_symbols}
    line = cells((r.lhs - r.rhs for r in relations), next(iter(symbols))) if len(symbols) == 1 else None
    if line is None:
        return _witness(yours, right, setting) or UNDECIDED
    (symbol,), outcomes = symbols, []
    for cell in line:
        point = Point({symbol: cell.sample})
        if not all(map(point, setting.facts.relations)):
            continue
        picked = {
            cases: next((v for v, when in cases.args if point(when)), sp.nan) for cases in both.atoms(sp.Piecewise)
        }
        sides = both.xreplace(picked).xreplace({symbol: cell.sample} if cell.is_point else {})
        bounds = (
            []
            if cell.is_point
            else [sp.Rel(symbol, end, sign) for end, sign in ((cell.low, ">"), (cell.high, "<")) if end.is_finite]
        )
        inside = replace(setting, facts=Facts(bounds))
        outcome = UNDECIDED if sides.has(sp.Piecewise) else compare_exactly(sides[0], sides[1], inside)
        outcomes.append(outcome.within(say("Look at {}.", equal(symbol, cell.sample))))
    return all_of(outcomes)


def _compare_signals(difference: sp.Expr, setting: Setting) -> Outcome:
    facts, time = setting.facts, setting.time
    if difference.has(sp.RootSum):
        rest, summands = by_polynomial(difference)
        if summands and all(_vanishes_at_each_root(summand, poly, setting) for poly, summand in summands.items()):
            return SAME if rest == 0 else _compare_signals(rest, setting)
    if not difference.has(sp.CRootOf, sp.RootSum) and vanishes_in_time(difference, time, facts):
        return SAME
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


def _vanishes_at_each_root(summand: sp.Expr, poly: sp.Expr, setting: Setting) -> bool:
    try:
        signal = normal_form(summand, setting.time, setting.facts)
    except NotASignal:
        return False
    return all(vanishes_at_roots(weight, poly) for _, weight in _terms(signal))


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


def _witness(yours: sp.Expr, right: sp.Expr, setting: Setting) -> Outcome | None:
    """A simple point at which the two differ."""
    x, both = setting.time.variable, sp.Tuple(yours, right)
    variables = both.free_symbols & {x, s, z}
    parameters = both.free_symbols - variables
    for values in _parameter_values(parameters, setting.facts):
        for point in _points(both, variables, values, setting.time):
            try:
                if agree_at(yours, right, values | point):
                    continue
                size = Point(values | point, 30)
                visible = abs(size(yours) - size(right)) > 1e-2 * abs(size(right))
            except NoValue:
                continue
            shown = point | {symbol: values[symbol] for symbol in sorted(parameters, key=str)}
            at = listed(equal(symbol, value) for symbol, value in shown.items())
            a, b = (_value(side, values | point) for side in (yours, right))
            if visible:
                witness = say("At {} yours is {}, but it should be {}.", at, a, b)
                return Outcome(False, witness=(witness,), at_zero=point == {x: 0})
            witness = say("At {} yours is off by {}.", at, Rounded(_value(yours - right, values | point)))
            return Outcome(False, witness=(witness,), slight=True)
    return None


def _value(expr: sp.Expr, values: Values) -> Node:
    value = with_closed_steps(expr).xreplace(values)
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
    if both.has(sp.Abs, sp.floor, sp.sign):  # these may turn only at a late time
        usual += sorted(2 * abs(number) for number in both.atoms(sp.Rational))
    for value in usual if variables else [sp.S.Zero]:
        point = dict.fromkeys(sorted(variables, key=str), value)
        # Exactly at a jump, continuous-time signals may differ without harm.
        jumps = (step.args[0].xreplace(values | point) for step in both.atoms(sp.Heaviside) if step.args[0] != x)
        if time.discrete or all(jump != 0 for jump in jumps):
            yield point
