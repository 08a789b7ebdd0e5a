"""The gain and the phase of a system at a frequency, and its stationary response to a sine."""

from collections.abc import Iterator
from itertools import product

import sympy as sp

from symctrl.algebra.loops.frequency import omega as variable
from symctrl.algebra.loops.gains import Value, value_of
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.signs import sign_of
from symctrl.algebra.models.transfer import as_functions
from symctrl.algebra.systems import StateSpace, System, Transfer
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import Alias, Exact, Node, Rounded, call, equal, name, node, signal_name, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical import frequency_response_checks, frequency_steps
from symctrl.tasks.classical.assumptions import rely_on_positive
from symctrl.tasks.classical.bode_figure import Spot, bode_figure
from symctrl.tasks.classical.closed_loop import rely_on_stability
from symctrl.tasks.classical.frequency_response_checks import entry_name, shifted_sine
from symctrl.tasks.classical.open_loop import show_shape
from symctrl.tasks.classical.rounded_loops import loop_given, rounding_if_unwieldy
from symctrl.tasks.classical.specifications import measure
from symctrl.tasks.classical.unit_display import decibels, in_degrees, is_short, quantity, rounded
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.figures.signals import time_response
from symctrl.tasks.givens import require_free_of
from symctrl.tasks.models.transfer import show_ratios
from symctrl.tasks.showing import regions
from symctrl.tasks.work import Work


@rounding_if_unwieldy
def find(work: Work, system: System, omega: sp.Expr | None) -> Results:
    if system.discrete:
        require_free_of([system, omega], system.time.variable)
    return _of_matrix(work, system, omega) if _is_matrix(system) else _of_function(work, system, omega)


def _is_matrix(system: System) -> bool:
    if isinstance(system, StateSpace):
        return system.B is not None and system.C is not None and system.C.rows * system.B.cols > 1
    return len(system.G if isinstance(system, Transfer) else system.Q) > 1


def _of_matrix(work: Work, system: System, omega: sp.Expr | None) -> Results:
    """Entry by entry. One that has no value is nan."""
    work.time = system.time
    G = system.G if isinstance(system, Transfer) else as_functions(show_ratios(work, system))
    entries = []
    for row, column in product(range(G.rows), range(G.cols)):
        own, heading = (
            Transfer(G[row : row + 1, column], system.discrete),
            f"From input {column + 1} to output {row + 1}.",
        )
        if G[row, column] == 0:
            work.show(step, heading, "G is zero here, so nothing gets through, and there is no phase.")
            entries.append({"magnitude": sp.S.Zero, "phase": None, "y": sp.S.Zero})
            continue
        with work.aside(), work.under(heading):
            work.show(step, "Call this entry G.", chain(name("G", None, system.time.frequency), G[row, column]))
            entries.append(_of_function(work, own, omega))
    results: Results = {
        key: sp.ImmutableMatrix(*G.shape, [sp.nan if entry[key] is None else entry[key] for entry in entries])
        for key in ("magnitude", "phase", "y")
    }
    results["y"] = None if results["y"].has(sp.nan) else results["y"]
    work.answer(_matrix_answer, G.cols, entries, system.time)
    return results | {"G": G, "entries": entries}


def _matrix_answer(columns: int, entries: list[Results], time: Time) -> Iterator[Block]:
    for key, unit in (("magnitude", ""), ("phase", "deg")):
        for index, entry in enumerate(entries):
            yield quantity(name(entry_name(key, index, columns)), entry[key], unit)
    if any(entry["y"] is None for entry in entries):
        yield chain(signal_name("y", None, time.variable, time.discrete), "none")


def _of_function(work: Work, system: System, omega: sp.Expr | None) -> Results:
    shape = show_shape(work, system)
    loop, frequency = shape.loop, variable if omega is None else omega
    work.show(frequency_steps.substitution_step, shape)
    if frequency.is_Symbol and frequency not in loop.parameters:
        value = Value(*(part.xreplace({variable: frequency}) for part in (shape.gain, shape.phase)))
    else:
        _require_in_range(work, loop, frequency)
        value = value_of(shape, frequency, work)
    if frequency != variable:
        work.show(frequency_steps.value_step, shape, frequency, value)
    y = None
    if rely_on_stability(work, loop.coefficients(loop.ratio.bottom)):
        y = (
            sp.S.Zero
            if value.phase is None or frequency == 0
            else value.gain * shifted_sine(loop, frequency, value.phase)
        )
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
    x, region = loop.time.variable, regions(loop.discrete).stable
    if y is None:
        return step(
            f"Not all poles of G lie {region}, so the transient does not die out.",
            "The gain and the phase still describe G, but the response to a sine does not settle to a sine.",
        )
    wave = times(
        frequency_steps.gain_name(loop), call("sin", total([node(variable) * x, frequency_steps.phase_name()]))
    )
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


TASK = Task(
    name="frequency_response",
    title="Frequency response",
    summary="The gain and the phase of a system at a frequency, and its stationary response to a sine.",
    givens=(
        loop_given(sets_time=True),
        measure("omega", "omega", "the frequency, in rad/s or, in discrete time, rad/sample", "rad/s", required=False),
    ),
    results=(
        Result(
            "magnitude",
            "|G|, as a ratio; a function of omega if none is given; for a matrix G, all results are by entries",
        ),
        Result("phase", "in degrees, unwrapped from the frequency 0; None at a pole or a zero"),
        Result("y", "the stationary output for u = sin(omega t); None if G is not stable"),
    ),
    methods={"factors": find},
    verify=frequency_response_checks.verify,
    checkpoints=frequency_response_checks.checkpoints,
    endings=(("magnitude",), ("phase",), ("y",)),
    example={"G": "10/((s+1)(s+2))", "omega": "2"},
)
