"""What every figure needs: numbers for its parameters, and ranges for its axes."""

from collections.abc import Callable, Iterable
from functools import cache
from math import isfinite
from typing import Any

from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.time import Time
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import Figure, Prose, say
from symctrl.derivation.drawing import XY, Axis, Drawing


def figure(
    caption: str | Prose, draw: Callable[[], Drawing], of: Any, time: Time, variables: tuple[Any, ...] = (s, z, t)
) -> Figure:
    """A figure of the expressions in `of`, which can be drawn only if they hold no symbols but `variables`.

    Time is one of them, unless there are none.
    """
    caption = Prose(caption) if isinstance(caption, str) else caption
    unknown = sorted(map(str, symbols_in(of) - ({*variables, time.variable} if variables else set())))
    if not unknown:
        return Figure(caption, cache(draw))
    values = ", ".join(f"{name} = 1" for name in unknown)
    return Figure(caption, needs=f'a value for {", ".join(unknown)}, as in assume="{values}"')


def axis(label: Prose, values: Iterable[float], margin: float = 0.08, step: float | None = None) -> Axis:
    """An axis that holds the values, with some room at both ends."""
    finite = [value for value in values if isfinite(value)] or [0.0]
    low, high = min(finite), max(finite)
    room = margin * (high - low) or abs(high) / 2 or 1.0
    return Axis(label, low - room, high + room, step=step)


def plane(points: Iterable[complex], margin: float = 0.2) -> tuple[Axis, Axis]:
    """Axes of the complex plane that hold the points and the origin, and are neither very flat nor very tall."""
    places = [0j, *points]
    left, right = min(p.real for p in places), max(p.real for p in places)
    bottom, top = min(p.imag for p in places), max(p.imag for p in places)
    width, height = right - left, top - bottom
    width, height = max(width, height) or 2.0, max(height, 0.55 * width) or 1.1
    across, up = (width * (1 + 2 * margin)) / 2, (height * (1 + 2 * margin)) / 2
    x, y = (left + right) / 2, (bottom + top) / 2
    return Axis(say("Re"), x - across, x + across), Axis(say("Im"), y - up, y + up)


def xy(point: complex) -> XY:
    return float(point.real), float(point.imag)
