"""The working of the final value theorem."""

import sympy as sp

from symctrl.algebra.criteria.conditions import all_positive
from symctrl.algebra.factors import Factor
from symctrl.algebra.field import is_rational_in, tidy
from symctrl.algebra.partial_fractions import laurent
from symctrl.algebra.rational import Ratio
from symctrl.algebra.symbols import s, t
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.inversion import Part, laplace_parts
from symctrl.algebra.transforms.signals import NotASignal
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import At, Name, Node, name, node, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.transforms import nesting, value_theorems
from symctrl.tasks.transforms.final_value_condition import condition_step, pole_test, scaled_function
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.transforms.rational_steps import lowest_terms, require_proper
from symctrl.tasks.transforms.value_theorems import limit_of, theorem_factor
from symctrl.tasks.work import Work


def show_final_value(work: Work, F: sp.Expr) -> sp.Expr | None:
    work.time = time = value_theorems.time_of(F)
    if time.discrete or is_rational_in(F, s):
        return _of_rational(work, F, name("F", F, time.frequency), _end(time))
    return _of_parts(work, F, laplace_parts(F, work))


def _end(time: Time) -> Node:
    return limit_of(signal_label("f", time), time.variable, sp.oo)


def _of_rational(work: Work, F: sp.Expr, label: Name, end: Node) -> sp.Expr | None:
    time = work.time
    x, rest_point = time.frequency, waves.steady(time)
    ratio = lowest_terms(work, F, x, label)
    if time.discrete:
        require_proper(ratio)
    factors = ratio.factors if ratio.top else []
    steady = next((factor for factor in factors if factor.expr == x - rest_point), None)
    tests = [pole_test(factor, time, work.facts) for factor in factors if factor is not steady]
    together = all_positive([entry for test in tests for entry in test.deciding], work.facts)
    ramp = steady is not None and steady.multiplicity > 1
    work.show(condition_step, label, ratio, steady, tests, time)
    conditions = () if together == sp.true else sp.And.make_args(together)
    if ramp or together == sp.false or work.facts.plus(*conditions).contradictory:
        failing = [test.factor for test in tests if test.condition == sp.false]
        # Where no factor fails by itself, it takes all the doubtful ones to fail together.
        offending = failing[:1] or [test.factor for test in tests if test.condition != sp.true]
        _require_present(work, ratio, [steady] if steady and ramp else offending)
        work.show(_failure_step, label, time)
        return None
    for condition in conditions:
        work.taken[condition.gts - condition.lts] = condition
        work.facts = work.facts.plus(condition)
    value = sp.S.Zero if steady is None else ratio.field.expr(laurent(ratio.top, ratio.bottom, steady)[0])
    heading = say("The condition holds, so the theorem applies.")
    if conditions:
        heading = say("Take {} for granted. Then the theorem applies.", together)
    work.show(lambda: step(heading, chain(end, _limit(label, time), _at_rest(ratio, steady, time), value)))
    return value


def _require_present(work: Work, ratio: Ratio, factors: list[Factor]) -> None:
    """Special values of the parameters must neither cancel the offending factor nor move it to where it is harmless."""
    for factor in factors if ratio.field.generators else ():
        work.nonzero(ratio.field.expr(factor.norm(factor.at_root(ratio.top))))
        at_rest = tidy(factor.expr.xreplace({work.time.frequency: waves.steady(work.time)}))
        if at_rest != 0:
            work.nonzero(at_rest)


def _limit(label: Name, time: Time) -> Node:
    return limit_of(times(theorem_factor(time), label), time.frequency, waves.steady(time))


def _at_rest(ratio: Ratio, steady: Factor | None, time: Time) -> Node:
    return At(scaled_function(ratio, steady, time), time.frequency, node(waves.steady(time)))


def _failure_step(label: Name, time: Time) -> Step:
    content = say("The signal has no finite limit, whatever {} may give.", _limit(label, time))
    return step("The condition fails, so the theorem must not be used.", content)


def _from_signal(work: Work, F: sp.Expr) -> sp.Expr | None:
    """Delayed parts may cancel each other's poles, as those of a pulse do, so the signal itself is looked at."""
    with work.under(
        "The poles of the separate terms do not settle it, because the terms may cancel. Find the signal itself."
    ):
        f = nesting.signal_of(work, F, work.time).value
    facts = work.granted
    try:
        pieces = waves.taken_apart(f, work.time, facts)[1]
        late = waves.real_terms(sp.Add(*(piece.body for piece in pieces)), work.time, facts)
    except NotASignal:
        raise SymctrlError(
            "I cannot find the final value of a signal with both delays and fractional powers or unnamed roots."
        ) from None
    value: sp.Expr | None = sp.S.Zero
    for shape, c in late.items():
        signs = facts.signs(growth := waves.growth(shape, work.time, facts))
        if -1 in signs:
            work.positive(-growth)
        elif signs == {0} and shape.expr(work.time) == 1:
            value = None if value is None else value + tidy(c)
        elif signs != {0} or work.sign(shape.power) >= 0:
            work.nonzero(c)
            value = None
    ending = "A term does not settle, so there is no finite limit." if value is None else chain(_end(work.time), value)
    work.show(
        step,
        "Once every delay has passed, the signal is:",
        chain(name("f", None, t), waves.summed(late, work.time)),
        ending,
    )
    return value


def _of_parts(work: Work, F: sp.Expr, parts: list[Part]) -> sp.Expr | None:
    if any(part.branch != 1 for part in parts):
        return _from_signal(work, F)
    labels = [name(f"G_{n}" if len(parts) > 1 else "G", part.rational, s) for n, part in enumerate(parts, 1)]
    if len(parts) > 1:
        trial = Work(work.facts)
        if any(
            _of_rational(trial, part.rational, label, label) is None for part, label in zip(parts, labels, strict=True)
        ):
            return _from_signal(work, F)
    split = total(times(sp.exp(-part.delay * s), label) for part, label in zip(parts, labels, strict=True))
    work.show(
        step,
        "A delay does not change a final value, so set it aside.",
        chain(name("F", F, s), split),
        [chain(label, label.meaning) for label in labels],
    )
    if len(parts) == 1:
        return _of_rational(work, parts[0].rational, labels[0], _end(work.time))
    values = []
    for part, label in zip(parts, labels, strict=True):
        with work.under(say("The final value that {} gives.", label)):
            values.append(
                _of_rational(work, part.rational, label, limit_of(name(label.text.lower(), None, t), t, sp.oo))
            )
    value = tidy(sp.Add(*values))
    work.show(step, "Add the parts.", chain(_end(work.time), total(values), value))
    return value
