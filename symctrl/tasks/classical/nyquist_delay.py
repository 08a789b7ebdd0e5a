"""Nyquist's criterion for a loop with a delay, from the phase at the frequencies where its gain is above 1."""

import sympy as sp

from symctrl.algebra.criteria.routh import Counts
from symctrl.algebra.loops.crossings import gain_crossings
from symctrl.algebra.loops.encirclements import Stretch, stretches
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.margins import ends_outside, unstable_with_delay
from symctrl.algebra.loops.nyquist_counts import Count, hides_marginal_mode
from symctrl.algebra.loops.real_roots import OutOfReach
from symctrl.algebra.loops.sections import Shape, shape_of
from symctrl.algebra.loops.signs import sign_of
from symctrl.algebra.premises import Premises, relation
from symctrl.errors import SymctrlError
from symctrl.tasks.classical import frequency_steps
from symctrl.tasks.classical import nyquist_steps as steps
from symctrl.tasks.classical.crossover_steps import gain_crossover_step
from symctrl.tasks.work import Work

NEEDS_NUMBERS = (
    "With this delay, I can count the encirclements only for numbers. Give the parameters values with assume."
)


def show_delayed(work: Work, loop: Loop, poles: Counts) -> Count:
    shape = shape_of(loop, work)
    work.show(frequency_steps.substitution_step, shape)
    if ends_outside(loop, work):
        if loop.end[0] == 0 and sign_of(loop.end[1] ** 2 - 1, work) == 0:
            raise SymctrlError("The gain tends to 1, so the delay takes the curve ever nearer to -1: N has no value.")
        work.show(steps.endless_step)
        return Count(sp.oo, sp.oo, False)
    crossings = gain_crossings(shape, Premises(work.facts))  # what it assumes about their margins is not needed
    found = list(stretches(shape, crossings, work))
    work.show(gain_crossover_step, shape, crossings)
    if any(one.phase.free_symbols or one.frequency.free_symbols for one in crossings):
        if crossings[1:] or not found:
            raise OutOfReach(NEEDS_NUMBERS)
        return _by_condition(work, shape, found[0], poles)
    touches = any(sign_of(one.margin, work) == 0 for one in crossings)
    turns = sum(one.turns(-1) for one in found)
    work.show(steps.stretches_step, shape, crossings, found, touches)
    if touches:
        return Count(None, unstable_with_delay(shape, crossings, work), False)
    is_stable = turns + poles.right == 0 and not hides_marginal_mode(work, loop)
    return Count(turns, turns + poles.right, is_stable)


def _by_condition(work: Work, shape: Shape, stretch: Stretch, poles: Counts) -> Count:
    """For one crossover. Z is least while its phase is above some edge, and grows by 2 with each turn below that."""
    loop, surplus = shape.loop, poles.right - (shape.sign < 0)
    least = surplus % 2
    edge = (surplus - least - 1) * sp.pi
    above, within = (_phase_above(loop, stretch, level) for level in (edge, edge - 2 * sp.pi))
    is_above = work.facts.holds(above)
    if not is_above:
        if work.facts.holds(within) is False:
            raise OutOfReach(NEEDS_NUMBERS)
        if not work.facts.holds(within):
            work.taken[within.lhs - within.rhs] = within
    work.show(steps.condition_step, shape, stretch, edge, above, least - poles.right)

    def count(fewest: int, at_edge: sp.Rel) -> int | sp.Expr:
        if is_above is not None:
            return fewest + 2 * (not is_above)
        return sp.Piecewise((fewest, at_edge), (fewest + 2, above.reversed.func(*above.args)), evaluate=False)

    can_be_stable = least == 0 and not hides_marginal_mode(work, loop)
    stable = can_be_stable and (above if is_above is None else is_above)
    return Count(count(least - poles.right, above), count(least, above.weak), stable)


def _phase_above(loop: Loop, stretch: Stretch, level: sp.Expr) -> sp.Rel:
    """Solved for the delay, if that is a parameter."""
    if not loop.delay.free_symbols:
        return relation(stretch.last - level, ">")
    room = sp.expand(stretch.last + loop.delay * stretch.high - level)
    return sp.Lt(loop.delay, room / stretch.high, evaluate=False)
