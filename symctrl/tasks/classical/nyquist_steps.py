"""The steps of Nyquist's criterion."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.routh import Counts
from symctrl.algebra.loops.crossings import GainCrossing, PhaseCrossing
from symctrl.algebra.loops.encirclements import Passage, Stretch
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.nyquist_counts import Count
from symctrl.algebra.loops.sections import Shape
from symctrl.derivation.blocks import Block, chain, say, table
from symctrl.derivation.display import Node, equal, joined, listed, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical import frequency_steps
from symctrl.tasks.classical.frequency_equations import parts_chain, real_value, reduced_parts, solved
from symctrl.tasks.classical.nyquist_figure import nyquist_figure
from symctrl.tasks.classical.open_loop import loop_name
from symctrl.tasks.classical.unit_display import (
    angle_terms,
    brief,
    frequency_unit,
    in_degrees,
    quantity,
    rounded,
    whole_degrees,
)
from symctrl.tasks.showing import in_factors, polynomial, regions


def poles_step(loop: Loop, poles: Counts) -> Step:
    given, region = loop.given, regions(loop.discrete)
    factors = times(loop.field.expr(given.lead), in_factors(given.factors))
    count = ("None", "One", "Two")[poles.right] if poles.right < 3 else poles.right
    number = f"{count} of its roots {'lie' if poles.right > 1 else 'lies'} {region.unstable}."
    return step(
        f"Count the poles of the open loop {region.unstable}. The denominator is",
        chain(polynomial(given.bottom.mul_ground(given.lead), loop.field), factors),
        number,
        f"The contour passes those {region.boundary} by small detours into the unstable region, so they do not count."
        if poles.axis
        else None,
        "A cancelled pole is still a mode of the loop, so it counts." if loop.hidden.degree() > 0 else None,
        chain(name("P"), poles.right),
    )


def gain_step(loop: Loop, gain: sp.Symbol) -> Step:
    own, lag = loop_name(loop, "G_1"), sp.exp(-loop.delay * loop.variable)
    return step(
        say(
            "Write {}. Instead of scaling the curve by {}, draw that of {} and count its turns about {}.",
            equal(name("G"), node(gain) * name("G_1")),
            gain,
            name("G_1"),
            -1 / gain,
        ),
        chain(own, over(times(polynomial(loop.top, loop.field), lag), polynomial(loop.bottom, loop.field))),
    )


def _labels(found: Sequence[Passage]) -> list[Node]:
    inner = [one.frequency for one in found[1:-1]]
    return [node(0), *frequency_steps.numbered("", inner), node(found[-1].frequency)]


def contour_step(loop: Loop, found: Sequence[Passage], letter: str = "G") -> Step:
    heading = (
        "Follow the contour, which runs around the unit circle and has the unstable region on its right."
        if loop.discrete
        else "Follow the contour: up the imaginary axis, and back clockwise around the right half-plane."
    )
    pieces = [_axis_step(loop, found, letter)]
    pieces += [_detour_step(loop, one) for one in found if one.value is None and one.frequency is not sp.oo]
    if not loop.discrete:
        pieces.append(_far_step(found[-1], letter))
    mirror = "G has real coefficients, so this part is the mirror image of the first in the real axis, run backwards."
    return step(heading, pieces, step("The negative frequencies.", mirror))


def _axis_step(loop: Loop, found: Sequence[Passage], letter: str) -> Step:
    labels, imaginary = _labels(found), reduced_parts(loop)[1]
    inner = [(label, one) for label, one in zip(labels[1:-1], found[1:-1], strict=True) if one.value is not None]
    content: list[Any] = [parts_chain(loop, letter), _start(loop, found[0], letter)]
    if not imaginary:
        content.append("It is real at every frequency. For the count, think of it as running just above the real axis.")
        content += [quantity(label, one.frequency, frequency_unit(loop)) for label, one in inner]
    elif imaginary.degree() > 0:
        content += ["It meets the real axis where the imaginary part vanishes:"]
        content += solved(loop, imaginary, [(label, one.frequency, one.root) for label, one in inner])
    else:
        content.append("The imaginary part does not vanish on the way.")
    content += [real_value(loop, label, one.value, letter) for label, one in inner]
    if loop.discrete and found[-1].value is not None:
        content += [
            say("It ends at {}, on the real axis:", equal(omega, sp.pi)),
            quantity(name(letter, None, -1), found[-1].value),
        ]
    heading = say(
        "The positive frequencies. Put {}, and make the denominator real.",
        equal(loop.variable, frequency_steps.place(loop)),
    )
    return step(heading, content)


def _start(loop: Loop, first: Passage, letter: str) -> Iterator[Block]:
    side = "above" if first.after > 0 else "below"
    where = f", and runs {side} the real axis at first" * bool(loop.boundary.imaginary)
    if first.value is not None:
        yield say(
            f"The curve starts at {{}}{where}.", equal(name(letter, None, int(loop.discrete)), brief(first.value))
        )
        return
    direction = whole_degrees(first.first - 180 * first.order)
    yield say(f"The curve comes from infinity in the direction {{}}{where}.", direction)


def _detour_step(loop: Loop, one: Passage) -> Step:
    point = loop.boundary.place.xreplace({omega: one.frequency})
    which = "pole" if one.order == 1 else f"pole of order {one.order}"
    arc = say(
        "The small half circle maps to an arc at infinity, which turns clockwise through {}.",
        whole_degrees(180 * one.order),
    )
    if one.copies == 2:
        return step(
            say(f"The detour around the {which} at {{}}.", brief(point)),
            arc,
            "So does the one around its mirror image.",
        )
    ends = (whole_degrees(one.first - 90 * one.order * n) for n in (0, 1, 2))
    return step(
        say(f"The detour around the {which} at {{}}.", point), arc, say("It runs from {} through {} to {}.", *ends)
    )


def _far_step(last: Passage, letter: str) -> Step:
    if last.value is None:
        text = say(
            "G has more zeros than poles, so it maps to an arc at infinity, clockwise through {}.",
            whole_degrees(180 * last.order),
        )
    else:
        text = say("All of it maps to one point, {}.", equal(name(letter, None, sp.oo), brief(last.value)))
    return step("The large half circle.", text)


def _rows(found: Sequence[Passage]) -> Iterator[list[Any]]:
    for one in found:
        frequency = joined("±", "", brief(one.frequency)) if one.copies == 2 else brief(one.frequency)
        direction = {0: "no passage", -1: "downwards"}.get(max(one.upwards, -1), "upwards")
        direction += f", {one.upwards} times" * (one.upwards > 1)
        yield [frequency, -sp.oo if one.value is None else rounded(one.value), direction]


def counting_step(found: Sequence[Passage], shares: Sequence[int], count: Count) -> Step:
    heading = "Count where the curve passes the real axis to the left of -1. Upwards there is clockwise."
    if count.turns is None:
        return step("The curve passes through -1, so it has no number of encirclements.", chain(name("N"), "none"))
    rows = [[*row, share] for row, share in zip(_rows(found), shares, strict=True)]
    marked = [(n, 3) for n, share in enumerate(shares) if share]
    return step(
        heading,
        table(rows, [omega, "on the real axis at", "direction", "counts"], marked=marked),
        "A pair of frequencies counts twice."
        if any(one.copies == 2 and share for one, share in zip(found, shares, strict=True))
        else None,
        chain(name("N"), total(shares), count.turns),
    )


def passages_step(loop: Loop, found: Sequence[Passage]) -> Step:
    return step(
        "List where the curve passes the real axis. A pair of frequencies counts twice.",
        table(_rows(found), [omega, "on the real axis at", "direction"]),
        nyquist_figure(say("The Nyquist curve of {}.", name("G_1")), loop, critical=False),
    )


def delayed_passages_step(shape: Shape, crossings: Sequence[PhaseCrossing]) -> Step:
    rows = [[rounded(one.frequency), rounded(one.value), rounded(one.margin)] for one in crossings]
    return step(
        say("The curve of {} passes the negative real axis where its phase is -180°, up to whole turns.", name("G_1")),
        chain(frequency_steps.phase_name(radians=shape.phase), frequency_steps.phase_formula(shape)),
        table(rows, [omega, "on the real axis at", "gain that takes it to -1"]),
        "These are found numerically." if any(one.frequency.has(sp.Float) for one in crossings) else None,
        "The delay adds passages without end, each clockwise and nearer to the origin, so no higher gain is stable.",
        nyquist_figure(say("The Nyquist curve of {}.", name("G_1")), shape.loop, critical=False),
    )


def ranges_step(gain: sp.Symbol, ranges: Sequence[tuple[sp.Basic, Count]]) -> Step:
    rows = [
        [where, "on the curve" if count.turns is None else count.turns, count.unstable, "yes" if count.stable else "no"]
        for where, count in ranges
    ]
    heading = "For {}, count the passages to the left of {}, those upwards as clockwise. Then {}."
    marked = [(n, 3) for n, (_, count) in enumerate(ranges) if count.stable]
    return step(
        say(heading, name("N"), -1 / gain, equal(name("Z"), name("N") + name("P"))),
        table(rows, [gain, name("N"), name("Z"), "stable"], marked=marked),
    )


def endless_step() -> Step:
    return step(
        "The gain stays above 1 at high frequencies, where the delay winds the curve around -1 without end.",
        chain(name("N"), sp.oo),
    )


def stretches_step(shape: Shape, crossings: Sequence[GainCrossing], found: Sequence[Stretch], touches: bool) -> Step:
    heading = "The curve can pass to the left of -1 only while its gain is above 1. Follow the phase there."
    if not found:
        return step(heading, "The gain is never above 1.", None if touches else chain(name("N"), 0))
    labels = frequency_steps.numbered("c", [one.frequency for one in crossings])
    rows = [
        [
            listed([rounded(one.low), rounded(one.high)]),
            *(rounded(in_degrees(a), "deg") for a in (one.first, one.last)),
            one.turns(),
        ]
        for one in found
    ]
    return step(
        heading,
        [
            frequency_steps.phase_working(shape, label, one.frequency, one.phase)
            for label, one in zip(labels, crossings, strict=True)
            if one.root
        ],
        "The curve passes through -1, so it has no number of encirclements."
        if touches
        else [
            "Each odd multiple of 180° that the phase falls through is a clockwise turn. The phase takes in the "
            "detours, and a stretch of positive frequencies counts twice, for its mirror image.",
            table(rows, ["frequencies", "phase from", "to", "counts"]),
            chain(name("N"), total(one.turns() for one in found), sum(one.turns() for one in found)),
        ],
    )


def condition_step(shape: Shape, stretch: Stretch, edge: sp.Expr, above: sp.Rel, fewest: int) -> Step:
    return step(
        "The curve can pass to the left of -1 only while its gain is above 1, which is up to the crossover.",
        frequency_steps.phase_working(shape, name("omega_c", stretch.high), stretch.high, stretch.last),
        say(
            "As long as this phase lies above {}, {}. That is for",
            angle_terms(in_degrees(edge)),
            equal(name("N"), fewest),
        ),
        chain(above),
        "Below that, the curve and its mirror image each make one more clockwise turn.",
    )


def figure_step(loop: Loop) -> Step:
    return step(
        "Draw the curve.", nyquist_figure("The Nyquist curve. The arrows show the direction of the contour.", loop)
    )


def verdict_step(loop: Loop, count: Count, poles: int) -> Step:
    if count.turns is None:
        reason = "Where the curve meets -1, it has a pole on the boundary."
        if loop.delay == 0 and not loop.is_well_posed:
            reason = f"G tends to -1 for large {loop.variable}, so it is not well posed."
        return step(
            "The closed loop is not stable.",
            f"{reason} Its poles {regions(loop.discrete).unstable} are counted directly:",
            chain(name("Z"), count.unstable),
        )
    if isinstance(count.turns, sp.Piecewise):
        when = say("That is for {}.", count.stable) if count.stable is not False else say("It never is.")
        return step(say("The closed loop is stable if {} is 0.", equal(name("Z"), name("N") + name("P"))), when)
    verdict = "stable" if count.stable else "not stable"
    hidden = "A cancelled pole lies on the boundary, and feedback does not move it. " * (
        count.unstable == 0 and not count.stable
    )
    return step(
        f"By the argument principle, the number of closed-loop poles {regions(loop.discrete).unstable} is",
        chain(
            name("Z"), name("N", sp.S(count.turns)) + name("P", sp.S(poles)), node(count.turns) + poles, count.unstable
        ),
        f"{hidden}So the closed loop is {verdict}.",
    )
