"""The response of a system to an input and an initial state."""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import NEGATIVE, Facts
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transfer import of_state_space, with_outputs
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.algebra.transforms.book_form import collected, in_book_form
from symctrl.algebra.transforms.inputs import real_transform
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import equal, name, signal_name
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.inputs import read_inputs
from symctrl.reading.values import read_column, read_scalar
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.figures.portrait import linear_portrait
from symctrl.tasks.models import transfer
from symctrl.tasks.responses import (
    constant_model,
    response_checks,
    superposition,
    transition,
    varying,
    varying_response,
)
from symctrl.tasks.responses.experiment import Experiment, experiment
from symctrl.tasks.responses.intervals import by_intervals
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.response_transform import Transforms, by_transform, state_step
from symctrl.tasks.responses.signals import entry_of, signal_label, signal_of, sketch_step
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work

# The free and the forced part of the output.
Route = Callable[[Work, Experiment, Transforms], tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]]


def find(route: Route, work: Work, **given: Any) -> Results:
    trial = experiment(**given)
    work.time = time = trial.time
    work.notes += trial.notes
    if not trial.is_varying:
        results = _respond(route, work, trial)
    elif route is by_transform:
        raise SymctrlError("A time-varying system has no transfer function. Use the method convolution.")
    else:
        results = varying_response.respond(work, trial, transfer.completed(work, given["system"]))
    has_parts = all(any(as_matrix(results[key])) for key in ("free", "forced"))
    shown = {"y_free": results["free"], "y_forced": results["forced"]} if has_parts else {}
    shown |= {"y": results["y"]} | ({} if getattr(trial.system, "C", None) is None else {"x": results["x"]})
    work.show(_sketch_step, trial, as_matrix(results["y"]), work.facts)
    for text, value in shown.items():
        if trial.is_varying:
            motion = Motion(given["system"].A, time, trial.start, premises=work)
            work.answer(partial(by_intervals, answer=True), motion, signal_label(time, text), value)
        else:
            work.answer(stated, signal_label(time, text), value)
    return results


def _sketch_step(trial: Experiment, y: sp.ImmutableMatrix, facts: Facts) -> Step | None:
    """The outputs against time and, for the free motion of a constant second-order model, the phase portrait."""
    time, system = trial.time, trial.system
    if trial.is_varying and any(
        facts.signs(when - trial.start) != NEGATIVE
        for when in varying.singularities(system.A, time, trial.start, facts)  # type: ignore[union-attr]
    ):
        return None
    sketch = sketch_step(y, "y", time, trial.start)
    is_plane = isinstance(system, StateSpace) and system.A.rows == 2 and not system.A.has(sp.I)
    if sketch is None or not is_plane or time.discrete or trial.is_varying or trial.u is not None:
        return sketch
    return step(sketch.heading, sketch.blocks, linear_portrait(system.A, trial.x0))  # type: ignore[union-attr]


def _respond(route: Route, work: Work, trial: Experiment) -> Results:
    """For a constant system."""
    time = trial.time
    if trial.start != 0:
        work.show(_start_step, trial)
    transforms = _transforms(work, trial)
    free, forced = route(work, trial, transforms)
    y = free + forced
    if any(free) and any(forced):
        y = _signals(work, _collected(work, transforms.free + transforms.forced, time), time)
        parts = signal_label(time, "y_free") + signal_label(time, "y_forced")
        work.show(
            step,
            "The system is linear, so add the two parts.",
            chain(signal_label(time, "y"), parts, scalar_if_single(y)),
        )
    x = None
    if transforms.X is not None:
        x = y if getattr(trial.system, "C", None) is None else _signals(work, transforms.X, time)
    if x is not None and x is not y:
        work.show(state_step, trial, transforms, x)
    results = {"y": scalar_if_single(y), "x": x, "free": scalar_if_single(free), "forced": scalar_if_single(forced)}
    results = {key: trial.shifted(value) for key, value in results.items()}
    if trial.start != 0:
        heading = say("Return to the given time: put {} in place of {}.", time.variable - trial.start, time.variable)
        work.show(step, heading, chain(signal_label(time, "y"), results["y"]))
    return results


def _start_step(trial: Experiment) -> Step:
    time = trial.time
    return step(
        say("The system does not change with time, so count {} from the start at {}.", time.variable, trial.start),
        "The initial state then belongs to time 0." if trial.u is None else "The input then is:",
        None if trial.u is None else chain(signal_label(time, "u"), scalar_if_single(trial.u)),
    )


def _collected(work: Work, F: sp.MatrixBase, time: Time) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(F.applyfunc(lambda entry: collected(entry, time, work)))


def _signals(work: Work, F: sp.MatrixBase, time: Time) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(F.applyfunc(lambda entry: signal_of(work, entry, time)))


def _transforms(work: Work, trial: Experiment) -> Transforms:
    system, time = trial.system, trial.time
    U = None if trial.u is None else trial.u.applyfunc(lambda signal: real_transform(signal, time, work.facts))
    if not isinstance(system, StateSpace):
        G = transfer.show_function(work, system)
        rest = sp.ImmutableMatrix.zeros(G.rows, 1)
        return Transforms(U, G, rest, rest if U is None else _collected(work, G * U, time))
    assert trial.x0 is not None
    _, B, C, D = transfer.completed(work, system).matrices.values()
    A = Square.of(system.A, time.frequency, work.facts, [B, C, D, trial.x0])

    def through(left: sp.MatrixBase, right: sp.MatrixBase, direct: sp.MatrixBase | None = None) -> sp.ImmutableMatrix:
        direct = sp.zeros(left.rows, right.cols) if direct is None else direct
        ratios = of_state_space(A, StateSpace(system.A, right, left, direct))
        return sp.ImmutableMatrix(*ratios.shape, [in_book_form(A.over_charpoly(e.top)) for e in ratios.entries])

    unit, scale = sp.eye(A.order), time.frequency if time.discrete else 1
    free, X = through(C, trial.x0) * scale, through(unit, trial.x0) * scale
    if U is None:
        return Transforms(U, sp.ImmutableMatrix.zeros(C.rows, 0), free, 0 * free, X)
    G = through(C, B, D)
    return Transforms(U, G, free, _collected(work, G * U, time), _collected(work, X + through(unit, B) * U, time))


def by_convolution(work: Work, trial: Experiment, found: Transforms) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    time, system = trial.time, trial.system
    free, forced = (_signals(work, F, time) for F in (found.free, found.forced))
    h = None
    if isinstance(system, StateSpace):
        assert trial.x0 is not None
        model = with_outputs(system)
        A, Phi = constant_model.show_transition(work, model, trial.x0)
        if any(trial.x0) or found.U is None:
            formula = name("C") * transition.label(time) * name("x_0")

            def build() -> Step:
                written = constant_model.written_between(A, Phi, model.C, trial.x0)
                line = chain(signal_label(time, "y_free"), formula, written, entry_of(free))
                return step("The free response comes from the initial state alone.", line)

            work.show(build)
        if found.U is not None and not time.discrete:
            h = constant_model.show_from_states(work, model, A, Phi)
        elif found.U is not None:
            h = _signals(work, found.G, time)
            work.show(_markov_step, time, h)
    else:
        h = constant_model.show_from_function(work, found.G, time)
    if h is not None and found.U is not None:
        superposition.show_convolution(work, trial, found.G, found.U, h, forced)
    return free, forced


def _markov_step(time: Time, h: sp.ImmutableMatrix) -> Step:
    later = name("C") * name("A") ** (time.variable - 1) * name("B")
    first = equal(signal_name("h", None, 0, True), name("D"))
    heading = say("The impulse response has {}, and then {}. In one formula:", first, equal(signal_label(time), later))
    return step(heading, chain(signal_label(time), scalar_if_single(h)))


TASK = Task(
    name="response",
    title="Response",
    summary="The output and the state of a system for an input and an initial state, in its free and forced parts.",
    givens=(
        givens.system(varying=True, sets_time=True),
        givens.single(
            "u", "the input: step, impulse, ramp, a function of t or k, or a list", read_inputs, required=False
        ),
        givens.single("x0", "the initial state; zero by default", read_column, required=False),
        givens.single("t0", "the time of x0, from which the input acts; 0 by default", read_scalar, required=False),
    ),
    results=(
        Result("y", "the output; with no C, the state"),
        Result("x", "the state; None without a state-space model"),
        Result("free", "the part of y that x0 causes"),
        Result("forced", "the part of y that u causes"),
    ),
    methods={"transform": partial(find, by_transform), "convolution": partial(find, by_convolution)},
    choose=lambda system, **_: "convolution" if is_varying_system(system) else "transform",
    verify=response_checks.verify,
    checkpoints=response_checks.checkpoints,
    endings=(("y",), ("x",)),
    example={"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]", "u": "step", "x0": "[1; 0]"},
)
