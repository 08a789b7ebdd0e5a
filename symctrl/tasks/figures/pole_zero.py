"""Pole-zero maps."""

from cmath import rect
from collections import Counter
from collections.abc import Iterator, Sequence
from math import pi
from typing import Literal

import sympy as sp

from symctrl.algebra.floats import number
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Figure, Prose, say
from symctrl.derivation.drawing import Curve, Mark, Panel, Plot
from symctrl.tasks.figures.frame import figure, plane, xy

UNIT_CIRCLE = Curve(tuple(xy(rect(1, pi * n / 90)) for n in range(181)), "guide")


def root_marks(roots: Sequence[complex], shape: Literal["pole", "zero", "dot"]) -> Iterator[Mark]:
    """A repeated root is labelled with its multiplicity."""
    for root, count in Counter(roots).items():
        yield Mark(xy(root), shape, say(f"({count})") if count > 1 else None)


def pole_zero_map(
    poles: Sequence[sp.Expr], zeros: Sequence[sp.Expr], time: Time, caption: str | Prose | None = None
) -> Figure:
    """Each root is listed as often as it occurs."""

    def draw() -> Plot:
        at_poles, at_zeros = list(map(number, poles)), list(map(number, zeros))
        x, y = plane([*at_poles, *at_zeros, *([1, -1, 1j, -1j] if time.discrete else [])], 0.12)
        marks = (*root_marks(at_zeros, "zero"), *root_marks(at_poles, "pole"))
        return Plot((Panel(x, y, (UNIT_CIRCLE,) * time.discrete, marks, equal=True),))

    what = "The poles (crosses) and zeros (rings)" if zeros else "The poles"
    usual = say(f"{what} in the {{}}-plane{', with the unit circle' * time.discrete}.", time.frequency)
    return figure(caption or usual, draw, [poles, zeros], time)
