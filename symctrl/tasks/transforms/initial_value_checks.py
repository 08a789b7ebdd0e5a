"""The check and the checkpoints of an initial value."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import is_rational_in, tidy
from symctrl.algebra.numeric import Point
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.transforms.signals import Signal
from symctrl.algebra.transforms.waves import steady
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms import value_theorems
from symctrl.tasks.transforms.initial_value_steps import show_initial_value
from symctrl.tasks.work import Work


def _start_of(signal: Signal, point: Point) -> Any:
    if signal.time.discrete:
        first = [c for (power, _), c in signal.pieces.get(sp.S.Zero, {}).items() if power == 0]
        return point(sp.Add(*first, signal.impulses.get((sp.S.Zero, 0), 0)))
    weights: dict[sp.Expr, Any] = {}
    for (exponent, _), c in signal.pieces.get(sp.S.Zero, {}).items():
        weights[exponent] = weights.get(exponent, 0) + point(c)
    noise = point.mp.mpf(10) ** (-point.digits // 2)
    return None if any(n < 0 and abs(c) > noise for n, c in weights.items()) else weights.get(sp.S.Zero, 0)


def verify(probe: Probe, results: Results, F: sp.Expr) -> Iterator[Claim]:
    holds = value_theorems.agrees_with_signal(probe, results["value"], F, _start_of)
    yield Claim(say("The inverse transform, worked out in full, starts in just this way."), holds)


def checkpoints(results: Results, facts: Facts, F: sp.Expr) -> Iterator[Checkpoint]:
    time = value_theorems.time_of(F)
    x, at_rest = time.frequency, steady(time)

    def coefficient(function: sp.Expr, index: int) -> sp.Expr:
        """That of x^-index, far from the origin."""
        ratio = read_ratio(function, x, facts)
        return ratio.field.expr(ratio.markov_parameters(index + 1)[index])

    yield value_theorems.given_checkpoint(F)
    mistakes = [
        Mistake(
            "This is the limit of the final value theorem.",
            lambda seen: tidy((x - at_rest) * F).xreplace({x: at_rest}),
        ),
        Mistake(
            "In z the theorem has no factor z." if time.discrete else "The factor s is missing.",
            lambda seen: coefficient(F, int(time.discrete)),
        ),
    ]
    scaled = "F(z)" if time.discrete else "s F(s)"
    proper = (
        is_rational_in(F, x) and (ratio := read_ratio(F, x, facts)).top.degree() < ratio.bottom.degree() + time.discrete
    )
    limits = [f"lim_{{{x}->{end}}} {scaled}" for end in ("∞", "oo")] if proper else []
    starts = ("[0]",) if time.discrete else ("(0+)", "(0^+)", "(0)")
    yield Checkpoint(
        "value",
        ("value", "initial value", *(letter + start for letter in "fyx" for start in starts), *limits),
        results["value"],
        rules=(lambda seen: show_initial_value(Work(facts), seen["F"]),),
        mistakes=tuple(mistakes) if is_rational_in(F, x) else (),
        advice=f"Compare the highest powers of {x} above and below the line.",
    )
