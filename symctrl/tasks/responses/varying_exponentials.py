"""What time-varying transition matrices are built from: exponentials of constant matrices, and scalar solutions."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import sympy as sp

from symctrl.algebra.matrices import Square
from symctrl.algebra.symbols import t
from symctrl.algebra.time import CONTINUOUS, Time
from symctrl.algebra.timevarying import calculus
from symctrl.algebra.timevarying.elementary import simplified
from symctrl.algebra.timevarying.structure import is_multiple_of_identity
from symctrl.derivation.blocks import Prose, chain, say
from symctrl.derivation.display import Group, Name, call, equal, name, node, times
from symctrl.derivation.step import step
from symctrl.tasks.responses import exponential
from symctrl.tasks.responses.exponential_by_resolvent import by_transform
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.work import Work


def show_exponential(work: Work, M: sp.ImmutableMatrix, letter: str, time: Time = CONTINUOUS) -> sp.ImmutableMatrix:
    """e^(Mt) or M^k of a constant matrix; by its series where that is plain to see."""
    square = replace(Square.of(M, time.frequency, work.facts).split_further(), letter=letter)
    label, reason = exponential.label(time, name(letter)), _shortcut(M, letter, time)
    if reason is None:
        with work.under(say("Find {}.", label)):
            return by_transform(work, square).matrix
    E = by_transform(work.unrecorded(), square).matrix
    work.show(step, reason, chain(label, E))
    return E


def _shortcut(M: sp.ImmutableMatrix, letter: str, time: Time) -> Prose | None:
    own, square = name(letter), simplified(M * M)
    if M.is_diagonal():
        return say(
            f"{{}} is diagonal, so its {'power' if time.discrete else 'exponential'} is taken entry by entry.", own
        )
    if time.discrete or not is_multiple_of_identity(square) or not (square[0, 0].is_number and square[0, 0].is_real):
        return None
    relation = equal(own**2, times(square[0, 0], name("I")))
    if square[0, 0] == 0:
        return say("{}, so the exponential series ends with {}.", relation, name("I") + own * t)
    speed = sp.sqrt(abs(square[0, 0]))
    even, odd = ("cos", "sin") if square[0, 0].is_negative else ("cosh", "sinh")
    series = call(even, speed * t) * name("I") + times(1 / speed, call(odd, speed * t), own)
    return say("{}, so the even and the odd terms of the exponential series sum to {}.", relation, series)


def product_of(motion: Motion, factors: Sequence[Any]) -> sp.ImmutableMatrix:
    return reduce(lambda left, right: motion.neat(left * right), factors, sp.ImmutableMatrix.eye(motion.order))


def scalar_transition(motion: Motion, a: sp.Expr, label: Name) -> tuple[sp.Expr, Any]:
    """The transition function of a scalar equation, and the line that works it out."""
    j, body = motion.dummy, motion.at(a, motion.dummy)
    if not motion.time.discrete and not a.has(motion.x):
        value = simplified(sp.exp(a * (motion.x - motion.start)))
        return value, chain(label, value)
    if not motion.time.discrete:
        exponent = motion.accumulated(body)
        value = simplified(sp.exp(exponent))
        return value, chain(label, call("exp", motion.accumulation(body)), call("exp", exponent), value)
    value = motion.neat(calculus.finite_product(body, j, motion.start, motion.x - 1, motion.premises))
    if not a.has(motion.x):
        return value, chain(label, value)
    first = [Group(node(motion.at(a, when))) for when in (motion.start, motion.start + 1, motion.x - 1)]
    return value, chain(label, times(*first[:2], "⋯", first[2]), value)
