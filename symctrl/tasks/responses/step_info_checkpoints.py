"""The checkpoints of a step response's measures, among which the rules of thumb count as right."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.poles import all_values
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Prose, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen, Unit
from symctrl.tasks.classical.loop_checkpoints import giving
from symctrl.tasks.classical.unit_display import rounded
from symctrl.tasks.declaration import Results
from symctrl.tasks.responses.step_info_estimates import (
    FIRST_ORDER_RISE,
    RISES,
    TIME_CONSTANTS,
    Rule,
    estimates,
    overshoot_of,
    ringing_pair,
    settling_estimates,
    settling_rules,
    time_constant,
)
from symctrl.tasks.responses.step_response import Response
from symctrl.tasks.spellings import at_infinity, free_names, function_names

_OTHER_BANDS = (5, 1)  # per cent


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    response: Response = results["response"]
    loop, time = response.loop, response.loop.time
    x = time.frequency
    if names := function_names(["G"], x, system):  # it may also be the open loop of a closed one
        yield Checkpoint("G", names, loop.expr, is_block=True, is_loose=True)
    respelled = ((rf"\bT\({x}\)", f"G_cl({x})"),) if free_names(["T"], system) else ()  # T(s) would be taken for Ts
    yield Checkpoint("G_cl", (f"G_cl({x})",), loop.expr, is_block=True, spellings=respelled)
    if response.y is not None and loop.delay == 0 and not response.y.has(sp.CRootOf, sp.RootSum):
        yield Checkpoint("Y", (f"Y({x})", f"C({x})"), loop.rational * (x / (x - 1) if loop.discrete else 1 / x))
        yield Checkpoint("y", ("y[k]", "c[k]") if loop.discrete else ("y(t)", "c(t)"), response.y)
    if response.poles and not any(pole.value.has(sp.Function) for pole in response.poles):
        poles = all_values(response.poles)
        yield Checkpoint("poles", ("poles", "pole"), poles, "multiset", items=("p",))
    pair = response.slowest_pair() if response.final is not None else None
    zeta, natural = pair or (results["zeta"], results["omega_n"])
    yield from _second_order(response, zeta, natural, system)
    names = ("final value", "steady-state value", "y_f", "y_ss", "y_final", "c_final", "c_ss", *at_infinity("y"))
    yield Checkpoint("final_value", names, results["final_value"], advice=f"Put {x} = {int(loop.discrete)} into G.")
    yield from _peak(response, results, zeta, system)
    yield from _rise_and_settling(response, results)


def _peak(response: Response, results: Results, zeta: Any, system: System) -> Iterator[Checkpoint]:
    loop = response.loop
    yield Checkpoint(
        "overshoot",
        ("overshoot", *free_names(("M_p", "OS", "PO"), system), "percent overshoot", "maximum overshoot"),
        results["overshoot"],
        rules=(lambda seen: overshoot_of(seen["zeta"]),) * response.is_standard,
        mistakes=(
            Mistake(
                "The formula in ζ holds only for two poles and no zeros.",
                lambda seen: overshoot_of(zeta),
            ),
            Mistake("The root of 1 - ζ² is missing from the exponent.", lambda seen: 100 * sp.exp(-sp.pi * zeta)),
            Mistake("The overshoot is what lies beyond the final value.", lambda seen: results["overshoot"] + 100),
            Mistake(
                "The overshoot is relative to the final value.", lambda seen: results["overshoot"] * response.final
            ),
        ),
        unit="%",
        phrases=((r"\bno overshoot\s*(?=[.;,]|$)", "0"),),
        advice="Divide the excess at the peak by the final value.",
    )
    yield Checkpoint(
        "peak_time",
        ("t_p", "T_p", "peak time", "t_peak", "k_p"),
        results["peak_time"],
        others=(sp.oo,) * (results["peak_time"] is None),
        rules=(lambda seen: sp.pi / seen["omega_d"] + loop.delay,) * response.is_standard,
        mistakes=(
            Mistake(
                "The peak comes at π over the damped frequency, not the natural one.",
                lambda seen: sp.pi / seen["omega_n"],
            ),
        ),
        unit="samples" if loop.discrete else "s",
    )
    if results["peak_time"] is not None:
        names = ("y_max", "c_max", "y_peak", "M_pt", "y(t_p)", "c(t_p)", "peak value")
        yield Checkpoint(
            "peak_value",
            names,
            response.final * (1 + results["overshoot"] / 100),
            rules=(lambda seen: seen["final_value"] * (1 + seen["overshoot"] / 100),),
        )


def _second_order(response: Response, zeta: Any, natural: Any, system: System) -> Iterator[Checkpoint]:
    """For a system of higher order, these are of its dominant pair."""
    if zeta is None:
        return
    last = response.loop.field.expr(response.loop.ratio.bottom.coeff(1))
    written = response.loop.coefficients(response.loop.bottom)
    yield Checkpoint(
        "omega_n",
        ("omega_n", *free_names(("w_n", "omega_0", "w_0"), system), "natural frequency"),
        natural,
        mistakes=(
            Mistake("The constant term is the square of the natural frequency.", lambda seen: last),
            Mistake("Divide by the leading coefficient first.", lambda seen: sp.sqrt(written[-1])),
        ),
        unit="rad/sample" if response.loop.discrete else "rad/s",
    )
    yield Checkpoint(
        "zeta",
        ("zeta", *free_names(["xi"], system), "damping ratio"),
        zeta,
        rules=(lambda seen: zeta * natural / seen["omega_n"], lambda seen: written[1] / (2 * seen["omega_n"])),
        mistakes=(
            Mistake("The middle coefficient is twice ζ times the natural frequency.", lambda seen: 2 * seen["zeta"]),
        ),
    )
    if response.poles and response.poles[0].is_complex:
        yield Checkpoint(
            "omega_d",
            ("omega_d", "w_d", "damped frequency"),
            natural * sp.sqrt(1 - zeta**2),
            rules=(lambda seen: seen["omega_n"] * sp.sqrt(1 - seen["zeta"] ** 2),),
            unit="rad/sample" if response.loop.discrete else "rad/s",
        )


def _rise_and_settling(response: Response, results: Results) -> Iterator[Checkpoint]:
    """Books define the rise and the settling time by their rules of thumb, so those count as right."""
    unit: Unit = "samples" if response.loop.discrete else "s"
    rise = Checkpoint("rise_time", ("t_r", "T_r", "rise time", "t_rise"), results["rise_time"], unit=unit)
    names = ("t_s", "T_s", "settling time", "t_settle", "k_s")
    settling = Checkpoint("settling_time", names, results["settling_time"], unit=unit)
    has_times = response.measures is not None and bool(response.poles) and not response.loop.discrete
    if has_times:
        if pair := ringing_pair(response, results):
            rise = replace(rise, others=tuple(rule(*pair) for rule in RISES), rules=_followed(RISES))
            settling = replace(settling, rules=_followed(settling_rules(2, response.loop.delay)))
        elif response.poles[0].factor.multiplicity == 1:
            rise = replace(rise, others=(time_constant(response, results) * FIRST_ORDER_RISE,))
        slip = "This is the rule for a band of {} %, not of 2 %. If you mean that band, say so."
        usual = ((n, time) for n in _OTHER_BANDS for time in settling_estimates(response, results, n)[:1])
        mistakes = (giving(slip.format(n), time) for n, time in usual)
        settling = replace(settling, mistakes=tuple(mistakes))
    has_rules = has_times and not _is_masked(response, results)
    if has_times and not has_rules:
        rise = replace(rise, others=(), rules=(), mistakes=_doubted(rise.others))
        doubtful = (time for percent in TIME_CONSTANTS for time in settling_estimates(response, results, percent))
        settling = replace(settling, rules=(), mistakes=_doubted(doubtful))

    @cache
    def right_times(percent: int) -> list[sp.Expr | None]:
        if percent != 2 and not has_times:
            raise LookupError("there is no time for that band to compare with")
        true = [results["settling_time"]] if percent == 2 else response.settled_within(sp.Rational(percent, 100))
        return [*true, *(settling_estimates(response, results, percent) if has_rules else ())]

    def needs(value: Any, seen: Seen) -> Iterator[Need]:
        bands = [2, *(percent for percent in _OTHER_BANDS if seen.coming(f"band{percent}"))]
        times = tuple(time for percent in bands for time in right_times(percent))
        failure = "It is neither the true settling time nor one of its usual estimates."
        yield Need(value, times, failure, among=True, reveal=_revealed(response, results))

    for percent in TIME_CONSTANTS:
        key = f"band{percent}"
        yield Checkpoint(key, (key,), None, needs=lambda value, seen: (), phrases=((_band_phrase(percent), "yes"),))
    yield rise
    yield replace(settling, needs=needs, spellings=((r"([tT]_?s)\s*(\([^()=]*%\s*\))\s*=", r"\2 \1 ="),))


def _is_masked(response: Response, results: Results) -> bool:
    """Whether zeros leave so little of the slowest mode that it settles in under half of the estimated time."""
    true, usual, delay = results["settling_time"], settling_estimates(response, results, 2), response.loop.delay
    if true is None or not usual or response.loop.top.degree() < 1:
        return False
    share = sp.N((true - delay) / (usual[0] - delay))
    return bool(share.is_comparable and 2 * share < 1)


def _doubted(times: Iterable[sp.Expr]) -> tuple[Mistake, ...]:
    doubt = "This is the rule of thumb for the slowest mode, but the zeros leave too little of that mode."
    return tuple(replace(giving(doubt, time), is_convention=True) for time in times)


def _band_phrase(percent: int) -> str:
    """As in "(5 %)", "the 5% criterion" and "a band of 5 %"."""
    share, word = rf"(?:±\s*)?(?<![\d.]){percent}\s*\\?%", "(?:band|criterion|tolerance|rule|settling)"
    return rf"\(\s*{share}(?:\s*{word})?\s*\)|{share}\s*(?:\w+\s+)?{word}\b|\b(?:within|{word}\s+(?:of|is))\s+{share}"


def _followed(rules: Iterable[Rule]) -> tuple[Callable[[Seen], sp.Expr], ...]:
    return tuple(partial(_on_theirs, rule) for rule in rules)


def _on_theirs(rule: Rule, seen: Seen) -> sp.Expr:
    return rule(seen["zeta"], seen["omega_n"])


def _revealed(response: Response, results: Results) -> Prose | None:
    """The true settling time and the usual estimate, as far as there are any."""
    true = results["settling_time"]
    estimate = next((one.value for one in estimates(response, results) if one.key == "settling_time"), None)
    if estimate is None or _is_masked(response, results):
        return None if true is None else say("It should be {}.", rounded(true))
    if true is None:
        return say("The rule of thumb gives {}.", rounded(estimate))
    return say("It should be {} or, by the rule of thumb, {}.", rounded(true), rounded(estimate))
