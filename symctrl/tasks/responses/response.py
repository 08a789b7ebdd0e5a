"""The response of a system to an input and an initial state."""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transfer import of_state_space
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.signs import NEGATIVE
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.algebra.transforms.book_form import in_book_form
from symctrl.algebra.transforms.inputs import real_transform
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.inputs import read_inputs
from symctrl.reading.values import read_column, read_scalar
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.figures.portrait import linear_portrait
from symctrl.tasks.models import transfer
from symctrl.tasks.responses import (
    response_checks,
    varying,
    varying_response,
)
from symctrl.tasks.responses.experiment import Experiment, experiment
from symctrl.tasks.responses.intervals import stated_by_intervals
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.response_convolution import by_convolution
from symctrl.tasks.responses.response_transform import Transforms, by_transform, state_step
from symctrl.tasks.responses.signals import collected_matrix, signals_of, sketch_step
from symctrl.tasks.showing import stated
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.work import Work

# The free and the forced part of the output.
_Route = Callable[[Work, Experiment, Transforms], tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]]


def find(route: _Route, work: Work, **given: Any) -> Results:
    trial = experiment(**given)
    work.time, system = trial.time, trial.system
    work.notes += trial.notes
    if isinstance(system, StateSpace) and trial.is_varying:
        if route is by_transform:
            raise SymctrlError("A time-varying system has no transfer function. Use the method convolution.")
        results = varying_response.respond(work, trial, transfer.completed(work, system))
        answer: Callable[..., Any] = partial(
            stated_by_intervals, Motion(system.A, trial.time, trial.start, premises=work)
        )
    else:
        results, answer = _respond(route, work, trial), stated
    work.show(_sketch_step, trial, as_matrix(results["y"]), work.facts)
    if all(any(as_matrix(results[key])) for key in ("free", "forced")):
        for key in ("free", "forced"):
            work.answer(answer, signal_label(f"y_{key}", trial.time), results[key])
    for key in ("y", "x") if trial.has_output_matrix else ("y",):
        work.answer(answer, signal_label(key, trial.time), results[key])
    return results


def _sketch_step(trial: Experiment, y: sp.ImmutableMatrix, facts: Facts) -> Step | None:
    """The outputs against time and, for the free motion of a constant second-order model, the phase portrait."""
    time, system = trial.time, trial.system
    sketch = sketch_step(y, "y", time, trial.start)
    if sketch is None or not isinstance(system, StateSpace):
        return sketch
    if trial.is_varying:
        singular = varying.singularities(system.A, time, trial.start, facts)
        return sketch if all(facts.signs(when - trial.start) == NEGATIVE for when in singular) else None
    if system.A.rows != 2 or system.A.has(sp.I) or time.discrete or trial.u is not None:
        return sketch
    return step(sketch.heading, sketch.blocks, linear_portrait(system.A, trial.x0))


def _respond(route: _Route, work: Work, trial: Experiment) -> Results:
    """For a constant system."""
    time = trial.time
    if trial.start != 0:
        work.show(_start_step, trial)
    transforms = _transforms(work, trial)
    free, forced = route(work, trial, transforms)
    y = free + forced
    if any(free) and any(forced):
        y = signals_of(work, collected_matrix(work, transforms.free + transforms.forced, time), time)
        parts = signal_label("y_free", time) + signal_label("y_forced", time)
        work.show(
            step,
            "The system is linear, so add the two parts.",
            chain(signal_label("y", time), parts, scalar_if_single(y)),
        )
    x = None if transforms.X is None else y
    if transforms.X is not None and trial.has_output_matrix:
        x = signals_of(work, transforms.X, time)
        work.show(state_step, trial, transforms, x)
    results = {"y": scalar_if_single(y), "x": x, "free": scalar_if_single(free), "forced": scalar_if_single(forced)}
    results = {key: trial.shifted(value) for key, value in results.items()}
    if trial.start != 0:
        heading = say("Return to the given time: put {} in place of {}.", time.variable - trial.start, time.variable)
        work.show(step, heading, chain(signal_label("y", time), results["y"]))
    return results


def _start_step(trial: Experiment) -> Step:
    time = trial.time
    return step(
        say("The system does not change with time, so count {} from the start at {}.", time.variable, trial.start),
        "The initial state then belongs to time 0." if trial.u is None else "The input then is:",
        None if trial.u is None else chain(signal_label("u", time), scalar_if_single(trial.u)),
    )


def _transforms(work: Work, trial: Experiment) -> Transforms:
    system, time = trial.system, trial.time
    U = None if trial.u is None else trial.u.applyfunc(lambda signal: real_transform(signal, time, work.facts))
    if not isinstance(system, StateSpace):
        G = transfer.show_function(work, system)
        rest = sp.ImmutableMatrix.zeros(G.rows, 1)
        return Transforms(U, G, rest, rest if U is None else collected_matrix(work, G * U, time))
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
    return Transforms(
        U, G, free, collected_matrix(work, G * U, time), collected_matrix(work, X + through(unit, B) * U, time)
    )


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
