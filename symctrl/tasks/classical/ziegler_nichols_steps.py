"""The working of the step method: the steepest tangent, and a and b."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.approximate import all_in_digits
from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.sections import Shape
from symctrl.algebra.loops.signs import sign_of
from symctrl.algebra.loops.steepest_tangent import Tangent, require_settling_slope, steepest_tangent
from symctrl.algebra.symbols import s, t
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, Node, Rounded, name, node, over, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical.unit_display import quantity
from symctrl.tasks.classical.ziegler_nichols_figure import tangent_figure
from symctrl.tasks.transforms.nesting import inverse_transform
from symctrl.tasks.work import Work

_LONG_FRACTION = 10**8  # numerator times denominator


def show_tangent(work: Work, shape: Shape, letters: dict[str, str]) -> tuple[Tangent, sp.Expr, sp.Expr]:
    """The tangent, and a and b."""
    loop = shape.loop
    require_settling_slope(shape, work.facts)
    y = inverse_transform(loop.rational / s, loop.time, work.facts)
    tangent = steepest_tangent(shape, y, work.facts)
    b = tangent.foot + loop.delay
    if sign_of(b, work) <= 0:
        raise SymctrlError(
            "The step response is steepest at its very start, so there is no apparent dead time b, and the rule "
            "would give an infinite gain."
        )
    a = min(tangent.slope * b, sp.expand(tangent.slope * b), key=sp.count_ops)
    a, b = all_in_digits(a), all_in_digits(b)
    work.show(_steps, loop, work.facts, y, tangent, a, b, letters)
    return tangent, a, b


def _readable(signal: sp.Expr) -> Node:
    """In decimals where its fractions are long."""
    is_long = any(abs(number.p * number.q) >= _LONG_FRACTION for number in signal.atoms(sp.Rational))
    return Rounded(node(signal)) if is_long and signal.free_symbols <= {t} else node(signal)


def _steps(
    loop: Loop, facts: Facts, y: sp.Expr, tangent: Tangent, a: sp.Expr, b: sp.Expr, letters: dict[str, str]
) -> Iterator[Step]:
    delayed = say("The delay shifts it by {}.", loop.delay) if loop.delay != 0 else None
    heading = f"The step response{' without the delay' * bool(delayed)} is the inverse transform of {{}}."
    undelayed = chain(name("G_0", None, s), loop.rational) if delayed else None
    transform = over(name("G_0" if delayed else "G", None, s), s)
    yield step(say(heading, transform), undelayed, chain(name("y", y, t), _readable(y)), delayed)
    (R, depth, dead_time), time = (name(letters[key]) for key in "Rab"), name("t_1")
    rate = Name("y", None, (time,), 1)
    if tangent.time is sp.oo:
        yield step(
            "Its slope rises for ever, so the steepest tangent is its asymptote.",
            chain(total([tangent.slope * (t - tangent.foot)])),
            quantity(R, tangent.slope),
        )
        foot = node(tangent.foot)
    else:
        how = "It is steepest at its start." if tangent.time == 0 else "It is steepest at its inflection point."
        slope = inverse_transform(loop.rational, loop.time, facts)
        yield step(
            how,
            chain(Name("y", slope, (node(t),), 1), _readable(slope)),
            say(
                "The second derivative vanishes at {}, found numerically."
                if tangent.time.has(sp.Float)
                else "The second derivative vanishes at {}.",
                time,
            )
            if tangent.time != 0
            else None,
            quantity(time, tangent.time),
            quantity(R, tangent.slope, "", rate),
        )
        foot = time - over(name("y", None, time), R) if tangent.time != 0 else node(0)
    yield step(
        say("The tangent meets the time axis at {}, and the vertical axis at {}.", dead_time, -depth),
        quantity(dead_time, b, "", total([loop.delay, foot])),
        quantity(depth, a, "", R * dead_time),
        tangent_figure(loop, y, a, b),
    )
