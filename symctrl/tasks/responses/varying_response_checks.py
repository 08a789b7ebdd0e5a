"""The checks and the checkpoints of a time-varying system's response and impulse response."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.pieces import switching_times
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import varying_checks
from symctrl.tasks.responses.experiment import Experiment
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.varying_checks import Times
from symctrl.tasks.responses.varying_response import input_of
from symctrl.tasks.responses.varying_weighting import impulse_time


def _marked(value: Any) -> sp.ImmutableMatrix:
    """With a number in place of each impulse, so that its weight counts at any time."""
    return as_matrix(value).replace(sp.DiracDelta, lambda *_: sp.Rational(7, 3))


def _kick(drive: sp.MatrixBase, when: sp.Expr, x: sp.Symbol) -> sp.MatrixBase:
    """The weight of the impulse at a time."""
    impulses = drive.atoms(sp.DiracDelta)
    own = {d: 1 / abs(d.args[0].diff(x)) for d in impulses if sp.expand(d.args[0].xreplace({x: when})) == 0}
    quiet = dict.fromkeys(impulses, sp.S.Zero)
    return drive.xreplace(quiet | own) - drive.xreplace(quiet)


def verify_response(probe: Probe, results: Results, trial: Experiment, model: StateSpace) -> Iterator[Claim]:
    A, B, C, D = model.matrices.values()
    motion, u, state, coasting = (
        Motion(A, model.time, trial.start),
        input_of(trial, model),
        results["x"],
        results["coasting"],
    )
    places, drive = Times(probe, motion, B * u, C, state), B * u
    start = places.at(trial.start)
    holds = places.solves(state, drive) and places.solves(coasting) and probe.same(coasting, trial.x0, start)
    if model.discrete:
        holds = holds and probe.same(state, trial.x0, start)
    else:
        holds = holds and probe.same(state, trial.x0 + _kick(drive, trial.start, motion.x), start)
        for when in places.breaks:
            before = places.beside(state + _kick(drive, when, motion.x), -1)
            holds = holds and probe.same(before, places.beside(state, 1), places.at(when))
    yield Claim(say("{} starts from {}, and solves the state equation.", motion.named("x"), name("x_0")), holds)
    y, free, forced = (_marked(results[key]) for key in ("y", "free", "forced"))
    impulses = as_matrix(results["y"]).atoms(sp.DiracDelta) <= u.atoms(sp.DiracDelta)
    pairs = [(y, C * state + D * _marked(u)), (free, C * coasting), (y, free + forced)]
    holds = impulses and all(probe.same(*pair, places.inside) for pair in pairs)
    yield Claim(say("The output belongs to that state, and its parts add up to it."), holds)


def _given_matrices(model: StateSpace) -> Iterator[Checkpoint]:
    for letter, matrix in model.matrices.items():
        yield Checkpoint(letter, (f"{letter}({model.time.variable})", letter), matrix)


def response_checkpoints(results: Results, facts: Facts, trial: Experiment, model: StateSpace) -> Iterator[Checkpoint]:
    A, _, C, D = model.matrices.values()
    motion, u, own = Motion(A, model.time, trial.start), input_of(trial, model), f"({model.time.variable})"

    def from_start(value: Any) -> tuple[Any, ...]:
        """A writer may set it to zero before the start."""
        return () if trial.start == 0 else (value * sp.Heaviside(motion.x - trial.start, 1),)

    yield from _given_matrices(trial.system)  # type: ignore[arg-type]
    yield Checkpoint("x0", ("x0", f"x({trial.start})"), trial.x0)
    yield varying_checks.checkpoint(motion, results["Phi"], facts)
    yield from varying_checks.from_any_start(motion, results["Phi"])
    states = {"free": results["coasting"], "forced": motion.neat(results["x"] - results["coasting"])}
    for key, short in (("free", "zi"), ("forced", "zs")):
        marks = [f"_{mark}{ending}" for ending in (own, "") for mark in (key, short)]
        rules = (lambda seen: seen["Phi"] * trial.x0,) if key == "free" else ()
        yield Checkpoint(f"{key} state", tuple("x" + mark for mark in marks), states[key], rules=rules)

        def output(seen: Any, key: str = key) -> Any:
            return scalar_if_single(C * seen[f"{key} state"] + int(key == "forced") * D * u)

        yield Checkpoint(
            key, (*("y" + mark for mark in marks), key), results[key], rules=(output,), others=from_start(results[key])
        )
    advice = "Test its value at the start, and put it into the state equation."
    yield Checkpoint(
        "x",
        (f"x{own}", "x"),
        results["x"],
        others=from_start(results["x"]),
        rules=(lambda seen: seen["free state"] + seen["forced state"],),
        advice=advice,
    )
    yield Checkpoint(
        "y",
        (f"y{own}", "y"),
        results["y"],
        others=from_start(results["y"]),
        rules=(lambda seen: scalar_if_single(C * seen["x"] + D * u), lambda seen: seen["free"] + seen["forced"]),
        mistakes=(
            Mistake("The free response, from the initial state, is missing.", lambda seen: seen["forced"]),
            Mistake("The forced response, from the input, is missing.", lambda seen: seen["free"]),
        ),
        advice=advice,
    )


def _after_impulse(model: StateSpace) -> Motion:
    return Motion(model.A, model.time, impulse_time(model) + int(model.discrete))


def verify_weighting(probe: Probe, results: Results, model: StateSpace) -> Iterator[Claim]:
    _, B, C, D = model.matrices.values()
    motion, tau, Phi, h = _after_impulse(model), impulse_time(model), results["Phi"], as_matrix(results["h"])
    probe = Probe(probe.facts, {*probe.parameters[0], tau})
    places = Times(probe, motion, B, C)
    yield from places.is_transition(Phi)

    def product(at: Point) -> Any:
        return at(C) * at(Phi) * at(motion.at(B, tau))

    holds = probe.same(h, product, places.inside)
    direct = h if model.discrete else _kick(h, tau, motion.x)
    holds = holds and probe.same(direct, D, places.at(tau))
    formula = equal(
        motion.named("h", None, motion.x, tau), motion.named("C") * motion.label() * motion.named("B", None, tau)
    )
    yield Claim(say("{} after the impulse, which itself passes through {}.", formula, name("D")), holds)


def _after_every_impulse(motion: Motion, tau: sp.Symbol, h: Any, written: Any, seen: Seen) -> Iterator[Need]:
    """Cases in two times are compared on a grid, and only from the impulse on: before it, h is not asked for."""
    both = sp.Tuple(*as_matrix(h), *as_matrix(written))
    bounds = [when for x in (motion.x, tau) for when in switching_times(both, replace(motion.time, variable=x))]
    bounds = [sp.S.Zero, *(when for when in bounds if when.is_number)]
    offsets = (-2, -1, 0, 1, 3) if motion.time.discrete else (sp.Rational(n, 103) for n in (-19, 23, 59))
    grid = sorted({when + offset for offset in offsets for when in bounds if when + offset >= 0})
    for first, second in combinations(grid, 2):
        place = {tau: first, motion.x: second}
        yield Need(written.xreplace(place), h.xreplace(place), f"Look at {motion.x} = {second}, {tau} = {first}.")


def weighting_checkpoints(results: Results, facts: Facts, model: StateSpace) -> Iterator[Checkpoint]:
    _, B, C, D = model.matrices.values()
    motion, tau, x, h = _after_impulse(model), impulse_time(model), model.time.variable, results["h"]
    own, direct = f"({x},{tau})", as_matrix(h) - C * results["Phi"] * motion.at(B, tau)
    yield from _given_matrices(model)
    transition = varying_checks.checkpoint(motion, results["Phi"], facts)
    if not results["Phi"].has(sp.Piecewise):
        yield replace(transition, names=transition.names[:1], key="transition")
    causal: tuple[Any, ...] = (h * sp.Heaviside(x - tau, 1),)
    if model.discrete:  # books give the formula for k > m, and say apart what holds at k = m
        late = scalar_if_single(C * results["Phi"] * motion.at(B, tau))
        causal += (late, late * sp.Heaviside(x - tau - 1, 1) + scalar_if_single(D) * sp.KroneckerDelta(x, tau))
    else:
        causal += (scalar_if_single((as_matrix(h) - direct) * sp.Heaviside(x - tau) + motion.neat(direct)),)
    yield Checkpoint(
        "h",
        (f"h{own}", "h"),
        h,
        others=causal,
        needs=partial(_after_every_impulse, motion, tau, h) if h.has(sp.Piecewise) else None,
        borrowed=tuple(letter + own for letter in "gGwWH"),
        rules=(lambda seen: scalar_if_single(C * seen["transition"] * motion.at(B, tau) + direct),),
        mistakes=(
            Mistake(
                f"B belongs to the time {tau} of the impulse, not to {x}.", lambda seen: C * results["Phi"] * B + direct
            ),
            Mistake(
                f"C belongs to the time {x} of the output, not to {tau}.",
                lambda seen: motion.at(C, tau) * results["Phi"] * motion.at(B, tau) + direct,
            ),
            Mistake(
                f"The system changes with time, so h does not depend on {x} - {tau} alone.",
                lambda seen: h.xreplace({tau: sp.S.Zero}).xreplace({x: x - tau}),
            ),
        ),
        advice=f"Just after {tau} it must be C B.",
    )
