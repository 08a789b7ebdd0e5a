"""Gain, phase and delay margins."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.crossings import DIGITS, PhaseCrossing
from symctrl.algebra.frequency import omega
from symctrl.algebra.loop import Loop
from symctrl.algebra.margins import Margins, delay_margin, lag_to_instability, margins_of
from symctrl.algebra.premises import Premises
from symctrl.algebra.sections import Shape
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Block, Chain, chain, say
from symctrl.derivation.display import Alias, Group, Node, call, equal, name, node, over, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical import along, margins_checks
from symctrl.tasks.classical.along import angle, frequency_unit, gain_name, numbered, phase_name, response_name
from symctrl.tasks.classical.bode_plot import bode_figure
from symctrl.tasks.classical.quantities import angle_terms, in_degrees, is_short, quantity, rounded
from symctrl.tasks.classical.unwieldy import loop_given, rounding_if_unwieldy
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.showing import polynomial
from symctrl.tasks.work import Work

_HALF_TURN = Alias(angle_terms(sp.Integer(180)), sp.pi)


@rounding_if_unwieldy
def find(work: Work, system: System) -> Results:
    shape = along.show_shape(work, system)
    loop, margins = shape.loop, margins_of(shape, work)
    results = as_results(margins) | {"delay_margin": delay_margin(loop, margins, work)}
    work.show(along.substitution_step, shape)
    work.show(gain_crossover_step, shape, margins.at_unit_gain)
    work.show(_phase_margin_step, shape, margins)
    work.show(phase_crossover_step, shape, margins.at_real_value)
    work.show(_gain_margin_step, loop, margins)
    work.show(stability_step, loop, margins)
    work.show(_delay_margin_step, loop, margins, results["delay_margin"])
    caption = "The Bode diagram. The upright bars are the margins."
    work.show(lambda: step("Draw the margins.", bode_figure(caption, [("G", loop)], margins=lambda: margins)))
    work.answer(_answer, loop, margins, results)
    work.generic |= set(results)
    return results | {"shape": shape, "margins": margins}


def as_results(margins: Margins) -> Results:
    for_phase, for_gain = margins.for_phase, margins.for_gain
    return {
        "gain_margin": for_gain.margin if for_gain else sp.oo,
        "phase_margin": in_degrees(for_phase.margin) if for_phase else sp.oo,
        "gain_crossover": for_phase.frequency if for_phase else None,
        "phase_crossover": for_gain.frequency if for_gain else None,
    }


def margin_lines(loop: Loop, results: Results) -> Iterator[Chain]:
    yield quantity("gain margin", results["gain_margin"], "ratio")
    yield quantity("phase crossover", results["phase_crossover"], frequency_unit(loop))
    yield quantity("phase margin", results["phase_margin"], "deg")
    yield quantity("gain crossover", results["gain_crossover"], frequency_unit(loop))


def _answer(loop: Loop, margins: Margins, results: Results) -> Iterator[Block]:
    yield from margin_lines(loop, results)
    yield quantity("delay margin", results["delay_margin"], _time_unit(loop))
    if margins.stable is False:
        yield say("The closed loop is not stable.")
    yield from along.root_definitions(results["gain_crossover"])


def _time_unit(loop: Loop) -> str:
    return "samples" if loop.discrete else "s"


def gain_crossover_step(shape: Shape, crossings: Any) -> Step:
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
        chain(equal(along.falling(loop, boundary.top), along.falling(loop, boundary.bottom))),
        along.solved(loop, boundary.bottom - boundary.top, found),
        ends,
    )


def _phase_margin_step(shape: Shape, margins: Margins) -> Step:
    crossings = margins.at_unit_gain
    if not crossings:
        return step("The gain never passes 1, so no change of phase takes the curve to -1.", chain(name("PM"), sp.oo))
    content: list[Any] = []
    for n, (label, one) in enumerate(zip(numbered("c", [c.frequency for c in crossings]), crossings, strict=True), 1):
        turns = one.margin - sp.pi - one.phase
        terms = [_HALF_TURN, phase_name(label, one.phase), Alias(angle_terms(in_degrees(turns)), turns) if turns else 0]
        content.append(along.phase_working(shape, label, one.frequency, one.phase) if one.frequency != 0 else None)
        content.append(chain(name(f"PM_{n}" if crossings[1:] else "PM", one.margin), total(terms), *angle(one.margin)))
    if any(one.margin != sp.pi + one.phase for one in crossings):
        content.append("Whole turns make no difference to the direction, so a margin is given between -180° and 180°.")
    if crossings[1:]:
        chosen = name(f"PM_{crossings.index(margins.for_phase) + 1}")
        content.append(say("The one that counts is {}, which is nearest to zero.", chosen))
    return step("The phase margin is how far the phase at the crossover lies above -180°.", content)


def phase_crossover_step(shape: Shape, crossings: Any) -> Step:
    loop, boundary = shape.loop, shape.loop.boundary
    if loop.delay != 0:
        return _delayed_crossover_step(shape, crossings)
    labels = _phase_labels(crossings)
    content: list[Any] = [along.parts_chain(loop)]
    inner = [(label, one.frequency, one.root) for label, one in zip(labels, crossings, strict=True)]
    if not boundary.imaginary:
        content.append("It is real at every frequency, so look at where it comes nearest to -1.")
        content += [quantity(label, frequency, frequency_unit(loop)) for label, frequency, root in inner if root]
    elif (imaginary := along.reduced_parts(loop)[1]).degree() > 0:
        content += ["The imaginary part vanishes if", along.solved(loop, imaginary, inner)]
    else:
        content.append("The imaginary part does not vanish inside the range of frequencies.")
    content.append(_real_values(loop, labels, crossings))
    heading = "A phase crossover is a frequency at which {} is real and negative. Make its denominator real."
    return step(say(heading, response_name(loop)), content)


def _phase_labels(crossings: Any) -> list[Node]:
    return numbered("180" if len(crossings) == 1 and crossings[0].margin else "", [one.frequency for one in crossings])


def _real_values(loop: Loop, labels: list[Node], crossings: Any) -> Iterator[Block]:
    for label, one in zip(labels, crossings, strict=True):
        if one.root is None:
            yield say("At the end of the range, {}, it is real too:", equal(label, one.frequency))
            yield quantity(response_name(loop, label), one.value)
        else:
            yield along.real_value(loop, label, one.value)
        if one.margin is None:
            yield say("That is positive, so {} is no phase crossover.", label)


def _delayed_crossover_step(shape: Shape, crossings: Any) -> Step:
    content: list[Any] = [chain(equal(along.phase_formula(shape), angle_terms(sp.Integer(-180))))]
    if any(one.frequency.has(sp.Float) for one in crossings):
        content.append(f"This has no closed solution, so it is solved numerically, to {DIGITS} digits.")
    content.append(
        "The delay repeats the crossing with every further turn. These are the first, and those nearest to the gain 1:"
        if crossings[1:]
        else "The delay repeats the crossing with every further turn, at ever lower gains. The first is"
    )
    for label, one in zip(_phase_labels(crossings), crossings, strict=True):
        if one.frequency is sp.oo:
            content.append(say("As {} grows, the gains at the crossings tend to {}.", label, rounded(-one.value)))
            continue
        content.append(quantity(label, one.frequency, "rad/s"))
        content.append(quantity(gain_name(shape.loop, label), -one.value))
    return step("A phase crossover is a frequency at which the phase is -180°, up to whole turns.", content)


def _gain_margin_step(loop: Loop, margins: Margins) -> Step:
    pairs = zip(_phase_labels(margins.at_real_value), margins.at_real_value, strict=True)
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
    verdict = say("stable" if margins.stable is True else "not stable")
    if loop.delay != 0:
        test: list[Any] = [f"By Nyquist's criterion, the closed loop is {verdict.text}."]
    else:
        top, bottom = (
            polynomial(p.mul_ground(loop.given.lead), loop.field) for p in (loop.given.top, loop.given.bottom)
        )
        summed = total([Group(bottom) if loop.given.bottom.degree() and len(loop.given.bottom) > 1 else bottom, top])
        test = [
            "Its characteristic polynomial is the denominator plus the numerator:",
            chain(summed, polynomial(loop.closed, loop.field)),
        ]
        who = "the test of its roots" if loop.discrete else "Routh's test"
        if isinstance(margins.stable, bool):
            test.append(f"By {who}, the closed loop is {verdict.text}.")
        else:
            test.append(say(f"By {who}, the closed loop is stable for {{}}.", margins.stable))
    warning = "So the margins say how far the curve is from -1, and not how safe the loop is." * (
        margins.stable is False
    )
    return step("Margins alone do not show that the closed loop is stable, so test that apart.", test, warning or None)


def _delay_margin_step(loop: Loop, margins: Margins, value: sp.Expr | None) -> Step:
    label, unit, crossings = name("DM"), _time_unit(loop), margins.at_unit_gain
    if value is None:
        return step("An unstable loop has no delay margin.", chain(label, "none"))
    if value is sp.oo:
        return step(
            "A delay changes only the phase, so a loop whose gain stays below 1 bears any delay.", chain(label, value)
        )
    if value == 0:
        reason = (
            "The curve passes through -1"
            if margins.stable is False
            else "The gain does not fall below 1 at high frequencies"
        )
        return step(f"{reason}, so the loop bears no delay.", chain(label, value))
    lines, digits = list[Node](), list[Node]()
    for frequency, one in zip(numbered("c", [c.frequency for c in crossings]), crossings, strict=True):
        lag = lag_to_instability(one, Premises())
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


TASK = Task(
    name="margins",
    title="Stability margins",
    summary="The gain, phase and delay margins of a loop, with their crossover frequencies.",
    givens=(loop_given(),),
    results=(
        Result("gain_margin", "as a ratio; of several, the nearest to 1; oo without a phase crossover"),
        Result("phase_margin", "in degrees, with its sign; of several, the nearest to 0; oo without a gain crossover"),
        Result("delay_margin", "the least further delay that destabilizes; None if the closed loop is unstable"),
        Result("gain_crossover", "the frequency of the phase margin, or None"),
        Result("phase_crossover", "the frequency of the gain margin, or None"),
    ),
    methods={"crossings": find},
    verify=margins_checks.verify,
    checkpoints=margins_checks.checkpoints,
    endings=(("gain_margin",), ("phase_margin",), ("delay_margin",)),
    example={"G": "2/(s(s+1)(s+2))"},
)
