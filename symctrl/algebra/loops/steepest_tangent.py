"""The steepest tangent to a step response."""

from dataclasses import dataclass
from math import pi

import sympy as sp

from symctrl.algebra.approximate import PRECISION, refined_root
from symctrl.algebra.criteria.stability import stable_condition
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.floats import number, real_function
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.real_roots import OutOfReach
from symctrl.algebra.loops.sections import Shape
from symctrl.algebra.loops.step_measures import Transient
from symctrl.algebra.loops.trace import Trace, bisected, spaced
from symctrl.algebra.numeric import Point
from symctrl.algebra.symbols import s, t
from symctrl.errors import SymctrlError


@dataclass(frozen=True)
class Tangent:
    """Of the response without its delay: it touches at `time`, which is oo for an asymptote, and is 0 at `foot`."""

    time: sp.Expr
    slope: sp.Expr
    foot: sp.Expr


def require_settling_slope(shape: Shape, facts: Facts) -> None:
    loop, (order, _) = shape.loop, shape.loop.start
    rest = loop.coefficients(loop.bottom)[: -1 if order == 1 else None]
    if order not in (0, 1) or (rest[1:] and stable_condition(rest, False, facts) is not True):
        raise SymctrlError("The step method needs a stable plant with a static gain, or one with a single integrator.")
    if loop.top.degree() >= loop.bottom.degree():
        raise SymctrlError("The step response jumps, so it has no steepest tangent.")
    if shape.sign < 0:
        raise SymctrlError("The gain of G is negative. Tune for -G, and reverse the sign of the controller.")


def steepest_tangent(shape: Shape, y: sp.Expr, facts: Facts) -> Tangent:
    loop, gain = shape.loop, shape.loop.start[1]
    time = _steepest_time(shape, y, facts)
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


def _steepest_time(shape: Shape, y: sp.Expr, facts: Facts) -> sp.Expr:
    """By a formula for lags behind an integrator, for equal lags and for two lags; otherwise by a search."""
    loop, lags = shape.loop, [x for x in shape.sections if x.sign]
    if loop.top.degree() == 0 and all(x.degree == 1 for x in lags):
        rates = [x.coefficients[1] / x.coefficients[0] for x in lags for _ in range(-x.power)]
        if loop.start[0]:
            return sp.oo if rates else sp.S.Zero
        if len(lags) == 1:
            return (len(rates) - 1) / rates[0]
        if len(rates) == 2 and not sp.Tuple(*rates).has(sp.CRootOf):
            fast, slow = rates[::-1] if facts.signs(rates[1] - rates[0]) == {1} else rates
            return sp.log(fast / slow) / (fast - slow)
    if loop.parameters:
        raise OutOfReach("The steepest point of this step response has no formula. Give the parameters values.")
    return _searched_time(loop, y)


def _times(trace: Trace) -> list[float]:
    """Instants that resolve every mode, until the slowest has died out."""
    poles = [pole for pole in trace.poles if pole]
    found = spaced(
        0.01 / max(map(abs, poles), default=1), (12 + len(poles)) / min((-p.real for p in poles), default=1), 30
    )
    for pole in (pole for pole in poles if pole.imag > 0):
        found += [n * pi / (8 * pole.imag) for n in range(1, min(int(20 * pole.imag / -pole.real), 800))]
    return [0.0, *sorted(found)]


def _searched_time(loop: Loop, y: sp.Expr) -> sp.Expr:
    slope, bend, times = real_function(y.diff(t), t), y.diff(t, 2), _times(Trace.of(loop))
    best = max(range(len(times)), key=lambda n: slope(times[n]))
    if loop.start[0] and slope(times[best]) <= number(loop.start[1]).real * (1 + 1e-9):
        return sp.oo
    if best == 0:
        return sp.S.Zero
    time = refined_root(bend, t, bisected(real_function(bend, t), times[best - 1], times[best + 1]))
    return time if loop.start[0] else Transient(loop.with_unit_gain, loop.time).inflection(time)
