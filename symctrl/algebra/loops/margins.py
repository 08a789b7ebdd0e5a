"""A loop's margins, and whether its closed loop is stable."""

from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.criteria.stability import root_counts, stable_condition
from symctrl.algebra.loops.crossings import (
    GainCrossing,
    PhaseCrossing,
    gain_crossings,
    nearest_to_one,
    nearest_to_zero,
    phase_crossings,
)
from symctrl.algebra.loops.encirclements import stretches
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.sections import Shape
from symctrl.algebra.loops.signs import sign_of
from symctrl.algebra.premises import Premises
from symctrl.errors import SymctrlError


@dataclass(frozen=True)
class Margins:
    """All crossings, and the two that count. `stable` is None where a delay and parameters leave it open."""

    at_unit_gain: tuple[GainCrossing, ...]
    at_real_value: tuple[PhaseCrossing, ...]
    for_phase: GainCrossing | None
    for_gain: PhaseCrossing | None
    stable: bool | sp.Basic | None


def margins_of(shape: Shape, premises: Premises) -> Margins:
    is_all_pass = shape.loop.boundary.is_all_pass
    at_unit_gain = [] if is_all_pass else gain_crossings(shape, premises, presuming=True)
    at_real_value = phase_crossings(shape, at_unit_gain, premises)
    if is_all_pass:
        at_unit_gain = _at_minus_one(shape, at_real_value)
        at_real_value = at_real_value[:1] if shape.loop.delay != 0 else at_real_value
    return Margins(
        tuple(at_unit_gain),
        tuple(at_real_value),
        nearest_to_zero(at_unit_gain, premises),
        nearest_to_one(at_real_value, premises),
        closed_loop_stable(shape, at_unit_gain, premises),
    )


def _at_minus_one(shape: Shape, crossings: list[PhaseCrossing]) -> list[GainCrossing]:
    """Of an all-pass loop's gain crossovers, which are all frequencies, the first without any margin."""
    for one in (one for one in crossings if one.margin is not None):
        return [GainCrossing(one.frequency, -sp.pi, sp.S.Zero)]
    raise SymctrlError("The gain of G is 1 at every frequency and G is never -1, so no crossover stands out.")


def ends_outside(loop: Loop, premises: Premises) -> bool:
    """Whether the gain stays at 1 or above for ever. Any delay then makes the closed loop unstable."""
    order, gain = loop.end
    return not loop.discrete and (order > 0 or (order == 0 and sign_of(gain**2 - 1, premises) >= 0))


def closed_loop_stable(shape: Shape, crossings: list[GainCrossing], premises: Premises) -> bool | sp.Basic | None:
    loop, facts = shape.loop, premises.facts
    if loop.delay == 0:
        is_posed = loop.closed.degree() >= loop.given.bottom.degree()
        return is_posed and (
            loop.closed.degree() == 0 or stable_condition(loop.coefficients(loop.closed), loop.discrete, facts)
        )
    if loop.parameters:
        return None
    if ends_outside(loop, premises) or any(_passes_through(one, premises) for one in crossings):
        return False
    if loop.hidden.degree() > 0 and not stable_condition(loop.coefficients(loop.hidden), False, facts):
        return False
    counts = root_counts(loop.coefficients(loop.bottom), False, facts) if loop.bottom.degree() else None
    return sum(one.turns() for one in stretches(shape, crossings, premises)) + (counts.right if counts else 0) == 0


def _passes_through(crossing: GainCrossing, premises: Premises) -> bool:
    return bool(crossing.margin.is_number) and sign_of(crossing.margin, premises) == 0


def lag_to_instability(crossing: GainCrossing, premises: Premises) -> sp.Expr:
    """The phase that a delay must take away for the curve to reach -1 from this crossing."""
    negative = crossing.margin.is_number and sign_of(crossing.margin, premises) < 0
    return crossing.margin + 2 * sp.pi * int(negative)


def delay_margin(loop: Loop, margins: Margins, premises: Premises) -> sp.Expr | None:
    """The least further delay that destabilizes the loop: 0 on the edge of stability, and None beyond it."""
    if margins.stable is False or loop.boundary.is_all_pass:
        return sp.S.Zero if margins.for_phase and _passes_through(margins.for_phase, premises) else None
    if ends_outside(loop, premises):
        return sp.S.Zero
    least = sp.oo
    for one in margins.at_unit_gain:
        delay = lag_to_instability(one, premises) / one.frequency
        least = delay if least is sp.oo or sign_of(delay - least, premises) < 0 else least
    return least
