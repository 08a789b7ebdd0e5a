"""Where a loop's gain is 1 or its phase -180 degrees, and the margins that follow."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.approximate import PRECISION, refined_root
from symctrl.algebra.field import Polynomial, tidy
from symctrl.algebra.loops.delay_search import rough_crossings, turning_points
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.loop import end_value
from symctrl.algebra.loops.real_roots import OutOfReach, value_at
from symctrl.algebra.loops.sections import Shape
from symctrl.algebra.loops.signs import sign_of, size_of, square_angles
from symctrl.algebra.loops.trace import Trace
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole
from symctrl.algebra.premises import Premises
from symctrl.algebra.rootof import NAMED_ROOTS
from symctrl.errors import SymctrlError


class NoFormula(OutOfReach):
    """The phase crossovers of a loop with a delay have no formula in its parameters."""


@dataclass(frozen=True)
class GainCrossing:
    """`phase` is unwrapped, and `margin` is pi more, less some whole turns; both are in radians."""

    frequency: sp.Expr
    phase: sp.Expr
    margin: sp.Expr
    root: Pole | None = None


@dataclass(frozen=True)
class PhaseCrossing:
    """A frequency at which G is real. There is a `margin` where the `value` is negative."""

    frequency: sp.Expr
    value: sp.Expr
    margin: sp.Expr | None
    root: Pole | None = None
    half_turns: int = -1


def gain_crossings(shape: Shape, premises: Premises, presuming: bool = False) -> list[GainCrossing]:
    """A gain of 1 at the frequency 0 counts only if the loop passes through -1 there.

    `presuming` is that of `positive_roots`.
    """
    loop, boundary = shape.loop, shape.loop.boundary
    if boundary.is_all_pass:
        raise SymctrlError("The gain of G is 1 at every frequency, so there is no gain crossover to take a margin at.")
    found = [GainCrossing(sp.S.Zero, -sp.pi, sp.S.Zero)] if end_value(loop.start) == -1 else []
    for root in boundary.roots(boundary.bottom - boundary.top, premises, presuming):
        frequency = boundary.frequency(root, premises)
        real, imaginary = (_rough_value(root, poly, boundary.bottom) for poly in (boundary.real, boundary.imaginary))
        phase = shape.phase_at(frequency, real, imaginary * boundary.odd.xreplace({omega: frequency}))
        phase = phase if imaginary and real else square_angles(phase, premises)
        found.append(GainCrossing(frequency, phase, _wrapped(sp.pi + phase, premises), root))
    if loop.discrete and end_value(loop.end) in (1, -1):
        phase = shape.phase_at(sp.pi, loop.end[1], sp.S.Zero)
        found.append(GainCrossing(sp.pi, phase, _wrapped(sp.pi + phase, premises)))
    return found


def _rough_value(root: Pole, top: Polynomial, bottom: Polynomial) -> sp.Expr:
    """For a named root or one with parameters, it matters only whether the value is zero."""
    if root.is_explicit and root.value.is_number:
        return value_at(root, top, bottom)
    return sp.Integer(bool(root.factor.at_root(top)))


def _wrapped(angle: sp.Expr, premises: Premises) -> sp.Expr:
    """The same direction, above -pi and at most pi. With parameters, the fewest turns that do so are assumed to."""

    def turns_at(point: Point) -> int:
        return int(point.mp.ceil((point(angle).real / point.mp.pi - 1) / 2 - point.mp.mpf(10) ** -40))

    turns = (turns_at(Point(values, 60)) for values in premises.facts.points(angle.free_symbols, 6))
    angle -= 2 * sp.pi * min(turns, key=abs, default=0)
    if angle.is_number:
        return angle
    low, high = _range(angle, premises)
    if low < -sp.pi:
        premises.positive(angle + sp.pi)
    if high > sp.pi:
        premises.positive(sp.pi - angle)
    return angle


def _range(angle: sp.Expr, premises: Premises) -> tuple[sp.Expr, sp.Expr]:
    """Bounds on a sum of arctangents and other terms."""
    low = high = sp.S.Zero
    for term in sp.Add.make_args(angle):
        weight, rest = term.as_coeff_Mul()
        if term.is_number:
            low, high = low + term, high + term
            continue
        size = abs(weight) * {sp.atan: sp.pi / 2, sp.atan2: sp.pi, sp.acos: sp.pi}.get(rest.func, sp.oo)
        signed = weight * rest.args[0] if rest.func is sp.atan2 else term
        # Each root stands for a frequency here, or for its square, and so is positive.
        roots = [*signed.atoms(*NAMED_ROOTS), *(power for power in signed.atoms(sp.Pow) if power.exp == sp.S.Half)]
        positive = {root: sp.Dummy() for root in roots if root.free_symbols}
        facts = premises.facts.plus(*(sp.Gt(x, 0) for x in positive.values())) if positive else premises.facts
        signs = facts.signs(signed.xreplace(positive))
        low, high = low - (size if -1 in signs else 0), high + (size if 1 in signs else 0)
    return low, high


def phase_crossings(shape: Shape, at_unit_gain: Sequence[GainCrossing], premises: Premises) -> list[PhaseCrossing]:
    """By rising frequency. Of a delay's endless crossings, the first ones and those that could be nearest to -1."""
    loop, boundary = shape.loop, shape.loop.boundary
    first, last = (
        [_real_at(frequency, gain, premises)] if order == 0 and premises.sign(gain) < 0 else []
        for frequency, (order, gain) in ((sp.S.Zero, loop.start), (boundary.last, loop.end))
    )
    if loop.delay != 0:
        order, gain = loop.end
        limit = [] if order else [_real_at(sp.oo, -premises.sign(gain) * gain, premises)]
        return [*first, *_delayed(shape, at_unit_gain, premises), *limit]
    # Where G is real all along the axis, it is nearest to -1 at -1 itself, or where it turns back.
    poly = boundary.imaginary or (boundary.top - boundary.bottom) * (boundary.slope or 1)
    inner = []
    for root in boundary.roots(poly, premises):
        value = value_at(root, boundary.real, boundary.bottom)
        if value is not None and value != 0:
            inner.append(_real_at(boundary.frequency(root, premises), value, premises, root))
    return [*first, *inner, *last]


def _real_at(frequency: sp.Expr, value: sp.Expr, premises: Premises, root: Pole | None = None) -> PhaseCrossing:
    if sign_of(value, premises) > 0:
        return PhaseCrossing(frequency, value, None, root)
    margin = -1 / value if value.has(*NAMED_ROOTS) else tidy(-1 / value)
    return PhaseCrossing(frequency, value, margin, root)


def _delayed(shape: Shape, at_unit_gain: Sequence[GainCrossing], premises: Premises) -> list[PhaseCrossing]:
    loop, is_straight = shape.loop, not any(section.sign for section in shape.sections)
    only_scaled = loop.delay.is_number and all(c.is_number for x in shape.sections for c in x.coefficients)
    if loop.parameters and not (loop.end[0] < 0 and (is_straight or only_scaled)):
        raise NoFormula(
            "I cannot do this, because with a delay the phase crossover has no formula in the parameters. Give them "
            "values with assume."
        )
    values = premises.facts.points(loop.parameters, 1)[0]
    trace = Trace.of(loop, values)
    marks = turning_points(loop, trace, values)
    if not loop.parameters:
        marks |= {float(Point({}, 30)(one.frequency).real) for one in at_unit_gain if one.frequency != 0}
    found = []
    for half_turns, rough in rough_crossings(trace, sorted(marks)):
        if is_straight:
            frequency = (shape.phase.xreplace({omega: sp.S.Zero}) - half_turns * sp.pi) / loop.delay
            gain = shape.gain.xreplace({omega: frequency})
        else:
            frequency = refined_root(shape.phase - half_turns * sp.pi, omega, rough)
            gain = shape.gain.xreplace({omega: frequency}).evalf(PRECISION)
        found.append(PhaseCrossing(frequency, -gain, 1 / gain, None, half_turns))
    return found


def by_falling_gain(crossings: Sequence[PhaseCrossing], premises: Premises) -> list[PhaseCrossing]:
    """For gains whose order does not depend on the parameters."""
    point = Point(premises.facts.points(sp.Tuple(*(one.value for one in crossings)).free_symbols, 1)[0])
    return sorted(crossings, key=lambda one: point(one.value).real)


def nearest_to_zero(crossings: Sequence[GainCrossing], premises: Premises) -> GainCrossing | None:
    """The crossing whose phase margin is least in size; of equals, the first."""
    best = None
    for one in crossings:
        if best is None or sign_of(size_of(one.margin, premises) - size_of(best.margin, premises), premises) < 0:
            best = one
    return best


def nearest_to_one(crossings: Sequence[PhaseCrossing], premises: Premises) -> PhaseCrossing | None:
    """The crossing whose gain margin is nearest to 0 dB; of equals, the first."""

    def distance(margin: sp.Expr) -> sp.Expr:
        return margin if sign_of(margin - 1, premises) >= 0 else 1 / margin

    best = None
    for one in (one for one in crossings if one.margin is not None):
        if best is None or sign_of(distance(one.margin) - distance(best.margin), premises) < 0:
            best = one
    return best
