"""Reproducible values for parameters that meet some relations."""

import math
import random
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import TypeAlias

import sympy as sp

from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.signs import ANY, RELATION_SIGNS, ZERO, Signs

Values: TypeAlias = dict[sp.Symbol, sp.Expr]

_ATTEMPTS, _ATTEMPTS_NEAR_ONE, _EASY_ATTEMPTS = 600, 40, 12
_USUAL_DECADES = 3
_CLEARLY = 1e-6  # the share of its terms by which a sum in floats must miss
_ROUNDINGS = (sp.ceiling, sp.floor)
_NO_FLOAT = (ArithmeticError, KeyError, ValueError)


def samples(
    symbols: Sequence[sp.Symbol], relations: tuple[sp.Rel, ...], signs: Mapping[sp.Expr, Signs], slack: Values
) -> Iterator[Values]:
    """`signs` are those known of single symbols. `slack` writes symbols in new ones that need only their signs."""
    source = random.Random(20)
    hidden = sorted({x for value in slack.values() for x in value.free_symbols}, key=sp.default_sort_key)
    # A huge value where none is needed would only drown a test in its exponentials.
    bounded = {*hidden, *(x for one in relations if one.rel_op != "!=" for x in one.free_symbols)}
    for attempt in range(_ATTEMPTS):
        drawn, reach = {}, _USUAL_DECADES if attempt < _ATTEMPTS // 2 else _decades(relations)
        for symbol in (*symbols, *hidden):
            allowed = sorted(signs.get(symbol, ANY) - ZERO) or [0]
            sign = allowed[-1] if attempt == 0 else source.choice(allowed)
            decade = source.randint(-reach, reach) * (symbol in bounded) if attempt > _ATTEMPTS_NEAR_ONE else 0
            drawn[symbol] = sign * source.randint(300, 3000) * 10 ** max(decade, 0), 1009 * 10 ** max(-decade, 0)
        shifts = slack if attempt % 4 != 3 else {}
        if attempt > 3 and _clearly_fails(drawn, shifts, relations):
            continue
        values = {symbol: sp.Rational(*fraction) for symbol, fraction in drawn.items()}
        values |= {symbol: value.xreplace(values) for symbol, value in shifts.items()}
        if satisfies(values := {symbol: values[symbol] for symbol in symbols}, relations):
            yield values


def made_whole(points: Sequence[Values], symbols: Collection[sp.Symbol], relations: Sequence[sp.Rel]) -> list[Values]:
    """The points with some symbols rounded up and down, so to odd and even values, as far as the relations allow."""
    rounded = (point | {x: way(point[x]) for x in symbols if x in point} for point in points for way in _ROUNDINGS)
    return [point for point in rounded if satisfies(point, relations)]


def are_easily_met(relations: Sequence[sp.Rel]) -> bool:
    """Whether one of a few ordinary positive values meets them all, which spares the search."""
    source = random.Random(20)
    symbols = sorted({x for relation in relations for x in relation.free_symbols}, key=lambda x: x.name)
    tries = ({symbol: source.uniform(0.3, 3) for symbol in symbols} for _ in range(_EASY_ATTEMPTS))
    return any(all(_clear_truth(relation, floats) for relation in relations) for floats in tries)


def satisfies(values: Values, relations: Sequence[sp.Rel]) -> bool:
    point = Point(values)
    try:
        return all(map(point, relations))
    except NoValue:
        return False


@lru_cache(maxsize=256)
def _decades(relations: tuple[sp.Rel, ...]) -> int:
    """How far from 1 a value may have to be, as for ab > 10^12."""
    numbers = (number for relation in relations for number in relation.atoms(sp.Rational))
    return _USUAL_DECADES + max((max(abs(n.p), n.q).bit_length() // 3 for n in numbers), default=0)


def _clearly_fails(drawn: Mapping[sp.Symbol, tuple[int, int]], shifts: Values, relations: Sequence[sp.Rel]) -> bool:
    """A first look in floats, since a narrow or empty region takes hundreds of attempts."""
    try:
        floats = {symbol: top / bottom for symbol, (top, bottom) in drawn.items()}
        floats |= {symbol: _roughly(value, floats) for symbol, value in shifts.items()}
    except _NO_FLOAT:
        return False
    return any(_clear_truth(relation, floats) is False for relation in relations)


def _clear_truth(relation: sp.Rel, floats: Mapping[sp.Symbol, float]) -> bool | None:
    """None where floats cannot tell."""
    try:
        sides = zip((1, -1), relation.args, strict=True)
        terms = [sign * _roughly(term, floats) for sign, side in sides for term in sp.Add.make_args(side)]
    except _NO_FLOAT:
        return None
    if not abs(sum(terms)) > _CLEARLY * sum(map(abs, terms)):
        return None
    return (1 if sum(terms) > 0 else -1) in RELATION_SIGNS[relation.rel_op]


def _roughly(expr: sp.Expr, floats: Mapping[sp.Symbol, float]) -> float:
    if expr.is_Rational:
        return float(expr.p / expr.q)
    if expr.is_Pow:
        return math.pow(_roughly(expr.base, floats), _roughly(expr.exp, floats))
    if expr.is_Add or expr.is_Mul:
        parts = [_roughly(part, floats) for part in expr.args]
        return sum(parts) if expr.is_Add else math.prod(parts)
    return floats[expr]
