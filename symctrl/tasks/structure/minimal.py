"""A realization with the fewest states."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.transfer import transfer_matrix
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.derivation.step import step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.models import new_model, transfer
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses.nesting import scalar_if_single
from symctrl.tasks.showing import stated
from symctrl.tasks.structure import changed_model
from symctrl.tasks.structure.numerically import part_sizes
from symctrl.tasks.structure.reduction import minimal_model
from symctrl.tasks.work import Work

_MARKS = ("_min", "_m", "_co", "_new")


def find(work: Work, system: System) -> Results:
    model = minimal_model(work, system)
    order = model.A.rows
    if order:
        work.show(step, f"This model is controllable and observable, so it is minimal, and its order is {order}.")
    else:
        work.show(step, say("The system is a constant gain {}, which needs no states.", name("D")))
    work.answer(
        lambda: [chain("order", order), new_model.answer(model, "_min") if order else stated(name("D"), model.D)]
    )
    return new_model.results_of(model) | {"order": order}


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    model, x = results["system"], system.time.frequency
    order = model.A.rows
    holds = new_model.is_consistent(results) and probe.same(
        transfer.response_at(model) if order else model.D, transfer.response_at(system)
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

    def alone(letter: str, matrix: Any, seen: Seen) -> Iterator[Need]:
        yield from changed_model.same_eigenvalues(matrix, ours.A) if letter == "A" else ()

    def together(model: StateSpace, seen: Seen) -> Iterator[Need]:
        return changed_model.same_function(ours, model)

    is_given = isinstance(system, StateSpace)
    old = system if isinstance(system, StateSpace) else ours
    yield from changed_model.Wanted(old, ours, _MARKS, alone, together, is_given).checkpoints()


TASK = Task(
    name="minimal",
    title="Minimal realization",
    summary="A state-space model with the fewest states that has the system's transfer function.",
    givens=(givens.system(),),
    results=(
        Result("system", "a minimal realization, with the attributes A, B, C and D"),
        *new_model.MATRICES,
        Result("order", "its number of states, the McMillan degree"),
    ),
    methods={"reduction": find},
    verify=verify,
    checkpoints=checkpoints,
    endings=changed_model.ENDINGS,
    example={"A": "[1 0 0; 2 2 3; -2 0 -1]", "B": "[1; 2; -2]", "C": "[1 1 2]"},
)
