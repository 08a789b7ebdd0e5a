"""The steps that find where a root locus crosses the boundary of stability, and the stable range of its gain."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.locus import Crossing, GainRange, Locus
from symctrl.derivation.blocks import Prose, chain, say, table
from symctrl.derivation.display import Node, Rounded, equal, joined, listed, name, node, over
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical.closed_loop import has_short_bounds
from symctrl.tasks.classical.unit_display import members, quantity


def crossing_step(locus: Locus) -> Step:
    return _circle_step(locus) if locus.loop.discrete else _axis_crossing_step(locus)


def _axis_crossing_step(locus: Locus) -> Step:
    K, x, parts = locus.gain, locus.variable, [sp.S.Zero, sp.S.Zero]
    p = sp.expand(locus.field.to_polynomial(locus.bottom) + K * locus.field.to_polynomial(locus.top))
    for power, c in sp.collect(p, x, evaluate=False).items():
        n = sp.degree(power, x)
        parts[n % 2] += (-1) ** (n // 2) * c * omega**n
    return step(
        say(
            "Where the locus crosses the imaginary axis, {}. Its real and imaginary parts must both vanish.",
            equal(name("p", None, sp.I * omega), 0),
        ),
        [chain(equal(part, 0)) for part in parts if part != 0],
        _crossing_lines(locus, say("For {}, eliminate {} from the two:", joined(">", omega, 0), K)),
    )


def _circle_step(locus: Locus) -> Step:
    K, place = locus.gain, locus.loop.boundary.place
    return step(
        say(
            "Where the locus crosses the unit circle, at {}, the gain {} is real.",
            equal(locus.variable, place),
            equal(K, -over(name("D"), name("N"))),
        ),
        _crossing_lines(locus, say("For {}, its imaginary part vanishes where:", joined("<", 0, omega, sp.pi))),
    )


def _crossing_lines(locus: Locus, between_ends: Prose) -> Iterator[Any]:
    K, x, boundary = locus.gain, locus.variable, locus.loop.boundary
    for crossing in (crossing for crossing in locus.crossings if crossing.root is None):
        place = sp.cos(crossing.frequency) if locus.loop.discrete else sp.S.Zero
        yield say("At {}:", equal(x, place))
        yield quantity(name(K.name), crossing.gain, "", -over(name("D", None, place), name("N", None, place)))
        yield _refusal(crossing)
    if not boundary.imaginary:
        yield "The gain is real all along the boundary, so branches run on it rather than across it."
        return
    inner = [crossing for crossing in locus.crossings if crossing.root is not None]
    if boundary.imaginary.degree() > 0:
        yield between_ends
        yield chain(equal(boundary.expr(boundary.imaginary.monic() if locus.is_numeric else boundary.imaginary), 0))
    for crossing in inner:
        assert crossing.root is not None
        yield chain(equal(boundary.even, *members(crossing.root.value))) if boundary.imaginary.degree() > 1 else None
        yield chain(
            listed([equal(name("omega"), *members(crossing.frequency)), equal(name(K.name), *members(crossing.gain))])
        )
        yield _refusal(crossing)
    if not any(crossing.is_on_locus for crossing in locus.crossings):
        yield say("No solution has {}, so the locus does not cross.", joined(">", K, 0))


def _refusal(crossing: Crossing) -> str | None:
    return None if crossing.is_on_locus else "This gain is not positive, so it does not count."


def gain_range(K: sp.Symbol, gains: GainRange) -> sp.Basic:
    above = sp.Gt(K, gains.low, evaluate=False)
    return above if gains.high is sp.oo else sp.And(above, sp.Lt(K, gains.high, evaluate=False))


def _in_brief(condition: sp.Basic) -> Node:
    return Rounded(node(condition), if_typed=has_short_bounds(condition))


def stability_step(locus: Locus, ranges: Sequence[GainRange], stable: Any) -> Step:
    K = locus.gain
    rows = [[_in_brief(gain_range(K, one)), one.sample, one.unstable] for one in ranges]
    where = "on or outside the circle" if locus.loop.discrete else "on or right of the axis"
    how = "" if locus.loop.discrete else ", by Routh's array"
    heading = f"Stability is then the same for every positive gain. Test one{how}."
    if ranges[1:]:
        heading = f"Stability can change only at those gains. Test one gain in each range{how}."
    verdict = say("No positive gain makes the loop stable.")
    if stable is not False:
        verdict = say("The loop is stable for {}.", _in_brief(stable))
    return step(heading, table(rows, ["range", K, f"roots {where}"]), verdict)


def critical_name(K: sp.Symbol) -> str:
    return f"{K.name}_cr" if K.name.isalpha() and len(K.name) == 1 else "K_cr"
