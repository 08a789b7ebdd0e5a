"""The Bode diagram, factor by factor, with its peak and its bandwidth."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Polynomial
from symctrl.algebra.gains import Level, highest, maxima, static_gain
from symctrl.algebra.loop import Loop
from symctrl.algebra.margins import Margins, margins_of
from symctrl.algebra.poles import Pole
from symctrl.algebra.premises import Premises
from symctrl.algebra.sections import Shape
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import call, equal, listed, name, node, over, power
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical import along, asymptotes
from symctrl.tasks.classical.along import frequency_unit, gain_name, numbered
from symctrl.tasks.classical.along_checks import Sample, close, curve_checkpoints, in_decibels, in_hertz, samples
from symctrl.tasks.classical.bode_plot import Spot, bode_figure
from symctrl.tasks.classical.margins_checks import crossover_names
from symctrl.tasks.classical.quantities import decibels, is_short, quantity, rounded, with_unit
from symctrl.tasks.classical.unwieldy import loop_given, rounding_if_unwieldy
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.probe import Probe
from symctrl.tasks.work import Work


@rounding_if_unwieldy
def find(work: Work, system: System) -> Results:
    shape = along.show_shape(work, system, real_roots=not system.discrete)
    loop = shape.loop
    if loop.discrete:
        corners = None
        work.show(along.substitution_step, shape)
        work.notes.append("In z the curves have no straight asymptotes, and so no corners.")
    else:
        corners = asymptotes.show_asymptotes(work, shape)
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
            f"G has a pole on the {'unit circle' if loop.discrete else 'imaginary axis'}, where its gain has no bound.",
            result,
        )
    square = chain(
        power(gain_name(loop, meaning=shape.gain), 2),
        over(*(along.falling(loop, p) for p in (boundary.top, boundary.bottom))),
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
        along.solved(loop, boundary.slope, found, "and give a maximum"),
        [along.gain_working(shape, label, level.gain) for label, level in zip(labels, inner, strict=True)],
        ["The largest of the maxima, with those at the ends of the range, is", result] if levels[1:] else None,
    )


def _bandwidth_step(loop: Loop, static: sp.Expr, poly: Polynomial, bandwidth: sp.Expr, roots: list[Pole]) -> Step:
    boundary, label = loop.boundary, name("omega_b", bandwidth)
    top, bottom = (along.falling(loop, p) for p in (boundary.top, boundary.bottom))
    level = over(gain_name(loop, 0) if loop.discrete else call("abs", name("G", None, 0)), sp.sqrt(2))
    return step(
        say("The bandwidth is the first frequency at which the gain has fallen by 3 dB, to {}. Square that.", level),
        chain(equal(over(top, bottom), static**2 / 2)),
        along.solved(loop, poly, [(label, bandwidth, root) for root in roots]),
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
    yield from along.root_definitions(results["bandwidth"])


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    found = samples(probe, system)
    if not system.discrete:
        holds = all(_corners_hold(sample, results["corners"]) for sample in found)
        yield Claim(say("The corners are the distances of the poles and zeros from the origin."), holds)
    holds = all(_peak_holds(sample, results["peak"], results["peak_frequency"]) for sample in found)
    yield Claim(say("The gain reaches the peak at its frequency, and a scan finds none higher."), holds)
    holds = all(_bandwidth_holds(sample, results["bandwidth"]) for sample in found)
    text = "The gain is 3 dB down at the bandwidth, and a scan finds no earlier such frequency."
    yield Claim(
        say(text if results["bandwidth"] not in (None, sp.oo) else "No frequency is 3 dB below a finite static gain."),
        holds,
    )


def _corners_hold(sample: Sample, corners: Sequence[sp.Expr]) -> bool:
    stated, wanted = [sample.real(corner) for corner in corners], sample.trace.corners
    return all(
        any(close(a, b, 1e-12) for b in other) for one, other in ((stated, wanted), (wanted, stated)) for a in one
    )


def _peak_holds(sample: Sample, peak: sp.Expr, frequency: sp.Expr) -> bool:
    gain, there = sample.real(peak), abs(sample.response(frequency))
    if not sample.real(frequency) >= 0 or peak is sp.oo:
        return sample.real(frequency) >= 0 and there > 1e15
    is_flat = sample.loop.boundary.slope == 0
    highest_seen = max(map(sample.trace.gain, sample.trace.whole_grid))
    return close(gain, there) and highest_seen <= gain * (1 + 1e-9) and (frequency == 0 or not is_flat)


def _bandwidth_holds(sample: Sample, bandwidth: sp.Expr | None) -> bool:
    if bandwidth is None or sample.trace.start[0]:
        return bandwidth is None and sample.trace.start[0] != 0
    level = abs(sample.response(0)) / sample.point.mp.sqrt(2)
    first = next(sample.trace.where_gain_is(float(level)), float("inf"))
    frequency = sample.real(bandwidth)
    return 0 < frequency <= first * (1 + 1e-6) and (bandwidth is sp.oo or close(abs(sample.response(bandwidth)), level))


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    shape: Shape = results["shape"]
    corners, peak, bandwidth = results["corners"], results["peak"], results["bandwidth"]
    loop, unit = shape.loop, frequency_unit(shape.loop)
    yield from curve_checkpoints(shape)
    if loop.start[0] == 0:
        yield Checkpoint("static", (f"G({int(loop.discrete)})", "dc gain", "static gain"), loop.start[1], unit="ratio")
    if corners is not None:
        repeated: list[Any] = [
            c for c, x in asymptotes.with_corners(shape, Premises(facts)) for _ in range(abs(x.power))
        ]
        yield Checkpoint(
            "corners",
            ("corners", "corner", "corner frequencies", "corner frequency", "break frequencies", "break frequency"),
            corners,
            compare="multiset",
            others=(tuple(repeated),) if corners else (None,),
            mistakes=(
                Mistake(
                    "These are the time constants; the corners are their reciprocals.",
                    lambda seen: tuple(1 / c for c in corners),
                ),
                Mistake("A corner is a frequency, and so positive.", lambda seen: tuple(-c for c in corners)),
                Mistake("An integrator has no corner.", lambda seen: (sp.S.Zero, *corners)),
            ),
            advice="Take the distance of each pole and zero from the origin.",
            unit=unit,
        )
    yield Checkpoint(
        "peak",
        ("peak", "resonant peak", "peak gain", "M_r", "M_p", "M_max"),
        peak,
        mistakes=(
            Mistake(
                "This is relative to the static gain, and the largest gain itself is meant.",
                lambda seen: peak / abs(loop.start[1]),
            ),
            Mistake(
                "This is the gain at the corner, and the peak lies beside it.",
                lambda seen: shape.gain.subs("omega", corners[0]),
            ),
            in_decibels(peak),
        ),
        rules=(lambda seen: shape.gain.subs("omega", seen["peak_frequency"]),),
        advice="Put the frequency of the peak into the gain.",
        unit="ratio",
    )
    yield Checkpoint(
        "peak_frequency",
        ("peak frequency", "resonant frequency", "resonance frequency", *crossover_names("r")),
        results["peak_frequency"],
        others=(None,) * (results["peak_frequency"] == 0),
        mistakes=(
            Mistake("This is the corner, and the peak lies beside it.", lambda seen: corners[0]),
            in_hertz(results["peak_frequency"]),
        ),
        advice="Set the derivative of the squared gain to zero.",
        unit=unit,
    )
    yield Checkpoint(
        "bandwidth",
        ("bandwidth", "BW", *crossover_names("b", "B", "BW", "bw")),
        bandwidth,
        others=(None,) * (bandwidth is sp.oo),
        mistakes=(
            Mistake("This is the corner, which is the bandwidth only for a single pole.", lambda seen: corners[0]),
            Mistake("This is the square of the frequency.", lambda seen: bandwidth**2),
            in_hertz(bandwidth),
        ),
        phrases=((r"\bno bandwidth", "none"),),
        advice="Set the squared gain to half of its static value.",
        unit=unit,
    )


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
    verify=verify,
    checkpoints=checkpoints,
    endings=(("corners",), ("peak",), ("bandwidth",)),
    example={"G": "40(s+1)/((s+10)(s^2+s+4))"},
)
