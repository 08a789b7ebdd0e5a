"""The steepest tangent to a step response, from which Ziegler and Nichols read a and b."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import pi

import sympy as sp

from symctrl.algebra.approximate import PRECISION, all_in_digits, refined_root
from symctrl.algebra.criteria.stability import stable_condition
from symctrl.algebra.field import tidy
from symctrl.algebra.loops.frequency import OutOfReach, sign_of
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.sections import Shape
from symctrl.algebra.loops.step_measures import Transient
from symctrl.algebra.loops.trace import Trace, bisected, spaced
from symctrl.algebra.numeric import Point
from symctrl.algebra.symbols import s, t
from symctrl.derivation.blocks import Figure, chain, say
from symctrl.derivation.display import Name, name, node, over, total
from symctrl.derivation.drawing import Axis, Curve, Mark, Panel, Plot
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical.quantities import quantity
from symctrl.tasks.figures.floats import number, real_function
from symctrl.tasks.figures.frame import axis, figure
from symctrl.tasks.transforms.nesting import inverse_transform
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class Tangent:
    """Of the response without its delay: it touches at `time`, which is oo for an asymptote, and is 0 at `foot`."""

    time: sp.Expr
    slope: sp.Expr
    foot: sp.Expr


def show_tangent(work: Work, shape: Shape) -> tuple[Tangent, sp.Expr, sp.Expr]:
    """The tangent, and a and b."""
    loop = shape.loop
    _require_settling_slope(work, shape)
    y = inverse_transform(loop.rational / s, loop.time, work.facts)
    tangent = _steepest(work, shape, y)
    b = tangent.foot + loop.delay
    if sign_of(b, work) <= 0:
        raise SymctrlError(
            "The step response is steepest at its very start, so there is no apparent dead time b, and the rule "
            "would give an infinite gain."
        )
    a = min(tangent.slope * b, sp.expand(tangent.slope * b), key=sp.count_ops)
    a, b = all_in_digits(a), all_in_digits(b)
    work.show(_steps, loop, y, tangent, a, b)
    return tangent, a, b


def _require_settling_slope(work: Work, shape: Shape) -> None:
    loop, (order, _) = shape.loop, shape.loop.start
    rest = loop.coefficients(loop.bottom)[: -1 if order == 1 else None]
    if order not in (0, 1) or (rest[1:] and stable_condition(rest, False, work.facts) is not True):
        raise SymctrlError("The step method needs a stable plant with a static gain, or one with a single integrator.")
    if loop.top.degree() >= loop.bottom.degree():
        raise SymctrlError("The step response jumps, so it has no steepest tangent.")
    if shape.sign < 0:
        raise SymctrlError("The gain of G is negative. Tune for -G, and reverse the sign of the controller.")


def _steepest(work: Work, shape: Shape, y: sp.Expr) -> Tangent:
    loop, (order, gain) = shape.loop, shape.loop.start
    lags = [x for x in shape.sections if x.sign]
    rates = [x.coefficients[1] / x.coefficients[0] for x in lags for _ in range(-x.power)]
    is_plain = loop.top.degree() == 0 and all(x.degree == 1 for x in lags)
    time = None
    if is_plain and order:
        time = sp.oo if rates else sp.S.Zero
    elif is_plain and len(lags) == 1:
        time = (len(rates) - 1) / rates[0]
    elif is_plain and len(rates) == 2 and not sp.Tuple(*rates).has(sp.CRootOf):
        fast, slow = rates[::-1] if work.facts.signs(rates[1] - rates[0]) == {1} else rates
        time = sp.log(fast / slow) / (fast - slow)
    elif loop.parameters:
        raise OutOfReach("The steepest point of this step response has no formula. Give the parameters values.")
    time = _steepest_time(loop, y) if time is None else time
    if time is sp.oo:
        rest = tidy(s * loop.rational)
        return Tangent(time, gain, tidy(-rest.diff(s).xreplace({s: sp.S.Zero}) / gain))
    slope, height = (part.xreplace({t: time}) for part in (y.diff(t), y))
    if time.has(sp.Float) or slope.has(sp.CRootOf):
        point = Point({t: time}, 2 * PRECISION)
        slope, height = (sp.Float(point(part).real, PRECISION) for part in (y.diff(t), y))
        return Tangent(time, slope, time - height / slope if time else sp.S.Zero)
    if time.is_number and not slope.has(sp.exp):  # surds, from powers of one exponential
        slope, height = sp.expand(slope), sp.expand(height)
        return Tangent(time, slope, time - sp.expand(sp.radsimp(height / slope)))
    return Tangent(time, slope, sp.expand(time - height / slope))


def _times(trace: Trace) -> list[float]:
    """Instants that resolve every mode, until the slowest has died out."""
    poles = [pole for pole in trace.poles if pole]
    found = spaced(
        0.01 / max(map(abs, poles), default=1), (12 + len(poles)) / min((-p.real for p in poles), default=1), 30
    )
    for pole in (pole for pole in poles if pole.imag > 0):
        found += [n * pi / (8 * pole.imag) for n in range(1, min(int(20 * pole.imag / -pole.real), 800))]
    return [0.0, *sorted(found)]


def _steepest_time(loop: Loop, y: sp.Expr) -> sp.Expr:
    slope, bend, times = real_function(y.diff(t), t), y.diff(t, 2), _times(Trace.of(loop))
    best = max(range(len(times)), key=lambda n: slope(times[n]))
    if loop.start[0] and slope(times[best]) <= number(loop.start[1]).real * (1 + 1e-9):
        return sp.oo
    if best == 0:
        return sp.S.Zero
    time = refined_root(bend, t, bisected(real_function(bend, t), times[best - 1], times[best + 1]))
    return time if loop.start[0] else Transient(loop.with_unit_gain, loop.time).inflection(time)


def _steps(loop: Loop, y: sp.Expr, tangent: Tangent, a: sp.Expr, b: sp.Expr) -> Iterator[Step]:
    delayed = say("The delay shifts it by {}.", loop.delay) if loop.delay != 0 else None
    heading = f"The step response{' without the delay' * bool(delayed)} is the inverse transform of {{}}."
    yield step(say(heading, over(name("G_0" if delayed else "G", None, s), s)), chain(name("y", y, t), y), delayed)
    R, time = name("R"), name("t_1")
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
        yield step(
            how,
            chain(Name("y", y.diff(t), (node(t),), 1), y.diff(t)),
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
        say("The tangent meets the time axis at {}, and the vertical axis at {}.", name("b"), -name("a")),
        quantity(name("b"), b, "", total([loop.delay, foot])),
        quantity(name("a"), a, "", R * name("b")),
        _figure(loop, y, tangent, a, b),
    )


def _figure(loop: Loop, y: sp.Expr, tangent: Tangent, a: sp.Expr, b: sp.Expr) -> Figure:
    def draw() -> Plot:
        delay, depth, foot = (number(x).real for x in (loop.delay, a, b))
        trace, response = Trace.of(loop), real_function(y, t)
        slowest = 1 / min((-pole.real for pole in trace.poles if pole), default=1 / foot)
        last = (
            4 * foot
            if loop.start[0]
            else foot + min((3 + len(trace.poles)) * slowest, 40 * foot + 4 * abs(trace.start[1]) * foot / depth)
        )
        instants = [delay + (last - delay) * n / 400 for n in range(401)]
        points = ((0.0, 0.0), *((x, response(x - delay)) for x in instants))
        curves = (
            Curve(points, label=say("step response")),
            Curve(((0.0, -depth), (last, depth * (last / foot - 1))), "dashed", 1, say("steepest tangent")),
        )
        marks = (Mark((foot, 0.0), "dot", say("{}", name("b"))), Mark((0.0, -depth), "dot", say("{}", -name("a"))))
        heights = axis(say("{}", name("y")), [-depth, *(height for _, height in points)])
        return Plot((Panel(Axis(say("{}", t), -0.02 * last, last), heights, curves, marks),))

    return figure("The step response and its steepest tangent.", draw, [loop.expr], loop.time)
