"""The check of a gain, a phase and a stationary output, and their checkpoints."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.frequency import omega as variable
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.sections import Shape
from symctrl.algebra.models.transfer import response_at
from symctrl.algebra.systems import System, Transfer
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen, Unit
from symctrl.derivation.derivation import Claim
from symctrl.tasks.classical.loop_checkpoints import function_checkpoint, in_decibels, spelled
from symctrl.tasks.classical.loop_samples import Sample, close, samples
from symctrl.tasks.classical.unit_display import frequency_unit, in_degrees, in_radians
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe

_UNITS: dict[str, Unit] = {"magnitude": "ratio", "phase": "deg"}


def verify(probe: Probe, results: Results, system: System, omega: sp.Expr | None) -> Iterator[Claim]:
    if "entries" in results:
        yield from _verify_entries(probe, results, system, omega)
        return
    frequency = variable if omega is None else omega
    places = probe.parameters
    if frequency.is_Symbol and frequency not in results["shape"].loop.parameters:
        trials = (sp.Rational(37, 101), sp.Rational(293, 103))
        places = [values | {frequency: trial} for values in places for trial in trials]
    found = samples(probe, system, places)
    holds = all(_is_polar_form(sample, results, frequency) for sample in found)
    yield Claim(
        say("The magnitude and the phase give back G at this frequency, with the phase followed from 0."), holds
    )
    holds = all(_is_stationary(sample, results["y"], frequency) for sample in found)
    text = "G has a pole that is not stable." if results["y"] is None else "G is stable, and turns the input into y."
    yield Claim(say(text), holds)


def _verify_entries(probe: Probe, results: Results, system: System, omega: sp.Expr | None) -> Iterator[Claim]:
    G, y = results["G"], results["y"]
    holds = probe.same(G, response_at(system)) and (y is None) == any(one["y"] is None for one in results["entries"])
    for index, entry in enumerate(results["entries"]):
        gain, phase = results["magnitude"][index], results["phase"][index]
        own = {
            "magnitude": gain,
            "phase": None if phase is sp.nan else phase,
            "y": entry["y"] if y is None else y[index],
        }
        single = Transfer(sp.ImmutableMatrix([G[index]]), system.discrete)
        holds &= (
            own == entry if G[index] == 0 else all(claim.holds for claim in verify(probe, entry | own, single, omega))
        )
    yield Claim(
        say("Each magnitude and phase give back their entry of G, which turns its input into that of y."), holds
    )


def _is_polar_form(sample: Sample, results: Results, frequency: sp.Expr) -> bool:
    value, gain, mp = sample.response(frequency), sample.real(results["magnitude"]), sample.point.mp
    if results["phase"] is None:
        return abs(value) > 1e15 if gain == mp.inf else gain == 0 and abs(value) < 1e-15
    phase = sample.real(in_radians(results["phase"]))
    followed = sample.phase(min(float(sample.real(frequency)), float(mp.pi if sample.system.discrete else mp.inf)))
    is_aliased = sample.system.discrete and sample.real(frequency) > mp.pi
    return gain > 0 and close(gain * mp.expj(phase), value) and (abs(phase - followed) < 1 or is_aliased)


def _is_stationary(sample: Sample, y: sp.Expr | None, frequency: sp.Expr) -> bool:
    is_stable = sample.located(sample.loop.bottom) == (0, 0)
    if y is None or not is_stable:
        return y is None and not is_stable
    value, mp = sample.response(frequency), sample.point.mp
    return all(
        abs(sample.point.moved(sample.system.time.variable, n)(y) - (value * mp.expj(sample.real(frequency) * n)).imag)
        < 1e-14 * (1 + abs(value))
        for n in (1, 2, 7)
    )


def checkpoints(results: Results, facts: Facts, system: System, omega: sp.Expr | None) -> Iterator[Checkpoint]:
    if "entries" in results:
        yield from _of_entries(results, system)
        return
    shape: Shape = results["shape"]
    loop, gain, phase = shape.loop, results["magnitude"], results["phase"]
    frequency = variable if omega is None else omega
    letters = ["ω", "w", *([str(frequency)] if frequency.is_Integer or frequency.is_Symbol else [])]
    yield function_checkpoint(loop)
    if frequency != variable and frequency != 0:
        yield Checkpoint("omega", ("omega", "w"), frequency, unit=frequency_unit(loop))
    if gain is not sp.oo:
        value = loop.expr.xreplace({loop.variable: loop.boundary.place.xreplace({variable: frequency})})
        yield Checkpoint("response", spelled(loop, "{}", *letters), value)
    yield Checkpoint(
        "magnitude",
        ("magnitude", "gain", "amplitude", "|G|", "M", "M(ω)", "A(ω)", *spelled(loop, "|{}|", *letters)),
        gain,
        rules=(lambda seen: sp.Abs(seen["response"]) if gain.is_number else None,),
        mistakes=(
            Mistake("The square root is missing.", lambda seen: gain**2),
            Mistake(
                "s was replaced by the frequency, without the j.",
                lambda seen: abs(loop.rational.subs(loop.variable, frequency)),
            ),
            in_decibels(gain),
        ),
        advice="Divide the length of the numerator by that of the denominator.",
        unit="ratio",
    )
    yield _phase(shape, frequency, phase, letters)
    yield _output(loop, frequency, results)


def _phase(shape: Shape, frequency: sp.Expr, phase: Any, letters: Sequence[str]) -> Checkpoint:
    lag = shape.loop.delay * frequency
    opposite = "The angle is in the opposite quadrant: arctan gives only those of the right half."
    return Checkpoint(
        "phase",
        ("phase", "phi", "theta", "φ(ω)", "φ(w)", "arg(G)", *spelled(shape.loop, "arg({})", *letters)),
        phase,
        others=() if phase is None else tuple(phase + 360 * turns for turns in _turns(shape, phase)),
        rules=(lambda seen: in_degrees(sp.arg(seen["response"])) if phase.is_number else None,),
        mistakes=(
            Mistake("The sign is reversed: the angle of the denominator is subtracted.", lambda seen: -phase),
            Mistake(opposite, lambda seen: phase + 180),
            Mistake(opposite, lambda seen: phase - 180),
            Mistake("The lag of the delay is left out.", lambda seen: phase + in_degrees(lag)),
            Mistake(
                "The lag of the delay is in radians, and was added as degrees.",
                lambda seen: phase + in_degrees(lag) - lag,
            ),
        ),
        advice="Add the angles of the factors one by one.",
        unit="deg",
    )


def _output(loop: Loop, frequency: sp.Expr, results: Results) -> Checkpoint:
    gain, phase, x = results["magnitude"], results["phase"], loop.time.variable

    def wave(degrees: sp.Expr) -> sp.Expr:
        return shifted_sine(loop, frequency, in_radians(degrees))

    return Checkpoint(
        "y",
        (f"y[{x}]" if loop.discrete else f"y({x})", "y", f"y_ss({x})", "y_ss"),
        results["y"],
        rules=(lambda seen: seen["magnitude"] * wave(seen["phase"]),),
        mistakes=(
            Mistake("The phase is added with the wrong sign.", lambda seen: gain * wave(-phase)),
            Mistake("G is not stable, so there is no stationary response.", lambda seen: gain * wave(phase)),
        ),
        advice="Scale the sine by the magnitude, and shift it by the phase.",
    )


def entry_name(key: str, index: int, columns: int) -> str:
    """M_12 for a magnitude, and phi_12 for a phase."""
    return f"{'M' if key == 'magnitude' else 'phi'}_{index // columns + 1}{index % columns + 1}"


def _of_entries(results: Results, system: System) -> Iterator[Checkpoint]:
    entries, G, x = results["entries"], results["G"], system.time.variable
    for key, unit in _UNITS.items():
        names = tuple(entry_name(key, index, G.cols) for index in range(len(G)))
        for label, entry in zip(names, entries, strict=True):
            turned = _turns(entry["shape"], entry[key]) if key == "phase" and entry[key] is not None else ()
            yield Checkpoint(label, (label,), entry[key], others=tuple(entry[key] + 360 * n for n in turned), unit=unit)
        whole = results[key].xreplace({sp.nan: sp.S.Zero})
        yield Checkpoint(key, (key,), whole, rules=(partial(_assembled, names, G.shape),), parts=names, unit=unit)
    yield Checkpoint("y", (f"y[{x}]" if system.discrete else f"y({x})", "y"), results["y"])


def _assembled(names: Sequence[str], shape: tuple[int, int], seen: Seen) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(*shape, [seen[label] or 0 for label in names])


def _turns(shape: Shape, phase: Any) -> set[int]:
    """Those that take a phase to its principal value, or that count a negative gain as +180 degrees."""
    if not phase.is_number:
        return {1, -1}
    principal = {-round((float(phase) + nudge) / 360) for nudge in (1e-9, -1e-9)}
    return (principal | {int(shape.sign < 0)}) - {0}


def shifted_sine(loop: Loop, frequency: sp.Expr, phase: sp.Expr) -> sp.Expr:
    return sp.sin(frequency * loop.time.variable + phase, evaluate=False)
