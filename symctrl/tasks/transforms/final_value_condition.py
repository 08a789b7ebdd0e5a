"""The condition of the final value theorem: whether the modes of each factor die out."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.criteria.conditions import all_positive
from symctrl.algebra.criteria.stability import RouthArray, bilinear
from symctrl.algebra.factors import Factor
from symctrl.algebra.facts import Facts
from symctrl.algebra.poles import locate
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import Ratio
from symctrl.algebra.symbols import s, z
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import waves
from symctrl.derivation.blocks import Prose, chain, say
from symctrl.derivation.display import Node, equal, listed, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.showing import in_factors, polynomial
from symctrl.tasks.transforms.value_theorems import theorem_factor


@dataclass(frozen=True)
class PoleTest:
    """The modes of a factor decay under `condition`: where all of `deciding` are positive."""

    factor: Factor
    deciding: tuple[sp.Expr, ...]
    condition: sp.Basic


def pole_test(factor: Factor, time: Time, facts: Facts) -> PoleTest:
    coefficients = factor.coefficients
    if any(c.has(sp.I) for c in coefficients):
        if factor.degree > 1:
            raise SymctrlError(
                "I can place the poles of a function with complex coefficients only if its factors are linear."
            )
        deciding: tuple[sp.Expr, ...] = (waves.steady(time) - waves.pole_growth(-coefficients[1], time, facts),)
    else:
        coefficients = bilinear(coefficients) if time.discrete else coefficients
        deciding = tuple(coefficients)
        if factor.degree > 2 and all(c != 0 for c in coefficients):
            array = RouthArray(coefficients, facts)
            deciding = array.first_column if array.is_regular else (sp.S.Zero,)
    return PoleTest(factor, deciding, all_positive(deciding, facts))


def scaled_function(ratio: Ratio, steady: Factor | None, time: Time) -> Node:
    others = in_factors([factor for factor in ratio.factors if factor is not steady]) if ratio.top else 1
    return over(times(theorem_factor(time) if steady is None else 1, polynomial(ratio.top, ratio.field)), others)


def condition_step(label: Node, ratio: Ratio, steady: Factor | None, tests: list[PoleTest], time: Time) -> Step:
    """`steady` is the factor of a constant's pole, which the theorem removes once."""
    scaled, factor = times(theorem_factor(time), label), theorem_factor(time)
    heading = say(f"The theorem holds only if every pole of {{}} lies {_region(time)}. Test that first.", scaled)
    factors = [_factor_working(test, ratio.facts, time) for test in tests]
    if steady is None or steady.multiplicity == 1:
        return step(heading, chain(scaled, scaled_function(ratio, steady, time)), factors or "It has no poles.")
    text = f"The pole at {{}} has order {steady.multiplicity}, and the factor {{}} removes only one."
    growth = say(f"{text} The signal grows without bound.", equal(time.frequency, waves.steady(time)), factor)
    return step(heading, growth, factors)


def _region(time: Time) -> str:
    return "inside the unit circle" if time.discrete else "in the open left half-plane"


def _factor_working(test: PoleTest, facts: Facts, time: Time) -> Iterator[Prose]:
    factor, region = test.factor, _region(time)
    if not factor.expr.free_symbols - {time.frequency} and (factor.degree <= 2 or not factor.field.generators):
        poles = locate([factor], Premises(facts))
        found = listed(pole.value for pole in poles)
        sizes = [waves.pole_growth(pole.value, time, facts) for pole in poles if pole.is_explicit]
        on_edge = bool(sizes) and all(facts.signs(size - waves.steady(time)) == {0} for size in sizes)
        if test.condition == sp.true:
            verdict = region
        elif on_edge:
            verdict = "on the boundary, so this mode never dies out"
        else:
            some = len(poles) > 2 or (len(poles) == 2 and not poles[0].is_complex)
            verdict = f"not {'all ' * some}{region}, so a mode does not decay"
        yield say(f"{{}} gives {{}}, {verdict}.", factor.expr, found)
        return
    what = "coefficients" if factor.degree <= 2 or 0 in test.deciding else "entries in the first Routh column"
    if time.discrete:
        mapping = equal(z, over(node(1) + s, node(1) - s))
        yield say("Map the unit disc to the left half-plane, by {} in {}.", mapping, factor.expr)
        yield say(f"The {what} of the new numerator must be positive. They are {{}}.", listed(test.deciding))
    else:
        yield say(f"The {what} of {{}} must be positive. They are {{}}.", factor.expr, listed(test.deciding))
    outcomes = {sp.true: say("They all are."), sp.false: say("They are not, so this mode does not decay.")}
    yield outcomes.get(test.condition) or say("That needs {}.", test.condition)
