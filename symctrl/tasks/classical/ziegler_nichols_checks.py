"""The check of a Ziegler-Nichols tuning, and its checkpoints."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.digits import context
from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.numeric import Point
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake, Seen, Unit
from symctrl.derivation.derivation import Claim
from symctrl.tasks.classical.loop_checkpoints import (
    CONTROLLER_NAMES,
    crossover_names,
    plant_checkpoint,
    response_checkpoint,
)
from symctrl.tasks.classical.loop_samples import Sample, close, samples
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe

KEYS = ("K", "Ti", "Td")
_NAMES = {
    "K": ("K_p", "K", "K_P", "K_c", "k_p", "k_P"),
    "Ti": ("T_i", "T_I", "tau_i", "tau_I"),
    "Td": ("T_d", "T_D", "tau_d", "tau_D"),
    "Ki": ("K_i", "K_I"),
    "Kd": ("K_d", "K_D"),
    "C": CONTROLLER_NAMES,
}
_UNITS: dict[str, Unit] = {"K": "ratio", "Ti": "s", "Td": "s"}


def _row(measured: Any, controller: str | None) -> list[sp.Expr]:
    """K, Ti and Td, as far as the controller has them."""
    if "a" in measured:
        a, b = measured["a"], measured["b"]
        rows = {"P": [1 / a], "PI": [9 / (10 * a), 3 * b], "PID": [6 / (5 * a), 2 * b, b / 2]}
    else:
        K0, T0 = measured["K0"], measured["T0"]
        rows = {"P": [K0 / 2], "PI": [9 * K0 / 20, 5 * T0 / 6], "PID": [3 * K0 / 5, T0 / 2, T0 / 8]}
    return rows[controller or "PID"]


def _controller(K: sp.Expr, *times: sp.Expr) -> sp.Expr:
    return K * (1 + sum(1 / (Ti * s) for Ti in times[:1]) + sum(Td * s for Td in times[1:]))


def verify(
    probe: Probe, results: Results, system: System | None, controller: str | None, **given: Any
) -> Iterator[Claim]:
    measured, row = results["measured"], _row(results["measured"], controller)
    if system is not None and "a" in measured:
        holds = all(_is_steepest_tangent(sample, results) for sample in samples(probe, system))
        yield Claim(say("Simulating the step response gives the same tangent, and no steeper one nearby."), holds)
    elif system is not None:
        holds = all(_is_ultimate(sample, measured["K0"], measured["T0"]) for sample in samples(probe, system))
        yield Claim(say("With the ultimate gain, the loop is -1 at the frequency of its oscillation."), holds)
    stated = [*(results[key] for key in KEYS if results[key] is not None), results["C"]]
    points = [Point(values | {s: sp.Rational(31, 7)}, 40) for values in probe.parameters]
    both = zip(stated, [*row, _controller(*row)], strict=True)
    holds = all(close(point(ours), point(theirs)) for ours, theirs in both for point in points)
    yield Claim(say("The controller and its parameters are those of the table."), holds)


def _is_ultimate(sample: Sample, K0: sp.Expr, T0: sp.Expr) -> bool:
    """A loop that is -1 at some gain need not be stable just below it."""
    gain = sample.real(K0)
    return close(gain * sample.response(2 * sp.pi / T0), -1) and sample.is_stable_with(0.9999 * float(gain))


def _is_steepest_tangent(sample: Sample, results: Results) -> bool:
    mp, loop = context(30), sample.loop
    top, bottom = ([sample.real(c) for c in loop.coefficients(poly)] for poly in (loop.top, loop.bottom))
    a, b = (sample.real(results["measured"][key]) for key in "ab")
    scale = 1 / min((abs(pole.real) for pole in sample.trace.poles if pole), default=1)
    stated = sample.real(results["tangent"].time)
    time = 30 * scale if stated == mp.inf else stated or scale * 1e-12
    height, slope = _height_and_slope(mp, top, bottom, time)
    touches = close(slope, a / b, 1e-5) and close(time - height / slope + sample.trace.delay, b, 1e-5)
    beside = [time * 0.5, time * 0.99, time * 1.01] if stated else [scale / 100]
    return touches and all(_height_and_slope(mp, top, bottom, instant)[1] <= slope * (1 + 1e-6) for instant in beside)


def _height_and_slope(mp: Any, top: list[Any], bottom: list[Any], instant: Any) -> tuple[Any, Any]:
    """Of the step response, from a companion form. A contour integral would miss lightly damped poles at late times."""
    order = len(bottom) - 1
    A = mp.zeros(order + 1)
    for n in range(order):
        A[n, n + 1], A[order, n + 1] = 1, -bottom[order - n] / bottom[0]
    state = mp.expm(A * instant)[:, order]
    height, slope = (mp.fdot(top[::-1], state[first : first + len(top), 0]) / bottom[0] for first in (0, 1))
    return height, slope


def checkpoints(
    results: Results, facts: Facts, system: System | None, controller: str | None, **given: Any
) -> Iterator[Checkpoint]:
    measured = results["measured"]
    if system is not None:
        yield plant_checkpoint(results["loop"])
    parameters = {symbol.name for value in measured.values() for symbol in value.free_symbols}
    yield from (one for one in _of_measurements(measured, results) if one.key not in parameters)

    def entry(index: int, kind: str | None, seen: Seen) -> sp.Expr:
        return _row({key: value if key in parameters else seen[key] for key, value in measured.items()}, kind)[index]

    present = [key for key in KEYS if results[key] is not None]
    for index, key in enumerate(KEYS):
        description = "This is from the row of another controller."
        other_rows = [Mistake(description, partial(entry, index, kind)) for kind in ("P", "PI", "PID")]
        yield Checkpoint(
            key,
            tuple(name for name in _NAMES[key] if name not in parameters),
            results[key],
            others=((sp.oo, sp.S.Zero)[index - 1],) * (key not in present),
            rules=(partial(entry, index, controller),),
            mistakes=tuple(other_rows),
            advice="Look up the rule for this controller.",
            unit=_UNITS[key],
            rivals=() if index else _other_gains(results),
        )
    if "Ti" in present:
        yield Checkpoint("Ki", _NAMES["Ki"], results["K"] / results["Ti"], rules=(lambda seen: seen["K"] / seen["Ti"],))
    if "Td" in present:
        yield Checkpoint("Kd", _NAMES["Kd"], results["K"] * results["Td"], rules=(lambda seen: seen["K"] * seen["Td"],))
    yield Checkpoint(
        "C",
        CONTROLLER_NAMES,
        results["C"],
        rules=(lambda seen: _controller(*(seen[key] for key in present)),),
        parts=tuple(present),
        advice="K multiplies all three terms.",
    )
    if controller == "PI":
        yield from _of_other_table(measured)
    if "loop" in results:
        yield from _of_plant(results["loop"])


def _of_plant(loop: Loop) -> Iterator[Checkpoint]:
    """Its gain and its delay go by letters that the controller has too."""
    gain = Convention(("K", "K_0"), "Read as the gain of the plant.")
    yield Checkpoint("plant_gain", ("plant gain",), loop.start[1], conventions=(gain,), unit="ratio")
    if loop.delay != 0:
        dead_time = Convention(_NAMES["Td"], "Read as the dead time of the plant, not as the derivative time.")
        yield Checkpoint("delay", ("dead time",), loop.delay, conventions=(dead_time,), unit="s")


def _other_gains(results: Results) -> tuple[sp.Expr, ...]:
    """The letter K also serves for the ultimate gain, and for that of the plant."""
    ultimate = [results["measured"]["K0"]] if "K0" in results["measured"] else []
    return (*ultimate, *([results["loop"].start[1]] if "loop" in results else []))


def _of_other_table(measured: dict[str, sp.Expr]) -> Iterator[Checkpoint]:
    """Books differ in the row of the PI controller."""
    if "a" in measured:
        K, Ti, rule = _row(measured, "PI")[0], measured["b"] * 10 / 3, "T_i = b/0.3; the one used here has 3b"
    else:
        K, Ti = measured["K0"] * 2 / 5, measured["T0"] * 4 / 5
        rule = "0.4 K_0 and 0.8 T_0; the one used here has 0.45 K_0 and T_0/1.2"
    remark = f"Right by the table of some books, which has {rule}."
    for key, value in {"K": K, "Ti": Ti, "Ki": K / Ti, "C": _controller(K, Ti)}.items():
        convention = Convention(_NAMES[key], remark)
        yield Checkpoint(f"other {key}", (f"{key}_other",), value, conventions=(convention,), unit=_UNITS.get(key, ""))


def _of_measurements(measured: dict[str, sp.Expr], results: Results) -> Iterator[Checkpoint]:
    letters = results["letters"]
    if "a" in measured:
        yield Checkpoint(
            "b", (letters["b"],), measured["b"], advice="Follow the steepest tangent down to the time axis.", unit="s"
        )
        slope = measured["a"] / measured["b"]
        yield Checkpoint(
            "a",
            (letters["a"],),
            measured["a"],
            rules=(lambda seen: slope * seen["b"],),
            advice="Multiply the steepest slope by b.",
        )
        return
    frequency = 2 * sp.pi / measured["T0"]
    if "loop" in results:
        yield response_checkpoint(results["loop"], letters="G")
        names = crossover_names("180", "u", "0", "pc", "cr", "pi")
        yield Checkpoint("frequency", names, frequency, advice="There G must be real and negative.", unit="rad/s")
    yield Checkpoint(
        "K0",
        ("K_0", "K_u", "K_cr", "K_crit", "ultimate gain"),
        measured["K0"],
        mistakes=(Mistake("This is the gain of G there; K0 is its reciprocal.", lambda seen: 1 / measured["K0"]),),
        conventions=(Convention(("K_c", "K"), "Read as the critical gain, not as that of the controller."),),
        advice="It is the gain margin of G.",
        unit="ratio",
    )
    yield Checkpoint(
        "T0",
        ("T_0", "T_u", "P_u", "P_cr", "T_cr", "T_c", "T_crit", "ultimate period"),
        measured["T0"],
        rules=(lambda seen: 2 * sp.pi / seen["frequency"],),
        mistakes=(Mistake("The period is 2π over the frequency.", lambda seen: 1 / seen["frequency"]),),
        advice="Divide 2π by the frequency of the oscillation.",
        unit="s",
    )
