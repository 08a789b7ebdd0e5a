"""Whether two conditions on the parameters hold for the same values."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.conditions import holds_at
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import factored
from symctrl.algebra.line import cells
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.samples import Values
from symctrl.checking.comparing.outcome import MAGNIFICATION, ROUNDED, SAME, UNDECIDED, Outcome, Written
from symctrl.derivation.blocks import say
from symctrl.derivation.display import equal, listed

_SAMPLES = 150
_NOISE = 1e-40


def compare_conditions(yours: Written, right: sp.Basic, facts: Facts, only_necessary: bool = False) -> Outcome:
    """With `only_necessary`, yours may also hold where the right one does not."""
    outcome = _compare(sp.S(yours.value), sp.S(right), facts, only_necessary)
    if outcome.same or not yours.variants:
        return outcome
    snapped = _snapped(yours, sp.S(right))
    if snapped != yours.value and _compare(snapped, sp.S(right), facts, only_necessary).same:
        return ROUNDED
    is_in_doubt = partial(_is_within_rounding, yours, sp.S(right))
    beyond = _compare(sp.S(yours.value), sp.S(right), facts, only_necessary, is_in_doubt)
    return beyond if beyond.same is False else UNDECIDED


def _is_within_rounding(yours: Written, right: sp.Basic, values: Values) -> bool:
    """Whether rounded coefficients may have moved a boundary past this point. `_snapped` sees to plain bounds."""
    point, own = Point(values), sp.S(yours.value).atoms(sp.Rel)
    doubts: dict[sp.Rel, Any] = defaultdict(int)
    try:
        for moved in (sp.S(variant).atoms(sp.Rel) for variant in yours.variants):
            for one in (one for one in own - moved if not one.lhs.is_Symbol or one.rhs.free_symbols):
                shifts = (abs(point(one.lhs - one.rhs) - point(other.lhs - other.rhs)) for other in moved - own)
                doubts[one] += MAGNIFICATION * min(shifts, default=0)
        if any(point(sp.Eq(*one.args, evaluate=False)) for one in right.atoms(sp.Rel)):
            return any(0 < abs(point(one.lhs - one.rhs)) - _NOISE < doubt for one, doubt in doubts.items())
        return any(abs(point(one.lhs - one.rhs)) < doubt for one, doubt in doubts.items())
    except NoValue:
        return False


def _compare(
    yours: sp.Basic,
    right: sp.Basic,
    facts: Facts,
    only_necessary: bool,
    is_in_doubt: Callable[[Values], bool] | None = None,
) -> Outcome:
    if yours == right:
        return SAME
    if not facts.symbols & (yours.free_symbols | right.free_symbols):  # such as that a frequency is positive
        facts = Facts()
    symbols = yours.free_symbols | right.free_symbols | facts.symbols
    relations = [*yours.atoms(sp.Rel), *right.atoms(sp.Rel), *facts.relations]
    line = cells((r.lhs - r.rhs for r in relations), next(iter(symbols))) if len(symbols) == 1 else None
    if line is not None:
        places: Iterator[Values] = (
            dict.fromkeys(symbols, cell.sample) for cell in sorted(line, key=lambda c: c.is_point)
        )
    else:
        places = _samples(yours, right, facts, symbols)
    for values in places:
        if not holds_at(sp.And(*facts.relations), values):
            continue
        mine, theirs = holds_at(yours, values), holds_at(right, values)
        if mine != theirs and (theirs or not only_necessary) and not (is_in_doubt and is_in_doubt(values)):
            at = listed(equal(symbol, values[symbol]) for symbol in sorted(values, key=str))
            text = "Yours includes {}, where it does not hold." if mine else "Yours leaves out {}, where it does hold."
            return Outcome(
                False,
                where=(say("It includes values that it should not." if mine else "It leaves values out."),)
                * bool(values),
                witness=(say(text, at),) * bool(values),
            )
    proved = (
        line is not None
        or not symbols
        or (_implies(right, yours, facts) and (only_necessary or _implies(yours, right, facts)))
    )
    return SAME if proved else UNDECIDED


def _samples(yours: sp.Basic, right: sp.Basic, facts: Facts, symbols: set[sp.Symbol]) -> Iterator[Values]:
    """Points anywhere, inside each region, and on and beside the boundaries."""
    yield from facts.points(symbols, _SAMPLES)  # first, since the regions must be factored
    inside = [p for c in (yours, right) for part in _alternatives(c) for p in facts.plus(*part).points(symbols, 4)]
    yield from inside
    for relation in sorted(yours.atoms(sp.Rel) | right.atoms(sp.Rel), key=sp.default_sort_key):
        for base in inside:
            for symbol in sorted(relation.free_symbols, key=str):
                rest = (relation.lhs - relation.rhs).xreplace({x: v for x, v in base.items() if x != symbol})
                yield from (base | {symbol: cell.sample} for cell in cells([rest], symbol) or ())


def _alternatives(condition: sp.Basic) -> list[list[sp.Rel]]:
    """The condition as an `or` of `and`s."""
    if condition in (sp.true, sp.false):
        return [[]] if condition else []
    return [list(sp.ordered(sp.And.make_args(part))) for part in sp.ordered(sp.Or.make_args(sp.to_dnf(condition)))]


def _implies(premise: sp.Basic, conclusion: sp.Basic, facts: Facts) -> bool:
    for part in _alternatives(premise):
        known = _closed(facts, part)
        follows = partial(_follows, known, facts, part)
        if not known.contradictory and not any(all(map(follows, other)) for other in _alternatives(conclusion)):
            return False
    return True


def _follows(known: Facts, facts: Facts, premises: list[sp.Rel], relation: sp.Rel) -> bool:
    """From all that is known, or from one premise alone, which the others may crowd out."""
    return relation in premises or known.holds(relation) or any(facts.plus(one).holds(relation) for one in premises)


def _closed(facts: Facts, relations: list[sp.Rel]) -> Facts:
    """The facts with the relations, the simplest first, each without the factors whose sign is known by then."""
    for relation in sorted(relations, key=lambda r: len(factored(r.lhs - r.rhs)[1])):
        sign, core = facts.undecided_part(relation.lhs - relation.rhs)
        facts = facts.plus(relation, sp.Rel(sign * core, 0, relation.rel_op, evaluate=False))
    return facts


def _snapped(yours: Written, right: sp.Basic) -> sp.Basic:
    """Yours, with each rounded bound replaced by the right bound that it is a rounding of."""
    point, changes = Point({}), {}
    bounds = [side for relation in right.atoms(sp.Rel) for side in relation.args if side.is_number]

    def numbers(condition: sp.Basic) -> set[sp.Expr]:
        return {side for relation in sp.S(condition).atoms(sp.Rel) for side in relation.args if side.is_number}

    for variant in yours.variants:
        for moved in numbers(variant) - numbers(yours.value):
            original = min(numbers(yours.value), key=lambda number: abs(point(number - moved)))
            near = (
                bound
                for bound in bounds
                if abs(point(bound - original)) <= MAGNIFICATION * abs(point(moved - original))
            )
            changes[original] = next(near, original)
    relations = sp.S(yours.value).atoms(sp.Rel)
    return sp.S(yours.value).xreplace(
        {r: r.func(*(changes.get(side, side) for side in r.args), evaluate=False) for r in relations}
    )
