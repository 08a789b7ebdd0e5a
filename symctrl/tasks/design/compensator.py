"""State feedback from an observer's estimate, as one controller."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.transfer import RatioMatrix, tidy_function, transfer_matrix
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Grid, Group, call, equal, grid, identity, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.functions import as_matrix
from symctrl.reading.poles import Poles
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.design import assignment_checks as checks
from symctrl.tasks.design import observer
from symctrl.tasks.design.assignment import Assigned, usual_method
from symctrl.tasks.design.estimator import ESTIMATE, Estimator, show_estimator
from symctrl.tasks.design.place import state_feedback
from symctrl.tasks.design.plant import advanced, moved_poles, now, plant, tidied
from symctrl.tasks.design.reference import reference_checkpoints, reference_claims, reference_gain
from symctrl.tasks.design.target import poles_given
from symctrl.tasks.models.transfer import monic_fractions, response_at
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses.nesting import scalar_if_single
from symctrl.tasks.showing import MEDIUM, SMALL, stated
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.work import Work


def find(work: Work, system: System, poles: Poles, observer_poles: Poles, kind: str | None) -> Results:
    model, kind = plant(work, system, CONTROL, OBSERVE), kind or "full"
    with work.under("Design the state feedback as if the whole state were measured."):
        feedback = state_feedback(work, model, poles, usual_method(model, CONTROL))
        N = reference_gain(work, model, feedback)
    with work.under("Design the observer, without regard to the feedback."):
        estimator = show_estimator(work, model, observer_poles, kind, usual_method(model, OBSERVE), alone=False)
    K, L = feedback.gain, estimator.assigned.gain
    controller = _controller(estimator.system, K)
    ratios = transfer_matrix(controller, work.facts)
    G = _lowest_terms(ratios)
    closed = _closed_loop(model, K, N, estimator.system)
    charpoly = sp.collect(sp.expand(feedback.charpoly * estimator.assigned.charpoly), work.time.frequency)
    work.show(_controller_steps, model, kind, K, L, controller, ratios, G)
    work.show(_separation_step, model, kind, feedback, estimator, closed, charpoly)
    label = name("G", None, work.time.frequency)
    found = {"K": K, "T": estimator.T, "L": L}
    work.answer(lambda: [*(stated(name(key), m) for key, m in found.items() if m is not None), stated(label, G)])
    results = {"G": G, "closed_loop": closed, "system": controller, "N": N, "charpoly": charpoly, **found}
    return results | {"model": model, "feedback": feedback, "estimator": estimator}


def _lowest_terms(ratios: RatioMatrix) -> Any:
    return scalar_if_single(sp.ImmutableMatrix(*ratios.shape, [tidy_function(e.cancelled) for e in ratios.entries]))


def _controller(estimator: StateSpace, K: sp.ImmutableMatrix) -> StateSpace:
    """From y to -u."""
    F, inputs, V, direct = estimator.matrices.values()
    width = K.rows
    solved = exact.inverted(sp.eye(width) + K * direct[:, :width])
    if solved is None:
        raise SymctrlError("Through D the estimate depends on u itself, and with these gains u cannot be solved for.")
    C, D = exact.matrix_product(solved, K, V), exact.matrix_product(solved, K, direct[:, width:])
    A, B = tidied(F - inputs[:, :width] * C), tidied(inputs[:, width:] - inputs[:, :width] * D)
    return StateSpace(A, B, C, D, estimator.discrete, estimator.sample_time)


def _closed_loop(model: StateSpace, K: sp.ImmutableMatrix, N: Any, estimator: StateSpace) -> StateSpace:
    """From r to y, in the states x and e. The estimate is x - V e."""
    A, B, C, D = model.matrices.values()
    F, leak, gain = estimator.A, K * estimator.matrices["C"], sp.eye(B.cols) if N is None else as_matrix(N)
    whole = (A - B * K).row_join(B * leak).col_join(sp.zeros(F.rows, A.rows).row_join(F))
    matrices = whole, (B * gain).col_join(sp.zeros(F.rows, gain.cols)), (C - D * K).row_join(D * leak), D * gain
    A, B, C, D = map(tidied, matrices)
    return StateSpace(A, B, C, D, model.discrete, model.sample_time)


def _controller_steps(
    model: StateSpace, kind: str, K: Any, L: Any, controller: StateSpace, ratios: RatioMatrix, G: Any
) -> Iterator[Step]:
    time, x, is_small = model.time, model.time.frequency, controller.A.rows <= MEDIUM
    law = equal(name("u"), -(name("K") * name(ESTIMATE)))
    own = {letter: name(f"{letter}_k", matrix) for letter, matrix in controller.matrices.items()}
    state, y = now(ESTIMATE if kind == "full" else "w", time), now("y", time)
    heading = say("Put {} into the observer. What results is a controller with the input {}.", law, name("y"))
    if kind == "full":
        A, B, C, D = (name(letter, matrix) for letter, matrix in model.matrices.items())
        own |= {"B": name("L", L), "C": name("K", K)}
        formula = A - B * own["C"] - own["B"] * C
        formula = formula + own["B"] * D * own["C"] if any(D.meaning) else formula
        matrices = [chain(own["A"], formula, controller.A if is_small else None)]
    else:
        matrices = [chain(label, label.meaning) for label in own.values() if is_small]
    output = own["C"] * state
    yield step(
        heading,
        chain(advanced(ESTIMATE if kind == "full" else "w", time), own["A"] * state + own["B"] * y),
        chain(now("u", time), -output if kind == "full" else -output - own["D"] * y),
        matrices,
    )
    unit = identity(controller.A.rows) if controller.A.rows <= SMALL else name("I")
    shifted = node(x) * unit - own["A"]
    formula = own["C"] * Group(shifted) ** -1 * own["B"]
    formula = formula if kind == "full" else formula + own["D"]
    written = None
    if 1 < controller.A.rows <= 3 and ratios.field.domain.is_QQ:
        matrix = shifted.value()
        written = (
            over(1, sp.expand(exact.determinant(matrix)))
            * controller.C
            * exact.adjugate(matrix).expand()
            * controller.B
        )
        written = written if kind == "full" else written + controller.D
    label = name("G", None, x)
    yield step(
        say("Its transfer function, with {}, is:", equal(name("U", None, x), -(label * name("Y", None, x)))),
        chain(
            label,
            formula,
            written,
            monic_fractions(ratios),
            G if any(e.cancelled is not e for e in ratios.entries) else None,
        ),
    )


def _separation_step(
    model: StateSpace, kind: str, feedback: Assigned, estimator: Estimator, closed: StateSpace, charpoly: sp.Expr
) -> Step:
    time, other, order = model.time, estimator.assigned, model.A.rows
    coupling = times(name("B"), name("K"), name("V") if kind == "reduced" else 1)
    corners = feedback.pair.closed_name(feedback.K), coupling, node(0), other.pair.closed_name(other.K)
    whole = name("A_cl", closed.A)
    estimate = equal(name(ESTIMATE), name("x") - times(name("V") if kind == "reduced" else 1, name("e")))
    return step(
        say("In the states {} and {}, the loop separates.", name("x"), name("e")),
        say("Since {}, and the input does not reach the error:", estimate),
        chain(name("V"), estimator.system.C) if kind == "reduced" and order <= MEDIUM else None,
        chain(
            whole,
            Grid(grid(corners, 2).rows, split=(1, 1)),
            Grid(grid(closed.A, closed.A.cols).rows, split=(order, order)) if closed.A.rows <= MEDIUM else None,
        ),
        "The matrix is block triangular, so its poles are those of the state feedback and those of the observer.",
        chain(
            call("det", node(time.frequency) * name("I") - whole),
            feedback.pair.determinant_name(feedback.K) * other.pair.determinant_name(other.K),
            times(feedback.charpoly, other.charpoly),
            charpoly if closed.A.rows <= MEDIUM else None,
        ),
        moved_poles(
            model.A, [feedback.closed, other.closed], time, "the state feedback (crosses) and the observer (rings)"
        ),
    )


def verify(
    probe: Probe, results: Results, system: System, poles: Poles, observer_poles: Poles, kind: str | None
) -> Iterator[Claim]:
    model, K, L, controller = results["model"], results["K"], results["L"], results["system"]
    x, G = model.time.frequency, as_matrix(results["G"])
    yield checks.poles_claim(probe, results["feedback"], lambda at: at(model.A) - at(model.B) * at(K), K)
    error = partial(observer.error_matrix, model, kind, L, results["T"])
    yield checks.poles_claim(probe, results["estimator"].assigned, error, L)
    yield from reference_claims(probe, model, K, results["N"])

    def from_return_difference(at: Any) -> Any:
        loop = at.mp.det(at.mp.eye(G.rows) + at(G) * response_at(model)(at))
        direct = at.mp.det(at.mp.eye(G.rows) + at(controller.D) * at(model.D))
        first, second = (at.mp.det(at(x * sp.eye(A.rows) - A)) for A in (model.A, controller.A))
        return loop * first * second / direct

    def wanted(at: Any) -> Any:
        return at(results["feedback"].charpoly) * at(results["estimator"].assigned.charpoly)

    same = [from_return_difference, results["charpoly"], checks.charpoly_at(lambda at: at(results["closed_loop"].A), x)]
    holds = all(probe.same(one, wanted) for one in same) and probe.same(response_at(controller), G)
    yield Claim(say("The loop of the plant and {} has both sets of poles.", name("G", None, x)), holds)


def checkpoints(
    results: Results, facts: Facts, system: System, poles: Poles, observer_poles: Poles, kind: str | None
) -> Iterator[Checkpoint]:
    model, G, x, kind = results["model"], results["G"], system.time.frequency, kind or "full"
    A, B, C, D = model.matrices.values()

    def pairs(seen: Seen) -> list[checks.Matrices]:
        return [CONTROL.pair(one) for one in checks.their_models(seen, model)]

    def function(matrix: Any, seen: Seen) -> Any:
        gains = as_matrix(seen["L"]), as_matrix(seen["K"])
        return _lowest_terms(transfer_matrix(StateSpace(tidied(matrix), *gains, 0 * D.T, model.discrete), facts))

    def from_gains(seen: Seen) -> Any:
        return function(A - B * seen["K"] - seen["L"] * (C - D * seen["K"]), seen) if kind == "full" else None

    yield from checks.model_checkpoints(system, model, facts)
    yield from checks.gain_checkpoints(results["feedback"], None if isinstance(system, StateSpace) else pairs, False)
    yield from observer.estimator_checkpoints(results["estimator"], system, model, kind, alone=False)
    yield from reference_checkpoints(model, results["N"])
    is_unique = results["feedback"].is_unique and results["estimator"].assigned.is_unique

    def needs(value: Any, seen: Seen) -> Iterator[Need]:
        """With other gains the controller is another, and only the gains that were written can tell."""
        K, L = seen.accepted("K"), seen.accepted("L")
        if K is None or L is None or (kind != "full" and (results["K"], results["L"]) != (K, L)):
            if value != G:
                raise LookupError
            return
        yield Need(value, from_gains(seen) if kind == "full" else G, "It is not the controller of your K and L.")

    slips = (
        Mistake("The sign is reversed: the control law is u = -G y.", undo=lambda value: -value),
        Mistake(
            "The feedback was left out of the observer: its matrix is A - BK - LC.",
            lambda seen: function(A - seen["L"] * C, seen),
        ),
        Mistake(
            "The correction was left out of the observer: its matrix is A - BK - LC.",
            lambda seen: function(A - B * seen["K"], seen),
        ),
    )
    yield Checkpoint(
        "G",
        (f"G({x})", *(f"{letter}({x})" for letter in ("G_c", "F_y", "C", "K")), "G_c"),
        G,
        rules=(from_gains,),
        needs=None if is_unique else needs,
        mistakes=slips if kind == "full" else slips[:1],
        candidates=(_lowest_terms(transfer_matrix(model, facts)),),
        advice="Work out K (sI - A + BK + LC)^-1 L.",
    )
    if is_unique:  # books that call it D count the minus sign in, or leave it out
        yield Checkpoint(
            "D_c", (f"D_c({x})", f"D({x})"), -G, others=(G,), rules=(lambda seen: -from_gains(seen), from_gains)
        )
    yield Checkpoint("charpoly", (f"p_cl({x})",), results["charpoly"])


TASK = Task(
    name="compensator",
    title="Observer-based controller",
    summary="The controller u = -G y that feeds back an observer's estimate, and the separation of its poles.",
    givens=(
        givens.system(sets_time=True),
        poles_given("poles", "the poles of the state feedback"),
        poles_given("observer_poles", "the poles of the observer"),
        observer.KIND,
    ),
    results=(
        Result("G", "the controller's transfer function, with u = -G y"),
        Result("K", "the gain of the state feedback"),
        Result("L", "the gain of the observer"),
        Result("closed_loop", "the system from r to y, in the states x and the observer's error e"),
        Result("system", "the controller as a state-space model, from y to -u"),
        Result("N", "the gain on r in closed_loop, for a static gain of one; None where there is none"),
        Result("charpoly", "the closed loop's characteristic polynomial"),
        Result("T", "for a reduced observer, the change of state with C T = [I 0]; None where none is needed"),
    ),
    methods={"separation": find},
    verify=verify,
    checkpoints=checkpoints,
    endings=(("G",), ("D_c",)),
    example={"A": "[0 1; 0 0]", "B": "[0; 1]", "C": "[1 0]", "poles": "-1±j", "observer_poles": "-4, -4"},
)
