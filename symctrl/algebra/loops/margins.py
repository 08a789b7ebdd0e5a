"""A loop's margins, and whether its closed loop is stable."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from math import factorial

import sympy as sp

from symctrl.algebra.criteria.conditions import holds_at
from symctrl.algebra.criteria.stability import root_counts, stable_condition
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Polynomial
from symctrl.algebra.loops.crossings import (
    GainCrossing,
    NoFormula,
    PhaseCrossing,
    by_falling_gain,
    gain_crossings,
    nearest_to_one,
    nearest_to_zero,
    phase_crossings,
)
from symctrl.algebra.loops.encirclements import stretches
from symctrl.algebra.loops.loop import Loop, end_value
from symctrl.algebra.loops.real_roots import OutOfReach
from symctrl.algebra.loops.sections import Shape
from symctrl.algebra.loops.signs import sign_of
from symctrl.algebra.numeric import Point
from symctrl.algebra.premises import Premises
from symctrl.algebra.signs import NEGATIVE, NONPOSITIVE, POSITIVE
from symctrl.errors import SymctrlError

_SAMPLES = 12


@dataclass(frozen=True)
class Margins:
    """All crossings, and the two that count.

    A delay and parameters leave `stable` open, and may put the phase crossovers out of reach: those are then None.
    """

    at_unit_gain: tuple[GainCrossing, ...]
    at_real_value: tuple[PhaseCrossing, ...] | None
    for_phase: GainCrossing | None
    for_gain: PhaseCrossing | None
    stable: bool | sp.Basic | None

    @property
    def gain_margin(self) -> sp.Expr | None:
        if self.at_real_value is None:
            return None
        return self.for_gain.margin if self.for_gain else sp.oo

    @property
    def phase_margin(self) -> sp.Expr:
        """In radians."""
        return self.for_phase.margin if self.for_phase else sp.oo

    @property
    def gain_crossover(self) -> sp.Expr | None:
        return self.for_phase.frequency if self.for_phase else None

    @property
    def phase_crossover(self) -> sp.Expr | None:
        return self.for_gain.frequency if self.for_gain else None


def margins_of(shape: Shape, premises: Premises) -> Margins:
    loop = shape.loop
    if loop.boundary.is_all_pass:
        found = phase_crossings(shape, [], premises)
        at_unit_gain = _at_minus_one(found)
        at_real_value: list[PhaseCrossing] | None = found[:1] if loop.delay != 0 else found
    else:
        at_unit_gain = gain_crossings(shape, premises, presuming=True)
        if loop.delay != 0 and loop.parameters:
            if any(one.margin.free_symbols for one in at_unit_gain[1:]):
                raise OutOfReach(
                    "With a delay, which of several gain crossovers counts has no formula. Give the parameters values."
                )
            at_real_value = _nearest_with_delay(shape, premises)
        else:
            at_real_value = phase_crossings(shape, at_unit_gain, premises)
    return Margins(
        tuple(at_unit_gain),
        None if at_real_value is None else tuple(at_real_value),
        nearest_to_zero(at_unit_gain, premises),
        nearest_to_one(at_real_value or [], premises),
        closed_loop_stable(shape, at_unit_gain, premises),
    )


def _nearest_with_delay(shape: Shape, premises: Premises) -> list[PhaseCrossing] | None:
    """The crossing with the highest gain is the nearest to 0 dB, unless the gain is very high; that is assumed."""
    try:
        highest, following, *_ = by_falling_gain(phase_crossings(shape, [], premises), premises)
    except NoFormula:
        return None
    mean = -highest.value * sp.sqrt(following.value / highest.value)
    number, rest = mean.as_independent(*shape.loop.parameters, as_Add=False)
    room = 1 / number - rest
    if 1 not in premises.facts.signs(room):
        return None
    premises.positive(room)
    return [highest]


def _at_minus_one(crossings: list[PhaseCrossing]) -> list[GainCrossing]:
    """Of an all-pass loop's gain crossovers, which are all frequencies, the first without any margin."""
    first = next((one for one in crossings if one.margin is not None), None)
    if first is None:
        raise SymctrlError("The gain of G is 1 at every frequency and G is never -1, so no crossover stands out.")
    return [GainCrossing(first.frequency, -sp.pi, sp.S.Zero)]


def ends_outside(loop: Loop, premises: Premises) -> bool:
    """Whether the gain stays at 1 or above for ever. Any delay then makes the closed loop unstable."""
    order, gain = loop.end
    return not loop.discrete and (order > 0 or (order == 0 and sign_of(gain**2 - 1, premises) >= 0))


def closed_loop_stable(shape: Shape, crossings: list[GainCrossing], premises: Premises) -> bool | sp.Basic | None:
    loop, facts = shape.loop, premises.facts
    if loop.delay == 0:
        return loop.is_well_posed and (
            loop.closed.degree() == 0 or stable_condition(loop.coefficients(loop.closed), loop.discrete, facts)
        )
    if loop.parameters:
        if loop.end[0] >= 0:
            return None
        if facts.signs(loop.field.expr(loop.closed.coeff(1) / loop.closed.LC)) == NEGATIVE:
            return False  # the characteristic function changes its sign on the positive real axis, for any delay
        if crossings:  # with only one, a phase below -180 degrees there means a clockwise turn
            return False if not crossings[1:] and _lags_too_much(crossings[0], premises) else None
        # The gain stays below 1, so the curve makes no turn around -1.
        stable = stable_condition(loop.coefficients(loop.given.bottom), False, facts)
        return stable if isinstance(stable, bool) else None
    if ends_outside(loop, premises) or any(_passes_through(one, premises) for one in crossings):
        return False
    if loop.hidden.degree() > 0 and not stable_condition(loop.coefficients(loop.hidden), False, facts):
        return False
    return unstable_with_delay(shape, crossings, premises) == 0


def _lags_too_much(crossing: GainCrossing, premises: Premises) -> bool:
    is_passed = crossing.root is not None and crossing.root.factor.multiplicity == 1
    return is_passed and _is_surely_negative(sp.pi + crossing.phase, premises.facts)


def _is_surely_negative(angle: sp.Expr, facts: Facts) -> bool:
    """For x > 0, arctan x lies above 0, and below both x and a quarter turn."""
    weights = {one: angle.coeff(one) for one in angle.atoms(sp.atan) if facts.signs(one) == POSITIVE}
    leads = [one for one, weight in weights.items() if weight.is_positive]
    rest = angle.xreplace({one: sp.S.Zero for one, weight in weights.items() if weight.is_negative})
    bounds = [rest.xreplace({one: one.args[0] for one in leads}), rest.xreplace(dict.fromkeys(leads, sp.pi / 2))]
    return facts.signs(angle) == NEGATIVE or (bool(leads) and any(facts.signs(one) <= NONPOSITIVE for one in bounds))


def _unstable_roots(loop: Loop, poly: Polynomial, premises: Premises) -> int:
    """How many lie beyond the boundary for certain."""
    counts = root_counts(loop.coefficients(poly), loop.discrete, premises.facts) if poly.degree() > 0 else None
    return counts.right if counts else 0


def unstable_with_delay(shape: Shape, crossings: Sequence[GainCrossing], premises: Premises) -> int:
    """Z = N + P for a loop whose gain ends below 1. A passage through -1 is no turn."""
    turns = sum(one.turns(-1) for one in stretches(shape, crossings, premises))
    return turns + _unstable_roots(shape.loop, shape.loop.given.bottom, premises) - _at_origin(shape.loop, premises)


def _at_origin(loop: Loop, premises: Premises) -> int:
    """Where G(0) = -1, how many of the closed-loop poles at 0 the turns count as unstable.

    They count as if the gain at 0 were a hair off 1, on the side to which the curve goes on.
    """
    if end_value(loop.start) != -1:
        return 0
    top, bottom = (loop.coefficients(poly)[::-1] for poly in (loop.top, loop.bottom))
    for order in count(1):  # 1 + G begins with this power of s
        lagged = (c * (-loop.delay) ** (order - n) / factorial(order - n) for n, c in enumerate(top[: order + 1]))
        if sign := sign_of(sp.expand(sp.Add(*lagged, *bottom[order : order + 1]) / bottom[0]), premises):
            break
    side = loop.boundary.first_sign(loop.boundary.top - loop.boundary.bottom, premises)
    return order // 2 + (order % 2 and side * sign * (-1) ** (order // 2) > 0)


def _passes_through(crossing: GainCrossing, premises: Premises) -> bool:
    return bool(crossing.margin.is_number) and sign_of(crossing.margin, premises) == 0


def lags_to_instability(margins: Margins, premises: Premises) -> list[sp.Expr]:
    """For each gain crossover, the phase that a delay must take away for the curve to reach -1 from there."""
    return [
        one.margin + 2 * sp.pi if _is_negative(one.margin, margins.stable, premises) else one.margin
        for one in margins.at_unit_gain
    ]


def _is_negative(margin: sp.Expr, stable: bool | sp.Basic | None, premises: Premises) -> bool:
    """With parameters, where the loop is stable. It cannot pass through 0 there, so samples tell."""
    if margin.is_number:
        return sign_of(margin, premises) < 0
    if stable is None or stable is False:
        return False
    places = premises.granted.points(margin.free_symbols | sp.S(stable).free_symbols, _SAMPLES)
    values = [Point(place)(margin).real for place in places if holds_at(sp.S(stable), place)]
    if not values or min(values) >= 0:
        return False
    if max(values) < 0:
        return True
    return premises.sign(margin) < 0


def _is_on_edge(shape: Shape, margins: Margins, premises: Premises) -> bool:
    """Whether the curve passes through -1, and no closed-loop pole lies beyond the boundary."""
    loop = shape.loop
    if not margins.for_phase or not _passes_through(margins.for_phase, premises):
        return False
    if loop.delay == 0:
        has_pole_at_infinity = loop.discrete and not loop.is_well_posed
        return not has_pole_at_infinity and _unstable_roots(loop, loop.closed, premises) == 0
    if loop.boundary.is_all_pass:
        return True
    return not ends_outside(loop, premises) and unstable_with_delay(shape, margins.at_unit_gain, premises) == 0


def delay_margin(shape: Shape, margins: Margins, lags: Sequence[sp.Expr], premises: Premises) -> sp.Expr | None:
    """The least further delay that destabilizes the loop: 0 on the edge of stability, and None beyond it."""
    loop, boundary = shape.loop, shape.loop.boundary
    if margins.stable is False or boundary.is_all_pass:
        return sp.S.Zero if _is_on_edge(shape, margins, premises) else None
    stays_outside = not margins.at_unit_gain and boundary.first_sign(boundary.top - boundary.bottom, premises) > 0
    if stays_outside or ends_outside(loop, premises):
        return sp.S.Zero
    least = sp.oo
    for one, lag in zip(margins.at_unit_gain, lags, strict=True):
        if one.frequency == 0:  # no delay turns the curve there
            if lag == 0:
                return sp.S.Zero
            continue
        delay = lag / one.frequency
        least = delay if least is sp.oo or sign_of(delay - least, premises) < 0 else least
    return least
