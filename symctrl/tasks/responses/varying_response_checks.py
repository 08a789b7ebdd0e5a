"""The check and the checkpoints of a time-varying system's response."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import varying_checks
from symctrl.tasks.responses.experiment import Experiment
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.varying_checks import Times, given_matrices, impulse_weight
from symctrl.tasks.responses.varying_response import input_of

MISSING_PART = (
    Mistake("The free response, from the initial state, is missing.", lambda seen: seen["forced"]),
    Mistake("The forced response, from the input, is missing.", lambda seen: seen["free"]),
)


def part_names(letter: str, part: str, argument: str) -> tuple[str, ...]:
    """y_free(t) and its other spellings, such as y_zi for zero input."""
    marks = part, {"free": "zi", "forced": "zs"}[part]
    return tuple(f"{letter}_{mark}{ending}" for ending in (argument, "") for mark in marks)


def _marked(value: Any) -> sp.ImmutableMatrix:
    """With a number in place of each impulse, so that its weight counts at any time."""
    return as_matrix(value).replace(sp.DiracDelta, lambda *_: sp.Rational(7, 3))


def verify(probe: Probe, results: Results, trial: Experiment, model: StateSpace) -> Iterator[Claim]:
    A, B, C, D = model.matrices.values()
    motion, u = Motion(A, model.time, trial.start), input_of(trial, model)
    state, coasting = results["x"], results["coasting"]
    places, drive = Times(probe, motion, B * u, C, D * u, state), B * u
    start = places.at(trial.start)
    holds = places.solves(state, drive) and places.solves(coasting) and probe.same(coasting, trial.x0, start)
    if model.discrete:
        holds = holds and probe.same(state, trial.x0, start)
    else:
        holds = holds and probe.same(state, trial.x0 + impulse_weight(drive, trial.start, motion.x), start)
        for when in places.breaks:
            before = places.beside(state + impulse_weight(drive, when, motion.x), -1)
            holds = holds and probe.same(before, places.beside(state, 1), places.at(when))
    yield Claim(say("{} starts from {}, and solves the state equation.", motion.named("x"), name("x_0")), holds)
    y, free, forced = (_marked(results[key]) for key in ("y", "free", "forced"))
    impulses = as_matrix(results["y"]).atoms(sp.DiracDelta) <= u.atoms(sp.DiracDelta)
    pairs = [(y, C * state + D * _marked(u)), (free, C * coasting), (y, free + forced)]
    holds = impulses and all(probe.same(*pair, places.inside) for pair in pairs)
    yield Claim(say("The output belongs to that state, and its parts add up to it."), holds)


def checkpoints(results: Results, facts: Facts, trial: Experiment, model: StateSpace) -> Iterator[Checkpoint]:
    A, _, C, D = model.matrices.values()
    motion, u, own = Motion(A, model.time, trial.start), input_of(trial, model), f"({model.time.variable})"
    assert isinstance(trial.system, StateSpace)
    yield from given_matrices(trial.system)
    yield Checkpoint("x0", ("x0", f"x({trial.start})"), trial.x0)
    yield varying_checks.checkpoint(motion, results["Phi"], facts)
    yield from varying_checks.from_any_start(motion, results["Phi"])
    states = {"free": results["coasting"], "forced": motion.neat(results["x"] - results["coasting"])}
    for key in ("free", "forced"):
        rules = (lambda seen: seen["Phi"] * trial.x0,) if key == "free" else ()
        yield Checkpoint(f"{key} state", part_names("x", key, own), states[key], rules=rules)

        def output(seen: Any, key: str = key) -> Any:
            return scalar_if_single(C * seen[f"{key} state"] + int(key == "forced") * D * u)

        yield Checkpoint(
            key,
            (*part_names("y", key, own), key),
            results[key],
            rules=(output,),
            others=trial.switched_on(results[key]),
        )
    advice = "Test its value at the start, and put it into the state equation."
    yield Checkpoint(
        "x",
        (f"x{own}", "x"),
        results["x"],
        others=trial.switched_on(results["x"]),
        rules=(lambda seen: seen["free state"] + seen["forced state"],),
        advice=advice,
    )
    yield Checkpoint(
        "y",
        (f"y{own}", "y"),
        results["y"],
        others=trial.switched_on(results["y"]),
        rules=(lambda seen: scalar_if_single(C * seen["x"] + D * u), lambda seen: seen["free"] + seen["forced"]),
        mistakes=MISSING_PART,
        advice=advice,
    )
