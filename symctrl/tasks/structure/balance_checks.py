"""What makes a realization balanced: both Gramians are the diagonal matrix of its Hankel singular values."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.statespace import gramian_digits
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.walking import mapped
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure import gramian_checks, state_change_checks
from symctrl.tasks.structure.numeric_checks import to_digits
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.structure.state_change_checks import NewModel
from symctrl.tasks.structure.state_model_checks import realization_claims

_MARKS = ("_b", "_bal", "_z", "_new", "bar", "hat", "tilde", "'")


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    new, hankel = results["system"], results["hankel"]
    rounded = to_digits(probe, 18, results["T"].has(sp.Float))
    yield from realization_claims(probe, results["model"], system)
    yield state_change_checks.change_claim(rounded, results)
    Sigma = sp.ImmutableMatrix(sp.diag(*hankel))
    holds = all(
        rounded.equal(*gramian_checks.solves_lyapunov(Sigma, *side.pair(new), new.discrete))
        for side in (CONTROL, OBSERVE)
    )
    yield Claim(say("{} solves both Lyapunov equations of the new model.", name("Sigma")), holds)
    points = [Point(values, 50) for values in probe.parameters]
    holds = all(
        at(b).real > 0 and at(a).real >= at(b).real * (1 - at.mp.mpf(10) ** -25)
        for at in points
        for a, b in pairwise((hankel[0], *hankel))
    )
    yield Claim(say("The values on its diagonal are positive, and fall."), holds)


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    old, (Wc, Wo), is_given = results["model"], results["gramians"], isinstance(system, StateSpace)
    new, T, hankel = results["system"], results["T"], mapped(results["hankel"], gramian_digits.as_fractions)
    Sigma = sp.ImmutableMatrix(sp.diag(*hankel))
    for side, W in ((CONTROL, Wc), (OBSERVE, Wo)):
        yield replace(gramian_checks.gramian_checkpoint(f"W_{side.index}", W, side, None, is_given), others=(Sigma,))
    yield from _value_checkpoints(hankel, Sigma)

    def together(model: StateSpace, seen: Seen) -> Iterator[Need]:
        yield from state_change_checks.same_function(old, model)
        for side in (CONTROL, OBSERVE):
            A, B = side.pair(model)
            left = A * Sigma * A.T - Sigma if old.discrete else A * Sigma + Sigma * A.T
            yield Need(
                left, -B * B.T, f"Its {side.noun} Gramian is not the diagonal matrix of the falling Hankel values."
            )

    def change(T: Any, seen: Seen) -> Iterator[Need]:
        yield Need(
            T.T * Wo * T, Sigma, "With x = T z, the observability Gramian does not become Σ, with its values falling."
        )
        yield Need(T * Sigma * T.T, Wc, "With x = T z, the controllability Gramian does not become Σ.")

    alone = partial(state_change_checks.same_eigenvalues, old)
    yield from NewModel(old, new, _MARKS, alone, together, is_given, T=T, change=change).checkpoints()


def _value_checkpoints(hankel: tuple[sp.Expr, ...], Sigma: sp.ImmutableMatrix) -> Iterator[Checkpoint]:
    squares = Mistake(
        "These are the eigenvalues of Wc Wo; the Hankel singular values are their roots.",
        lambda _: tuple(v**2 for v in hankel),
    )
    yield Checkpoint(
        "hankel",
        ("hankel", "hankel singular values", "hsv"),
        hankel,
        "multiset",
        mistakes=(squares,),
        items=("sigma",),
    )

    def diagonal_needs(matrix: Any, seen: Seen) -> Iterator[Need]:
        """A list of the values has the same name, in small letters."""
        yield Need(
            sp.diag(*matrix).as_immutable() if 1 in matrix.shape else matrix,
            Sigma,
            "It must hold the falling Hankel values.",
        )

    from_list = (lambda seen: sp.ImmutableMatrix(sp.diag(*seen["hankel"])),)
    yield Checkpoint("Sigma", ("Sigma",), Sigma, needs=diagonal_needs, rules=from_list)
