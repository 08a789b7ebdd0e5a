"""Signals against time."""

from collections.abc import Iterator, Sequence
from math import ceil, isfinite, log, pi
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symctrl.algebra.floats import number, real_function
from symctrl.algebra.numeric import NoValue
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Figure, Prose, say
from symctrl.derivation.display import Rounded, listed, node
from symctrl.derivation.drawing import Axis, Curve, Mark, Panel, Plot
from symctrl.derivation.step import Step, step
from symctrl.tasks.figures.frame import axis, figure

MOST_CURVES = 6
_MOST_PERIODS, _FEWEST_SAMPLES, _MOST_SAMPLES = 30, 10, 60
_FEWEST_POINTS, _MOST_POINTS, _POINTS_PER_RADIAN = 300, 3000, 5
_STEM_GAP = 0.14  # between the stems of several signals at one sample
_GROWING, _DECAYING, _PERIODS = 3, 6, 3  # the time constants, or the periods, that are shown of each kind of mode
_STEADY = 1e-12  # a rate below this is taken for none


def time_response(
    caption: str | Prose, signals: Sequence[tuple[Any, sp.Expr]], time: Time, start: sp.Expr = sp.S.Zero
) -> Figure:
    """`signals` are names (display nodes) with their formulas, which hold from `start` on. The first six are drawn."""
    shown = signals[:MOST_CURVES]
    formulas = [signal for _, signal in shown]

    def draw() -> Plot:
        first = number(start).real
        last = first + _horizon(formulas, time, first)
        labels = [say("{}", label) for label, _ in shown]
        curves = []
        for n, signal in enumerate(formulas):
            points = sampled(signal, time, first, last, _STEM_GAP * (n - (len(shown) - 1) / 2))
            curves.append(Curve(points, "stems" if time.discrete else "solid", n, labels[n] if shown[1:] else None))
        heights = [0.0, *(y for curve in curves for _, y in curve.points if isfinite(y))]
        tall = max(map(abs, heights)) or 1.0
        marks = []
        for n, signal in enumerate(formulas):
            for instant, weight in _impulses(signal, time):
                tip = (instant, tall if number(weight).real > 0 else -tall)
                curves.append(Curve(((instant, 0.0), tip), color=n, arrows=(1,)))
                marks.append(Mark(tip, "none", say("impulse {}", Rounded(node(weight)))))
                heights.append(tip[1])
        room = 0.6 if time.discrete else 0.02 * (last - first) * bool(marks)
        x = Axis(say("{}", time.variable), first - room, last + room, step=1 if time.discrete else None)
        y = axis(labels[0] if len(shown) == 1 else say(""), heights)
        return Plot((Panel(x, y, tuple(curves), tuple(marks)),))

    return figure(caption, draw, [start, formulas], time, (time.variable,))


def sampled(
    signal: sp.Expr, time: Time, first: float, last: float, offset: float = 0.0
) -> tuple[tuple[float, float], ...]:
    """The graph without its impulses. Stems are moved by `offset`, so that those of several signals all show."""
    value = real_function(signal.replace(sp.DiracDelta, lambda *_: sp.S.Zero), time.variable)
    if time.discrete:
        return tuple((n + offset, value(n)) for n in range(ceil(first), int(last) + 1))
    span, breaks = last - first, _breaks([signal], time)
    radians = span * max(_rates([signal], time, sp.sin, sp.cos), default=0)
    count = int(min(max(_FEWEST_POINTS, _POINTS_PER_RADIAN * radians), _MOST_POINTS))
    instants = {first + span * n / count for n in range(count + 1)}
    for begin in (first, *breaks):  # fast modes are over soon after they start
        instants |= {begin - 1e-9 * span, *(begin + span * 0.6**n for n in (*range(7, 20), 42))}
    return tuple((instant, value(instant)) for instant in sorted(instants) if first <= instant <= last)


def _slopes(arguments: Sequence[sp.Expr], time: Time) -> Iterator[complex]:
    for argument in arguments:
        slope = argument.diff(time.variable)
        if slope != 0 and not slope.has(time.variable):
            try:
                yield number(slope)
            except NoValue:
                continue


def _rates(signals: Sequence[sp.Expr], time: Time, *functions: Any) -> list[float]:
    arguments = [call.args[0] for signal in signals for call in signal.atoms(*functions)]
    return [slope.real if sp.exp in functions else abs(slope) for slope in _slopes(arguments, time)]


def _breaks(signals: Sequence[sp.Expr], time: Time) -> list[float]:
    """The instants at which a formula changes."""
    switches = (sp.Heaviside, sp.DiracDelta, sp.KroneckerDelta, sp.Rel)
    found = []
    for switch in (switch for signal in signals for switch in signal.atoms(*switches)):
        gap = switch.args[0] - (0 if isinstance(switch, switches[:2]) else switch.args[1])
        found += [(-number(gap.xreplace({time.variable: sp.S.Zero})) / rate).real for rate in _slopes([gap], time)]
    return found


def _horizon(signals: Sequence[sp.Expr], time: Time, first: float) -> float:
    """Long enough to see the slowest mode settle, or a growing one grow."""
    rates = _rates(signals, time, sp.exp)
    for power in (power for signal in signals for power in signal.atoms(sp.Pow) if not power.base.has(time.variable)):
        rates += [slope.real * log(abs(number(power.base)) or 1e-9) for slope in _slopes([power.exp], time)]
    rates += _rates(signals, time, sp.cosh, sp.sinh)
    speeds = _rates(signals, time, sp.sin, sp.cos)
    growth, decay = max(rates, default=0), min((-rate for rate in rates if rate < -_STEADY), default=0)
    period = 2 * pi / min(speeds) if speeds else 0
    lasting = any(_lasts(term, time) for signal in signals for term in sp.Add.make_args(signal))
    span = (
        _GROWING / growth if growth > _STEADY else max(_DECAYING / decay if decay else 0, _PERIODS * period * lasting)
    )
    span = min(span, _MOST_PERIODS * period) if period else span
    delay = max([0, *(instant - first for instant in _breaks(signals, time))])
    span = delay + max(span, 0.4 * delay) or 5.0
    return min(max(ceil(span), _FEWEST_SAMPLES), max(_MOST_SAMPLES, delay + _FEWEST_SAMPLES)) if time.discrete else span


def _lasts(term: sp.Expr, time: Time) -> bool:
    """Whether a term oscillates without an envelope."""
    powers = term.atoms(sp.Pow)
    return term.has(sp.sin, sp.cos) and not term.has(sp.exp) and not any(p.exp.has(time.variable) for p in powers)


def _impulses(signal: sp.Expr, time: Time) -> Iterator[tuple[float, sp.Expr]]:
    for term in sp.Add.make_args(signal):
        weight, impulse = term.as_independent(time.variable, as_Add=False)
        if isinstance(impulse, sp.DiracDelta) and len(impulse.args) == 1:
            yield from ((instant, weight) for instant in _breaks([impulse], time))


def sketch_step(signals: Sequence[tuple[Any, sp.Expr]], time: Time, start: sp.Expr = sp.S.Zero) -> Step | None:
    """The closing step of a task whose answer is a signal, unless that cannot be drawn whatever its parameters."""
    if all(signal == 0 for _, signal in signals) or any(signal.has(sp.I, AppliedUndef) for _, signal in signals):
        return None
    caption = say("{} against {}.", listed(label for label, _ in signals[:MOST_CURVES]), time.variable)
    return step("Sketch the result.", time_response(caption, signals, time, start))
