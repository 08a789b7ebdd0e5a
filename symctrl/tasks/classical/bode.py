"""The Bode diagram, factor by factor, with its peak and its bandwidth."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy as sp

from symctrl.algebra.field import Polynomial
from symctrl.algebra.loops.gains import Level, highest, maxima, static_gain
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.margins import Margins, margins_of
from symctrl.algebra.loops.sections import Shape
from symctrl.algebra.poles import Pole
from symctrl.algebra.premises import Premises
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import call, equal, listed, name, node, over, power
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical import bode_asymptotes, bode_checks, frequency_steps
from symctrl.tasks.classical.bode_figure import Spot, bode_figure
from symctrl.tasks.classical.frequency_equations import falling, root_definitions, solved
from symctrl.tasks.classical.frequency_steps import gain_name, numbered
from symctrl.tasks.classical.open_loop import show_shape
from symctrl.tasks.classical.rounded_loops import loop_given, rounding_if_unwieldy
from symctrl.tasks.classical.unit_display import decibels, frequency_unit, is_short, quantity, rounded, with_unit
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.showing import regions
from symctrl.tasks.work import Work


@rounding_if_unwieldy
def find(work: Work, system: System) -> Results:
    shape = show_shape(work, system, real_roots=not system.discrete)
    loop = shape.loop
    if loop.discrete:
        corners = None
        work.show(frequency_steps.substitution_step, shape)
        work.notes.append("In z the curves have no straight asymptotes, and so no corners.")
    else:
        corners = bode_asymptotes.show_asymptotes(work, shape)
    levels = maxima(loop, work)
    peak, static = highest(levels, work), static_gain(loop, work)
    work.show(_peak_step, shape, levels, peak)
    bandwidth = None
    if loop.start[0] == 0:
        poly = loop.boundary.bottom.mul_ground(loop.field.element(static) ** 2) - 2 * loop.boundary.top
        roots = loop.boundary.roots(poly, work)[:1]
        bandwidth = loop.boundary.frequency(roots[0], work) if roots else sp.oo
        work.show(_bandwidth_step, loop, static, poly, bandwidth, roots)
    else:
        size = "infinite" if static is sp.oo else "zero"
        work.show(step, f"The static gain is {size}, so there is no bandwidth.", chain(name("omega_b"), "none"))
    results = {"corners": corners, "peak": peak.gain, "peak_frequency": peak.frequency, "bandwidth": bandwidth}
    work.show(_figure_step, shape, peak, bandwidth)
    work.answer(_answer, loop, results)
    work.generic |= set(results)
    return results | {"shape": shape}


def _peak_step(shape: Shape, levels: Sequence[Level], peak: Level) -> Step:
    loop, boundary, unit = shape.loop, shape.loop.boundary, frequency_unit(shape.loop)
    result = [quantity(name("M_r"), peak.gain, "ratio"), quantity(name("omega_r"), peak.frequency, unit)]
    if peak.gain is sp.oo and peak.frequency is not sp.oo:
        return step(
            f"G has a pole {regions(loop.discrete).boundary}, where its gain has no bound.",
            result,
        )
    square = chain(
        power(gain_name(loop, meaning=shape.gain), 2),
        over(*(falling(loop, p) for p in (boundary.top, boundary.bottom))),
    )
    inner = [level for level in levels if level.root]
    if not inner:
        course = "never rises" if levels[-1].frequency == 0 else "has no maximum between the ends of the range"
        return step(
            say("The peak is the largest gain. Look at the slope of its square."), square, f"It {course}, so", result
        )
    labels = numbered("r" if len(levels) == 1 else "", [level.frequency for level in inner])
    found = [(label, level.frequency, level.root) for label, level in zip(labels, inner, strict=True)]
    return step(
        "The peak is the largest gain. Look for the maxima of its square.",
        square,
        say("Its derivative with respect to {} vanishes if", boundary.even),
        solved(loop, boundary.slope, found, "and give a maximum"),
        [frequency_steps.gain_working(shape, label, level.gain) for label, level in zip(labels, inner, strict=True)],
        ["The largest of the maxima, with those at the ends of the range, is", result] if levels[1:] else None,
    )


def _bandwidth_step(loop: Loop, static: sp.Expr, poly: Polynomial, bandwidth: sp.Expr, roots: list[Pole]) -> Step:
    boundary, label = loop.boundary, name("omega_b", bandwidth)
    top, bottom = (falling(loop, p) for p in (boundary.top, boundary.bottom))
    level = over(gain_name(loop, 0) if loop.discrete else call("abs", name("G", None, 0)), sp.sqrt(2))
    return step(
        say("The bandwidth is the first frequency at which the gain has fallen by 3 dB, to {}. Square that.", level),
        chain(equal(over(top, bottom), static**2 / 2)),
        solved(loop, poly, [(label, bandwidth, root) for root in roots]),
        None if roots else ["The gain never falls that far.", chain(name("omega_b"), sp.oo)],
    )


def _figure_step(shape: Shape, peak: Level, bandwidth: sp.Expr | None) -> Step:
    def margins() -> Margins | None:
        with suppress(SymctrlError):
            return margins_of(shape, Premises())
        return None

    spots = [Spot(bandwidth, say("{}", name("omega_b")))] if bandwidth is not None else []
    if peak.root and peak.gain is not sp.oo:
        spots.append(Spot(peak.frequency, say("{}", equal(name("M_r"), rounded(decibels(peak.gain), "dB")))))
    caption = "The Bode diagram, with the margins that G has as an open loop."
    heading = (
        "Draw the curves."
        if shape.loop.discrete
        else "Draw the straight lines, and the true curves, which round them off."
    )
    return step(heading, bode_figure(caption, [("G", shape.loop)], spots, margins, not shape.loop.discrete))


def _answer(loop: Loop, results: Results) -> Iterator[Block]:
    corners, unit = results["corners"], frequency_unit(loop)
    if corners:
        shown = [node(corner) if is_short(corner) else rounded(corner) for corner in corners]
        yield chain("corners", listed([*shown[:-1], with_unit(shown[-1], unit)]))
    elif corners is not None:
        yield chain("corners", "none")
    yield quantity("peak", results["peak"], "ratio")
    yield quantity("peak frequency", results["peak_frequency"], unit)
    yield quantity("bandwidth", results["bandwidth"], unit)
    yield from root_definitions(results["bandwidth"])


TASK = Task(
    name="bode",
    title="Bode diagram",
    summary="The Bode diagram of a system, factor by factor, with its peak and its bandwidth.",
    givens=(loop_given(),),
    results=(
        Result("corners", "the distinct nonzero corner frequencies, rising; None in discrete time"),
        Result("peak", "the largest gain, as a ratio"),
        Result("peak_frequency", "where the peak is; 0 if the gain only falls"),
        Result("bandwidth", "where the gain first falls to 1/sqrt(2) of the static gain; None if that is 0 or oo"),
    ),
    methods={"factors": find},
    verify=bode_checks.verify,
    checkpoints=bode_checks.checkpoints,
    endings=(("corners",), ("peak",), ("bandwidth",)),
    example={"G": "40(s+1)/((s+10)(s^2+s+4))"},
)
