"""The working that places the roots of a characteristic polynomial, factor by factor."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.routh import Counts
from symctrl.algebra.criteria.stability import half_plane_array, stable_condition
from symctrl.algebra.factors import Factor
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole
from symctrl.algebra.signs import POSITIVE
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import Rounded, call, joined, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.showing import regions, root_name
from symctrl.tasks.stability import range_steps, routh_steps

_ARRAY_DEGREE = 5


def _sides(poles: Sequence[Pole], counts: dict[Factor, Counts], discrete: bool) -> dict[Pole, int]:
    """For each root its index in `Regions`. The counts are exact, so digits need only put the roots in order."""
    point, result = Point({}, 60), dict[Pole, int]()
    for factor, count in counts.items():
        own = [pole for pole in poles if pole.factor is factor]
        own.sort(key=lambda pole: -(abs(point(pole.value)) if discrete else point(pole.value).real))
        result |= dict(zip(own, [0] * count.right + [1] * count.axis + [2] * count.left, strict=True))
    return result


def places_step(poles: Sequence[Pole], counts: dict[Factor, Counts], time: Time, letter: str) -> Step:
    side, rows = _sides(poles, counts, time.discrete), []
    for pole in poles:
        real, imaginary = pole.position if pole.is_complex else (pole.value, sp.S.Zero)
        size = sp.sqrt(sp.expand(real**2 + imaginary**2)) if pole.is_explicit else sp.Abs(pole.value, evaluate=False)
        measure = size if time.discrete else real
        if side[pole] == 1:  # on the boundary, where the value is known exactly
            measure = sp.Integer(time.discrete)
        shown = node(measure) if measure.is_Rational else Rounded(node(measure))
        rows.append([root_name(pole, letter), shown, regions(time.discrete)[side[pole]]])
    measured = "modulus" if time.discrete else "real part"
    rule = "below 1" if time.discrete else "negative"
    named = any(not pole.is_explicit for pole in poles)
    return step(
        f"A mode dies out where the {measured} of its root is {rule}.",
        table(rows, ["root", measured, "it lies"], stub=True),
        "The Routh test confirms these places exactly, whatever the digits hide." if named else None,
    )


def counts_step(counts: dict[Factor, Counts], time: Time) -> Step | None:
    lines = []
    for factor, count in counts.items():
        numbers = zip((count.right, count.axis, count.left), regions(time.discrete), strict=True)
        where = " and ".join(f"{number} root{'s' * (number > 1)} {place}" for number, place in numbers if number)
        lines.append(say(f"{{}} has {where}.", factor.expr))
    return (
        step("The signs of its coefficients, and the Routh test, place the roots of a factor.", lines)
        if lines
        else None
    )


def condition_step(factors: Sequence[Factor], time: Time, facts: Facts, stable: Any) -> Step:
    place = regions(time.discrete).stable
    details = [_factor_step(factor, time, facts) for factor in factors]
    heading = f"Asymptotic stability needs all roots {place}."
    if len(details) == 1:
        return step(heading, details[0].heading, details[0].blocks, details[0].substeps)
    if isinstance(stable, bool):
        return step(heading, details, step(f"So the system is {'' if stable else 'not '}asymptotically stable."))
    return step(heading, details, step("Together:", chain(stable)))


def _factor_step(factor: Factor, time: Time, facts: Facts) -> Step:
    own, x = factor.coefficients, time.frequency
    stable = stable_condition(own, time.discrete, facts)
    ending: list[Any] = (
        ["That holds." if stable else "That fails."] if isinstance(stable, bool) else ["So:", chain(stable)]
    )
    if factor.degree == 1:
        needed = joined("<", call("abs", -own[1]), 1) if time.discrete else joined("<", -own[1], 0)
        return step(say("The root of {} is stable if {}.", factor.expr, needed), ending)
    if factor.degree == 2 and not time.discrete:
        heading = say("The roots of the quadratic {} are stable if all its coefficients are positive.", factor.expr)
        return step(heading, ending)
    if factor.degree == 2:
        margins = (1 - own[2], 1 + own[1] + own[2], 1 - own[1] + own[2])
        heading = say(
            "By Jury's test, the roots of {} are stable if its constant term is below 1, and it is positive at {}.",
            factor.expr,
            joined("=", x, joined("±", "", 1)),
        )
        return step(heading, [chain(joined(">", tidy(margin), 0)) for margin in margins], ending)
    return step(say("For {}, use the Routh test.", factor.expr), _routh(own, time, facts, stable))


def _routh(own: list[sp.Expr], time: Time, facts: Facts, stable: Any) -> Iterator[Step]:
    array, lost = half_plane_array(own, time.discrete, facts)
    if time.discrete:
        yield routh_steps.bilinear_step(own, array.coefficients, lost)
    if len(own) <= _ARRAY_DEGREE + 1:
        yield from routh_steps.array_steps(array)
    if isinstance(stable, bool):
        positive = array.is_regular and all(facts.signs(entry) == POSITIVE for entry in array.first_column)
        always = " for all allowed values" * (not positive and bool(array.symbols))
        yield step(f"The first column is positive{always}." if stable else "The first column is never all positive.")
    else:
        yield range_steps.conditions_step(array, stable)
