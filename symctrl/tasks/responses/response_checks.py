"""The check and the checkpoints of a response."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.models.transfer import functions_of, response_at, with_outputs
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.transforms.inputs import real_transform
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import varying_response_checks
from symctrl.tasks.responses.experiment import experiment
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.signals import signal_label, transformed
from symctrl.tasks.responses.transition_checks import model_checkpoints
from symctrl.tasks.responses.varying_checks import with_pieces
from symctrl.tasks.transforms.inversion_checks import comparison_points, signal_mistakes
from symctrl.tasks.transforms.nesting import inverse_transform


def verify(probe: Probe, results: Results, **given: Any) -> Iterator[Claim]:
    trial = experiment(**given)
    if trial.is_varying:
        yield from varying_response_checks.verify_response(probe, results, trial, with_outputs(given["system"]))
        return
    system, time, places = trial.system, trial.time, comparison_points(trial.time)
    Y, free, forced = (
        transformed(trial.shifted(results[key], 1), time, probe.facts) for key in ("y", "free", "forced")
    )
    U = None if trial.u is None else transformed(trial.u, time, probe.facts)
    G = response_at(system)
    holds = probe.same(forced, 0 * Y if U is None else lambda at: G(at) * at(U), places)
    if isinstance(system, StateSpace):
        X = transformed(trial.shifted(results["x"], 1), time, probe.facts)
        _, B, C, D = with_outputs(system).matrices.values()
        U = sp.zeros(B.cols, 1) if U is None else U

        def left(at: Point) -> Any:
            return at(time.frequency) * at(X) - at(trial.x0) * (at(time.frequency) if time.discrete else 1)

        solves = probe.same(left, lambda at: at(system.A) * at(X) + at(B) * at(U), places)
        statement = say("Transformed back, {} solves the state equation from {}.", signal_label(time, "x"), name("x_0"))
        yield Claim(statement, solves)
        holds = holds and probe.same(Y, lambda at: at(C) * at(X) + at(D) * at(U), places)
    else:
        holds = holds and not any(free) and results["x"] is None
    holds = holds and probe.same(Y, lambda at: at(free) + at(forced), places)
    product = name("G", None, time.frequency) * name("U", None, time.frequency)
    statement = say("Transformed back, the forced part is {}, and the parts add up to the output.", product)
    yield Claim(statement if trial.u is not None else say("The output belongs to that state."), holds)


def checkpoints(results: Results, facts: Facts, **given: Any) -> Iterator[Checkpoint]:
    trial = experiment(**given)
    if trial.is_varying:
        model = with_outputs(given["system"])
        motion = Motion(model.A, model.time, trial.start)
        for found in varying_response_checks.response_checkpoints(results, facts, trial, model):
            yield found if found.needs else with_pieces(found, motion, facts)
        return
    system, time, x = trial.system, trial.time, trial.time.frequency
    own = "[k]" if time.discrete else "(t)"
    G = functions_of(system, facts)
    U = sp.zeros(G.cols, 1) if trial.u is None else trial.u.applyfunc(lambda u: real_transform(u, time, facts))
    start, from_states, free_rules, through_states = sp.zeros(G.rows, 1), [], [], []

    def signal(F: Any) -> Any:
        return trial.shifted(inverse_transform(F, time, facts))

    def free_transform(seen: Seen) -> Any:
        return start if trial.x0 is None else C * seen["resolvent"] * kick

    def forced_transform(seen: Seen) -> Any:
        return as_matrix(seen["G"]) * as_matrix(seen["U"] if trial.u is not None else U)

    if isinstance(system, StateSpace):
        _, B, C, D = with_outputs(system).matrices.values()
        assert trial.x0 is not None
        kick = trial.x0 * (x if time.discrete else 1)
        resolvent = exact.inverted(x * sp.eye(system.A.rows) - system.A)
        start = C * resolvent * kick
        yield from model_checkpoints(system, facts)
        yield Checkpoint("x0", ("x0", "x[0]" if time.discrete else "x(0-)"), trial.x0)
        from_states = [lambda seen: scalar_if_single(C * seen["resolvent"] * B + D)]
        free_rules = [
            lambda seen: signal(scalar_if_single(free_transform(seen))),
            lambda seen: trial.shifted(scalar_if_single(C * seen["Phi"] * trial.x0)),
        ]
        through_states = [lambda seen: scalar_if_single(C * seen.written("x") + D * (trial.shifted(trial.u) or U))]
        if trial.start == 0:
            yield Checkpoint(
                "X", (f"X({x})",), resolvent * (kick + B * U), rules=(lambda seen: seen["resolvent"] * (kick + B * U),)
            )
    if trial.u is not None:
        yield Checkpoint("G", (f"G({x})", "G"), scalar_if_single(G), rules=tuple(from_states))
    if trial.u is not None and trial.start == 0:
        yield Checkpoint("U", (f"U({x})",), scalar_if_single(U), advice="Look the input up in the table.")

    def output_transform(seen: Seen) -> Any:
        return scalar_if_single(free_transform(seen) + (0 * start if trial.u is None else forced_transform(seen)))

    if trial.start == 0:
        yield Checkpoint("Y", (f"Y({x})",), scalar_if_single(start + G * U), rules=(output_transform,))
    for key, marks, rules in (
        ("free", ("free", "zi"), free_rules),
        ("forced", ("forced", "zs"), [lambda seen: signal(scalar_if_single(forced_transform(seen)))]),
    ):
        names = (*(f"y_{mark}{own}" for mark in marks), *(f"y_{mark}" for mark in marks), key)
        yield Checkpoint(key, names, results[key], rules=tuple(rules), mistakes=tuple(signal_mistakes(key, time)))
    mistakes = (
        Mistake("The free response, from the initial state, is missing.", lambda seen: seen["forced"]),
        Mistake("The forced response, from the input, is missing.", lambda seen: seen["free"]),
        Mistake("This is the impulse response: G was not multiplied by U.", lambda seen: signal(scalar_if_single(G))),
    )
    yield Checkpoint(
        "y",
        (f"y{own}", "y"),
        results["y"],
        rules=(
            lambda seen: signal(seen["Y"]),
            lambda seen: seen["free"] + seen["forced"],
            *through_states,
        ),
        mistakes=(*mistakes, *signal_mistakes("y", time)),
        advice="Test its value at the start, and transform it back.",
    )
    if results["x"] is not None:
        yield Checkpoint(
            "x",
            (f"x{own}", "x"),
            results["x"],
            rules=(lambda seen: signal(seen["X"]),),
            mistakes=tuple(signal_mistakes("x", time)),
            advice="Test its value at the start, and put it into the state equation.",
        )
