"""The working of a loop's crossovers and margins."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.approximate import PRECISION
from symctrl.algebra.loops.crossings import GainCrossing, PhaseCrossing
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.margins import Margins
from symctrl.algebra.loops.sections import Shape
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.checkpoint import Unit
from symctrl.derivation.display import Alias, Group, Node, call, equal, name, node, over, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical import frequency_steps
from symctrl.tasks.classical.frequency_steps import (
    angle,
    frequency_unit,
    gain_name,
    numbered,
    phase_name,
    response_name,
)
from symctrl.tasks.classical.unit_display import angle_terms, in_degrees, is_short, quantity, rounded
from symctrl.tasks.showing import polynomial

_HALF_TURN = Alias(angle_terms(sp.Integer(180)), sp.pi)
_AT_HALF_TURN = "A phase crossover is a frequency at which the phase is -180°, up to whole turns."


def time_unit(loop: Loop) -> Unit:
    return "samples" if loop.discrete else "s"


def gain_crossover_step(shape: Shape, crossings: Sequence[GainCrossing]) -> Step:
    loop, boundary = shape.loop, shape.loop.boundary
    labels = numbered("c", [one.frequency for one in crossings])
    found = [(label, one.frequency, one.root) for label, one in zip(labels, crossings, strict=True)]
    ends = [
        say("At the end of the range, {}, the gain is 1 as well.", equal(label, one.frequency))
        for label, one in zip(labels, crossings, strict=True)
        if one.root is None
    ]
    return step(
        say(
            "A gain crossover is a frequency at which {}. Square this, and clear the fraction.",
            equal(gain_name(loop), 1),
        ),
        chain(equal(frequency_steps.falling(loop, boundary.top), frequency_steps.falling(loop, boundary.bottom))),
        frequency_steps.solved(loop, boundary.bottom - boundary.top, found),
        ends,
    )


def phase_margin_step(shape: Shape, margins: Margins) -> Step:
    crossings = margins.at_unit_gain
    if not crossings:
        return step("The gain never passes 1, so no change of phase takes the curve to -1.", chain(name("PM"), sp.oo))
    content: list[Any] = []
    for n, (label, one) in enumerate(zip(numbered("c", [c.frequency for c in crossings]), crossings, strict=True), 1):
        turns = one.margin - sp.pi - one.phase
        terms = [_HALF_TURN, phase_name(label, one.phase), Alias(angle_terms(in_degrees(turns)), turns) if turns else 0]
        content.append(
            frequency_steps.phase_working(shape, label, one.frequency, one.phase) if one.frequency != 0 else None
        )
        content.append(chain(name(f"PM_{n}" if crossings[1:] else "PM", one.margin), total(terms), *angle(one.margin)))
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


def phase_crossover_step(shape: Shape, crossings: Sequence[PhaseCrossing]) -> Step:
    loop, boundary = shape.loop, shape.loop.boundary
    if loop.delay != 0:
        return _delayed_crossover_step(shape, crossings)
    labels = _phase_labels(crossings)
    content: list[Any] = [frequency_steps.parts_chain(loop)]
    inner = [(label, one.frequency, one.root) for label, one in zip(labels, crossings, strict=True)]
    if not boundary.imaginary:
        content.append("It is real at every frequency, so look at where it comes nearest to -1.")
        content += [quantity(label, frequency, frequency_unit(loop)) for label, frequency, root in inner if root]
    elif (imaginary := frequency_steps.reduced_parts(loop)[1]).degree() > 0:
        content += ["The imaginary part vanishes if", frequency_steps.solved(loop, imaginary, inner)]
    else:
        content.append("The imaginary part does not vanish inside the range of frequencies.")
    content.append(_real_values(loop, labels, crossings))
    heading = "A phase crossover is a frequency at which {} is real and negative. Make its denominator real."
    return step(say(heading, response_name(loop)), content)


def _phase_labels(crossings: Sequence[PhaseCrossing]) -> list[Node]:
    return numbered("180" if len(crossings) == 1 and crossings[0].margin else "", [one.frequency for one in crossings])


def _real_values(loop: Loop, labels: list[Node], crossings: Sequence[PhaseCrossing]) -> Iterator[Block]:
    for label, one in zip(labels, crossings, strict=True):
        if one.root is None:
            yield say("At the end of the range, {}, it is real too:", equal(label, one.frequency))
            yield quantity(response_name(loop, label), one.value)
        else:
            yield frequency_steps.real_value(loop, label, one.value)
        if one.margin is None:
            yield say("That is positive, so {} is no phase crossover.", label)


def _delayed_crossover_step(shape: Shape, crossings: Sequence[PhaseCrossing]) -> Step:
    content: list[Any] = [chain(equal(frequency_steps.phase_formula(shape), angle_terms(sp.Integer(-180))))]
    if any(one.frequency.has(sp.Float) for one in crossings):
        content.append(f"This has no closed solution, so it is solved numerically, to {PRECISION} digits.")
    which = ". These are the first, and those nearest to the gain 1:"
    if len(crossings) == 1:
        only_lags = all(section.degree == 1 and section.power < 0 for section in shape.sections)
        falls = only_lags and shape.loop.end[0] < 0 and crossings[0].half_turns == -1
        which = ", at ever lower gains. The first is" if falls else ". The one that counts is"
    content.append(f"The delay repeats the crossing with every further turn{which}")
    for label, one in zip(_phase_labels(crossings), crossings, strict=True):
        if one.frequency is sp.oo:
            content.append(say("As {} grows, the gains at the crossings tend to {}.", label, rounded(-one.value)))
            continue
        content.append(quantity(label, one.frequency, "rad/s"))
        content.append(quantity(gain_name(shape.loop, label), -one.value))
    return step(_AT_HALF_TURN, content)


def unsolved_crossover_step(shape: Shape) -> Step:
    label = name("omega_180")
    return step(
        _AT_HALF_TURN,
        chain(equal(frequency_steps.phase_formula(shape, label), angle_terms(sp.Integer(-180)))),
        "Which crossing counts, and where it lies, has no formula in the parameters. Once they have values, solve "
        "this numerically, and put it into",
        chain(name("GM"), over(1, gain_name(shape.loop, label))),
    )


def gain_margin_step(loop: Loop, margins: Margins, at_real_value: Sequence[PhaseCrossing]) -> Step:
    pairs = zip(_phase_labels(at_real_value), at_real_value, strict=True)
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
    if loop.closed.degree() < given.bottom.degree():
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
