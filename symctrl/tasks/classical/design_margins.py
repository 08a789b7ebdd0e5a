"""What a design really reached: the margins of the loop with its controller."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import sympy as sp

from symctrl.algebra.loops.loop import Loop, with_controller
from symctrl.algebra.loops.margins import Margins, margins_of
from symctrl.algebra.loops.sections import shape_of
from symctrl.algebra.premises import Premises
from symctrl.derivation.blocks import Prose, say, table
from symctrl.derivation.display import name
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical.bode_figure import bode_figure
from symctrl.tasks.classical.unit_display import decibels, in_degrees, rounded
from symctrl.tasks.work import Work

_HEADING = "Compute the margins that the design really reaches."


def _margins(loop: Loop) -> Margins | None:
    try:
        return margins_of(shape_of(loop, Premises()), Premises())
    except SymctrlError:  # the gain is 1 at every frequency, and the loop is never -1
        return None


def _column(margins: Margins | None) -> Iterator[Any]:
    if margins is None:
        yield from ["none"] * 5
        return
    gain = margins.gain_margin
    pairs = (
        (margins.gain_crossover, "rad/s"),
        (in_degrees(margins.phase_margin), "deg"),
        (margins.phase_crossover, "rad/s"),
        (gain if gain in (None, sp.oo) else decibels(gain), "dB"),
    )
    yield from ("none" if value is None else rounded(value, unit) for value, unit in pairs)
    yield "stable" if margins.stable else "not stable"


def show_design_margins(
    work: Work, loop: Loop, top: list[sp.Expr], bottom: list[sp.Expr], crossover: sp.Expr | None = None
) -> None:
    """The closing step of a design, and the last lines of its answer. `crossover` is the one that was aimed at."""
    if loop.parameters or sp.Tuple(*top, *bottom).free_symbols:
        work.show(step, _HEADING, "They have no short formula in the parameters. Give those values with assume.")
        return
    controlled = with_controller(loop, top, bottom)
    margins = cache(partial(_margins, controlled))
    work.show(lambda: _margins_step(loop, controlled, margins(), crossover))
    work.answer(lambda: _warnings(margins(), crossover))


def _margins_step(loop: Loop, controlled: Loop, margins: Margins | None, crossover: sp.Expr | None) -> Step:
    product = name("C") * name("G")
    labels = ["gain crossover", "phase margin", "phase crossover", "gain margin", "closed loop"]
    rows = zip(labels, _column(_margins(loop)), _column(margins), strict=True)
    caption = say("The Bode diagrams with and without the controller, and the margins of {}.", product)
    return step(
        _HEADING,
        table(rows, [None, name("G"), product], stub=True),
        _warnings(margins, crossover),
        bode_figure(caption, [(product, controlled), (name("G"), loop)], margins=lambda: margins),
    )


def _warnings(margins: Margins | None, crossover: sp.Expr | None) -> Iterator[Prose]:
    if margins and not margins.stable:
        yield say("The design fails: it does not stabilize the closed loop.")
    elif margins and margins.for_phase and crossover and abs(sp.N(margins.for_phase.frequency / crossover) - 1) > 1e-4:
        yield say("The loop has another gain crossover, where its phase margin is smaller.")
