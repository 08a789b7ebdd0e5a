"""The impulse response."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.models.transfer import functions_of, response_at, with_outputs
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.models import transfer
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import (
    constant_model,
    varying_response_checks,
    varying_weighting,
)
from symctrl.tasks.responses.signals import entry_of as entry_of
from symctrl.tasks.responses.signals import signal_label, sketch_step, transformed
from symctrl.tasks.responses.transition_checks import model_checkpoints
from symctrl.tasks.showing import stated
from symctrl.tasks.transforms.inversion_checks import comparison_points, signal_mistakes
from symctrl.tasks.transforms.nesting import inverse_transform
from symctrl.tasks.work import Work


def find(work: Work, system: System) -> Results:
    work.time = time = system.time
    if isinstance(system, StateSpace) and system.B is None:
        raise SymctrlError("B is missing: an impulse response needs an input. For the free motion, use expm.")
    if isinstance(system, StateSpace):
        givens.require_free_of(system, time.frequency)
        if is_varying_system(system):
            return varying_weighting.weigh(work, transfer.completed(work, system))
    if isinstance(system, StateSpace) and not system.discrete:
        model = transfer.completed(work, system)
        h = constant_model.show_from_states(work, model, *constant_model.show_transition(work, model))
    else:
        h = constant_model.show_from_function(work, transfer.show_function(work, system), time)
    work.show(sketch_step, h, "h", time)
    work.answer(stated, signal_label(time), scalar_if_single(h))
    return {"h": scalar_if_single(h)}


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    if isinstance(system, StateSpace) and is_varying_system(system):
        yield from varying_response_checks.verify_weighting(probe, results, with_outputs(system))
        return
    time = system.time
    holds = probe.same(transformed(results["h"], time, probe.facts), response_at(system), comparison_points(time))
    G = name("G", None, time.frequency)
    source = equal(G, transfer.resolvent_formula(time.frequency)) if isinstance(system, StateSpace) else G
    yield Claim(say("Transforming {} back, term by term, gives {}.", signal_label(time), source), holds)


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    if isinstance(system, StateSpace) and is_varying_system(system):
        yield from varying_response_checks.weighting_checkpoints(results, facts, with_outputs(system))
        return
    time, x, h = system.time, system.time.frequency, results["h"]
    own = "[k]" if time.discrete else "(t)"
    rules: list[Any] = [lambda seen: inverse_transform(seen["G"], time, facts)]
    from_resolvent, mistakes = [], []
    if isinstance(system, StateSpace):
        _, B, C, D = with_outputs(system).matrices.values()
        impulse = D * (sp.KroneckerDelta(time.variable, 0) if time.discrete else sp.DiracDelta(time.variable))
        yield from model_checkpoints(system, facts)
        from_resolvent = [lambda seen: scalar_if_single(C * seen["resolvent"] * B + D)]
        mistakes = [Mistake("The impulse that D passes on is missing.", lambda seen: as_matrix(h) - impulse)]
        if time.discrete:
            mistakes.append(Mistake("This is one step early: it is C A^(k-1) B.", lambda seen: C * seen["Phi"] * B))
        else:
            rules.append(lambda seen: scalar_if_single(C * seen["Phi"] * B + impulse))
    G = scalar_if_single(functions_of(system, facts))
    unit_step = x / (x - 1) if time.discrete else 1 / x
    mistakes.append(Mistake("This is the step response.", lambda seen: inverse_transform(G * unit_step, time, facts)))
    yield Checkpoint("G", (f"G({x})", f"H({x})", "G"), G, rules=tuple(from_resolvent))
    yield Checkpoint(
        "h",
        (f"h{own}", "h"),
        h,
        borrowed=tuple(letter + own for letter in "gwy"),
        rules=tuple(rules),
        mistakes=(*mistakes, *signal_mistakes("h", time)),
        advice="Transform it back: that must give G.",
    )


def _read(reader: Reader, raw: Mapping[str, Any]) -> System:
    """The time of the impulse is one of a time-varying problem's names, so that hand calculations may use it."""
    system: System = _SYSTEM.read(reader, raw)
    if isinstance(system, StateSpace) and is_varying_system(system):
        reader.names.symbol(varying_weighting.impulse_time(system).name)
    return system


_SYSTEM = givens.system(varying=True)

TASK = Task(
    name="weighting",
    title="Impulse response",
    summary="The impulse response, or weighting function, of a system.",
    givens=(replace(_SYSTEM, read=_read),),
    results=(
        Result("h", "in t or k; if time-varying, in t and tau or in k and m; a matrix for several inputs or outputs"),
    ),
    methods={"impulse": find},
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]"},
)
