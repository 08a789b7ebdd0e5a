"""The check of a Gramian in numbers, and its checkpoints."""

from collections.abc import Iterator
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
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure import gramian_sums
from symctrl.tasks.structure.dual_checks import realization_claims
from symctrl.tasks.structure.gramian_lyapunov import Gramian, equation_of
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.numeric_checks import at_values, close
from symctrl.tasks.structure.side import Side


def solves_lyapunov(W: Any, A: sp.MatrixBase, B: sp.MatrixBase, discrete: bool) -> tuple[Any, Any]:
    """The two sides of the controllability Gramian's equation, in numbers."""
    if discrete:
        return lambda at: at(A) * at(W) * at(A).T + at(B) * at(B).T, W
    return lambda at: at(A) * at(W) + at(B) * at(B).T, lambda at: -at(W) * at(A).T


def claims(
    probe: Probe, W: sp.MatrixBase, found: Gramian, model: StateSpace, side: Side, horizon: Horizon | None
) -> Iterator[Claim]:
    A, B = side.pair(model)
    if horizon is None:
        holds = W == W.T and probe.equal(*solves_lyapunov(W, A, B, model.discrete))
        yield Claim(say("In numbers, {}.", equation_of(model, side).formula), holds)
    elif model.discrete:
        unknown = (horizon[1] - horizon[0]).free_symbols
        own = (
            at_values(
                probe,
                probe.parameters[0]
                | dict.fromkeys(horizon[0].free_symbols, sp.Integer(2))
                | dict.fromkeys(unknown - horizon[0].free_symbols, sp.Integer(7)),
            )
            if unknown | horizon[0].free_symbols
            else probe
        )
        yield Claim(
            say("Adding up the terms in numbers gives the same."), own.equal(partial(_summed, model, side, horizon), W)
        )
    elif is_varying_system(model):
        yield from varying_claims(probe, W, found, model, side, horizon)
    else:

        def integrated(at: Point) -> Any:
            return gramian_digits.finite_gramian(at(A), at(B) * at(B).T, at(horizon[1] - horizon[0]), at.mp)

        def flow(at: Point) -> Any:
            end = at.mp.expm(at(A) * at(horizon[1] - horizon[0])) * at(B)
            return end * end.T - at(W) * at(A).T

        if W.has(sp.Float):  # it was found by `finite_gramian`, so that cannot check it
            holds = close(probe, lambda at: at(A) * at(W) + at(B) * at(B).T, flow, 15)
            yield Claim(
                say("To 15 digits, it meets the Lyapunov equation with the integrand's value at the end."), holds
            )
        else:
            yield Claim(
                say("Integrating in numbers gives the same."), close(probe, lambda at: integrated(at)[0], W, 35)
            )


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


def varying_claims(
    probe: Probe, W: sp.MatrixBase, found: Gramian, model: StateSpace, side: Side, horizon: Horizon
) -> Iterator[Claim]:
    x, B, Phi, running = model.time.variable, side.pair(model)[1], found.Phi, found.running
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


def ours_or_unknown(ours: Any, value: Any, seen: Seen) -> Iterator[Need]:
    """For what depends on a realization that the writer is free to choose."""
    if any(
        getattr(seen.coming(letter), "shape", None) and seen.coming(letter) != seen.truth(letter) for letter in "ABC"
    ):
        raise LookupError("another realization")
    if value != ours and seen.coming("A") is None and not seen.is_rounded:
        raise LookupError("perhaps another realization")
    yield Need(value, ours, "It is not that of the controllable canonical form.")


def model_checkpoints(
    model: StateSpace, system: System, Phi: Any = None, horizon: Horizon | None = None
) -> Iterator[Checkpoint]:
    x = model.time.variable
    for letter, matrix in model.matrices.items():
        needs = None if isinstance(system, StateSpace) else partial(ours_or_unknown, matrix)
        yield Checkpoint(letter, (letter, *[f"{letter}({x})"] * matrix.has(x)), matrix, needs=needs)
    if Phi is not None and isinstance(system, StateSpace) and not Phi.has(sp.CRootOf):
        constant = ("Phi[k]", "A^k") if model.discrete else ("Phi(t)", "e^(At)", "exp(At)")
        yield Checkpoint("Phi", (f"Phi(t, {horizon[0]})",) if horizon and is_varying_system(model) else constant, Phi)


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


def checkpoint(
    key: str, W: sp.MatrixBase, side: Side, horizon: Horizon | None, is_given: bool, **more: Any
) -> Checkpoint:
    letters = (f"W_{side.index}", *["W"] * (key == "W"), *["W_r"] * (not side.observing))
    arguments = [] if horizon is None else [f"({horizon[1]})", f"({horizon[0]}, {horizon[1]})"]
    names = (*letters, *(letter + argument for letter in letters for argument in arguments), f"{side.noun} gramian")
    needs = None if is_given else partial(ours_or_unknown, W)
    borrowed = ("Q" if side.observing else "P", *("PXG" if key == "W" and horizon is None else ""))
    return Checkpoint(
        key,
        (*names, *["gramian"] * (key == "W")),
        W,
        needs=needs,
        borrowed=borrowed,
        advice="It must be symmetric, with no negative entry on its diagonal.",
        **more,
    )


def verify(
    probe: Probe, results: Results, system: System, kind: str | None, horizon: Horizon | None
) -> Iterator[Claim]:
    yield from realization_claims(probe, results["model"], system)
    yield from claims(probe, results["W"], results["found"], results["model"], results["side"], horizon)


def checkpoints(
    results: Results, facts: Facts, system: System, kind: str | None, horizon: Horizon | None
) -> Iterator[Checkpoint]:
    model, side, found = results["model"], results["side"], results["found"]
    (A, B), W = side.pair(model), gramian_digits.as_fractions(results["W"])
    yield from model_checkpoints(model, system, found.Phi, horizon)
    Q = exact.matrix_product(B, B.T)
    if horizon is None:
        mistakes = [
            Mistake(
                f"A and its transpose are swapped in the Lyapunov equation of {side.noun}.",
                lambda _: lyapunov_solution(A, Q, model.discrete),
            ),
            Mistake("The right side of the Lyapunov equation lacks its minus sign.", lambda _: -W),
            Mistake(
                "This solves the Lyapunov equation of the other kind of time.",
                lambda _: lyapunov_solution(A.T, Q, not model.discrete),
            ),
        ]
    elif model.discrete:
        longer = (horizon[0], horizon[1] + 1)

        def one_more(seen: Any) -> sp.ImmutableMatrix:
            whole = sp.ImmutableMatrix.hstack(*gramian_sums.sample_blocks(model, side, longer)[0])
            return exact.matrix_product(whole, whole.T)

        mistakes = [Mistake("The sum has one term too many: N samples give N terms.", one_more)] * (
            not is_varying_system(model)
        )
    else:
        mistakes = [
            Mistake("The integral ran over all time, not over the horizon.", lambda _: lyapunov_solution(A.T, Q, False))
        ]
    pulled = at_the_start(found, model, side, horizon)
    yield checkpoint("W", W, side, horizon, isinstance(system, StateSpace), mistakes=tuple(mistakes), others=pulled)
