"""The rules of thumb for a step response: in the working, and as what a hand calculation may give."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.derivation.blocks import say, table
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen, Unit
from symctrl.derivation.display import Node, Numeral, Rounded, call, equal, name, node, over, power
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical.quantities import rounded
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
_TIME_CONSTANTS = (sp.Integer(4), sp.Rational(39, 10), sp.log(50))
_OTHER_BANDS = {"5": sp.Integer(3), "1": sp.Rational(46, 10)}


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


def _on_theirs(rule: _Rule, seen: Seen) -> sp.Expr:
    return rule(seen["zeta"], seen["omega_n"])


def _settling(count: sp.Expr, delay: sp.Expr, zeta: sp.Expr, natural: sp.Expr) -> sp.Expr:
    return count / (zeta * natural) + delay


def checkpoints(response: Response, results: Results) -> Iterator[Checkpoint]:
    """Books define the rise and the settling time by their rules of thumb, so those count as right."""
    delay, discrete = response.loop.delay, response.loop.discrete
    rise: dict[str, Any] = {}
    settling: dict[str, Any] = {}
    if response.measures is not None and response.poles and not discrete:
        if pair := _ringing_pair(response, results):
            tau = 1 / (pair[0] * pair[1])
            rules: list[_Rule] = [partial(_settling, count, delay) for count in _TIME_CONSTANTS]
            rules.append(lambda zeta, natural: _settling(sp.log(50 / sp.sqrt(1 - zeta**2)), delay, zeta, natural))
            for fields, own in ((rise, _RISES), (settling, rules)):
                fields["others"] = tuple(rule(*pair) for rule in own)
                fields["rules"] = tuple(partial(_on_theirs, rule) for rule in own)
        else:
            tau = _time_constant(response, results)
            rise["others"] = (tau * 11 / 5,)
            settling["others"] = tuple(count * tau + delay for count in _TIME_CONSTANTS)
        settling["mistakes"] = tuple(
            Mistake(f"This is the rule for a band of {band} %, not of 2 %.", partial(lambda v, seen: v, count * tau))
            for band, count in _OTHER_BANDS.items()
        )
    unit: Unit = "samples" if discrete else "s"
    yield Checkpoint("rise_time", ("t_r", "T_r", "rise time", "t_rise"), results["rise_time"], unit=unit, **rise)
    names = ("t_s", "T_s", "settling time", "t_settle", "k_s")
    yield Checkpoint("settling_time", names, results["settling_time"], unit=unit, **settling)
