"""The working of a time-varying system's stability."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.signs import NONNEGATIVE, POSITIVE
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.growth import Trend
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.responses.motion import Transition
from symctrl.tasks.stability.stability_steps import WORDS


def trend_step(transition: Transition, trends: dict[sp.Expr, Trend], kind: str) -> Sequence[Step]:
    motion = transition.motion
    words = {
        "dies out": "tends to zero",
        "stays bounded": "is bounded, and does not tend to zero",
        "grows": "is unbounded",
    }
    reason = {
        "asymptotic": "tends to zero",
        "marginal": "stays bounded, but does not tend to zero",
        "unstable": "is unbounded",
    }
    lines: list[Any] = [say(f"{{}} {words[trend]}.", entry) for entry, trend in trends.items()]
    return (
        step(
            say("See what its entries do as {} grows.", motion.x),
            chain(motion.label(transition.Phi), transition.Phi),
            lines,
        ),
        step(say(f"{{}} {reason[kind]}, so the system is {WORDS[kind]}.", motion.label())),
    )


def _accumulation(transition: Transition, h: sp.Expr) -> Any:
    """Worked out where h keeps one sign and has an integral in closed form."""
    motion = transition.motion
    later = Facts([motion.x >= motion.start, motion.dummy >= motion.start])
    if h == 0 or h.free_symbols - {motion.x, motion.dummy} or later.signs(h) not in (POSITIVE, NONNEGATIVE):
        return None
    try:
        value = motion.accumulated(h)
    except SymctrlError:
        return None
    return chain(motion.accumulation(h, value), value)


def bibo_step(model: StateSpace, transition: Transition, parts: Any, bibo: bool) -> Step:
    motion, (g, q) = transition.motion, parts
    h = motion.neat(g * motion.at(q, motion.dummy))
    label, total = motion.named("h", None, motion.x, motion.dummy), "sum" if model.discrete else "integral"
    direct = " and the direct term" * any(model.D or ())
    return step(
        say(
            f"Bounded inputs give bounded outputs exactly if the {total} of the size of {{}} over {{}}{direct} "
            f"{'stay' if direct else 'stays'} bounded as {{}} grows.",
            label,
            motion.dummy,
            motion.x,
        ),
        chain(label, h[0, 0] if h.shape == (1, 1) else h),
        _accumulation(transition, h[0, 0]) if h.shape == (1, 1) else None,
        say(
            f"Comparing the rates of its factors in {{}} and in {{}} shows that it is {'un' * (not bibo)}bounded.",
            motion.x,
            motion.dummy,
        ),
        f"So the system is {'not ' * (not bibo)}BIBO stable.",
    )
