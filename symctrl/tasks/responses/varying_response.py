"""The response of a time-varying system."""

from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.signs import POSITIVE
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import with_closed_steps
from symctrl.algebra.timevarying.elementary import NoClosedForm
from symctrl.algebra.transforms.inputs import from_start, real_transform
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Node, equal, name, node, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.responses import varying
from symctrl.tasks.responses.experiment import Experiment
from symctrl.tasks.responses.intervals import by_intervals
from symctrl.tasks.responses.motion import Motion, Transition
from symctrl.tasks.responses.signals import collected_matrix, signals_of
from symctrl.tasks.work import Work


def input_of(trial: Experiment, model: StateSpace) -> sp.ImmutableMatrix:
    """In the given time."""
    assert model.B is not None
    u = sp.ImmutableMatrix.zeros(model.B.cols, 1) if trial.u is None else trial.shifted(trial.u)
    return with_closed_steps(u) if model.discrete else u


def show_transition(work: Work, model: StateSpace, start: sp.Expr, problem: Any) -> Transition:
    with work.under(say("Find the transition matrix {}.", Motion(model.A, model.time, start).label())):
        return varying.show_transition(work, model.A, model.time, start, taken=symbols_in(problem))


def respond(work: Work, trial: Experiment, model: StateSpace) -> Results:
    """`model` has all four matrices."""
    assert trial.x0 is not None
    _, B, C, D = model.matrices.values()
    found = show_transition(work, model, trial.start, trial)
    motion, u = found.motion, input_of(trial, model)
    if any(len(impulse.args) > 1 for impulse in (B * u).atoms(sp.DiracDelta)):
        raise SymctrlError("For a time-varying system I take impulses as inputs, but not their derivatives.")
    _note_poles(work, motion, {"B u": B * u, "C": C, "D u": D * u})
    coasting, driven = motion.in_cases(found.Phi * trial.x0), 0 * trial.x0
    parts = any(trial.x0) and any(u)
    if any(trial.x0) or not any(u):
        formulas = [motion.label() * name("x_0")]
        if motion.order > 1 and not found.Phi.has(sp.Piecewise):
            formulas.append(motion.if_short(node(found.Phi) * trial.x0, found.Phi))
        lines = list(by_intervals(motion, motion.named("x_free" if parts else "x"), coasting, *formulas))
        work.show(step, "The free motion comes from the initial state alone.", lines)
    if any(u):
        driven = _show_driven(work, found, motion.in_cases(B * u), motion.named("x_forced" if parts else "x"))
    x = motion.in_cases(coasting + driven)
    if parts:
        both = motion.named("x_free") + motion.named("x_forced")
        work.show(
            lambda: step(
                "The system is linear, so add the two parts.", by_intervals(motion, motion.named("x"), x, both)
            )
        )
    free, forced = motion.in_cases(C * coasting), motion.in_cases(C * driven + D * u)
    y = motion.in_cases(free + forced)
    if trial.has_output_matrix:
        work.show(_output_step, motion, any(D * u), (free, forced) if parts else (), y)
    outputs = {key: scalar_if_single(value) for key, value in {"y": y, "free": free, "forced": forced}.items()}
    return outputs | {"x": x, "coasting": coasting, "Phi": found.Phi, "introduced": motion.introduced}


def _note_poles(work: Work, motion: Motion, matrices: Mapping[str, sp.MatrixBase]) -> None:
    for text, matrix in matrices.items():
        times = varying.singularities(matrix, motion.time, motion.start, work.facts)
        if later := [when for when in times if work.facts.signs(when - motion.start) == POSITIVE]:
            work.notes.append(f"{text} is singular at {motion.x} = {later[0]}, so the result holds only up to then.")


def _show_driven(work: Work, found: Transition, drive: sp.ImmutableMatrix, label: Node) -> sp.ImmutableMatrix:
    motion, tau = found.motion, found.motion.dummy
    has_named_roots = found.Phi.has(sp.CRootOf, sp.RootSum)
    if not motion.A.has(motion.x) and (has_named_roots or found.inverse is None):
        return _show_by_transform(work, motion, drive, label)
    if has_named_roots:
        raise NoClosedForm(
            "I found no closed form for the forced response: the transition matrix holds the roots of a polynomial "
            "of degree 3 or more."
        )
    if found.inverse is None:
        return _show_extended(work, motion, drive, label)
    back = motion.at(found.inverse, motion.x + 1) if motion.time.discrete else found.inverse
    body = motion.at(motion.in_cases(back * drive), tau)
    accumulated = motion.accumulated(body)
    driven = motion.in_cases(found.Phi * accumulated)
    when = tau + 1 if motion.time.discrete else tau
    inputs = motion.named("B", None, tau) * motion.named("u", None, tau)
    with work.under(say("The input adds {}.", equal(label, motion.accumulation(motion.label(start=when) * inputs)))):
        work.show(_superposition_steps, motion, when, motion.at(back, tau), inputs, body, accumulated)
        product = motion.label() * name("v")
        work.show(lambda: step("Multiply by the first factor.", by_intervals(motion, label, driven, product)))
    return driven


def _superposition_steps(
    motion: Motion, when: sp.Expr, back: sp.MatrixBase, inputs: Node, body: sp.MatrixBase, accumulated: sp.MatrixBase
) -> Iterator[Step]:
    own, w = motion.label(end=motion.start, start=when), name("w", None, motion.dummy)
    split = equal(motion.label(start=when), motion.label() * own)
    yield step(
        say("Split {}, so that the first factor can stand outside.", split),
        chain(own, motion.label(end=when) ** -1, scalar_if_single(back)),
        chain(w, own * inputs, scalar_if_single(body)),
    )
    names = [name("v")] if motion.order == 1 else [name(f"v_{n}") for n in range(1, motion.order + 1)]
    lines = [
        chain(v, None if entry == 0 or entry.has(sp.Piecewise) else motion.accumulation(entry, value), value)
        for v, entry, value in zip(names, body, accumulated, strict=True)
    ]
    verb, manner = "Sum" if motion.time.discrete else "Integrate", ", entry by entry" * (motion.order > 1)
    yield step(say(f"{verb} {{}} from the start on{manner}.", w), lines)


def _show_by_transform(work: Work, motion: Motion, drive: sp.ImmutableMatrix, label: Node) -> sp.ImmutableMatrix:
    time, x = motion.time, motion.time.frequency
    W = drive.applyfunc(lambda entry: real_transform(from_start(entry, time, motion.start), time, work.facts))
    X = collected_matrix(work, exact.inverted(x * sp.eye(motion.order) - motion.A) * W, time)
    driven = motion.at(signals_of(work, X, time), motion.x - motion.start)
    heading = say(
        "{} is constant, so {} is an input {} to a constant system. Transform it, counting time from the start.",
        name("A"),
        motion.named("B") * motion.named("u"),
        name("w"),
    )
    formula = Group(node(x) * name("I") - name("A")) ** -1 * name("W", None, x)
    lines = [chain(name("W", None, x), W), chain(name("X", None, x), formula, X)]
    work.show(step, heading, lines, "Partial fractions invert each entry.", chain(label, driven))
    return driven


def _show_extended(work: Work, motion: Motion, drive: sp.ImmutableMatrix, label: Node) -> sp.ImmutableMatrix:
    """Without an inverse of Phi, the input is taken in as the effect of one more state."""
    n = motion.order
    part = motion.part(motion.A.row_join(drive).col_join(sp.eye(n + 1).row(n)), "e")
    heading = say("{} has no inverse, so take the input in through one more state, which stays at 1.", motion.label())
    with work.under(heading):
        work.show(step, "The extended system has no input.", chain(part.matrix_name(), part.A))
        driven = varying.solve(work, part).Phi[:n, n]
        work.show(lambda: step("Its last column is the motion from rest.", by_intervals(motion, label, driven)))
    return driven


def _output_step(motion: Motion, direct: bool, parts: tuple[sp.ImmutableMatrix, ...], y: sp.ImmutableMatrix) -> Step:
    def formula(mark: str) -> Node:
        passed = motion.named("D") * motion.named("u") if direct and mark != "_free" else 0
        return total([motion.named("C") * motion.named("x" + mark), passed])

    values = [*zip(("_free", "_forced"), () if y.has(sp.Piecewise) else parts, strict=False), ("", y)]
    lines = [by_intervals(motion, motion.named("y" + mark), value, formula(mark)) for mark, value in values]
    return step("The output equation gives the response.", lines)
