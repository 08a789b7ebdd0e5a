"""The check and the checkpoints of a time-varying system's impulse response."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.pieces import switching_times
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import varying_checks
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.varying_checks import Times, given_matrices, impulse_weight
from symctrl.tasks.responses.varying_weighting import impulse_time

_MOMENT = sp.Rational(1, 10**9)


def _after_impulse(model: StateSpace) -> Motion:
    return Motion(model.A, model.time, impulse_time(model) + int(model.discrete))


def verify(probe: Probe, results: Results, model: StateSpace) -> Iterator[Claim]:
    _, B, C, D = model.matrices.values()
    motion, tau, Phi, h = _after_impulse(model), impulse_time(model), results["Phi"], as_matrix(results["h"])
    probe = Probe(probe.facts, {*probe.parameters[0], tau})
    places = Times(probe, motion, B, C)
    yield from places.is_transition(Phi)

    def product(at: Point) -> Any:
        return at(C) * at(Phi) * at(motion.at(B, tau))

    holds = probe.same(h, product, places.inside)
    direct = h if model.discrete else impulse_weight(h, tau, motion.x)
    holds = holds and probe.same(direct, D, places.at(tau))
    formula = equal(
        motion.named("h", None, motion.x, tau), motion.named("C") * motion.label() * motion.named("B", None, tau)
    )
    statement = say("{} after the impulse, which itself passes through {}.", formula, name("D"))
    yield Claim(statement if any(D) else say("{} after the impulse.", formula), holds)


def _after_every_impulse(motion: Motion, tau: sp.Symbol, h: Any, written: Any, seen: Seen) -> Iterator[Need]:
    """Cases in two times are compared on a grid, and only from the impulse on: before it, h is not asked for."""
    both = sp.Tuple(*as_matrix(h), *as_matrix(written))
    bounds = [when for x in (motion.x, tau) for when in switching_times(both, replace(motion.time, variable=x))]
    bounds = [sp.S.Zero, *(when for when in bounds if when.is_number)]
    offsets = (-2, -1, 0, 1, 3) if motion.time.discrete else (sp.Rational(n, 103) for n in (-19, 23, 59))
    grid = sorted({when + offset for offset in offsets for when in bounds if when + offset >= 0})
    for first, second in combinations(grid, 2):
        place = {tau: first, motion.x: second}
        yield Need(written.xreplace(place), h.xreplace(place), f"Look at {motion.x} = {second}, {tau} = {first}.")
    if not motion.time.discrete and both.has(sp.DiracDelta):
        for when in grid:
            theirs, right = (_passed_on(value, motion.x, tau, when) for value in (written, h))
            yield Need(theirs, right, f"Look at the impulse that D passes on at {motion.x} = {tau}.")


def _passed_on(h: Any, x: sp.Symbol, tau: sp.Symbol, when: sp.Expr) -> sp.MatrixBase:
    """The weight of the impulse in h at x = tau = `when`, in the case that holds just after it."""
    h = as_matrix(h).xreplace({tau: when})
    cases = {switch: switch.xreplace({x: when + _MOMENT}) for switch in h.atoms(sp.Rel, sp.Heaviside)}
    return impulse_weight(h.xreplace(cases), when, x).xreplace({x: when})


def checkpoints(results: Results, facts: Facts, model: StateSpace) -> Iterator[Checkpoint]:
    _, B, C, D = model.matrices.values()
    motion, tau, x, h = _after_impulse(model), impulse_time(model), model.time.variable, results["h"]
    own, direct = f"({x},{tau})", as_matrix(h) - C * results["Phi"] * motion.at(B, tau)
    yield from given_matrices(model)
    transition = varying_checks.checkpoint(motion, results["Phi"], facts)
    if not results["Phi"].has(sp.Piecewise):
        yield replace(transition, names=transition.names[:1], key="transition")
    causal: tuple[Any, ...] = (h * sp.Heaviside(x - tau, 1),)
    if model.discrete:  # books give the formula for k > m, and say apart what holds at k = m
        late = scalar_if_single(C * results["Phi"] * motion.at(B, tau))
        causal += (late, late * sp.Heaviside(x - tau - 1, 1) + scalar_if_single(D) * sp.KroneckerDelta(x, tau))
    else:
        causal += (scalar_if_single((as_matrix(h) - direct) * sp.Heaviside(x - tau) + motion.neat(direct)),)
    yield Checkpoint(
        "h",
        (f"h{own}", "h"),
        h,
        others=causal,
        needs=partial(_after_every_impulse, motion, tau, h) if h.has(sp.Piecewise) else None,
        borrowed=tuple(letter + own for letter in "gGwWH"),
        rules=(lambda seen: scalar_if_single(C * seen["transition"] * motion.at(B, tau) + direct),),
        mistakes=(
            Mistake(
                f"B belongs to the time {tau} of the impulse, not to {x}.", lambda seen: C * results["Phi"] * B + direct
            ),
            Mistake(
                f"C belongs to the time {x} of the output, not to {tau}.",
                lambda seen: motion.at(C, tau) * results["Phi"] * motion.at(B, tau) + direct,
            ),
            Mistake(
                f"The system changes with time, so h does not depend on {x} - {tau} alone.",
                lambda seen: h.xreplace({tau: sp.S.Zero}).xreplace({x: x - tau}),
            ),
        ),
        advice=f"Just after {tau} it must be C B.",
    )
