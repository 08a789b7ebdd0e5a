"""The rules of thumb for a step response: in the working, and as what a hand calculation may give."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import sympy as sp

from symctrl.derivation.blocks import say, table
from symctrl.derivation.checkpoint import Checkpoint, Need, Seen, Unit
from symctrl.derivation.display import Node, Numeral, Rounded, call, equal, name, node, over, power
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical.loop_checkpoints import giving
from symctrl.tasks.classical.unit_display import rounded
from symctrl.tasks.declaration import Results
from symctrl.tasks.responses.step_response import Response

ZETA, NATURAL = name("zeta"), name("omega_n")
ROOT = call("sqrt", node(1) - power(ZETA, 2))
OVERSHOOT = node(100) * call("exp", -over(node(sp.pi) * ZETA, ROOT))

_Rule = Callable[[sp.Expr, sp.Expr], sp.Expr]  # of the damping ratio and the natural frequency
_RISES: tuple[_Rule, ...] = (
    lambda zeta, natural: sp.Rational(9, 5) / natural,
    lambda zeta, natural: (216 * zeta + 60) / (100 * natural),
    lambda zeta, natural: (1760 * zeta**3 - 417 * zeta**2 + 1039 * zeta + 1000) / (1000 * natural),
    lambda zeta, natural: (sp.pi - sp.acos(zeta)) / (natural * sp.sqrt(1 - zeta**2)),  # from 0 to 100 %
)
# For each band in per cent, the numbers of time constants that books count for it.
_TIME_CONSTANTS = {
    2: (sp.Integer(4), sp.Rational(39, 10), sp.log(50)),
    5: (sp.Integer(3), sp.Rational(32, 10), sp.log(20)),
    1: (sp.Rational(46, 10), sp.Integer(5), sp.log(100)),
}
_OTHER_BANDS = (5, 1)


def overshoot_of(zeta: sp.Expr) -> sp.Expr:
    return 100 * sp.exp(-sp.pi * zeta / sp.sqrt(1 - zeta**2))


def _ringing_pair(response: Response, results: Results) -> tuple[sp.Expr, sp.Expr] | None:
    """The damping ratio and the natural frequency, if the slowest poles are complex."""
    if response.loop.bottom.degree() == 2 and response.poles[0].is_complex:
        return results["zeta"], results["omega_n"]
    return response.slowest_pair()


def _time_constant(response: Response, results: Results) -> sp.Expr:
    """Of the slowest pole, which is real."""
    if response.transient is None:  # parameters may leave the order of the two poles open
        return (results["zeta"] + sp.sqrt(results["zeta"] ** 2 - 1)) / results["omega_n"]
    return -1 / response.poles[0].value


def estimate_step(response: Response, results: Results) -> Step | None:
    if not response.poles:
        return None
    loop, rules = response.loop, list[tuple[str, Node, sp.Expr]]()
    if pair := _ringing_pair(response, results):
        zeta, natural = pair
        if not response.is_standard:
            peak = sp.pi / (natural * sp.sqrt(1 - zeta**2))
            rules += [("overshoot", OVERSHOOT, overshoot_of(zeta)), ("peak_time", over(sp.pi, NATURAL * ROOT), peak)]
        rules.append(("rise_time", over(Numeral("1.8"), NATURAL), _RISES[0](*pair)))
        rules.append(("settling_time", over(4, ZETA * NATURAL), 4 / (zeta * natural)))
        values = equal(ZETA, rounded(zeta)), equal(NATURAL, rounded(natural))
        basis = say("They hold for two poles and no zeros. The slowest pair here has {} and {}.", *values)
    elif response.poles[0].factor.multiplicity == 1 and not response.poles[0].value.has(sp.Function):
        tau, label = _time_constant(response, results), name("tau")
        rules += [("rise_time", Numeral("2.2") * label, tau * 11 / 5), ("settling_time", node(4) * label, 4 * tau)]
        which = "The" if loop.bottom.degree() == 1 else "They count only the slowest pole, whose"
        basis = say(f"{which} time constant is {{}}.", equal(label, rounded(tau)))
    else:
        return None
    is_known, rows = results["rise_time"] is not None, []
    for key, formula, estimate in rules:
        estimate += loop.delay if key in ("peak_time", "settling_time") else 0
        true = "none" if results[key] is None else Rounded(node(results[key]))
        rows.append([key.replace("_", " "), formula, Rounded(node(estimate)), *[true] * is_known])
    return step(
        "Compare with the rules of thumb." if is_known else "The rise and the settling time have only rules of thumb.",
        None if pair and response.is_standard else basis,
        table(rows, [None, "rule", "estimate", *["true"] * is_known], stub=True),
    )


def _band_phrase(percent: int) -> str:
    """As in "(5 %)", "the 5% criterion" and "a band of 5 %"."""
    share, word = rf"(?:±\s*)?(?<![\d.]){percent}\s*\\?%", "(?:band|criterion|tolerance|rule|settling)"
    return rf"\(\s*{share}(?:\s*{word})?\s*\)|{share}\s*(?:\w+\s+)?{word}\b|\b(?:within|{word}\s+(?:of|is))\s+{share}"


def _on_theirs(rule: _Rule, seen: Seen) -> sp.Expr:
    return rule(seen["zeta"], seen["omega_n"])


def _settling_rules(percent: int, delay: sp.Expr) -> list[_Rule]:
    """Counts of time constants, and where the envelope enters the band."""

    def after(count: sp.Expr, zeta: sp.Expr, natural: sp.Expr) -> sp.Expr:
        return count / (zeta * natural) + delay

    def by_envelope(zeta: sp.Expr, natural: sp.Expr) -> sp.Expr:
        return after(sp.log(100 / (percent * sp.sqrt(1 - zeta**2))), zeta, natural)

    return [*(partial(after, count) for count in _TIME_CONSTANTS[percent]), by_envelope]


def _settling_estimates(response: Response, results: Results, percent: int) -> list[sp.Expr]:
    delay = response.loop.delay
    if pair := _ringing_pair(response, results):
        return [rule(*pair) for rule in _settling_rules(percent, delay)]
    return [count * _time_constant(response, results) + delay for count in _TIME_CONSTANTS[percent]]


def checkpoints(response: Response, results: Results) -> Iterator[Checkpoint]:
    """Books define the rise and the settling time by their rules of thumb, so those count as right."""
    unit: Unit = "samples" if response.loop.discrete else "s"
    rise = Checkpoint("rise_time", ("t_r", "T_r", "rise time", "t_rise"), results["rise_time"], unit=unit)
    names = ("t_s", "T_s", "settling time", "t_settle", "k_s")
    settling = Checkpoint("settling_time", names, results["settling_time"], unit=unit)
    has_rules = response.measures is not None and bool(response.poles) and not response.loop.discrete
    if has_rules:
        if pair := _ringing_pair(response, results):
            rise = replace(rise, others=tuple(rule(*pair) for rule in _RISES), rules=_followed(_RISES))
            settling = replace(settling, rules=_followed(_settling_rules(2, response.loop.delay)))
        else:
            rise = replace(rise, others=(_time_constant(response, results) * 11 / 5,))
        slip = "This is the rule for a band of {} %, not of 2 %. If you mean that band, say so."
        mistakes = (giving(slip.format(n), _settling_estimates(response, results, n)[0]) for n in _OTHER_BANDS)
        settling = replace(settling, mistakes=tuple(mistakes))

    @cache
    def right_times(percent: int) -> list[sp.Expr | None]:
        if percent != 2 and not has_rules:
            raise LookupError("there is no time for that band to compare with")
        true = [results["settling_time"]] if percent == 2 else response.settled_within(sp.Rational(percent, 100))
        return [*true, *(_settling_estimates(response, results, percent) if has_rules else ())]

    def needs(value: Any, seen: Seen) -> Iterator[Need]:
        bands = [2, *(percent for percent in _OTHER_BANDS if seen.coming(f"band{percent}"))]
        times = tuple(time for percent in bands for time in right_times(percent))
        yield Need(value, times, "It is neither the true settling time nor one of its usual estimates.", among=True)

    for percent in _TIME_CONSTANTS:
        key = f"band{percent}"
        yield Checkpoint(key, (key,), None, needs=lambda value, seen: (), phrases=((_band_phrase(percent), "yes"),))
    yield rise
    yield replace(settling, needs=needs, spellings=((r"([tT]_?s)\s*(\([^()=]*%\s*\))\s*=", r"\2 \1 ="),))


def _followed(rules: Iterable[_Rule]) -> tuple[Callable[[Seen], sp.Expr], ...]:
    return tuple(partial(_on_theirs, rule) for rule in rules)
