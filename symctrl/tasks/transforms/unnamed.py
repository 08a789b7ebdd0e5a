"""The rules of the transforms, applied to a signal that has a name but no formula."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symctrl.algebra.facts import Facts
from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.signals import NotASignal, delay_factor, linear
from symctrl.algebra.transforms.waves import Shape
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import equal, name
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.tasks.transforms import forward, pairs
from symctrl.tasks.transforms.labels import signal_label, transformed
from symctrl.tasks.work import Work


class _Use(NamedTuple):
    """The key of a rule, the signal that it leads to, and that signal's transform."""

    rule: str
    signal: sp.Expr
    transform: sp.Expr


def by_rules(work: Work, f: sp.Expr, time: Time) -> sp.Expr:
    terms = sp.Add.make_args(sp.expand_mul(f, deep=False))
    known = sp.Add(*(term for term in terms if not term.has(AppliedUndef)))
    uses: list[_Use] = []
    try:
        value = sp.Add(*(_term(work, term, time, uses) for term in terms if term.has(AppliedUndef)))
    except NotASignal:
        raise SymctrlError(
            "I know no rule for this. An unnamed signal may be shifted, scaled, differentiated or integrated once "
            f"or more, and multiplied by constants, exponentials and powers of {time.variable}."
        ) from None
    for letter in sorted({call.name for call in f.atoms(AppliedUndef)}):
        label = signal_label(letter, time)
        heading = say(
            "Give the transform of {} a name. The signal is taken to be zero before time 0 where it is delayed.", label
        )
        work.show(step, heading, chain(equal(transformed(label, time), name(letter.upper(), None, time.frequency))))
    for key, signal, transform in dict.fromkeys(uses):
        repeated = ", as often as needed" * (key in ("derivative", "forward shift", "multiplication"))
        heading = say(f"Use the {key} rule {{}}{repeated}.", pairs.rule(key, time))
        work.show(step, heading, chain(transformed(signal, time), transform))
    if known != 0:
        with work.under(say("Transform the terms that have a formula, {}.", equal(signal_label("r", time), known))):
            value += forward.show_transform(work, known, "r", "f")
    if len(terms) > 1:
        work.show(step, "The transform is linear, so add the terms.", chain(transformed(f, time), value))
    return value


def _term(work: Work, term: sp.Expr, time: Time, uses: list[_Use]) -> sp.Expr:
    x = time.frequency
    outside, core = term.as_independent(AppliedUndef, as_Add=False)
    steps = [factor for factor in sp.Mul.make_args(outside) if isinstance(factor, sp.Heaviside)]
    inner, start = _core(work, core, time, uses, steps)
    core *= waves.step_at(start, time)
    shares = []
    for shape, c in waves.real_terms(outside / sp.Mul(*steps), time, work.facts).items():
        if shape.wave or not shape.power.is_Integer or shape.power < 0:
            raise NotASignal
        value = inner
        for _ in range(shape.power):
            value = sp.expand_mul(-value.diff(x) * (z if time.discrete else 1))
        if shape.power:
            uses.append(_Use("multiplication", time.variable**shape.power * core, value))
        if shape.rate != waves.steady(time):
            value = value.subs(x, z / shape.rate if time.discrete else s - shape.rate)
            uses.append(_Use("damping", Shape(shape.power, shape.rate).expr(time) * core, value))
        shares.append(c * value)
    return sp.Add(*shares)


def _core(work: Work, core: sp.Expr, time: Time, uses: list[_Use], steps: list[sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    """The transform of one appearance of a signal, and the time at which it starts."""
    start = sp.S.Zero
    if isinstance(core, sp.Derivative) and isinstance(core.expr, AppliedUndef) and core.expr.args == (t,):
        order = int(core.derivative_count)
        initial = (s ** (order - 1 - n) * core.expr.diff(t, n).subs(t, 0) for n in range(order))
        rule, value = "derivative", s**order * sp.Function(core.expr.name.upper())(s) - sp.Add(*initial)
    elif isinstance(core, sp.Integral) and [one[1:] for one in core.limits] == [(0, t)] and not core.function.has(t):
        rule, value = "integral", _term(work, core.function.subs(core.variables[0], t), time, uses) / s
    elif isinstance(core, AppliedUndef) and len(core.args) == 1 and core.has(time.variable):
        rule, value, start = _scaled_or_shifted(work, core, time)
    else:
        raise NotASignal
    if any(one.args[0] != time.variable - start for one in steps):
        raise NotASignal
    if rule:
        uses.append(_Use(rule, core * waves.step_at(start, time), value))
    return value, start


def _scaled_or_shifted(work: Work, signal: AppliedUndef, time: Time) -> tuple[str, sp.Expr, sp.Expr]:
    """The key of the rule that its argument needs, if any, its transform, and the time at which it starts."""
    transform, (slope, offset) = sp.Function(signal.name.upper()), linear(signal.args[0], time.variable)
    if slope == 1 and offset == 0:
        return "", transform(time.frequency), sp.S.Zero
    if offset == 0 and not time.discrete and 1 in work.facts.signs(slope):
        work.positive(slope)
        return "scaling", transform(s / slope) / slope, sp.S.Zero
    if slope == 1 and time.discrete and offset.is_Integer and offset > 0:
        first = (signal.func(n) * z ** (offset - n) for n in range(offset))
        return "forward shift", z**offset * transform(z) - sp.Add(*first), sp.S.Zero
    if slope == 1 and _is_delay(-offset, time, work.facts):
        work.positive(-offset)
        return "delay", delay_factor(-offset, time) * transform(time.frequency), -offset
    raise NotASignal


def _is_delay(lag: sp.Expr, time: Time, facts: Facts) -> bool:
    """Where the sign of a is open, f(t - a) is a delay and f(t + a) is none."""
    if lag.has(sp.I) or (time.discrete and lag.is_number and not lag.is_Integer):
        return False
    signs = facts.signs(lag)
    return 1 in signs and (-1 not in signs or (-lag).could_extract_minus_sign())


def answer(f: sp.Expr, F: sp.Expr, time: Time) -> Iterator[Block | str]:
    yield chain(transformed(f, time), F)
    yield "Where it converges depends on the unnamed signal."
