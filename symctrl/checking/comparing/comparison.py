"""Comparing values of any kind, in each of the ways that a checkpoint can ask for."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.algebra.shapes import describe, is_matrix, is_scalar
from symctrl.algebra.signs import POSITIVE
from symctrl.algebra.symbols import contains, epsilon, s
from symctrl.checking.comparing.conditions import compare_conditions
from symctrl.checking.comparing.outcome import (
    MAGNIFICATION,
    ROUNDED,
    UNDECIDED,
    Outcome,
    Setting,
    Written,
    all_of,
    any_of,
    different,
)
from symctrl.checking.comparing.rounding import agrees_rounded, without_floats
from symctrl.checking.comparing.scalars import compare_exactly, plainly_differ
from symctrl.checking.comparing.shaping import is_condition, settled, shaped_like
from symctrl.derivation.blocks import say
from symctrl.derivation.display import Rounded, node

_DOUBT = sp.Rational(1, 10**13)  # the relative error allowed for a numeric result


def compare(yours: Written, right: Written, setting: Setting, how: str = "equal") -> Outcome:
    """Variants of the two sides belong together by position; a side without any is exact."""
    if is_matrix(yours.value) and not isinstance(right.value, tuple) and not is_matrix(right.value):
        right = right.reshaped(lambda value: shaped_like(value, yours.value))
    right = right.reshaped(settled)
    yours = yours.reshaped(lambda value: shaped_like(value, right.value))
    if how == "scaled":
        return _scaled(yours, right, setting)
    if how in ("multiset", "among") and isinstance(yours.value, tuple):
        return _as_multisets(yours, right, setting, complete=how == "multiset")
    return _equal(yours, right, setting)


def _equal(yours: Written, right: Written, setting: Setting) -> Outcome:
    a, b = yours.value, right.value
    if is_condition(a) and is_condition(b):
        return compare_conditions(yours, b, setting.facts)
    if isinstance(b, str) and not isinstance(a, str):  # "none" is read as None; a yes or a number is no label
        return Outcome(b == "none" if a is None else None)
    if a is None or b is None or isinstance(a, str) or isinstance(b, str) or is_condition(a) or is_condition(b):
        return Outcome(type(a) is type(b) and a == b)
    if isinstance(a, tuple) or isinstance(b, tuple):
        if not isinstance(a, tuple) or not isinstance(b, tuple):
            return different("A single value is needed here, not a list.")
        if len(a) != len(b):
            return different(f"It has {len(a)} values, and there should be {len(b)}.")
        items = (compare(yours.at(n), right.at(n), setting) for n in range(len(a)))
        return all_of(outcome.within(say(f"Value {n} differs.")) for n, outcome in enumerate(items, 1))
    if is_matrix(a) or is_matrix(b):
        if describe(a) != describe(b):
            return different(f"It is {describe(a)}, and should be {describe(b)}.")
        if a.shape == (1, 1):
            return _equal(yours.at(0), right.at(0), setting)
        places = [(i, j) for i in range(a.rows) for j in range(a.cols)]
        entries = (_equal(yours.at(place), right.at(place), setting) for place in places)
        return all_of(
            outcome.within(say(f"Look at entry ({i + 1},{j + 1})."))
            for (i, j), outcome in zip(places, entries, strict=True)
        )
    return _scalars(yours, right, setting)


def _scalars(yours: Written, right: Written, setting: Setting) -> Outcome:
    a, b = sp.S(yours.value), sp.S(right.value)
    if sp.Tuple(a, b).has(sp.oo, -sp.oo):
        return _with_infinity(a, b, setting)
    count = max(len(yours.variants), len(right.variants))
    variants = zip(yours.variants or [a] * count, right.variants or [b] * count, strict=False)
    moved = [pair for pair in variants if pair != (a, b)]

    @cache
    def is_near() -> bool | None:
        return agrees_rounded(
            [(without_floats(one), without_floats(other)) for one, other in [(a, b), *moved]], setting
        )

    can_be_rounded = bool(moved) and not sp.Tuple(a, b).has(sp.zoo, sp.nan)
    if can_be_rounded and plainly_differ(a, b, setting) and is_near():
        return ROUNDED
    outcome = _beside_digits(a, b, setting) if contains(b, sp.Float) else compare_exactly(a, b, setting)
    if outcome.same or not can_be_rounded:
        return outcome
    if is_near() is False:  # an exact comparison may have stumbled over a part that is only rounded
        beyond = (say("It differs by more than its rounding."),)
        return replace(outcome, same=False, where=beyond, witness=() if outcome.slight else outcome.witness)
    return ROUNDED if is_near() else UNDECIDED


def _with_infinity(yours: sp.Expr, right: sp.Expr, setting: Setting) -> Outcome:
    outcome = Outcome(False) if right.has(sp.Float) else compare_exactly(yours, right, setting)
    is_finite = any(side.is_rational_function() and side.free_symbols for side in (yours, right))
    if outcome.same is False or (outcome.same is None and {yours, right} & {sp.oo, -sp.oo} and is_finite):
        return Outcome(False, witness=(say("It should be {}.", Rounded(node(right))),))
    return outcome


def _beside_digits(yours: sp.Expr, right: sp.Expr, setting: Setting) -> Outcome:
    """Where the right value is known only as digits, an exact one is right if it has those digits."""
    wrong = Outcome(False, witness=(say("It should be {}.", right),))
    if plainly_differ(yours, right, setting):
        return wrong
    digits = {number: sp.Rational(number) for number in right.atoms(sp.Float)}
    exact = right.xreplace(digits)
    moved = [right.xreplace(digits | {old: new * (1 + _DOUBT / MAGNIFICATION)}) for old, new in digits.items()]
    near = agrees_rounded([(yours, side) for side in (exact, *moved)], setting)
    return Outcome(True) if near else replace(wrong, same=near)


def _as_multisets(yours: Written, right: Written, setting: Setting, complete: bool) -> Outcome:
    if not isinstance(right.value, tuple):
        right = right.through(lambda value: (value,))
    left, outcomes = list(range(len(right.value))), []
    for index, value in enumerate(yours.value):
        found = {n: compare(yours.at(index), right.at(n), setting) for n in left}
        best = any_of(found.values())
        if not best.same:
            repeated = any(compare(yours.at(index), right.at(n), setting).same for n in range(len(right.value)))
            shown = Rounded(node(value)) if yours.variants and is_scalar(value) else value
            where = say("{} occurs too often." if repeated else "{} is not one of them.", shown)
            return Outcome(best.same, where=(where,), witness=(say("They are {}.", right.value),))
        left.remove(next(n for n, outcome in found.items() if outcome is best))
        outcomes.append(best)
    if left and complete:
        missing = say(f"There are {len(right.value)}, each counted as often as it occurs; you have {len(yours.value)}.")
        return Outcome(False, where=(missing,), witness=(say("They are {}.", right.value),))
    return all_of(outcomes)


def _without_trailing_zeros(row: Sequence[sp.Expr], length: int) -> tuple[sp.Expr, ...]:
    kept = list(row)
    while len(kept) > length and kept[-1] == 0:
        kept.pop()
    return (*kept, *[sp.S.Zero] * (length - len(kept)))


def _scaled(yours: Written, right: Written, setting: Setting) -> Outcome:
    """Equal after multiplying by a positive number; for a matrix, row by row."""
    if is_matrix(right.value) and is_matrix(yours.value) and yours.value.rows == right.value.rows:
        ours, theirs = (side.through(lambda matrix: [tuple(row) for row in matrix.tolist()]) for side in (yours, right))
        rows = (_scaled(ours.at(n), theirs.at(n), setting) for n in range(right.value.rows))
        return all_of(outcome.within(say(f"Look at row {n}.")) for n, outcome in enumerate(rows, 1))
    if isinstance(right.value, tuple) and isinstance(yours.value, tuple):
        yours = yours.through(lambda row: _without_trailing_zeros(row, len(right.value)))
    elif not isinstance(right.value, sp.Expr) or not isinstance(yours.value, sp.Expr) or is_matrix(right.value):
        return _equal(yours, right, setting)
    if isinstance(right.value, tuple) and any(entry.has(epsilon) for entry in right.value):
        yours, right = (side.through(lambda row: tuple(map(_for_small_epsilon, row))) for side in (yours, right))
    plain = _equal(yours, right, setting)
    pairs = zip(
        *(value if isinstance(value, tuple) else (value,) for value in (yours.value, right.value)), strict=False
    )
    index, (mine, theirs) = next(((n, pair) for n, pair in enumerate(pairs) if pair[1] != 0), (0, (0, 0)))
    if plain.same or mine == 0:
        return plain
    scale = tidy(theirs / mine)
    if scale.has(s) or setting.facts.signs(scale.xreplace({epsilon: sp.S.One})) != POSITIVE:
        return plain

    def rescaled(value: Any) -> Any:
        return tuple(entry * theirs / value[index] for entry in value) if isinstance(value, tuple) else value * scale

    outcome = _equal(yours.through(rescaled), right, setting)
    return (
        replace(outcome, where=(say("It is the row times {}, which changes no sign.", 1 / scale),))
        if outcome.same
        else plain
    )


def _for_small_epsilon(entry: sp.Expr) -> sp.Expr:
    """The leading term, which is all that books keep: 4 - 12/ε counts as -12/ε."""
    if not entry.has(epsilon) or not entry.is_rational_function(epsilon):
        return entry
    top, bottom = (sp.Poly(part, epsilon) for part in sp.fraction(sp.together(entry)))
    return top.EC() / bottom.EC() * epsilon ** (top.EM()[0] - bottom.EM()[0])
