"""The check of the margins against the frequency response in numbers, and their checkpoints."""

import cmath
from collections.abc import Iterator, Sequence
from math import inf, log, pi

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.crossings import PhaseCrossing
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.margins import Margins
from symctrl.algebra.loops.sections import Shape
from symctrl.algebra.loops.trace import Trace
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.tasks.classical.loop_checkpoints import (
    OPEN_LOOP_REMARK,
    STABLE_PHRASES,
    crossover_names,
    curve_checkpoints,
    giving,
    in_decibels,
    in_hertz,
    spelled,
    squared,
)
from symctrl.tasks.classical.loop_samples import Sample, close, samples
from symctrl.tasks.classical.unit_display import frequency_unit, in_degrees, in_radians, time_unit
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe

_SLACK = 1e-6  # of a margin against one that a scan in floats finds
_PHASE_CROSSOVER = ("phase crossover", "phase crossover frequency", *crossover_names("180", "pc", "cg", "pi", "GM"))
_GAIN_MARGIN = ("gain margin", "GM", "Gm", "gm", "G_M", "A_m", "K_g")


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    found = samples(probe, system)
    holds = all(_phase_margin_holds(sample, results) for sample in found)
    text = "Turned by the phase margin, G is -1 at the gain crossover, and a scan finds no smaller margin."
    yield Claim(say(text if results["gain_crossover"] is not None else "A scan finds no gain crossover."), holds)
    if results["margins"].at_real_value is not None:
        holds = all(_gain_margin_holds(sample, results) for sample in found)
        text = "Times the gain margin, G is -1 at the phase crossover, and a scan finds no margin nearer to 1."
        yield Claim(say(text if results["phase_crossover"] is not None else "A scan finds no phase crossover."), holds)
    else:
        yield Claim(say("No gain margin is claimed."), results["gain_margin"] is results["phase_crossover"] is None)
    holds = all(_delay_margin_holds(sample, results) for sample in found)
    yield Claim(say("The delay margin agrees with the crossings and the closed-loop poles, found in numbers."), holds)


def _phase_margin_holds(sample: Sample, results: Results) -> bool:
    trace, margin = sample.trace, sample.real(results["phase_margin"])
    scanned = list(trace.where_gain_is(1.0))
    if results["gain_crossover"] is None:
        return margin == inf and not scanned
    # Where the gain is flat, the scan finds the stated crossover itself to a few digits only.
    others = (f for f in scanned if not close(f, sample.real(results["gain_crossover"]), 1e-4))
    seen = [abs(cmath.phase(-trace.at(trace.place(f)))) * 180 / pi for f in others]
    turned = sample.response(results["gain_crossover"]) * sample.point.mp.expjpi(-margin / 180)
    is_least = abs(margin) <= min(seen, default=180) + 1e-4
    return close(turned, -1) and is_least and sample.real(results["gain_crossover"]) >= 0


def _negative_ends(trace: Trace) -> list[float]:
    """The gains at the ends of the range of frequencies, which no scan reaches, where G is negative there."""
    if trace.discrete:
        values = [trace.at(1).real, trace.at(-1).real]
    else:
        values = [trace.at(0).real, trace.scale if len(trace.zeros) == len(trace.poles) else 0]
    return [-value for value in values if value < 0]


def _gain_margin_holds(sample: Sample, results: Results) -> bool:
    margin = sample.real(results["gain_margin"])
    gains = [*map(sample.trace.gain, sample.trace.where_negative()), *_negative_ends(sample.trace)]
    seen = [abs(log(gain)) for gain in gains]
    if results["phase_crossover"] is None:
        return margin == inf and not seen
    value = sample.response(results["phase_crossover"])
    value = -abs(value) if results["phase_crossover"] is sp.oo and sample.trace.delay else value
    is_nearest = margin > 0 and abs(log(margin)) <= min(seen, default=inf) + _SLACK
    return close(margin * value, -1, 1e-12) and is_nearest and sample.real(results["phase_crossover"]) >= 0


def _delay_margin_holds(sample: Sample, results: Results) -> bool:
    trace, mp = sample.trace, sample.point.mp
    unstable, marginal = sample.closed_loop_roots()
    is_stable = unstable == marginal == 0
    if results["delay_margin"] is None:
        return not is_stable
    margin = sample.real(results["delay_margin"])
    if margin == 0:
        return (unstable == 0 and marginal > 0) or abs(sample.response(mp.inf)) > 1 - _SLACK
    if margin == inf and is_stable and max(map(trace.gain, trace.whole_grid)) > 1 + _SLACK:
        return False
    frequencies = [sample.real(one.frequency) for one in results["margins"].at_unit_gain]
    reaches = any(close(sample.response(f) * mp.expj(-f * margin), -1, 1e-12) for f in frequencies if margin < inf)
    if not is_stable:  # a formula with parameters is stated for the stable range only
        return bool(sample.loop.parameters) and results["margins"].stable is not True and (reaches or margin == inf)
    seen = [cmath.phase(-trace.at(trace.place(f))) % (2 * pi) / f for f in trace.where_gain_is(1.0)]
    return 0 < margin <= min(seen, default=inf) * (1 + _SLACK) and (reaches or margin == inf)


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    shape: Shape = results["shape"]
    margins: Margins = results["margins"]
    yield from curve_checkpoints(shape)
    yield from _of_gain_crossover(shape, margins)
    yield _phase_margin(shape.loop, margins)
    if margins.at_real_value is None:
        yield Checkpoint("phase_crossover", _PHASE_CROSSOVER, None, others=("undecided",))
        yield Checkpoint("gain_margin", _GAIN_MARGIN, None, others=("undecided",))
    else:
        negative = [one for one in margins.at_real_value if one.margin is not None]
        yield from _of_phase_crossover(shape.loop, margins, negative)
        yield _gain_margin(shape, results["gain_margin"], negative)
    delay, frequency = results["delay_margin"], results["gain_crossover"]
    formula = in_radians(results["phase_margin"]) / frequency if frequency else None
    yield Checkpoint(
        "delay_margin",
        ("delay margin", "DM", "Dm", "T_m", "L_m", "tau_m", "tau_max", "T_max", "L_max"),
        delay,
        others=(sp.S.Zero, formula) * (delay is None and formula is not None),
        rules=(lambda seen: in_radians(seen["phase_margin"]) / seen["gain_crossover"],),
        mistakes=(
            Mistake(
                "The phase margin must be in radians here.", lambda seen: seen["phase_margin"] / seen["gain_crossover"]
            ),
        ),
        advice="Divide the phase margin, in radians, by the gain crossover.",
        unit=time_unit(shape.loop),
    )
    if margins.stable is not None:
        yield OPEN_LOOP_REMARK
        yield Checkpoint("stable", ("stable",), margins.stable, phrases=STABLE_PHRASES)


def _others(frequencies: list[sp.Expr], chosen: sp.Expr | None) -> tuple[sp.Expr, ...]:
    """Work on another crossing is right as well; and people put a missing crossing at infinity."""
    return tuple(other for other in frequencies if other != chosen) if frequencies else (sp.oo,)


def _phase_names(loop: Loop, *frequencies: str) -> tuple[str, ...]:
    return *(f"φ({frequency})" for frequency in frequencies), *spelled(loop, "arg({})", *frequencies)


def _of_gain_crossover(shape: Shape, margins: Margins) -> Iterator[Checkpoint]:
    crossings, frequency, loop = margins.at_unit_gain, margins.gain_crossover, shape.loop
    starts_at_one = not crossings and loop.start == (0, 1)
    other = "This is the phase crossover; the gain crossover is where the gain is 1."
    remark = "Read as the gain crossover, as in some books. Here and in MATLAB, this name is the phase crossover."
    yield Checkpoint(
        "gain_crossover",
        ("gain crossover", "gain crossover frequency", *crossover_names("c", "gc", "cp", "PM")),
        frequency,
        others=_others([one.frequency for one in crossings], frequency) + (sp.S.Zero,) * starts_at_one,
        borrowed=crossover_names("g"),
        conventions=(Convention(crossover_names("cg"), remark),),
        mistakes=(giving(other, margins.phase_crossover), squared(frequency), in_hertz(frequency)),
        phrases=((r"\bno gain crossover(?: frequency)?", "none"),),
        advice="Put the frequency into the gain of G, which must come out as 1.",
        unit=frequency_unit(loop),
    )
    if margins.for_phase:
        yield Checkpoint(
            "phase",
            _phase_names(loop, "ω_c", "wc", "ω_gc"),
            in_degrees(margins.for_phase.phase),
            others=tuple(in_degrees(one.phase) + turn for one in crossings for turn in (0, 360, -360)),
            rules=(lambda seen: in_degrees(shape.phase.xreplace({omega: seen["gain_crossover"]})),),
            advice="Add the phases of the factors one by one.",
            unit="deg",
        )


def _phase_margin(loop: Loop, margins: Margins) -> Checkpoint:
    margin, chosen = in_degrees(margins.phase_margin), margins.for_phase
    rivals = tuple(in_degrees(one.margin) for one in margins.at_unit_gain)
    without_crossover = (None, sp.Integer(180)) if loop.start == (0, 1) else (None,)
    itself = "This is the phase itself, and the margin is its distance from -180°."
    return Checkpoint(
        "phase_margin",
        ("phase margin", "PM", "Pm", "pm", "phi_m", "Phi_m", "Phi_M", "phi_M", "gamma"),
        margin,
        others=(in_degrees(sp.pi + chosen.phase),) if chosen else without_crossover,
        rules=(lambda seen: seen["phase"] + margin - seen.truth("phase"),),
        mistakes=(
            giving("The sign is reversed: the margin is 180° plus the phase, and negative below -180°.", -margin),
            Mistake(itself, lambda seen: seen["phase"]),
            Mistake(itself, lambda seen: -seen["phase"]),
            giving("The phase has passed -180°, and was taken a whole turn too high.", margin + 360),
            giving("The 90° of an integrator are left out.", margin + 90 * loop.start[0]),
            Mistake(
                "The lag of the delay is left out.",
                lambda seen: margin + in_degrees(loop.delay * margins.gain_crossover),
            ),
            *(giving("This belongs to another crossover; the margin nearest to 0 counts.", one) for one in rivals),
        ),
        rivals=rivals,
        phrases=((r"\binfinite phase margin", "∞"),),
        advice="Take the phase at the gain crossover, and add 180°.",
        unit="deg",
    )


def _of_phase_crossover(loop: Loop, margins: Margins, crossings: Sequence[PhaseCrossing]) -> Iterator[Checkpoint]:
    frequency = margins.phase_crossover
    other = "This is the gain crossover; the phase crossover is where the phase is -180°."
    remark = "Read as the phase crossover, as in some books. Here that is ω_180, and ω_c is the gain crossover."
    yield Checkpoint(
        "phase_crossover",
        _PHASE_CROSSOVER,
        frequency,
        others=_others([one.frequency for one in crossings], frequency),
        borrowed=crossover_names("p", "u"),
        conventions=(Convention(crossover_names("c", "cp", "g"), remark),),
        mistakes=(giving(other, margins.gain_crossover), squared(frequency), in_hertz(frequency)),
        phrases=((r"\bno phase crossover(?: frequency)?", "none"),),
        advice="Put the frequency into G, which must come out real and negative.",
        unit=frequency_unit(loop),
    )
    if frequency is not None:
        remark = "Read as the phase at the phase crossover, which some books call ω_c."
        yield Checkpoint(
            "crossing_phase",
            _phase_names(loop, "ω_180", "ω_pc"),
            sp.Integer(-180),
            others=tuple(sp.Integer(180 * n) for n in (1, *(one.half_turns for one in crossings))),
            conventions=(Convention(_phase_names(loop, "ω_c", "wc"), remark),),
            unit="deg",
        )


def _with_decibels_doubled(ratio: sp.Expr) -> sp.Expr:
    """A ratio that was written in decibels arrives as an exponential; any other stays as it is."""
    return ratio**2 if ratio.has(sp.exp) else ratio


def _gain_margin(shape: Shape, margin: sp.Expr, crossings: Sequence[PhaseCrossing]) -> Checkpoint:
    rivals = tuple(one.margin for one in crossings)
    inverted = "This is the gain at the phase crossover; the margin is its reciprocal, with the opposite sign in dB."
    return Checkpoint(
        "gain_margin",
        _GAIN_MARGIN,
        margin,
        others=(None,) * (not crossings),
        rules=(lambda seen: 1 / shape.gain.xreplace({omega: seen["phase_crossover"]}),),
        mistakes=(
            Mistake(inverted, lambda seen: 1 / margin),
            in_decibels(margin),
            Mistake("A ratio and decibels are mixed up.", lambda _: sp.exp(margin * sp.log(10) / 20, evaluate=False)),
            Mistake("Decibels are 20 times the logarithm of a gain, not 10 times.", undo=_with_decibels_doubled),
            *(giving("This belongs to another crossover; the margin nearest to 0 dB counts.", one) for one in rivals),
        ),
        rivals=rivals,
        phrases=((r"\binfinite gain margin", "∞"),),
        spellings=((r"\b([GP])\.M\.", r"\1M"), (r"_\{?(?:Φ|\\Phi)_?\s*M\}?", "_PM")),
        advice="Take the gain at the phase crossover, and invert it.",
        unit="ratio",
    )
