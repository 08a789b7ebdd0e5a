"""The response and the impulse response of a time-varying system."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.calculus import NoClosedForm
from symctrl.algebra.facts import POSITIVE
from symctrl.algebra.pieces import switches
from symctrl.algebra.systems import StateSpace, symbols_in
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Alias, Node, equal, joined, name, node, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.responses import varying
from symctrl.tasks.responses.experiment import Experiment
from symctrl.tasks.responses.motion import Motion, Transition, free_symbol
from symctrl.tasks.responses.nesting import scalar_if_single
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work


def _shown(matrix: sp.ImmutableMatrix) -> Node:
    return Alias(node(scalar_if_single(matrix)), matrix)


def input_of(trial: Experiment, model: StateSpace) -> sp.ImmutableMatrix:
    """In the given time."""
    assert model.B is not None
    u = sp.ImmutableMatrix.zeros(model.B.cols, 1) if trial.u is None else trial.shifted(trial.u)
    return u.replace(sp.Heaviside, lambda argument, *_: sp.Heaviside(argument, 1)) if model.discrete else u


def _show_transition(work: Work, model: StateSpace, start: sp.Expr, taken: Any) -> Transition:
    with work.under(say("Find the transition matrix {}.", Motion(model.A, model.time, start).label())):
        return varying.show_transition(work, model.A, model.time, start, taken=symbols_in(taken))


def respond(work: Work, trial: Experiment, model: StateSpace) -> Results:
    """`model` has all four matrices."""
    assert trial.x0 is not None
    _, B, C, D = model.matrices.values()
    found = _show_transition(work, model, trial.start, trial)
    motion, u = found.motion, input_of(trial, model)
    for when in (w for M in (B * u, C) for w in varying.singularities(M, model.time, trial.start, work.facts)):
        if work.facts.signs(when - trial.start) == POSITIVE:
            work.notes.append(f"B u or C is singular at {motion.x} = {when}, so the result holds only up to that time.")
    coasting, driven = motion.neat(found.Phi * trial.x0), 0 * trial.x0
    parts = any(trial.x0) and any(u)
    if any(trial.x0) or not any(u):
        written = motion.if_short(node(found.Phi) * trial.x0, found.Phi) if motion.order > 1 else None
        line = chain(motion.named("x_free" if parts else "x"), motion.label() * name("x_0"), written, _shown(coasting))
        work.show(step, "The free motion comes from the initial state alone.", line)
    if any(u):
        driven = _show_driven(work, found, motion.neat(B * u), "x_forced" if parts else "x")
    x = motion.neat(coasting + driven)
    if parts:
        sum_of_parts = motion.named("x_free") + motion.named("x_forced")
        work.show(
            step, "The system is linear, so add the two parts.", chain(motion.named("x"), sum_of_parts, _shown(x))
        )
    free, forced = motion.neat(C * coasting), motion.neat(C * driven + D * u)
    y = motion.neat(free + forced)
    if trial.system.C is not None:  # type: ignore[union-attr]
        work.show(_output_step, motion, any(D * u), (free, forced) if parts else (), y)
    outputs = {"y": y, "free": free, "forced": forced}
    return {key: scalar_if_single(value) for key, value in outputs.items()} | {
        "x": x,
        "coasting": coasting,
        "Phi": found.Phi,
    }


def _show_driven(work: Work, found: Transition, drive: sp.ImmutableMatrix, letter: str) -> sp.ImmutableMatrix:
    motion, tau = found.motion, found.motion.dummy
    if found.inverse is None:
        return _show_extended(work, motion, drive, letter)
    when = tau + 1 if motion.time.discrete else tau
    body = motion.at(found.inverse, when) * motion.at(drive, tau)
    body = motion.at(motion.neat(body.xreplace({tau: motion.x})), tau)
    accumulated = motion.accumulated(body, work)
    driven = motion.neat(found.Phi * accumulated)

    def build() -> Step:
        inputs = motion.named("B", None, tau) * motion.named("u", None, tau)
        back, w = motion.label(end=motion.start, start=when), name("w", None, tau)
        names = [name("v")] if motion.order == 1 else [name(f"v_{n}") for n in range(1, motion.order + 1)]
        lines = [
            chain(own, motion.accumulation(entry, value) if entry != 0 else None, value)
            for own, entry, value in zip(names, body, accumulated, strict=True)
        ]
        formula = equal(motion.named(letter), motion.accumulation(motion.label(start=when) * inputs))
        return step(
            say("The input adds {}.", formula),
            step(
                say(
                    "Split {}, so that the first factor can stand outside.",
                    equal(motion.label(start=when), motion.label() * back),
                ),
                chain(back, motion.label(end=when) ** -1, scalar_if_single(motion.at(found.inverse, when))),
                chain(w, back * inputs, scalar_if_single(body)),
            ),
            step(
                say(
                    f"{'Sum' if motion.time.discrete else 'Integrate'} {{}}{', entry by entry' * (motion.order > 1)}.",
                    w,
                ),
                lines,
            ),
            step(
                "Multiply by the first factor.", chain(motion.named(letter), motion.label() * name("v"), _shown(driven))
            ),
        )

    work.show(build)
    return driven


def _show_extended(work: Work, motion: Motion, drive: sp.ImmutableMatrix, letter: str) -> sp.ImmutableMatrix:
    """Without an inverse of Phi, the input is taken in as the effect of one more state."""
    n = motion.order
    part = motion.part(motion.A.row_join(drive).col_join(sp.eye(n + 1).row(n)), "e")
    heading = say("{} has no inverse, so take the input in through one more state, which stays at 1.", motion.label())
    with work.under(heading):
        work.show(step, "The extended system has no input.", chain(part.matrix_name(), part.A))
        driven = varying.solve(work, part).Phi[:n, n]
        work.show(step, "Its last column is the motion from rest.", chain(motion.named(letter), _shown(driven)))
    return driven


def _output_step(motion: Motion, direct: bool, parts: tuple[sp.ImmutableMatrix, ...], y: sp.ImmutableMatrix) -> Step:
    def formula(mark: str, with_input: bool) -> Node:
        return total(
            [motion.named("C") * motion.named("x" + mark), motion.named("D") * motion.named("u") if with_input else 0]
        )

    lines = [
        chain(motion.named("y" + mark), formula(mark, direct and mark != "_free"), _shown(value))
        for mark, value in [*zip(("_free", "_forced"), parts, strict=False), ("", y)]
    ]
    return step("The output equation gives the response.", lines)


def impulse_time(model: StateSpace) -> sp.Symbol:
    return free_symbol(("m", "l") if model.discrete else ("tau", "sigma", "xi"), symbols_in(model))


def weigh(work: Work, model: StateSpace) -> Results:
    """h(t, tau) for t >= tau; `model` has all four matrices."""
    _, B, C, D = model.matrices.values()
    x, tau = model.time.variable, impulse_time(model)
    if tau.name not in ("tau", "m"):
        work.notes.append(f"The time of the impulse is called {tau}, since its usual name is a parameter here.")
    motion, Phi = _show_between(work, model, tau)
    late = motion.neat(C * Phi * motion.at(B, tau))
    if not model.discrete:
        h = late + motion.at(D, tau) * sp.DiracDelta(x - tau)
    elif (early := motion.at(late, tau)).has(sp.zoo, sp.nan) or switches(late, x):
        h = sp.ImmutableMatrix(
            *D.shape, [sp.Piecewise((a, x <= tau), (b, True)) for a, b in zip(motion.at(D, tau), late, strict=True)]
        )
    else:
        h = late + motion.neat(motion.at(D, tau) - early) * sp.KroneckerDelta(x, tau)
    work.show(_weighting_steps, model, motion, Phi, late, h)
    work.answer(stated, motion.named("h", None, x, tau), scalar_if_single(h))
    return {"h": scalar_if_single(h), "Phi": Phi}


def _show_between(work: Work, model: StateSpace, tau: sp.Symbol) -> tuple[Motion, sp.ImmutableMatrix]:
    """Phi from the time at which an impulse at `tau` reaches the state."""
    start, shown = tau + int(model.discrete), len(work.shown)
    if not switches(model.A, model.time.variable):
        try:
            found = _show_transition(work, model, start, [model, tau])
            return found.motion, found.Phi
        except NoClosedForm:
            if not model.discrete:
                raise
            del work.shown[shown:]
    found = _show_transition(work, model, sp.S.Zero, [model, tau])
    motion, Phi = replace(found.motion, start=start), found.between(found.motion.x, start)
    if Phi.has(sp.zoo, sp.nan):
        raise SymctrlError("The transition matrix has no inverse, so I found no formula for a later impulse.")
    formula = found.motion.label() * found.motion.label(end=start) ** -1
    work.show(step, "Between two later times, go back to 0 and forwards again.", chain(motion.label(), formula, Phi))
    return motion, Phi


def _weighting_steps(
    model: StateSpace, motion: Motion, Phi: sp.ImmutableMatrix, late: sp.ImmutableMatrix, h: sp.ImmutableMatrix
) -> Iterator[Step]:
    _, B, C, _ = model.matrices.values()
    x, tau = motion.x, impulse_time(model)
    own, kick = motion.named("h", None, x, tau), motion.named("B", None, tau)
    formula = motion.named("C") * motion.label() * kick
    written = motion.if_short(times(C, Phi, motion.at(B, tau)), Phi) if motion.order > 1 else None
    heading = say(
        f"An impulse at {{}} puts the state at {{}} {'in one sample' if model.discrete else 'at once'}. For {{}}:",
        tau,
        kick,
        joined(">", x, tau),
    )
    yield step(heading, chain(own, formula, written, _shown(late)))
    if h != late:
        direct = motion.named("D", None, tau)
        yield step(
            say("At {} itself, it passes through {}. In one formula:", tau, direct), chain(own, scalar_if_single(h))
        )
