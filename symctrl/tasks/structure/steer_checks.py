"""What makes an input the one of least energy, and what a person writes down."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.statespace import gramian_digits
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure import gramian_checks, steer_discrete
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.numeric_checks import beside, to_digits
from symctrl.tasks.structure.side import CONTROL
from symctrl.tasks.structure.state_model_checks import realization_claims

_HALVED = "This is the energy with a factor 1/2, as some books have it. Here it is the whole integral or sum."
_REVERSED = "The order is reversed: B multiplies the last sample, and the highest power of A the first."


def verify(probe: Probe, results: Results, system: System, x0: Any, x1: Any, horizon: Horizon) -> Iterator[Claim]:
    model = results["model"]
    yield from realization_claims(probe, model, system)
    arrives, is_least, energy = (_discrete_tests if model.discrete else _continuous_tests)(
        probe, results, model, horizon
    )
    if is_varying_system(model) and not model.discrete:
        yield from gramian_checks.varying_claims(probe, results["found"], model, CONTROL, horizon)
    yield Claim(say("In numbers, the input takes {} to {}.", name("x_0"), name("x_1")), arrives)
    yield Claim(say("No part of it is without effect on the last state, so its energy is the least."), is_least)
    yield Claim(say("Its energy is as stated."), energy)


def _discrete_tests(probe: Probe, results: Results, model: StateSpace, horizon: Horizon) -> tuple[bool, bool, bool]:
    (x0, x1), u, k, B = results["ends"], results["u"], model.time.variable, model.matrices["B"]

    def effects(at: Point) -> tuple[Any, Any]:
        """The free motion's last state, and what each sample of the input adds to it."""
        whole = at(x0)
        for n in range(horizon[1] - horizon[0]):
            now = at.moved(k, horizon[0] + n) if is_varying_system(model) else at
            whole = beside(at, [now(model.A) * whole, now(B)])
        return whole[:, 0], whole[:, 1:]

    def last(at: Point) -> Any:
        free, gains = effects(at)
        return free + gains * at(u)

    is_least = probe.rank(lambda at: beside(at, [effects(at)[1].T, at(u)])) == probe.rank(lambda at: effects(at)[1])
    return (
        probe.equal(last, x1),
        is_least,
        probe.equal(lambda at: at(u).T * at(u), sp.ImmutableMatrix([results["energy"]])),
    )


def _continuous_tests(probe: Probe, results: Results, model: StateSpace, horizon: Horizon) -> tuple[bool, bool, bool]:
    """An input B^T Phi^T(t1, t) eta adds W eta to the last state, and has the energy eta^T W eta."""
    (x0, x1), eta, x, B = results["ends"], results["eta"], model.time.variable, model.matrices["B"]
    found, (start, end) = results["found"], horizon
    inner = [to_digits(gramian_checks.within(probe, horizon, x, sp.Rational(n, 101)), 12) for n in (23, 79)]
    at = Point(inner[0].parameters[0], gramian_digits.WORKING_DIGITS)
    if is_varying_system(model):
        W, Phi = at(found.W), at.moved(x, at(end))(found.Phi)
    else:
        W, Phi = gramian_digits.finite_gramian(at(model.A), at(B) * at(B).T, at(end - start), at.mp)

    def least(now: Point) -> Any:
        if is_varying_system(model):
            rest = now.moved(x, now(end))(found.Phi) * now.mp.inverse(now(found.Phi))
        else:
            rest = now.mp.expm(now(model.A) * now(end - x))
        return now(B).T * rest.T * now(eta)

    is_least = all(own.equal(least, as_matrix(results["u"])) for own in inner)
    arrives = inner[0].equal(lambda _: W * at(eta), lambda _: at(x1) - Phi * at(x0))
    return arrives and is_least, is_least, inner[0].equal(lambda _: at(eta).T * W * at(eta), results["energy"])


def checkpoints(
    results: Results, facts: Facts, system: System, x0: Any, x1: Any, horizon: Horizon
) -> Iterator[Checkpoint]:
    model, found, u = results["model"], results["found"], gramian_digits.as_fractions(results["u"])
    yield from gramian_checks.motion_checkpoints(model, system, found, horizon)
    states = zip(("x_0",) if model.discrete else ("x_0", "x_1"), results["ends"], strict=False)  # x1 may mean x[1]
    yield from (Checkpoint(key, (key,), state) for key, state in states if state.rows > 1)
    W, pulled = gramian_digits.as_fractions(found.W), gramian_checks.at_the_start(found, model, CONTROL, horizon)
    yield replace(
        gramian_checks.gramian_checkpoint("W", W, CONTROL, horizon, isinstance(system, StateSpace)), others=pulled
    )
    energy = gramian_digits.as_fractions(results["energy"])
    opposite = Mistake("The sign is reversed: the input must add x1 minus the free motion.", lambda _: -u)
    if model.discrete:
        yield from _sample_checkpoints(u, model.matrices["B"].cols, horizon[0], opposite)
    else:
        x = model.time.variable
        backwards = Mistake(
            "Time runs the wrong way: the exponent holds the time that is left.",
            lambda _: u.xreplace({x: sum(horizon) - x}),
        )
        yield Checkpoint(
            "u",
            ("u(t)", "u"),
            u,
            mistakes=(backwards, opposite),
            advice="Put it into the state equation, and find the last state.",
        )
    yield Checkpoint(
        "energy",
        ("energy",),
        energy,
        rules=(lambda seen: (seen["u"].T * seen["u"])[0],) * model.discrete,
        mistakes=(Mistake(_HALVED, lambda _: energy / 2, is_convention=True),),
        borrowed=("E",),
    )


def _sample_checkpoints(u: sp.ImmutableMatrix, width: int, start: sp.Expr, opposite: Mistake) -> Iterator[Checkpoint]:
    samples = [u[n : n + width, :] for n in range(0, u.rows, width)]
    keys = tuple(f"u{start + n}" for n in range(len(samples))) if steer_discrete.is_listed(start, len(samples)) else ()

    def of_sample(index: int) -> Checkpoint:
        number, slip = keys[index][1:], Mistake(_REVERSED, lambda _: samples[-1 - index])
        return Checkpoint(
            keys[index], (f"u_{number}", f"u[{number}]"), scalar_if_single(samples[index]), mistakes=(slip,)
        )

    def stacked(seen: Seen) -> Any:
        return sp.ImmutableMatrix.vstack(*(as_matrix(seen[key]) for key in keys))

    yield from map(of_sample, range(len(keys)))
    reversed_order = Mistake(_REVERSED, lambda _: sp.ImmutableMatrix.vstack(*samples[::-1]))
    yield Checkpoint(
        "u",
        ("u",),
        u,
        rules=(stacked,) * bool(keys),
        parts=keys,
        mistakes=(reversed_order, opposite),
        advice="Run the state equation with it, sample by sample.",
    )
