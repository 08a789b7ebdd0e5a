"""The check of a Bode diagram's landmarks by a scan, and its checkpoints."""

import re
from collections.abc import Iterator, Sequence

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.sections import Shape
from symctrl.algebra.premises import Premises
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.tasks.classical import bode_asymptotes
from symctrl.tasks.classical.loop_checkpoints import (
    crossover_names,
    curve_checkpoints,
    giving,
    in_decibels,
    in_hertz,
    squared,
)
from symctrl.tasks.classical.loop_samples import Sample, close, samples
from symctrl.tasks.classical.unit_display import frequency_unit
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe

_NAMED_VALUE = r"(?:ω|\\?omega|w)[\w{}]*\s*[=≈][^,;]*?(?:\d|rad/s)"
_NAMED_CORNERS = (
    rf"(?i)\b(?:corners|(?:corner|break) frequencies)\s*(?:are(?: at)?|at)?\s*:?\s*"
    rf"({_NAMED_VALUE}(?:(?:,? and|,)\s+{_NAMED_VALUE})+)\s*\.?\s*$"
)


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
    loop, corners, bandwidth = shape.loop, results["corners"], results["bandwidth"]
    yield from curve_checkpoints(shape)
    if loop.start[0] == 0:
        yield from _of_static(loop)
    if corners is not None:
        yield _corners(shape, corners, facts)
    yield from _of_peak(shape, results)
    yield Checkpoint(
        "bandwidth",
        ("bandwidth", "BW", *crossover_names("b", "B", "BW", "bw")),
        bandwidth,
        others=(None,) * (bandwidth is sp.oo),
        mistakes=(
            Mistake("This is the corner, which is the bandwidth only for a single pole.", lambda seen: corners[0]),
            squared(bandwidth),
            in_hertz(bandwidth),
        ),
        phrases=((r"\bno bandwidth", "none"),),
        advice="Set the squared gain to half of its static value.",
        unit=frequency_unit(loop),
    )


def _of_static(loop: Loop) -> Iterator[Checkpoint]:
    """G(0) has a sign. A gain in a Bode diagram may go without it, as it must in decibels."""
    value = loop.start[1]
    yield Checkpoint("static", (f"G({int(loop.discrete)})",), value, unit="ratio")
    yield Checkpoint(
        "static_gain",
        ("dc gain", "static gain"),
        value,
        others=(abs(value),),
        rules=(lambda seen: seen["static"],),
        unit="ratio",
    )


def _also_as_list(match: re.Match[str]) -> str:
    """Corners that are listed under names of their own keep those, and are the answer too."""
    named = re.split(r"(?:,? and|,)\s+", match[1])
    values = (re.split("[=≈]", one)[-1] for one in named)
    return f"; {'; '.join(named)}; corners = {','.join(values)}"


def _corners(shape: Shape, corners: tuple[sp.Expr, ...], facts: Facts) -> Checkpoint:
    bends = bode_asymptotes.with_corners(shape, Premises(facts))
    repeated = tuple(corner for corner, section in bends for _ in range(abs(section.power)))
    remark = "Read as a break frequency, as in some books, not as the bandwidth."
    return Checkpoint(
        "corners",
        ("corners", "corner", "corner frequencies", "corner frequency", "break frequencies", "break frequency"),
        corners,
        compare="multiset",
        others=(repeated,) if corners else (None,),
        mistakes=(
            giving("These are the time constants; the corners are their reciprocals.", tuple(1 / c for c in corners)),
            giving("A corner is a frequency, and so positive.", tuple(-c for c in corners)),
            giving("An integrator has no corner.", (sp.S.Zero, *corners)),
        ),
        spellings=((_NAMED_CORNERS, _also_as_list),),
        conventions=(Convention(crossover_names("b"), remark),),
        advice="Take the distance of each pole and zero from the origin.",
        unit=frequency_unit(shape.loop),
    )


def _of_peak(shape: Shape, results: Results) -> Iterator[Checkpoint]:
    loop, corners, peak, frequency = shape.loop, results["corners"], results["peak"], results["peak_frequency"]
    relative = peak / abs(loop.start[1])
    yield Checkpoint(
        "peak",
        ("peak", "resonant peak", "peak gain", "M_r", "M_p", "M_max"),
        peak,
        mistakes=(
            giving("This is relative to the static gain, and the largest gain itself is meant.", relative),
            Mistake(
                "This is the gain at the corner, and the peak lies beside it.",
                lambda seen: shape.gain.subs(omega, corners[0]),
            ),
            in_decibels(peak),
        ),
        rules=(lambda seen: shape.gain.subs(omega, seen["peak_frequency"]),),
        advice="Put the frequency of the peak into the gain.",
        unit="ratio",
    )
    if loop.start[0] == 0:
        remark = "Read as the peak over the static gain, as in some books. Here the peak is the largest gain itself."
        convention = Convention(("M_r", "M_p", "resonant peak"), remark)
        yield Checkpoint("relative_peak", ("relative peak",), relative, conventions=(convention,), unit="ratio")
    yield Checkpoint(
        "peak_frequency",
        ("peak frequency", "resonant frequency", "resonance frequency", *crossover_names("r")),
        frequency,
        others=(None,) * (frequency == 0),
        mistakes=(
            Mistake("This is the corner, and the peak lies beside it.", lambda seen: corners[0]),
            in_hertz(frequency),
        ),
        advice="Set the derivative of the squared gain to zero.",
        unit=frequency_unit(loop),
    )
