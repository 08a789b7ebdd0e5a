"""The steps that find a loop's gain and phase crossovers, for its margins, Nyquist's criterion and the designs."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.approximate import PRECISION
from symctrl.algebra.loops.crossings import GainCrossing, PhaseCrossing
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.sections import Shape
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import Node, equal, name, over
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical import frequency_steps
from symctrl.tasks.classical.frequency_equations import falling, parts_chain, real_value, reduced_parts, solved
from symctrl.tasks.classical.frequency_steps import gain_name, numbered, response_name
from symctrl.tasks.classical.unit_display import (
    frequency_unit,
    quantity,
    rounded,
    whole_degrees,
)

_AT_HALF_TURN = "A phase crossover is a frequency at which the phase is -180°, up to whole turns."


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
        chain(equal(falling(loop, boundary.top), falling(loop, boundary.bottom))),
        solved(loop, boundary.bottom - boundary.top, found),
        ends,
    )


def phase_crossover_step(shape: Shape, crossings: Sequence[PhaseCrossing]) -> Step:
    loop, boundary = shape.loop, shape.loop.boundary
    if loop.delay != 0:
        return _delayed_crossover_step(shape, crossings)
    labels = phase_labels(crossings)
    content: list[Any] = [parts_chain(loop)]
    inner = [(label, one.frequency, one.root) for label, one in zip(labels, crossings, strict=True)]
    if not boundary.imaginary:
        content.append("It is real at every frequency, so look at where it comes nearest to -1.")
        content += [quantity(label, frequency, frequency_unit(loop)) for label, frequency, root in inner if root]
    elif (imaginary := reduced_parts(loop)[1]).degree() > 0:
        content += ["The imaginary part vanishes if", solved(loop, imaginary, inner)]
    else:
        content.append("The imaginary part does not vanish inside the range of frequencies.")
    content.append(_real_values(loop, labels, crossings))
    heading = "A phase crossover is a frequency at which {} is real and negative. Make its denominator real."
    return step(say(heading, response_name(loop)), content)


def phase_labels(crossings: Sequence[PhaseCrossing]) -> list[Node]:
    return numbered("180" if len(crossings) == 1 and crossings[0].margin else "", [one.frequency for one in crossings])


def _real_values(loop: Loop, labels: list[Node], crossings: Sequence[PhaseCrossing]) -> Iterator[Block]:
    for label, one in zip(labels, crossings, strict=True):
        if one.root is None:
            yield say("At the end of the range, {}, it is real too:", equal(label, one.frequency))
            yield quantity(response_name(loop, label), one.value)
        else:
            yield real_value(loop, label, one.value)
        if one.margin is None:
            yield say("That is positive, so {} is no phase crossover.", label)


def _delayed_crossover_step(shape: Shape, crossings: Sequence[PhaseCrossing]) -> Step:
    content: list[Any] = [chain(equal(frequency_steps.phase_formula(shape), whole_degrees(-180)))]
    if any(one.frequency.has(sp.Float) for one in crossings):
        content.append(f"This has no closed solution, so it is solved numerically, to {PRECISION} digits.")
    which = ". These are the first, and those nearest to the gain 1:"
    if len(crossings) == 1:
        only_lags = all(section.degree == 1 and section.power < 0 for section in shape.sections)
        falls = only_lags and shape.loop.end[0] < 0 and crossings[0].half_turns == -1
        which = ", at ever lower gains. The first is" if falls else ". The one that counts is"
    content.append(f"The delay repeats the crossing with every further turn{which}")
    for label, one in zip(phase_labels(crossings), crossings, strict=True):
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
        chain(equal(frequency_steps.phase_formula(shape, label), whole_degrees(-180))),
        "Which crossing counts, and where it lies, has no formula in the parameters. Once they have values, solve "
        "this numerically, and put it into",
        chain(name("GM"), over(1, gain_name(shape.loop, label))),
    )
