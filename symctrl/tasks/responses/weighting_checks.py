"""The check and the checkpoints of an impulse response."""

from collections.abc import Iterator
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
from symctrl.tasks.declaration import Results
from symctrl.tasks.models import transfer
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import varying_weighting_checks
from symctrl.tasks.responses.exponential_checkpoints import model_checkpoints
from symctrl.tasks.responses.signals import transforms_of
from symctrl.tasks.transforms.inversion_checks import comparison_points, signal_mistakes
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.transforms.nesting import inverse_transform


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    if isinstance(system, StateSpace) and is_varying_system(system):
        yield from varying_weighting_checks.verify(probe, results, with_outputs(system))
        return
    time = system.time
    holds = probe.same(transforms_of(results["h"], time, probe.facts), response_at(system), comparison_points(time))
    G = name("G", None, time.frequency)
    source = equal(G, transfer.resolvent_formula(time.frequency)) if isinstance(system, StateSpace) else G
    yield Claim(say("Transforming {} back, term by term, gives {}.", signal_label("h", time), source), holds)


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    if isinstance(system, StateSpace) and is_varying_system(system):
        yield from varying_weighting_checks.checkpoints(results, facts, with_outputs(system))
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
