"""The rules of thumb for a step response."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import sympy as sp

from symctrl.derivation.blocks import Prose, say, table
from symctrl.derivation.display import Node, Numeral, Rounded, call, equal, name, node, over, power
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical.unit_display import rounded
from symctrl.tasks.declaration import Results
from symctrl.tasks.responses.step_response import Response

ZETA, NATURAL = name("zeta"), name("omega_n")
ROOT = call("sqrt", node(1) - power(ZETA, 2))
OVERSHOOT = node(100) * call("exp", -over(node(sp.pi) * ZETA, ROOT))

Rule = Callable[[sp.Expr, sp.Expr], sp.Expr]  # of the damping ratio and the natural frequency
RISES: tuple[Rule, ...] = (
    lambda zeta, natural: sp.Rational(9, 5) / natural,
    lambda zeta, natural: (216 * zeta + 60) / (100 * natural),
    lambda zeta, natural: (1760 * zeta**3 - 417 * zeta**2 + 1039 * zeta + 1000) / (1000 * natural),
    lambda zeta, natural: (sp.pi - sp.acos(zeta)) / (natural * sp.sqrt(1 - zeta**2)),  # from 0 to 100 %
)
FIRST_ORDER_RISE = sp.Rational(11, 5)  # time constants
# For each band in per cent, the numbers of time constants that books count for it.
TIME_CONSTANTS = {
    2: (sp.Integer(4), sp.Rational(39, 10), sp.log(50)),
    5: (sp.Integer(3), sp.Rational(32, 10), sp.log(20)),
    1: (sp.Rational(46, 10), sp.Integer(5), sp.log(100)),
}


def overshoot_of(zeta: sp.Expr) -> sp.Expr:
    return 100 * sp.exp(-sp.pi * zeta / sp.sqrt(1 - zeta**2))


def ringing_pair(response: Response, results: Results) -> tuple[sp.Expr, sp.Expr] | None:
    """The damping ratio and the natural frequency, if the slowest poles are complex."""
    if response.loop.bottom.degree() == 2 and response.poles[0].is_complex:
        return results["zeta"], results["omega_n"]
    return response.slowest_pair()


def time_constant(response: Response, results: Results) -> sp.Expr:
    """Of the slowest pole, which is real."""
    if response.transient is None:  # parameters may leave the order of the two poles open
        return (results["zeta"] + sp.sqrt(results["zeta"] ** 2 - 1)) / results["omega_n"]
    return -1 / response.poles[0].value


@dataclass(frozen=True)
class Estimate:
    """`key` is the name of the result that it estimates."""

    key: str
    formula: Node
    value: sp.Expr


def estimates(response: Response, results: Results) -> list[Estimate]:
    """Those that books have for this kind of response, in continuous time."""
    if not response.poles or response.loop.discrete:
        return []
    delay, slowest = response.loop.delay, response.poles[0]
    if pair := ringing_pair(response, results):
        zeta, natural = pair
        found = [
            Estimate("overshoot", OVERSHOOT, overshoot_of(zeta)),
            Estimate("peak_time", over(sp.pi, NATURAL * ROOT), sp.pi / (natural * sp.sqrt(1 - zeta**2)) + delay),
            Estimate("rise_time", over(Numeral("1.8"), NATURAL), RISES[0](*pair)),
            Estimate("settling_time", over(4, ZETA * NATURAL), 4 / (zeta * natural) + delay),
        ]
        return found[2:] if response.is_standard else found  # there the first two are exact
    if slowest.is_complex or slowest.factor.multiplicity > 1 or slowest.value.has(sp.Function):
        return []
    tau = time_constant(response, results)
    return [
        Estimate("rise_time", Numeral("2.2") * name("tau"), tau * FIRST_ORDER_RISE),
        Estimate("settling_time", node(4) * name("tau"), 4 * tau + delay),
    ]


def estimate_step(response: Response, results: Results) -> Step | None:
    is_known, rows = results["rise_time"] is not None, []
    for one in estimates(response, results):
        true = "none" if results[one.key] is None else Rounded(node(results[one.key]))
        rows.append([one.key.replace("_", " "), one.formula, Rounded(node(one.value)), *[true] * is_known])
    if not rows:
        return None
    return step(
        "Compare with the rules of thumb." if is_known else "The rise and the settling time have only rules of thumb.",
        _basis(response, results),
        table(rows, [None, "rule", "estimate", *["true"] * is_known], stub=True),
    )


def _basis(response: Response, results: Results) -> Prose | None:
    """What goes into the rules, unless it has been found already."""
    pair = ringing_pair(response, results)
    if pair is None:
        which = "The" if response.loop.bottom.degree() == 1 else "They count only the slowest pole, whose"
        return say(f"{which} time constant is {{}}.", equal(name("tau"), rounded(time_constant(response, results))))
    if response.is_standard:
        return None
    values = equal(ZETA, rounded(pair[0])), equal(NATURAL, rounded(pair[1]))
    return say("They hold for two poles and no zeros. The slowest pair here has {} and {}.", *values)


def settling_rules(percent: int, delay: sp.Expr) -> list[Rule]:
    """Counts of time constants, and where the envelope enters the band."""

    def after(count: sp.Expr, zeta: sp.Expr, natural: sp.Expr) -> sp.Expr:
        return count / (zeta * natural) + delay

    def by_envelope(zeta: sp.Expr, natural: sp.Expr) -> sp.Expr:
        return after(sp.log(100 / (percent * sp.sqrt(1 - zeta**2))), zeta, natural)

    return [*(partial(after, count) for count in TIME_CONSTANTS[percent]), by_envelope]


def settling_estimates(response: Response, results: Results, percent: int) -> list[sp.Expr]:
    delay = response.loop.delay
    if pair := ringing_pair(response, results):
        return [rule(*pair) for rule in settling_rules(percent, delay)]
    if response.poles[0].factor.multiplicity > 1 and response.loop.bottom.degree() > 2:
        return []  # no pole dominates; for two poles, books use the rule of a pair up to ζ = 1
    return [count * time_constant(response, results) + delay for count in TIME_CONSTANTS[percent]]
