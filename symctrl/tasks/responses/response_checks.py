"""The check and the checkpoints of a response."""

from collections.abc import Callable, Iterator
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
from symctrl.tasks.responses.experiment import Experiment, experiment
from symctrl.tasks.responses.exponential_checkpoints import model_checkpoints
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.signals import transforms_of
from symctrl.tasks.responses.varying_checks import with_pieces
from symctrl.tasks.responses.varying_response import input_of
from symctrl.tasks.responses.varying_response_checks import MISSING_PART, part_names
from symctrl.tasks.spellings import free_names
from symctrl.tasks.transforms.inversion_checks import comparison_points, signal_mistakes
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.transforms.nesting import inverse_transform


def verify(probe: Probe, results: Results, **given: Any) -> Iterator[Claim]:
    trial = experiment(**given)
    if trial.is_varying:
        yield from varying_response_checks.verify(probe, results, trial, with_outputs(given["system"]))
        return
    system, time, places = trial.system, trial.time, comparison_points(trial.time)
    Y, free, forced = (
        transforms_of(trial.shifted(results[key], 1), time, probe.facts) for key in ("y", "free", "forced")
    )
    U = None if trial.u is None else transforms_of(trial.u, time, probe.facts)
    G = response_at(system)
    holds = probe.same(forced, 0 * Y if U is None else lambda at: G(at) * at(U), places)
    if isinstance(system, StateSpace):
        X = transforms_of(trial.shifted(results["x"], 1), time, probe.facts)
        _, B, C, D = with_outputs(system).matrices.values()
        U = sp.zeros(B.cols, 1) if U is None else U

        def left(at: Point) -> Any:
            return at(time.frequency) * at(X) - at(trial.x0) * (at(time.frequency) if time.discrete else 1)

        solves = probe.same(left, lambda at: at(system.A) * at(X) + at(B) * at(U), places)
        statement = say("Transformed back, {} solves the state equation from {}.", signal_label("x", time), name("x_0"))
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
        motion, drive = Motion(model.A, model.time, trial.start), model.B * input_of(trial, model)
        for found in varying_response_checks.checkpoints(results, facts, trial, model):
            yield found if found.needs or found.key in model.matrices else with_pieces(found, motion, facts, *drive)
        return
    if isinstance(trial.system, StateSpace):
        yield from model_checkpoints(trial.system, facts)
        yield Checkpoint("x0", ("x0", "x[0]" if trial.time.discrete else "x(0-)"), trial.x0)
    parts = _Parts(trial, facts)
    yield from parts.transform_checkpoints()
    clock = Motion(sp.ImmutableMatrix.zeros(1), trial.time, trial.start)
    yield from (with_pieces(found, clock, facts) for found in parts.signal_checkpoints(results))


class _Parts:
    """The response of a constant system, put together from the parts that a writer has."""

    def __init__(self, trial: Experiment, facts: Facts) -> None:
        self.trial, self.facts, self.time = trial, facts, trial.time
        self.model = with_outputs(trial.system) if isinstance(trial.system, StateSpace) else None
        self.G = functions_of(trial.system, facts)
        self.U = sp.zeros(self.G.cols, 1)
        if trial.u is not None:
            self.U = trial.u.applyfunc(lambda u: real_transform(u, self.time, facts))
        # What the initial state puts into the transformed state equation.
        self.kick = None if trial.x0 is None else trial.x0 * (self.time.frequency if self.time.discrete else 1)

    def _signal(self, F: Any) -> Any:
        return self.trial.shifted(inverse_transform(scalar_if_single(as_matrix(F)), self.time, self.facts))

    def _free(self, seen: Seen) -> Any:
        return sp.zeros(self.G.rows, 1) if self.model is None else self.model.C * seen["resolvent"] * self.kick

    def _forced(self, seen: Seen) -> Any:
        return sp.zeros(self.G.rows, 1) if self.trial.u is None else as_matrix(seen["G"]) * as_matrix(seen["U"])

    def _as_output(self, text: str) -> tuple[str, ...]:
        """Books call the output of a transfer function c; in a model, C is a matrix."""
        return (text,) if self.model is None and free_names(("c", "C"), self.trial) == ("c", "C") else ()

    def transform_checkpoints(self) -> Iterator[Checkpoint]:
        """Those of signals count only from time 0: writers place a later start in different ways."""
        trial, x, Y = self.trial, self.time.frequency, self.G * self.U
        from_states: tuple[Callable[[Seen], Any], ...] = ()
        if self.model is not None:
            A, B, C, D = self.model.matrices.values()
            resolvent, drive = exact.inverted(x * sp.eye(A.rows) - A), self.kick + B * self.U
            Y += C * resolvent * self.kick
            from_states = (lambda seen: scalar_if_single(C * seen["resolvent"] * B + D),)
            if trial.start == 0:
                yield Checkpoint("X", (f"X({x})",), resolvent * drive, rules=(lambda seen: seen["resolvent"] * drive,))
        if trial.u is not None:
            yield Checkpoint("G", (f"G({x})", "G"), scalar_if_single(self.G), rules=from_states)
        if trial.start != 0:
            return
        if trial.u is not None:
            yield Checkpoint("U", (f"U({x})",), scalar_if_single(self.U), advice="Look the input up in the table.")
        rules = (lambda seen: scalar_if_single(self._free(seen) + self._forced(seen)),)
        yield Checkpoint("Y", (f"Y({x})",), scalar_if_single(Y), rules=rules, borrowed=self._as_output(f"C({x})"))

    def signal_checkpoints(self, results: Results) -> Iterator[Checkpoint]:
        trial, time, own = self.trial, self.time, "[k]" if self.time.discrete else "(t)"
        rules: dict[str, list[Callable[[Seen], Any]]] = {
            "free": [],
            "forced": [lambda seen: self._signal(self._forced(seen))],
            "y": [lambda seen: self._signal(seen["Y"]), lambda seen: seen["free"] + seen["forced"]],
        }
        if self.model is not None:
            _, _, C, D = self.model.matrices.values()
            u = trial.shifted(trial.u) or self.U
            rules["free"].append(lambda seen: self._signal(self._free(seen)))
            rules["free"].append(lambda seen: trial.shifted(scalar_if_single(C * seen["Phi"] * trial.x0)))
            rules["y"].append(lambda seen: scalar_if_single(C * seen.written("x") + D * u))
        for key in ("free", "forced"):
            names = (*part_names("y", key, own), key)
            yield Checkpoint(
                key,
                names,
                results[key],
                others=trial.switched_on(results[key]),
                rules=tuple(rules[key]),
                mistakes=tuple(signal_mistakes(key, time)),
            )
        unmultiplied = Mistake(
            "This is the impulse response: G was not multiplied by U.", lambda seen: self._signal(self.G)
        )
        yield Checkpoint(
            "y",
            (f"y{own}", "y"),
            results["y"],
            others=trial.switched_on(results["y"]),
            rules=tuple(rules["y"]),
            borrowed=self._as_output(f"c{own}"),
            mistakes=(*MISSING_PART, unmultiplied, *signal_mistakes("y", time)),
            advice="Test its value at the start, and transform it back.",
        )
        if results["x"] is not None:
            yield Checkpoint(
                "x",
                (f"x{own}", "x"),
                results["x"],
                others=trial.switched_on(results["x"]),
                rules=(lambda seen: self._signal(seen["X"]),),
                mistakes=tuple(signal_mistakes("x", time)),
                advice="Test its value at the start, and put it into the state equation.",
            )
