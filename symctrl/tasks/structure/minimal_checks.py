"""What makes a realization minimal, and what a person writes down."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.models.transfer import response_at, transfer_matrix
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.models import new_model, transfer
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure import state_change_checks
from symctrl.tasks.structure.numeric_checks import part_sizes

_MARKS = ("_min", "_m", "_co", "_new")


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    model, x = results["system"], system.time.frequency
    order = model.A.rows
    holds = new_model.is_consistent(results) and probe.same(
        response_at(model) if order else model.D, response_at(system)
    )
    yield Claim(
        say("{} is the given transfer function, in numbers at sample points.", transfer.resolvent_formula(x)), holds
    )
    holds = results["order"] == order and (not order or part_sizes(probe, model)[0] == order)
    yield Claim(say("In numbers, too, the model is controllable and observable."), holds)


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    ours, order = results["system"], sp.Integer(results["order"])
    ratios = transfer_matrix(system, facts)
    given = system.A.rows if isinstance(system, StateSpace) else ratios.common.bottom.degree()
    G = sp.ImmutableMatrix(*ratios.shape, [entry.cancelled.expr for entry in ratios.entries])
    yield Checkpoint("G", (f"G({system.time.frequency})", "G"), scalar_if_single(G))
    slip = (
        "This is the order as given; hidden modes and common factors do not count."
        if given > order
        else "This is the degree of the common denominator; with several inputs and outputs a pole can count twice."
    )
    yield Checkpoint(
        "order",
        ("order", "minimal order", "degree", "n_min"),
        order,
        mistakes=(Mistake(slip, lambda seen: sp.Integer(given)),),
        advice="Count the states that are both controllable and observable.",
    )
    if not order:
        yield Checkpoint("D", ("D",), ours.D)
        return

    def together(model: StateSpace, seen: Seen) -> Iterator[Need]:
        return state_change_checks.same_function(ours, model)

    alone, is_given = partial(state_change_checks.same_eigenvalues, ours), isinstance(system, StateSpace)
    old = system if isinstance(system, StateSpace) else ours
    yield from state_change_checks.NewModel(old, ours, _MARKS, alone, together, is_given).checkpoints()
