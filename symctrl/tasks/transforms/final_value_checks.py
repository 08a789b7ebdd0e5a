"""The check and the checkpoints of a final value."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.numeric import Point
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import behaviour, waves
from symctrl.algebra.transforms.signals import normal_form
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms import value_theorems
from symctrl.tasks.transforms.final_value_steps import show_final_value
from symctrl.tasks.transforms.nesting import inverse_transform
from symctrl.tasks.work import Work


def verify(probe: Probe, results: Results, F: sp.Expr) -> Iterator[Claim]:
    holds = value_theorems.agrees_with_signal(probe, results["value"], F, behaviour.limit)
    outcome = "has no finite limit" if results["value"] is None else "tends to this value"
    yield Claim(say(f"The inverse transform, worked out in full, {outcome}."), holds)


def _infinite_limit(F: sp.Expr, time: Time, facts: Facts) -> tuple[sp.Expr, ...]:
    """Plus or minus infinity, where the signal runs off to it: that is a right answer too."""
    signs = set()
    for values in facts.points(F.free_symbols - {time.frequency}, 3):
        f = inverse_transform(F.xreplace(values), time, Facts())
        signs.add(behaviour.escape(normal_form(f, time, Facts()), Point({}, 90)))
    return (signs.pop() * sp.oo,) if signs in ({1}, {-1}) else ()


def checkpoints(results: Results, facts: Facts, F: sp.Expr) -> Iterator[Checkpoint]:
    time = value_theorems.time_of(F)
    x, point = time.frequency, waves.steady(time)

    def at_rest(function: sp.Expr) -> sp.Expr:
        return tidy(function).xreplace({x: point})

    yield value_theorems.given_checkpoint(F)
    mistakes = [Mistake(f"The factor {x - point} is missing.", lambda seen: at_rest(F))]
    if results["value"] is None:
        description = "The final value theorem was used although its condition on the poles fails."
        mistakes.insert(0, Mistake(description, lambda seen: at_rest((x - point) * F)))
    limits = [f"lim_{{{time.variable}->{end}}} {letter}({time.variable})" for letter in "fyxe" for end in ("∞", "oo")]
    if results["value"] is not None:
        limits += [f"lim_{{{x}->{point}}} ({x - point}) {letter}({x})" for letter in "FYXE"]
    brackets = "[]" if time.discrete else "()"
    ends = (f"{letter}{brackets[0]}{infinity}{brackets[1]}" for letter in "fyxe" for infinity in ("∞", "oo", "inf"))
    yield Checkpoint(
        "value",
        ("value", "final value", *ends, "y_ss", "e_ss", *limits),
        results["value"],
        others=_infinite_limit(F, time, facts) if results["value"] is None else (),
        rules=(lambda seen: show_final_value(Work(facts), seen["F"]),),
        mistakes=tuple(mistakes),
        spellings=((r"(?i)\bdiverges\b(?!\s+to)", "does not exist"),),
        advice="Find the poles first: the theorem holds only for a signal that settles.",
    )
