"""The steps that put a loop on the axis or the circle, and take its gain and its phase factor by factor."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.approximate import whole_or_float
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.gains import Value
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.sections import Section, Shape
from symctrl.algebra.numeric import Point
from symctrl.algebra.rootof import NAMED_ROOTS
from symctrl.derivation.blocks import Block, Chain, chain, say
from symctrl.derivation.display import (
    Alias,
    Neg,
    Node,
    Put,
    Rounded,
    call,
    equal,
    listed,
    name,
    node,
    over,
    power,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical.unit_display import (
    angle_members,
    as_degrees,
    in_degrees,
    quantity,
    rounded,
    whole_degrees,
)

_MOST_TERMS = 9


def place(loop: Loop, frequency: Any = omega) -> Node:
    """jω, or e^(jω)."""
    product = times(sp.I, frequency)
    return call("exp", product) if loop.discrete else product


def response_name(loop: Loop, frequency: Any = omega, meaning: Any = None, letter: str = "G") -> Node:
    return name(letter, meaning, place(loop, frequency))


def gain_name(loop: Loop, frequency: Any = omega, meaning: Any = None) -> Node:
    bars = call("abs", response_name(loop, frequency))
    return Alias(bars, meaning) if meaning else bars


def phase_name(frequency: Any = omega, radians: Any = None) -> Node:
    return name("phi", radians, frequency)


def fraction_of(scale: Any, sections: Sequence[Section], shown: Callable[[Section], Node], lag: Any) -> Node:
    """`shown(section)` for each section, to its power and on its side of the line, and the factor of a delay."""
    above, below = ([power(shown(x), abs(x.power)) for x in sections if x.power * side > 0] for side in (1, -1))
    return _scaled_fraction(scale, [*above, lag], below)


def _scaled_fraction(scale: sp.Expr, above: Sequence[Any], below: Sequence[Any]) -> Node:
    """A small denominator of the scale joins the factors below the line."""
    top, bottom = sp.fraction(scale) if below and scale.is_Rational and scale.q < 10 else (scale, 1)
    return over(times(top, *above), times(bottom, *below))


def put(expr: sp.Expr, symbol: sp.Symbol, value: Any) -> Node:
    """`Put`, where there is something to replace."""
    if expr == symbol:
        return node(value)
    return node(expr) if value is symbol or not expr.has(symbol) else Put(expr, symbol, node(value))


def _gain_formula(shape: Shape, frequency: Any = omega) -> Node:
    moving = [factor for factor in shape.factors if factor.gain != 1]
    above, below = (
        [put(factor.gain ** abs(factor.power), omega, frequency) for factor in moving if factor.power * side > 0]
        for side in (1, -1)
    )
    return _scaled_fraction(shape.scale_sign * shape.scale, above, below)


def phase_formula(shape: Shape, frequency: Any = omega) -> Node:
    """Its value is in radians."""
    shown: list[Node] = []
    for term in (part for whole in shape.phase_terms for part in sp.Add.make_args(whole)):
        if term.is_number:
            shown.append(as_degrees(term))
        elif term.could_extract_minus_sign():
            shown.append(Neg(put(-term, omega, frequency)))
        else:
            shown.append(put(term, omega, frequency))
    return total(shown)


def substitution_step(shape: Shape) -> Step:
    loop, x = shape.loop, shape.loop.variable
    lag = put(sp.exp(-loop.delay * x), x, place(loop))
    written = fraction_of(shape.scale, shape.factors, lambda factor: put(factor.expr, x, place(loop)), lag)
    heading = say("Put {}. The gains of the factors multiply, and their phases add.", equal(x, place(loop)))
    return step(
        heading,
        chain(response_name(loop, meaning=loop.expr.xreplace({x: loop.boundary.place})), written),
        chain(
            gain_name(loop, meaning=sp.Abs(loop.expr.xreplace({x: loop.boundary.place}), evaluate=False)),
            _gain_formula(shape),
        ),
        _named_roots(shape),
        chain(phase_name(radians=shape.phase), phase_formula(shape)),
        _phase_remarks(shape),
    )


def _named_roots(shape: Shape) -> Iterator[Block]:
    parts = [Rounded(node(section.expr)) for section in shape.sections if section.expr.has(*NAMED_ROOTS)]
    if parts:
        yield say("For the phase, split each long factor at its roots, which gives {}.", listed(parts))


def _phase_remarks(shape: Shape) -> Iterator[Block]:
    if shape.phase.has(sp.atan2):
        x, y = sp.symbols("x y")
        yield say(
            "Here {} is the angle of the point {}, in its own quadrant.",
            call("atan2", y, x),
            total([x, times(sp.I, y)]),
        )
    if shape.sign < 0:
        yield say("The gain at low frequencies is negative, which counts as a phase of {}.", whole_degrees(-180))
    if shape.loop.delay != 0:
        yield say("The delay has the gain 1, and lags by {} radians.", shape.loop.delay * omega)


def phase_working(shape: Shape, label: Node, frequency: sp.Expr, radians: sp.Expr) -> Chain:
    """The phase at one frequency, factor by factor."""
    head = phase_name(label, radians)
    if len(shape.phase_terms) > _MOST_TERMS or (shape.loop.discrete and frequency == sp.pi):
        return chain(head, *angle_members(radians))
    shares = None
    if radians.is_number and frequency.is_number and len(shape.phase_terms) > 1:
        point = Point({omega: frequency}, 40)
        shares = total(rounded(whole_or_float(point(in_degrees(term)).real), "deg") for term in shape.phase_terms)
    return chain(head, phase_formula(shape, label), shares, *angle_members(radians)[-1 if shares else 0 :])


def gain_working(shape: Shape, label: Node, gain: sp.Expr) -> Chain:
    return quantity(gain_name(shape.loop, label), gain, "ratio", _gain_formula(shape, label))


def numbered(stem: str, frequencies: Sequence[sp.Expr]) -> list[Node]:
    """ω_c for one frequency, and ω_c1, ω_c2 for several."""
    joint = "," if stem.isdigit() else ""
    is_alone = len(frequencies) == 1 and stem
    return [
        name(f"omega_{stem}" if is_alone else f"omega_{stem}{joint}{n}", None if value.has(sp.Float) else value)
        for n, value in enumerate(frequencies, 1)
    ]


def value_step(shape: Shape, frequency: sp.Expr, value: Value, label: Node | None = None) -> Step:
    """The gain and the phase at a given frequency."""
    loop, heading = shape.loop, say("Put in {}.", equal(label or omega, frequency))
    if value.phase is None:
        what = "pole" if value.gain is sp.oo else "zero"
        return step(heading, f"G has a {what} there, and so no phase.", chain(gain_name(loop, frequency), value.gain))
    shown = label or node(frequency)
    return step(heading, gain_working(shape, shown, value.gain), phase_working(shape, shown, frequency, value.phase))
