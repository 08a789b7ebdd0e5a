"""The search, in floats, for the frequencies at which a loop with a delay passes the negative real axis."""

from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from math import pi

from symctrl.algebra.loops.frequency import on_boundary
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.trace import Trace, root_floats, turn_of
from symctrl.algebra.samples import Values

_HAIR = 1e-9  # how far to stay from a root on the axis, where the phase jumps, for its size


def turning_points(loop: Loop, trace: Trace, values: Values) -> set[float]:
    """Between two of these frequencies, the phase is monotonic, and so is the gain."""
    field, x, boundary = loop.field.extended([loop.delay]), loop.variable, loop.boundary
    top, bottom = (field.polynomial(loop.field.to_polynomial(poly), x) for poly in (loop.top, loop.bottom))
    (top_rate, top_square), (bottom_rate, bottom_square) = (
        [on_boundary(one, poly, False)[0] for one in (poly.diff(poly.ring.gens[0]), poly)] for poly in (top, bottom)
    )
    rate = top_rate * bottom_square - bottom_rate * top_square
    rate -= (top_square * bottom_square).mul_ground(field.element(loop.delay))
    squares = [*root_floats(rate, field, values), *root_floats(boundary.slope, loop.field, values)]
    marks = {square.real**0.5 for square in squares if not square.imag and square.real > 0}
    return marks | set(trace.jumps)


def rough_crossings(trace: Trace, marks: Sequence[float]) -> Iterator[tuple[int, float]]:
    """In each stretch between marks the first two crossings and the last two, each with its phase in half turns."""
    tiny = trace.landmarks[0] * 1e-6
    last = marks[-1] if marks else tiny
    beyond = (last + 2**n / trace.delay for n in count())
    far = next(x for x in beyond if trace.phase(x) < trace.phase(last * (1 + _HAIR)) - 4.1 * pi)  # two more turns
    ends = []
    for mark in marks:
        gap = _HAIR if any(abs(mark / jump - 1) < _HAIR for jump in trace.jumps) else 0
        ends += [mark * (1 - gap), mark * (1 + gap)]
    start = -trace.start[0] / 2 - (trace.start[1] < 0)  # a phase that leaves this level slowly seems to cross it
    for low, high in pairwise([tiny, *sorted(ends), far]):
        before, after = turn_of(trace.phase(low)), turn_of(trace.phase(high))
        levels = range(2 * before - 1, 2 * after - 1, -2) if after < before else range(2 * before + 1, 2 * after + 1, 2)
        levels = levels[1:] if low == tiny and start in levels[:1] else levels
        for half_turns in dict.fromkeys([*levels[:2], *(levels[-2:] if high != far else [])]):
            if found := trace.where_phase_is(half_turns, low, high):
                yield half_turns, found
