"""The working of a loop's margins."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.loops.crossings import PhaseCrossing
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.margins import Margins
from symctrl.algebra.loops.sections import Shape
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import Group, Node, call, name, node, over, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical import frequency_steps
from symctrl.tasks.classical.crossover_steps import (
    phase_labels,
)
from symctrl.tasks.classical.frequency_steps import gain_name, numbered, phase_name
from symctrl.tasks.classical.unit_display import (
    angle_members,
    as_degrees,
    frequency_unit,
    is_short,
    quantity,
    rounded,
    time_unit,
)
from symctrl.tasks.showing import polynomial


def phase_margin_step(shape: Shape, margins: Margins) -> Step:
    crossings = margins.at_unit_gain
    if not crossings:
        return step("The gain never passes 1, so no change of phase takes the curve to -1.", chain(name("PM"), sp.oo))
    content: list[Any] = []
    for n, (label, one) in enumerate(zip(numbered("c", [c.frequency for c in crossings]), crossings, strict=True), 1):
        turns = one.margin - sp.pi - one.phase
        terms = [as_degrees(sp.pi), phase_name(label, one.phase), as_degrees(turns) if turns else 0]
        content.append(
            frequency_steps.phase_working(shape, label, one.frequency, one.phase) if one.frequency != 0 else None
        )
        content.append(
            chain(name(f"PM_{n}" if crossings[1:] else "PM", one.margin), total(terms), *angle_members(one.margin))
        )
    if any(one.margin != sp.pi + one.phase for one in crossings):
        content.append("Whole turns make no difference to the direction, so a margin is given between -180° and 180°.")
    if crossings[1:]:
        chosen = name(f"PM_{crossings.index(margins.for_phase) + 1}")
        content.append(say("The one that counts is {}, which is nearest to zero.", chosen))
    return step("The phase margin is how far the phase at the crossover lies above -180°.", content)


def all_pass_step(loop: Loop, frequency: sp.Expr) -> Step:
    return step(
        "The gain is 1 at every frequency, so each is a gain crossover. The least margin is where G is -1.",
        quantity(name("omega_c"), frequency, frequency_unit(loop)),
        quantity(name("PM"), sp.S.Zero, "deg"),
    )


def gain_margin_step(loop: Loop, margins: Margins, at_real_value: Sequence[PhaseCrossing]) -> Step:
    pairs = zip(phase_labels(at_real_value), at_real_value, strict=True)
    crossings: list[tuple[Node, PhaseCrossing]] = [(label, one) for label, one in pairs if one.margin is not None]
    if not crossings:
        return step(
            "There is no phase crossover, so no change of gain takes the curve to -1.", chain(name("GM"), sp.oo)
        )
    names = [name(f"GM_{n}" if crossings[1:] else "GM") for n in range(1, len(crossings) + 1)]
    content: list[Any] = [
        quantity(own, one.margin, "ratio", over(1, gain_name(loop, label)))
        for own, (label, one) in zip(names, crossings, strict=True)
    ]
    if crossings[1:]:
        chosen = names[[one is margins.for_gain for _, one in crossings].index(True)]
        content.append(say("The one that counts is {}, which is nearest to 0 dB.", chosen))
    below = [one for _, one in crossings if one.value.is_number and sp.N(one.value) < -1]
    if below and margins.stable is True:
        content.append(
            "A margin below 1 belongs to a fall in gain: this loop is stable only if its gain is high enough."
        )
    return step("The gain margin is the factor that brings the gain at the phase crossover to 1.", content)


def stability_step(loop: Loop, margins: Margins) -> Step | None:
    if margins.stable is None:
        return None
    warning = "So the margins say how far the curve is from -1, and not how safe the loop is."
    return step(
        "Margins alone do not show that the closed loop is stable, so test that apart.",
        _stability_test(loop, margins.stable),
        warning if margins.stable is False else None,
    )


def _stability_test(loop: Loop, stable: bool | sp.Basic) -> Iterator[Block]:
    verdict, given = "stable" if stable is True else "not stable", loop.given
    if loop.delay != 0:
        yield say(f"By Nyquist's criterion, the closed loop is {verdict}.")
        return
    top, bottom = (polynomial(poly.mul_ground(given.lead), loop.field) for poly in (given.top, given.bottom))
    yield say("Its characteristic polynomial is the denominator plus the numerator:")
    yield chain(total([Group(bottom) if len(given.bottom) > 1 else bottom, top]), polynomial(loop.closed, loop.field))
    test = "the test of its roots" if loop.discrete else "Routh's test"
    if not loop.is_well_posed:
        yield say("Its degree falls, so the closed loop is not well posed, and not stable.")
    elif isinstance(stable, bool):
        yield say(f"By {test}, the closed loop is {verdict}.")
    else:
        yield say(f"By {test}, the closed loop is stable for {{}}.", stable)


def delay_margin_step(loop: Loop, margins: Margins, lags: Sequence[sp.Expr], value: sp.Expr | None) -> Step:
    label, unit, crossings = name("DM"), time_unit(loop), margins.at_unit_gain
    if value is None:
        return step("An unstable loop has no delay margin.", chain(label, "none"))
    if value is sp.oo:
        return step(
            "A delay changes only the phase, so a loop whose gain stays below 1 bears any delay.", chain(label, value)
        )
    if value == 0:
        reason = (
            "The curve passes through -1"
            if margins.stable is False or loop.boundary.is_all_pass
            else "The gain does not fall below 1 at high frequencies"
        )
        return step(f"{reason}, so the loop bears no delay.", chain(label, value))
    lines, digits = list[Node](), list[Node]()
    for frequency, one, lag in zip(numbered("c", [c.frequency for c in crossings]), crossings, lags, strict=True):
        own = name(f"PM_{len(lines) + 1}" if crossings[1:] else "PM", one.margin)
        lines.append(over(total([own, lag - one.margin]), frequency))
        digits.append(over(rounded(lag), rounded(one.frequency)))
    rows = [lines, digits] if value.is_number and not is_short(value) else [lines]
    return step(
        say(
            "A further delay {} lags by {}. The delay margin is the least that uses up a phase margin, in radians.",
            name("T"),
            node(omega) * name("T"),
        ),
        quantity(label, value, unit, *(call("min", *row) if row[1:] else row[0] for row in rows)),
        "This holds as long as the closed loop is stable." if margins.stable is not True else None,
    )
