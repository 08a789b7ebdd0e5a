"""Lines such as |G(jω)| = 1 and ω² = 2, which hold only at a frequency that the problem singles out."""

from contextlib import suppress
from operator import methodcaller
from typing import Any

import sympy as sp

from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.shapes import is_scalar
from symctrl.algebra.walking import expressions, symbols_in
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.desk import Desk
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.marks import Mark, unread
from symctrl.checking.subjects import CheckpointSubject, Subject
from symctrl.derivation.blocks import say
from symctrl.derivation.display import Rounded, equal, node


def mark_at_frequency(desk: Desk, subject: Subject, reading: Reading) -> Mark | None:
    """None where the line is no equation for a frequency."""
    varying = [omega in symbols_in(side) for side in (subject.right, reading.right.value)]
    if not desk.evaluation.has_frequency or not any(varying) or reading.unknowns:
        return None
    if (all(varying) and isinstance(subject, CheckpointSubject)) or subject.test(reading.right).same:
        return None
    frequency = frequency_where(desk, reading.right, subject.right)
    if frequency is None:
        return unread("This holds neither for every frequency, nor at one that this problem singles out.")
    return Mark(remarks=[say("This holds at {}.", equal(omega, Rounded(node(frequency))))])


def frequency_where(desk: Desk, yours: Written, other: Any) -> sp.Expr | None:
    if isinstance(yours.value, tuple) and yours.value:  # ω = ±√2
        yours = yours.through(lambda values: abs(values[-1]))
    scalars = all(is_scalar(side) for side in (yours.value, other))
    if not desk.evaluation.has_frequency or not scalars or omega not in symbols_in([yours.value, other]):
        return None
    checkpoints = (c for c in desk.ledger.checkpoints.values() if c.unit.startswith("rad/"))
    for frequency in (value for c in checkpoints for value in expressions([c.value, c.others]) if value is not sp.oo):
        here = yours.through(methodcaller("xreplace", {omega: frequency}))
        there = other.xreplace({omega: frequency})
        if here.variants:
            if compare(here, Written(there), desk.setting).same:
                return frequency
            continue
        with suppress(NoValue, IndexError):
            point = Point(desk.setting.facts.points(symbols_in([here.value, there]), 1)[0], 40)
            if abs(point(here.value) - point(there)) <= 1e-13 * (1 + abs(point(there))):
                return frequency
    return None
