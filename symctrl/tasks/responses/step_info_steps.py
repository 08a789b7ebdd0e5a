"""The working of a step response's measures, and the rules of thumb for them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.loop import Loop
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole
from symctrl.algebra.step_measures import PRECISION, Measures, Transient
from symctrl.algebra.symbols import t
from symctrl.algebra.transient import BAND, HIGH, LOW
from symctrl.derivation.blocks import Chain, chain, say, table
from symctrl.derivation.display import (
    Name,
    Node,
    Numeral,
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
from symctrl.tasks.classical.quantities import members, quantity, rounded
from symctrl.tasks.declaration import Results
from symctrl.tasks.figures.signals import time_response
from symctrl.tasks.responses.step_figure import step_figure
from symctrl.tasks.showing import polynomial

_NUMERIC = f"There is no closed form, so it is solved numerically, to {PRECISION} digits."
_SHOWN_SAMPLES = 16
_POWER = sp.Symbol("x")
_ZETA, _NATURAL, _FINAL = name("zeta"), name("omega_n"), name("y_f")


@dataclass(frozen=True)
class Response:
    """`y` is without the delay. `measures` are those of `transient`, whose times are `speed` times as long."""

    loop: Loop
    poles: Sequence[Pole]
    y: sp.Expr | None
    final: sp.Expr | None
    measures: Measures | None = None
    speed: sp.Expr = sp.S.One
    transient: Transient | None = None

    def undelayed(self, measure: sp.Expr | None) -> sp.Expr | None:
        return None if measure is None else measure / self.speed

    def instant(self, measure: sp.Expr | None) -> sp.Expr | None:
        return None if measure is None else measure / self.speed + self.loop.delay

    @property
    def is_standard(self) -> bool:
        """Whether it is of second order, without zeros, in continuous time."""
        return (self.loop.top.degree(), self.loop.bottom.degree(), self.loop.discrete) == (0, 2, False)

    def slowest_pair(self) -> tuple[sp.Expr, sp.Expr] | None:
        """The damping ratio and natural frequency of the dominant poles of a system of higher order, if complex."""
        if self.loop.discrete or self.loop.bottom.degree() < 3 or self.poles[0].value.free_symbols:
            return None
        place = Point({})(self.poles[0].value)
        if abs(place.imag) < 1e-20 * abs(place):
            return None
        return sp.Float(-place.real / abs(place), PRECISION), sp.Float(abs(place), PRECISION)


def unit_of(value: sp.Expr | None, discrete: bool) -> str:
    return "" if value is None or value.free_symbols else "samples" if discrete else "s"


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
            quantity(_NATURAL, natural, "", call("abs", call("ln", name("p")))),
            quantity(_ZETA, zeta, "", -over(call("ln", call("abs", name("p"))), _NATURAL)),
        )
    _, middle, last = map(loop.field.expr, loop.ratio.bottom.to_dense())
    standard = power(x, 2) + times(2, _ZETA, _NATURAL, x) + power(_NATURAL, 2)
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
        yield _estimate_step(response, results)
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
        overdamped = say("With {} the poles are real.", joined("≥", _ZETA, 1)) if response.is_standard else None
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
        root = call("sqrt", node(1) - power(_ZETA, 2))
        return step(
            say(
                "The slope is a multiple of {} with {}, so the first peak, which is the highest, comes after half a period.",
                times(call("exp", -times(_ZETA, _NATURAL, t)), call("sin", name("omega_d") * t)),
                equal(name("omega_d"), _NATURAL * root),
            ),
            quantity(name("omega_d"), sp.pi / peak),
            _time("t_p", peak, over(sp.pi, name("omega_d"))),
            _overshoot(results, node(100) * call("exp", -over(node(sp.pi) * _ZETA, root))),
        )
    assert response.y is not None and response.final is not None
    slope = None if response.y.has(sp.CRootOf, sp.RootSum) else sp.expand_mul(response.y.diff(t))
    return step(
        "The peak is the highest of the points at which the slope is zero.",
        chain(Name("y", None, (node(t),), 1), slope, 0),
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
    how: Any = _NUMERIC.replace("it is", "these are") if found.rise.has(sp.Float) else None
    if response.transient.as_polynomial:
        exponential = sp.exp(-response.transient.as_polynomial[0] * response.speed * t)
        how = say("With {}, the ratio {} is a polynomial.", equal(_POWER, exponential), over(name("y"), _FINAL))
    return step(
        "The rise time runs from the first time that the response reaches 10 % of its final value to the first at 90 %.",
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
    edge = f"It enters the band for good {'after passing its final value' if found.side > 0 else 'short of its final value'}."
    return step(
        heading,
        f"{edge} {_NUMERIC}" if found.settled.has(sp.Float) else edge,
        _crossing(response, "t_s", 1 + found.side * BAND, found.settled),
    )


def _sample_step(response: Response, found: Measures, results: Results) -> Step:
    loop, k = response.loop, response.loop.time.variable
    remarks = {}
    for index, text in ((found.low, "10 %"), (found.high, "90 %"), (found.peak, "peak"), (found.settled, "settled")):
        remarks[index] = ", ".join(filter(None, [remarks.get(index), text]))
    last = max(index for index in remarks if index is not None)
    marked = {int(n) + shift for n in remarks if n is not None for shift in (-1, 0)} - {-1}
    rows = []
    assert response.y is not None and response.final is not None
    values = response.y.free_symbols - {k} and dict.fromkeys(response.y.free_symbols - {k}, sp.Rational(7, 5))
    for index in range(last + 2) if last < _SHOWN_SAMPLES else sorted(marked):
        ratio = Point({**(values or {}), k: index}, 40)(response.y / response.final).real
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


def _estimate_step(response: Response, results: Results) -> Step | None:
    loop, pair = response.loop, response.slowest_pair()
    zeta, natural = pair or (results["zeta"], results["omega_n"])
    rules: list[tuple[str, Node, sp.Expr]] = []
    if response.poles and (pair or (zeta is not None and response.poles[0].is_complex)):
        root = call("sqrt", node(1) - power(_ZETA, 2))
        if not response.is_standard:
            rules.append(
                (
                    "overshoot",
                    node(100) * call("exp", -over(node(sp.pi) * _ZETA, root)),
                    100 * sp.exp(-sp.pi * zeta / sp.sqrt(1 - zeta**2)),
                )
            )
            rules.append(("peak_time", over(sp.pi, _NATURAL * root), sp.pi / (natural * sp.sqrt(1 - zeta**2))))
        rules.append(("rise_time", over(Numeral("1.8"), _NATURAL), sp.Rational(9, 5) / natural))
        rules.append(("settling_time", over(4, _ZETA * _NATURAL), 4 / (zeta * natural)))
        basis = (
            say(
                "They hold for a pair of poles without zeros; the slowest pair here has {} and {}.",
                equal(_ZETA, rounded(zeta)),
                equal(_NATURAL, rounded(natural)),
            )
            if pair
            else None
            if response.is_standard
            else say("They take no account of the zeros.")
        )
    elif response.poles and response.poles[0].is_explicit and response.poles[0].factor.multiplicity == 1:
        tau = -1 / response.poles[0].value
        if response.transient is None:  # parameters may leave open which pole is the slower
            tau = sp.Max(*(-1 / pole.value for pole in response.poles), evaluate=False)
        rules += [
            ("rise_time", Numeral("2.2") * name("tau"), tau * 11 / 5),
            ("settling_time", node(4) * name("tau"), 4 * tau),
        ]
        which = (
            "The time constant"
            if loop.bottom.degree() == 1
            else "They count only the slowest pole, whose time constant"
        )
        basis = say(f"{which} is {{}}.", equal(name("tau"), rounded(tau)))
    else:
        return None
    exact = results["rise_time"] is not None
    rows = []
    for key, formula, estimate in rules:
        estimate += loop.delay * (key in ("peak_time", "settling_time"))
        true = [] if not exact else ["none" if results[key] is None else Rounded(node(results[key]))]
        rows.append([key.replace("_", " "), formula, Rounded(node(estimate)), *true])
    heading = (
        "Compare with the rules of thumb."
        if exact
        else "For the rise and the settling time there are only rules of thumb."
    )
    return step(heading, basis, table(rows, [None, "rule", "estimate", *["true"] * exact], stub=True))
