"""State feedback that places the poles."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Grid, equal, grid, name, node
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.poles import Poles
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.design import assignment_checks as checks
from symctrl.tasks.design.assignment import METHODS, Assigned, assign, usual_method
from symctrl.tasks.design.pair import Pair
from symctrl.tasks.design.plant import advanced, moved_poles, now, plant
from symctrl.tasks.design.reference import reference_checkpoints, reference_claims, reference_gain
from symctrl.tasks.design.target import poles_given, target_of
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import stated
from symctrl.tasks.structure.premise import show_premise
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.work import Work


def find(method: str, work: Work, system: System, poles: Poles, integral: bool) -> Results:
    model = plant(work, system, CONTROL, *[OBSERVE] * integral)
    acted_on = with_integrator(model) if integral else model
    if integral:
        work.show(_integrator_step, model, acted_on)
    assigned = state_feedback(
        work, acted_on, poles, method, "With the integrator, the system is not controllable" * integral
    )
    N = None if integral else reference_gain(work, model, assigned)
    figure = moved_poles(model.A, [assigned.closed], work.time, "the closed loop (crosses)")
    work.show(_law_step, model, assigned.gain, N, integral, figure)
    work.answer(
        lambda: [stated(name(key), value) for key, value in (("K", assigned.gain), ("N", N)) if value is not None]
    )
    return {"K": assigned.gain, "N": N, "assigned": assigned, "model": model}


def state_feedback(work: Work, model: StateSpace, poles: Poles, method: str, why_hidden: str = "") -> Assigned:
    target = target_of(work, poles, model.A.rows)
    found = show_premise(work, model, CONTROL, [target.coefficients])
    return assign(work, Pair.plain(found.A, found.B, CONTROL), found, target, method, why_hidden)


def with_integrator(model: StateSpace) -> StateSpace:
    """The states x and then x_i, which integrates or sums y - r."""
    A, B, C, D = model.matrices.values()
    if C.rows > B.cols:
        raise SymctrlError("With more outputs than inputs, the integrators of integral action are not controllable.")
    top, bottom = A.row_join(sp.zeros(A.rows, C.rows)), C.row_join(sp.eye(C.rows) * int(model.discrete))
    return StateSpace(top.col_join(bottom), B.col_join(D), discrete=model.discrete)


def _integrator_step(model: StateSpace, larger: StateSpace) -> Step:
    time, error = model.time, now("y", model.time) - now("r", model.time)
    law = equal(advanced("x_i", time), now("x_i", time) + now("y", time) - now("r", time) if time.discrete else error)
    corner = name("I") if time.discrete else node(0)
    return step(
        say("For integral action, add the state {} with {}, behind the others.", name("x_i"), law),
        say("From here on, {} and {} are the larger matrices:", name("A"), name("B")),
        chain(Grid(((name("A"), node(0)), (name("C"), corner))), larger.A),
        chain(grid([name("B"), name("D")], 1), larger.B),
    )


def _law_step(model: StateSpace, K: sp.ImmutableMatrix, N: Any, integral: bool, figure: Any) -> Step:
    order, x = model.A.rows, name("x")
    if integral:
        law = -(node(K[:, :order]) * x) - node(K[:, order:]) * name("x_i")
        return step(
            "The control law is:",
            chain(name("u"), -(name("K") * grid([x, name("x_i")], 1)), law),
            say(
                "In a steady state the integrator rests, so {} for any constant reference.", equal(name("y"), name("r"))
            ),
            figure,
        )
    law = -(node(K) * x)
    return step("The control law is:", chain(name("u"), law if N is None else law + node(N) * name("r")), figure)


def verify(probe: Probe, results: Results, system: System, poles: Poles, integral: bool) -> Iterator[Claim]:
    model, K = results["model"], results["K"]
    acted_on = with_integrator(model) if integral else model

    def closed(at: Any) -> Any:
        return at(acted_on.A) - at(acted_on.B) * at(K)

    yield checks.poles_claim(probe, results["assigned"], closed, K)
    yield from reference_claims(probe, model, K, results["N"])


def checkpoints(results: Results, facts: Facts, system: System, poles: Poles, integral: bool) -> Iterator[Checkpoint]:
    model, assigned = results["model"], results["assigned"]
    given = list(checks.model_checkpoints(system, model, facts))

    def pairs(seen: Seen) -> list[checks.Matrices]:
        models = [model] if isinstance(system, StateSpace) else checks.their_models(seen, model)
        if not integral:
            return [CONTROL.pair(one) for one in models]
        return [pair for one in models for pair in _integrator_layouts(one)]

    if integral:  # the letters may stand for the plant's matrices or for the larger ones
        layouts = _integrator_layouts(model)
        others = {"A": tuple(A for A, _ in layouts), "B": tuple(B for _, B in layouts)}
        given = [replace(one, others=others.get(one.key, ())) for one in given if one.key != "C" or one.needs]
    yield from given
    for found in checks.gain_checkpoints(assigned, pairs if integral or not isinstance(system, StateSpace) else None):
        yield replace(found, needs=partial(_in_one_piece, found)) if integral and found.key == "K" else found
    yield from reference_checkpoints(model, results["N"])


def _in_one_piece(gain: Checkpoint, value: Any, seen: Seen) -> Iterator[Need]:
    """Many books keep the integrator's gain out of K. A part alone is left undecided."""
    if gain.needs is None or (value.rows == gain.value.rows and value.cols < gain.value.cols):
        raise LookupError
    yield from gain.needs(value, seen)


def _integrator_layouts(model: StateSpace) -> list[checks.Matrices]:
    """Books integrate y - r or r - y, and put that state last or first."""
    order, layouts = model.A.rows, []
    for sign in (1, -1):
        A, B = CONTROL.pair(with_integrator(replace(model, C=sign * model.matrices["C"], D=sign * model.matrices["D"])))
        first = [*range(order, A.rows), *range(order)]
        layouts += [(A, B), (A[first, first], B[first, :])]
    return layouts


TASK = Task(
    name="place",
    title="Pole placement",
    summary="The state feedback u = -K x + N r that gives the closed loop the poles asked for.",
    givens=(
        givens.system(sets_time=True),
        poles_given("poles", "the poles of the closed loop"),
        givens.flag("integral", "add a state that integrates y - r; its gain is the last in K"),
    ),
    results=(
        Result("K", "the gain, with a row for each input"),
        Result("N", "the gain on r for a static gain of one; None without C, with integral, or where there is none"),
    ),
    methods={method: partial(find, method) for method in METHODS},
    choose=lambda system, **_: usual_method(system, CONTROL),
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[1 2; 3 4]", "B": "[0; 1]", "C": "[1 0]", "poles": "-1±2j"},
)
