"""The working of a step response's measures."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.approximate import PRECISION
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.step_measures import Measures
from symctrl.algebra.loops.transient import BAND, HIGH, LOW
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole
from symctrl.algebra.symbols import t
from symctrl.derivation.blocks import Chain, chain, say, table
from symctrl.derivation.display import (
    Name,
    Node,
    Rounded,
    call,
    equal,
    joined,
    name,
    node,
    over,
    power,
    signal_name,
    times,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical.unit_display import members, quantity
from symctrl.tasks.declaration import Results
from symctrl.tasks.figures.signals import time_response
from symctrl.tasks.responses.step_info_estimates import NATURAL, OVERSHOOT, ROOT, ZETA, estimate_step
from symctrl.tasks.responses.step_info_figure import step_figure
from symctrl.tasks.responses.step_response import Response
from symctrl.tasks.showing import polynomial

_NUMERIC, _ALL_NUMERIC = (
    f"There is no closed form, so {what} solved numerically, to {PRECISION} digits." for what in ("it is", "these are")
)
_SHOWN_SAMPLES = 16
_POWER = sp.Symbol("x")
_FINAL = name("y_f")


def unit_of(value: sp.Expr | None, discrete: bool) -> str:
    """That of a time; a formula with parameters has none."""
    if value is None or value.free_symbols:
        return ""
    if discrete:
        return "sample" if value == 1 else "samples"
    return "s"


def _y(response: Response, argument: Any) -> Name:
    return signal_name("y", None, argument, response.loop.discrete)


def transform_step(loop: Loop, U: sp.Expr, Y: sp.Expr) -> Step:
    x = loop.variable
    G = name("G" if loop.delay == 0 else "G_0", loop.rational, x)
    return step("Multiply by the transform of the step.", chain(name("Y", Y, x), G * U, Y))


def damping_step(loop: Loop, poles: Sequence[Pole], zeta: sp.Expr | None, natural: sp.Expr | None) -> Step | None:
    if zeta is None or natural is None:
        return None
    x = loop.variable
    if loop.discrete:
        return step(
            say(
                "The pole {} matches the continuous-time pole {}, in a time that counts samples.",
                equal(name("p"), poles[0].value),
                call("ln", name("p")),
            ),
            quantity(NATURAL, natural, "", call("abs", call("ln", name("p")))),
            quantity(ZETA, zeta, "", -over(call("ln", call("abs", name("p"))), NATURAL)),
        )
    _, middle, last = loop.coefficients(loop.ratio.bottom)
    standard = power(x, 2) + times(2, ZETA, NATURAL, x) + power(NATURAL, 2)
    return step(
        say(
            "Compare the monic denominator {} with the standard form {}.",
            polynomial(loop.ratio.bottom, loop.field),
            standard,
        ),
        quantity(name("omega_n", natural), natural, "", call("sqrt", last)),
        quantity(name("zeta", zeta), zeta, "", over(middle, times(2, natural))),
    )


def measure_steps(response: Response, results: Results) -> Iterator[Step | None]:
    loop, found = response.loop, response.measures
    if response.final is None:
        yield step(
            "The response has no final value, and so no overshoot, rise time or settling time.", _plain_figure(response)
        )
        return
    point = int(loop.discrete)
    yield step(
        say("By the final value theorem, the response settles at the static gain."),
        quantity(name("y_f", response.final), response.final, "", name("G", None, point)),
    )
    if found is None:
        yield step(
            "The measures are all relative to the final value, so with 0 they do not exist.", _plain_figure(response)
        )
        return
    if loop.discrete:
        yield _sample_step(response, found, results)
    else:
        yield _peak_step(response, found, results)
        if found.rise is not None:
            yield _rise_step(response, found)
            yield _settling_step(response, found)
        if loop.delay != 0:
            later = (("t_p", results["peak_time"]), ("t_s", results["settling_time"]))
            heading = say("The delay puts off the whole response by {}, which changes only these:", loop.delay)
            yield step(heading, [_time(text, value) for text, value in later if value is not None])
        yield estimate_step(response, results)
    assert response.y is not None
    yield step(
        "Mark the measures on the response.",
        step_figure(loop, response.y, results, response.instant(found.low), response.instant(found.high)),
    )


def _plain_figure(response: Response) -> Any:
    if response.y is None:
        return None
    time, delay = response.loop.time, response.loop.delay
    y = response.y.xreplace({t: t - delay}) * sp.Heaviside(t - delay) if delay != 0 else response.y
    return time_response("The step response.", [(_y(response, time.variable), y)], time)


def _time(text: str, value: sp.Expr | None, *working: Any, discrete: bool = False) -> Chain:
    return quantity(name(text), value, unit_of(value, discrete), *working)


def _overshoot(results: Results, *working: Any) -> Chain:
    return quantity("overshoot", results["overshoot"], "%", *working)


def _peak_step(response: Response, found: Measures, results: Results) -> Step:
    peak = response.undelayed(found.peak)
    if peak is None:
        overdamped = say("With {} the poles are real.", joined("≥", ZETA, 1)) if response.is_standard else None
        return step(
            "The response never passes its final value, so it has no overshoot and no peak time.",
            overdamped,
            _overshoot(results),
        )
    relative = node(100) * over(_y(response, name("t_p")) - _FINAL, _FINAL)
    if peak == 0:
        return step(
            "The response jumps past its final value at the start, and is never as far out again.",
            _time("t_p", peak),
            _overshoot(results, relative),
        )
    if response.is_standard:
        damped = name("omega_d")
        return step(
            say(
                "The slope is a multiple of {} with {}, so the first peak, which is the highest, comes after half a "
                "period.",
                times(call("exp", -times(ZETA, NATURAL, t)), call("sin", damped * t)),
                equal(damped, NATURAL * ROOT),
            ),
            quantity(damped, sp.pi / peak),
            _time("t_p", peak, over(sp.pi, damped)),
            _overshoot(results, None if results["zeta"].is_Symbol else OVERSHOOT),
        )
    assert response.y is not None and response.final is not None
    slope = None if response.y.has(sp.CRootOf, sp.RootSum) else sp.expand_mul(response.y.diff(t))
    return step(
        "The peak is the highest of the points at which the slope is zero.",
        chain(Name("y", None, (node(t),), 1), slope) if slope is not None else None,
        _NUMERIC if peak.has(sp.Float) else None,
        _time("t_p", peak),
        quantity(_y(response, name("t_p")), response.final * (1 + found.height)),
        _overshoot(results, relative),
    )


def _in_powers(response: Response, level: sp.Expr) -> Node | None:
    """The equation y = level y_f, where it is a polynomial one in an exponential."""
    transient = response.transient
    if transient is None or not transient.as_polynomial:
        return None
    return equal(node(1) + transient.field.to_polynomial(transient.as_polynomial[1], _POWER), Rounded(node(level)))


def _crossing(response: Response, text: str, level: sp.Expr, instant: sp.Expr | None) -> Iterator[Any]:
    equation = _in_powers(response, level) or equal(_y(response, name(text)), Rounded(node(level)) * _FINAL)
    shown = members(response.undelayed(instant))
    yield chain(equal(name(text), 0)) if instant == 0 else chain(joined("⇒", equation, equal(name(text), *shown)))


def _rise_step(response: Response, found: Measures) -> Step:
    assert found.rise is not None and response.transient is not None
    how: Any = _ALL_NUMERIC if found.rise.has(sp.Float) else None
    if response.transient.as_polynomial:
        exponential = sp.exp(-response.transient.as_polynomial[0] * response.speed * t)
        how = say("With {}, the ratio {} is a polynomial.", equal(_POWER, exponential), over(name("y"), _FINAL))
    return step(
        "The rise time runs from first reaching 10 % of the final value to first reaching 90 %.",
        how,
        "It starts with a jump, at or above the first of these levels." if found.low == 0 else None,
        _crossing(response, "t_10", LOW, found.low),
        _crossing(response, "t_90", HIGH, found.high),
        _time("t_r", response.undelayed(found.rise), name("t_90") - name("t_10")),
    )


def _settling_step(response: Response, found: Measures) -> Step:
    heading = "The settling time is the last time at which the response is 2 % away from its final value."
    if not found.side:
        return step(heading, "It is within that band from the start.", _time("t_s", found.settled))
    assert found.settled is not None
    edge = f"It last enters that band {'beyond' if found.side > 0 else 'short of'} its final value."
    return step(
        heading,
        f"{edge} {_NUMERIC}" if found.settled.has(sp.Float) else edge,
        _crossing(response, "t_s", 1 + found.side * BAND, found.settled),
    )


def _sample_step(response: Response, found: Measures, results: Results) -> Step:
    k = response.loop.time.variable
    remarks: dict[Any, str] = {}
    for index, text in ((found.low, "10 %"), (found.high, "90 %"), (found.peak, "peak"), (found.settled, "settled")):
        remarks[index] = ", ".join(filter(None, [remarks.get(index), text]))
    last = max(index for index in remarks if index is not None)
    marked = {int(n) + shift for n in remarks if n is not None for shift in (-1, 0)} - {-1}
    rows = []
    assert response.y is not None and response.final is not None
    gains = dict.fromkeys(response.y.free_symbols, sp.Rational(701, 503))  # they cancel in the share
    for index in range(last + 2) if last < _SHOWN_SAMPLES else sorted(marked):
        ratio = Point(gains | {k: index}, 40)(response.y / response.final).real
        rows.append([index, Rounded(node(sp.Rational(f"{float(ratio):.14f}"))), remarks.get(index)])
    return step(
        "Read the measures from the samples, each as a share of the final value.",
        table(rows, [k, over(_y(response, k), _FINAL), None]),
        "No sample passes the final value." if found.peak is None else _time("t_p", found.peak, discrete=True),
        _overshoot(results),
        _time("t_r", found.rise, node(found.high) - found.low, discrete=True),
        "From the sample marked as settled on, all lie within 2 % of the final value.",
        _time("t_s", found.settled, discrete=True),
    )
