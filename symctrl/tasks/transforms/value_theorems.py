"""What the initial and the final value theorem share."""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import NoValue, Point, agree_at
from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.signals import Signal, normal_form
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.display import Limit, Node, node
from symctrl.errors import SymctrlError
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms.nesting import inverse_transform


def time_of(F: sp.Expr) -> Time:
    if F.has(t) or (F.has(s) and F.has(z)) or (F.free_symbols and not F.has(s, z)):
        raise SymctrlError(
            "F must be a transform: a function of s, or one of z, without t. For a signal, use laplace or "
            "z_transform first."
        )
    return DISCRETE if F.has(z) else CONTINUOUS


def limit_of(operand: Any, variable: sp.Symbol, point: Any) -> Node:
    return Limit(node(operand), variable, node(point))


def agrees_with_signal(probe: Probe, value: sp.Expr | None, F: sp.Expr, read: Callable[[Signal, Point], Any]) -> bool:
    """Whether `read` finds the value, or None, in the signal itself; parameters get numbers first."""
    time, outcomes = time_of(F), []
    for values in {frozenset(values.items()): values for values in probe.parameters}.values():
        try:
            signal = normal_form(inverse_transform(F.xreplace(values), time, Facts()), time, Facts())
            found = read(signal, Point({}, 90))
            if found is None or value is None:
                outcomes.append(found is value)
            else:
                outcomes.append(agree_at(value, partial(read, signal), values))
        except (SymctrlError, NoValue):
            continue
    return bool(outcomes) and all(outcomes)


def given_checkpoint(F: sp.Expr) -> Checkpoint:
    x = time_of(F).frequency
    borrowed = tuple(f"{letter}({x})" for letter in "YXEGHVIU")
    return Checkpoint("F", (f"F({x})", "F"), F, borrowed=borrowed, advice=f"Put a simple value of {x} into both sides.")


def theorem_factor(time: Time) -> Node:
    """The factor that the theorem multiplies by."""
    return node(time.frequency - waves.steady(time))
