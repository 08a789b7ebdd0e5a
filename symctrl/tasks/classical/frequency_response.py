"""The gain and the phase of a system at a frequency, and its stationary response to a sine."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.frequency import omega as variable
from symctrl.algebra.frequency import sign_of
from symctrl.algebra.gains import Value, value_of
from symctrl.algebra.loop import Loop
from symctrl.algebra.sections import Shape
from symctrl.algebra.stability import stable_condition
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Alias, Exact, Node, Rounded, call, equal, name, node, signal_name, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical import along
from symctrl.tasks.classical.along_checks import Sample, close, function_checkpoint, in_decibels, samples, spelled
from symctrl.tasks.classical.bode_plot import Spot, bode_figure
from symctrl.tasks.classical.quantities import decibels, in_degrees, in_radians, is_short, quantity, rounded
from symctrl.tasks.classical.specifications import measure, rely_on_positive
from symctrl.tasks.classical.unwieldy import loop_given, rounding_if_unwieldy
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.figures.signals import time_response
from symctrl.tasks.probe import Probe
from symctrl.tasks.work import Work


@rounding_if_unwieldy
def find(work: Work, system: System, omega: sp.Expr | None) -> Results:
    shape = along.show_shape(work, system)
    loop, frequency = shape.loop, variable if omega is None else omega
    work.show(along.substitution_step, shape)
    if frequency.is_Symbol and frequency not in loop.parameters:
        value = Value(*(part.xreplace({variable: frequency}) for part in (shape.gain, shape.phase)))
    else:
        _require_in_range(work, loop, frequency)
        value = value_of(shape, frequency, work)
    if frequency != variable:
        work.show(along.value_step, shape, frequency, value)
    y = None
    if _settles(work, loop):
        y = sp.S.Zero if value.phase is None or frequency == 0 else value.gain * _wave(loop, frequency, value.phase)
    results = {"magnitude": value.gain, "phase": None if value.phase is None else in_degrees(value.phase), "y": y}
    work.show(_stationary_step, loop, frequency, value, y)
    work.show(_figure_step, loop, frequency, value, y)
    work.answer(_answer, loop, frequency, value, results)
    work.generic |= set(results)
    return results | {"shape": shape}


def _require_in_range(work: Work, loop: Loop, frequency: sp.Expr) -> None:
    if frequency != 0:
        rely_on_positive(work, frequency, "omega must not be negative.")
    if loop.discrete and frequency.is_number and sign_of(frequency - sp.pi, work) > 0:
        raise SymctrlError(
            "In discrete time omega is in rad/sample, from 0 to pi; a higher frequency is an alias of one of these. "
            "Multiply a frequency in rad/s by the sample time."
        )


def _settles(work: Work, loop: Loop) -> bool:
    """With parameters, stability is taken for granted where it is possible."""
    if loop.bottom.degree() == 0:
        return True
    stable = stable_condition(loop.coefficients(loop.bottom), loop.discrete, work.facts)
    if isinstance(stable, bool):
        return stable
    for relation in sp.And.make_args(min(sp.Or.make_args(stable), key=sp.default_sort_key)):
        if work.facts.holds(relation) is None:
            work.taken[relation.lhs - relation.rhs] = relation
    return True


def _wave(loop: Loop, frequency: sp.Expr, phase: sp.Expr) -> sp.Expr:
    return sp.sin(frequency * loop.time.variable + phase, evaluate=False)


def _output(loop: Loop, frequency: sp.Expr, value: Value, y: sp.Expr) -> list[Node]:
    """y as members of a chain."""
    if y == 0 or value.phase is None:
        return [node(y)]
    shown, argument = list[Node](), frequency * loop.time.variable
    if not (value.gain.is_number and value.phase.is_number) or (is_short(value.gain) and is_short(value.phase)):
        shown.append(Exact(times(value.gain, call("sin", total([argument, value.phase])))))
    if value.gain.is_number and value.phase.is_number and not (value.phase / sp.pi).is_Rational:
        lag = rounded(in_degrees(value.phase), "deg")
        shown.append(Alias(times(Rounded(node(value.gain)), call("sin", total([argument, lag]))), y))
    return shown or [Rounded(node(y))]


def _stationary_step(loop: Loop, frequency: sp.Expr, value: Value, y: sp.Expr | None) -> Step:
    x, region = loop.time.variable, "inside the unit circle" if loop.discrete else "in the left half-plane"
    if y is None:
        return step(
            f"Not all poles of G lie {region}, so the transient does not die out.",
            "The gain and the phase still describe G, but the response to a sine does not settle to a sine.",
        )
    wave = times(along.gain_name(loop), call("sin", total([node(variable) * x, along.phase_name()])))
    u = signal_name("u", None, x, loop.discrete)
    return step(
        say(
            f"All poles lie {region}, so the transient dies out. What remains for {{}} is",
            equal(u, call("sin", frequency * x)),
        ),
        chain(signal_name("y", y, x, loop.discrete), wave, *_output(loop, frequency, value, y)),
    )


def _figure_step(loop: Loop, frequency: sp.Expr, value: Value, y: sp.Expr | None) -> Step:
    if not frequency.is_number or value.phase is None or not value.gain.is_number:
        return step("Draw the gain and the phase.", bode_figure("The Bode diagram.", [("G", loop)]))
    labels = (say("{}", rounded(*pair)) for pair in ((decibels(value.gain), "dB"), (in_degrees(value.phase), "deg")))
    caption = say("The Bode diagram, with the point {}.", equal(variable, frequency))
    figures = [bode_figure(caption, [("G", loop)], [Spot(frequency, *labels)])]
    if y:
        waves = [(name("u"), sp.sin(frequency * loop.time.variable)), (name("y"), y)]
        figures.append(time_response("The input and the stationary output.", waves, loop.time))
    return step("Draw what was found.", figures)


def _answer(loop: Loop, frequency: sp.Expr, value: Value, results: Results) -> Iterator[Block]:
    yield quantity("magnitude", value.gain, "ratio")
    yield quantity("phase", results["phase"], "deg")
    y = results["y"]
    label = signal_name("y", y, loop.time.variable, loop.discrete)
    yield chain(label, *(["none"] if y is None else _output(loop, frequency, value, y)))


def verify(probe: Probe, results: Results, system: System, omega: sp.Expr | None) -> Iterator[Claim]:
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
    shape: Shape = results["shape"]
    loop, gain, phase = shape.loop, results["magnitude"], results["phase"]
    frequency, x = variable if omega is None else omega, loop.time.variable
    letters = ["ω", "w", *([str(frequency)] if frequency.is_Integer or frequency.is_Symbol else [])]
    yield function_checkpoint(loop)
    if frequency != variable and frequency != 0:
        yield Checkpoint("omega", ("omega", "w"), frequency, unit=along.frequency_unit(loop))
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
    yield Checkpoint(
        "phase",
        ("phase", "phi", "theta", "φ(ω)", "φ(w)", "arg(G)", *spelled(loop, "arg({})", *letters)),
        phase,
        others=() if phase is None else tuple(phase + 360 * turns for turns in _turns(shape, phase)),
        rules=(lambda seen: in_degrees(sp.arg(seen["response"])) if phase.is_number else None,),
        mistakes=(
            Mistake("The sign is reversed: the angle of the denominator is subtracted.", lambda seen: -phase),
            Mistake(
                "The angle is in the opposite quadrant: arctan gives only those of the right half.",
                lambda seen: phase + 180,
            ),
            Mistake(
                "The angle is in the opposite quadrant: arctan gives only those of the right half.",
                lambda seen: phase - 180,
            ),
            Mistake("The lag of the delay is left out.", lambda seen: phase + in_degrees(loop.delay * frequency)),
            Mistake(
                "The lag of the delay is in radians, and was added as degrees.",
                lambda seen: phase + in_degrees(loop.delay * frequency) - loop.delay * frequency,
            ),
        ),
        advice="Add the angles of the factors one by one.",
        unit="deg",
    )
    yield Checkpoint(
        "y",
        (f"y[{x}]" if loop.discrete else f"y({x})", "y", f"y_ss({x})", "y_ss"),
        results["y"],
        rules=(lambda seen: seen["magnitude"] * _wave(loop, frequency, in_radians(seen["phase"])),),
        mistakes=(
            Mistake(
                "The phase is added with the wrong sign.",
                lambda seen: gain * _wave(loop, frequency, -in_radians(phase)),
            ),
            Mistake(
                "G is not stable, so there is no stationary response.",
                lambda seen: gain * _wave(loop, frequency, in_radians(phase)),
            ),
        ),
        advice="Scale the sine by the magnitude, and shift it by the phase.",
    )


def _turns(shape: Shape, phase: Any) -> set[int]:
    """Those that take a phase to its principal value, or that count a negative gain as +180 degrees."""
    if not phase.is_number:
        return {1, -1}
    principal = {-round((float(phase) + nudge) / 360) for nudge in (1e-9, -1e-9)}
    return (principal | {int(shape.sign < 0)}) - {0}


TASK = Task(
    name="frequency_response",
    title="Frequency response",
    summary="The gain and the phase of a system at a frequency, and its stationary response to a sine.",
    givens=(
        loop_given(),
        measure("omega", "omega", "the frequency, in rad/s or, in discrete time, rad/sample", "rad/s", required=False),
    ),
    results=(
        Result("magnitude", "|G|, as a ratio; a function of omega if none is given"),
        Result("phase", "in degrees, unwrapped from the frequency 0; None at a pole or a zero"),
        Result("y", "the stationary output for u = sin(omega t); None if G is not stable"),
    ),
    methods={"factors": find},
    verify=verify,
    checkpoints=checkpoints,
    endings=(("magnitude",), ("phase",), ("y",)),
    example={"G": "10/((s+1)(s+2))", "omega": "2"},
)
