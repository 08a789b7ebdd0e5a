"""How often the Nyquist curve of a loop encircles a point, counted from where it passes the real axis."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.loops.crossings import GainCrossing
from symctrl.algebra.loops.loop import Loop, divided_out, end_value
from symctrl.algebra.loops.real_roots import value_at
from symctrl.algebra.loops.sections import Shape
from symctrl.algebra.loops.signs import sign_of
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole
from symctrl.algebra.premises import Premises


@dataclass(frozen=True)
class Passage:
    """A place on the contour where G is real, or a pole there of some `order`, whose `value` is None.

    `before` and `after` are the signs of the imaginary part. `copies` is 2 where the mirror image is another place.
    At a pole, the curve makes an infinite clockwise arc from the angle `first`, in degrees. An arc that does not
    begin and end on the real axis has 90 or -90 there, for the half-plane in which it begins.
    """

    frequency: sp.Expr
    value: sp.Expr | None
    before: int
    after: int
    copies: int = 1
    order: int = 0
    first: int = 0
    root: Pole | None = None

    @property
    def upwards(self) -> int:
        """How often the curve passes the real axis upwards here; an arc counts on the negative half alone."""
        if self.value is not None:
            return (self.after - self.before) // 2
        first, last = _nudged(self.first, self.before), _nudged(self.first - 180 * self.order, self.after)
        return (first - 180) // 360 - (last - 180) // 360

    def turns(self, point: sp.Expr, premises: Premises) -> int:
        """Its share of the clockwise turns about a real point: upwards on the left of it is clockwise."""
        counts = self.upwards and (self.value is None or sign_of(self.value - point, premises) < 0)
        return self.upwards * self.copies if counts else 0


def _nudged(angle: int, side: int) -> int:
    """An angle on the real axis, moved a little to the side on which the curve lies."""
    return angle if angle % 180 else angle + (side if angle % 360 == 0 else -side)


def passages(loop: Loop, premises: Premises) -> list[Passage]:
    """By rising frequency, for a loop without delay. A curve that lies in the real axis is taken as just above it."""
    boundary = loop.boundary
    side = boundary.first_sign(boundary.imaginary, premises) or 1
    found = [_at_end(sp.S.Zero, loop.start, 1, -side, premises)]
    for root in boundary.roots(boundary.imaginary or boundary.bottom * (boundary.slope or 1), premises):
        after = side * (-1) ** (root.factor.multiplicity * bool(boundary.imaginary))
        frequency, value = boundary.frequency(root, premises), value_at(root, boundary.real, boundary.bottom)
        arc = _arc(loop, root, side, premises) if value is None else (0, 0)
        found.append(Passage(frequency, value, side, after, 2, *arc, root))
        side = after
    return [*found, _at_end(boundary.last, loop.end, -1 if loop.discrete else 1, side, premises)]


def crossing_frequencies(found: Sequence[Passage]) -> tuple[sp.Expr, ...]:
    """Those between the ends at which G is real, finite and not zero."""
    return tuple(one.frequency for one in found[1:-1] if one.value)


def _at_end(
    frequency: sp.Expr, behaviour: tuple[int, sp.Expr], outwards: int, before: int, premises: Premises
) -> Passage:
    """The middle of a detour here is on the real axis, in the direction `outwards`, and so G is real there."""
    order, gain = behaviour
    if order <= 0:
        return Passage(frequency, end_value(behaviour), before, -before)
    middle = 0 if premises.sign(gain) * outwards**order > 0 else -180
    return Passage(frequency, None, before, -before, 1, order, middle + 90 * order)


def _arc(loop: Loop, root: Pole, before: int, premises: Premises) -> tuple[int, int]:
    boundary, factor = loop.boundary, root.factor
    order = divided_out(boundary.bottom, factor.poly)[0] // 2
    if boundary.imaginary and factor.multiplicity == order:
        return order, 90 * before
    rest = root.of(factor.at_root(boundary.real.quo(factor.poly**order)))
    approach = root.of(factor.taylor(factor.poly, 2)[1]) * (1 if loop.discrete else -1)
    return order, 0 if sign_of(rest, premises) * sign_of(approach, premises) ** order > 0 else 180


@dataclass(frozen=True)
class Stretch:
    """Frequencies over which the gain is above 1, with the unwrapped phase in radians at both ends.

    One that begins at 0 takes in its mirror image, and so begins at minus its last frequency.
    """

    low: sp.Expr
    high: sp.Expr
    first: sp.Expr
    last: sp.Expr
    copies: int

    def turns(self, nudge: int = 0) -> int:
        """The odd multiples of pi that the phase falls through. `nudge` decides about one that it ends on."""
        point = Point({}, 60)
        first, last = ((point(angle).real + point.mp.pi) / (2 * point.mp.pi) for angle in (self.first, self.last))
        margin = nudge * point.mp.mpf(10) ** -40
        return self.copies * int(point.mp.floor(first + margin) - point.mp.floor(last - margin))


def stretches(shape: Shape, crossings: Sequence[GainCrossing], premises: Premises) -> Iterator[Stretch]:
    """For a loop whose gain ends below 1: only outside the unit circle can the curve pass to the left of -1."""
    boundary = shape.loop.boundary
    side = boundary.first_sign(boundary.top - boundary.bottom, premises)
    low = None
    for one in crossings:
        if one.root is None:
            continue
        if side > 0 and low is None:
            middle = -sp.pi * int(shape.sign < 0)
            yield Stretch(-one.frequency, one.frequency, 2 * middle - one.phase, one.phase, 1)
        elif side > 0 and low is not None:
            yield Stretch(low.frequency, one.frequency, low.phase, one.phase, 2)
        side, low = side * (-1) ** one.root.factor.multiplicity, one
