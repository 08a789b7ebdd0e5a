"""The check of a Gramian in numbers, and its checkpoints."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.criteria.lyapunov import lyapunov_solution
from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.statespace import gramian_digits
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure import gramian_sums
from symctrl.tasks.structure.gramian_lyapunov import Gramian, equation_of
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.numeric_checks import at_values, to_digits
from symctrl.tasks.structure.side import Side
from symctrl.tasks.structure.state_model_checks import model_checkpoints, ours_or_unknown, realization_claims

_WHOLE_ENDS = ((2, 7), (-7, 30), (-30, 110), (-110, 1100))  # for the letters at the start and at the end


def verify(
    probe: Probe, results: Results, system: System, kind: str | None, horizon: Horizon | None
) -> Iterator[Claim]:
    yield from realization_claims(probe, results["model"], system)
    yield from _claims(probe, results, horizon)


def solves_lyapunov(W: Any, A: sp.MatrixBase, B: sp.MatrixBase, discrete: bool) -> tuple[Any, Any]:
    """The two sides of the controllability Gramian's equation, in numbers."""
    if discrete:
        return lambda at: at(A) * at(W) * at(A).T + at(B) * at(B).T, W
    return lambda at: at(A) * at(W) + at(B) * at(B).T, lambda at: -at(W) * at(A).T


def _claims(probe: Probe, results: Results, horizon: Horizon | None) -> Iterator[Claim]:
    W, model, side = results["W"], results["model"], results["side"]
    A, B = side.pair(model)
    if horizon is None:
        holds = W == W.T and probe.equal(*solves_lyapunov(W, A, B, model.discrete))
        yield Claim(say("In numbers, {}.", equation_of(model, side).formula), holds)
    elif model.discrete:
        holds = _with_whole_ends(probe, horizon).equal(partial(_summed, model, side, horizon), W)
        yield Claim(say("Adding up the terms in numbers gives the same."), holds)
    elif is_varying_system(model):
        yield from varying_claims(probe, replace(results["found"], W=W), model, side, horizon)
    else:
        yield _integral_claim(probe, W, A, B, horizon[1] - horizon[0])


def _with_whole_ends(probe: Probe, horizon: Horizon) -> Probe:
    """Letters in a discrete horizon stand for whole numbers, which must leave some samples between its ends."""
    start, end = horizon
    if not start.free_symbols | end.free_symbols:
        return probe
    options = (
        dict.fromkeys(end.free_symbols, sp.Integer(last)) | dict.fromkeys(start.free_symbols, sp.Integer(first))
        for first, last in _WHOLE_ENDS
    )
    whole = next((one for one in options if (end - start).xreplace(one) > 0), {})
    return at_values(probe, probe.parameters[0] | whole)


def _integral_claim(probe: Probe, W: sp.MatrixBase, A: sp.MatrixBase, B: sp.MatrixBase, length: sp.Expr) -> Claim:
    def integrated(at: Point) -> Any:
        return gramian_digits.finite_gramian(at(A), at(B) * at(B).T, at(length), at.mp)[0]

    def flow(at: Point) -> Any:
        end = at.mp.expm(at(A) * at(length)) * at(B)
        return end * end.T - at(W) * at(A).T

    if not W.has(sp.Float):
        return Claim(say("Integrating in numbers gives the same."), to_digits(probe, 35).equal(integrated, W))
    # It was found by `finite_gramian`, so that cannot check it.
    holds = to_digits(probe, 15).equal(lambda at: at(A) * at(W) + at(B) * at(B).T, flow)
    return Claim(say("To 15 digits, it meets the Lyapunov equation with the integrand's value at the end."), holds)


def _summed(model: StateSpace, side: Side, horizon: Horizon, at: Point) -> Any:
    (A, B), k = side.pair(model), model.time.variable
    instants = range(*(int(at.mp.nint(at(end))) for end in horizon))
    W = at.mp.zeros(A.rows)
    for instant in reversed(instants) if side.observing else instants:
        now = at.moved(k, sp.Integer(instant))
        W = now(A) * W * now(A).T + now(B) * now(B).T
    return W


def within(probe: Probe, horizon: Horizon, x: sp.Symbol, share: sp.Rational) -> Probe:
    """The probe at a time of the horizon."""
    values = probe.parameters[0]
    start, end = (one.xreplace({x: horizon[0] + sp.Rational(7, 13)}).xreplace(values) for one in horizon)
    return at_values(probe, values | {x: start + share * (end - start)})


def varying_claims(probe: Probe, found: Gramian, model: StateSpace, side: Side, horizon: Horizon) -> Iterator[Claim]:
    x, B = model.time.variable, side.pair(model)[1]
    W, Phi, running = found.W, found.Phi, found.running
    first, *inner, last = (within(probe, horizon, x, sp.Rational(n, 101)) for n in (0, 17, 53, 89, 101))
    holds = first.equal(Phi, sp.eye(W.rows))
    holds = holds and all(
        own.equal(lambda at: at.derivative(Phi, x), lambda at: at(model.A) * at(Phi)) for own in inner
    )
    yield Claim(say("{} starts at {} and solves the state equation.", name("Phi"), name("I")), holds)

    def integrand(at: Point) -> Any:
        kernel = (at(Phi).T if side.observing else at.mp.inverse(at(Phi))) * at(B)
        return kernel * kernel.T

    holds = first.equal(running, sp.zeros(W.rows)) and all(
        own.equal(lambda at: at.derivative(running, x), integrand) for own in inner
    )
    holds = holds and last.equal(running if side.observing else lambda at: at(Phi) * at(running) * at(Phi).T, W)
    yield Claim(say("The integral starts at zero, has the integrand as its derivative, and ends in the result."), holds)


def motion_checkpoints(
    model: StateSpace, system: System, found: Gramian, horizon: Horizon | None
) -> Iterator[Checkpoint]:
    """The model, and its transition matrix where the working found that."""
    yield from model_checkpoints(model, system)
    if found.Phi is None or not isinstance(system, StateSpace) or found.Phi.has(sp.CRootOf):
        return
    if horizon and is_varying_system(model):
        yield Checkpoint("Phi", (f"Phi(t, {horizon[0]})",), found.Phi)
    else:
        yield Checkpoint("Phi", ("Phi[k]", "A^k") if model.discrete else ("Phi(t)", "e^(At)", "exp(At)"), found.Phi)


def at_the_start(found: Gramian, model: StateSpace, side: Side, horizon: Horizon | None) -> tuple[Any, ...]:
    """The other controllability Gramian of the books, with Phi(t0, tau), where it is at hand."""
    x = model.time.variable
    if horizon is None or side.observing or model.discrete:
        return ()
    if found.running is not None:
        return (found.running.xreplace({x: horizon[1]}),)
    if found.Phi is None or found.Phi.has(sp.CRootOf, sp.RootSum):
        return ()
    back = found.Phi.xreplace({x: horizon[0] - horizon[1]})
    return (back * found.W * back.T,)


def gramian_checkpoint(key: str, W: sp.MatrixBase, side: Side, horizon: Horizon | None, is_given: bool) -> Checkpoint:
    """With the key W it is the only Gramian of the problem, and may go by more names."""
    is_alone = key == "W"
    letters = (f"W_{side.index}", *["W"] * is_alone, *["W_r"] * (not side.observing))
    arguments = [] if horizon is None else [f"({horizon[1]})", f"({horizon[0]}, {horizon[1]})"]
    names = (*letters, *(letter + argument for letter in letters for argument in arguments), f"{side.noun} gramian")
    return Checkpoint(
        key,
        (*names, "gramian") if is_alone else names,
        W,
        needs=None if is_given else partial(ours_or_unknown, W),
        borrowed=("Q" if side.observing else "P", *("PXG" if is_alone and horizon is None else "")),
        advice="It must be symmetric, with no negative entry on its diagonal.",
    )


def checkpoints(
    results: Results, facts: Facts, system: System, kind: str | None, horizon: Horizon | None
) -> Iterator[Checkpoint]:
    model, side, found = results["model"], results["side"], results["found"]
    W = gramian_digits.as_fractions(results["W"])
    yield from motion_checkpoints(model, system, found, horizon)
    yield replace(
        gramian_checkpoint("W", W, side, horizon, isinstance(system, StateSpace)),
        mistakes=tuple(_mistakes(W, model, side, horizon)),
        others=at_the_start(found, model, side, horizon),
    )


def _mistakes(W: sp.MatrixBase, model: StateSpace, side: Side, horizon: Horizon | None) -> Iterator[Mistake]:
    A, B = side.pair(model)
    Q = exact.matrix_product(B, B.T)
    if horizon is None:
        yield Mistake(
            f"A and its transpose are swapped in the Lyapunov equation of {side.noun}.",
            lambda _: lyapunov_solution(A, Q, model.discrete),
        )
        yield Mistake("The right side of the Lyapunov equation lacks its minus sign.", lambda _: -W)
        yield Mistake(
            "This solves the Lyapunov equation of the other kind of time.",
            lambda _: lyapunov_solution(A.T, Q, not model.discrete),
        )
    elif not model.discrete:
        yield Mistake(
            "The integral ran over all time, not over the horizon.", lambda _: lyapunov_solution(A.T, Q, False)
        )
    elif not is_varying_system(model):
        longer = (horizon[0], horizon[1] + 1)
        yield Mistake(
            "The sum has one term too many: N samples give N terms.",
            lambda _: gramian_sums.sum_of(gramian_sums.sample_blocks(model, side, longer)[0]),
        )
