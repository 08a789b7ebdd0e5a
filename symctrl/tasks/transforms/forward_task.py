"""What the tasks `laplace` and `z_transform` share: periods, the region of convergence, the check, typical slips."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symctrl.algebra.facts import NEGATIVE, NONNEGATIVE, Facts
from symctrl.algebra.linear.lengths import largest
from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import behaviour, waves
from symctrl.algebra.transforms.inputs import signal_form, transform_or_none
from symctrl.algebra.transforms.signals import Signal, delay_factor
from symctrl.algebra.transforms.waves import Shape
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import call, joined, name, node, over, signal_name
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.reading.signals import read_signal
from symctrl.tasks import givens
from symctrl.tasks.declaration import Given, Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import stated
from symctrl.tasks.transforms import forward, pairs, unnamed
from symctrl.tasks.transforms.forward_mistakes import forward_mistakes
from symctrl.tasks.work import Work


def signal_givens(time: Time, meaning: str) -> tuple[Given, ...]:
    def read_period(reader: Reader, label: str, raw: Any) -> sp.Expr:
        period, shown = reader.expression(label, raw, reader.scope)
        if period.has(s, z, sp.I, time.variable) or 1 not in Facts().signs(period):
            raise SymctrlError(f"period must be a positive constant, but it is {period}.")
        if time.discrete and period.is_number and not period.is_Integer:
            raise SymctrlError(f"period must be a whole number of samples, but it is {period}.")
        reader.show(node(label), shown)
        return period

    return (
        givens.single("f", meaning, lambda reader, label, raw: read_signal(reader, label, raw, time, unnamed=True)),
        givens.single(
            "period", "makes the signal periodic: f then describes its first period", read_period, required=False
        ),
    )


def _region_key(time: Time) -> str:
    return "radius" if time.discrete else "abscissa"


def _first_period(f: sp.Expr, period: sp.Expr | None, time: Time, facts: Facts) -> tuple[sp.Expr, sp.Expr | None]:
    """The signal up to the end of its first period, and that period. A rectified sine has one by itself."""
    scale, rest = f.as_independent(t, as_Add=False)
    if period is None and isinstance(rest, sp.Abs) and isinstance(wave := rest.args[0], (sp.sin, sp.cos)):
        speed = wave.args[0] / t
        if not speed.has(t):
            if facts.signs(speed) != {1}:
                raise SymctrlError(f"The period of {rest} depends on the sign of {speed}. Assume {speed} > 0.")
            period = sp.pi / speed
            f = scale * wave * (1 if isinstance(wave, sp.sin) else 1 - 2 * waves.step_at(period / 2, time))
    return (f if period is None else f * (1 - waves.step_at(period, time))), period


def solve(method: str, time: Time, work: Work, f: sp.Expr, period: sp.Expr | None) -> Results:
    work.time = time
    if f.has(AppliedUndef):
        if period is not None or method != "table":
            raise SymctrlError("An unnamed signal is transformed by the table's rules: leave out period and method.")
        F = unnamed.by_rules(work, f, time)
        work.answer(unnamed.answer, f, F, time)
        return {"F": F, _region_key(time): None}
    signal, period = _first_period(f, period, time, work.facts)
    parts, x = forward.parts_of(work, signal, time), time.frequency
    lasting = {
        shape: waves.growth(shape, time, parts.facts) for shape in waves.lasting_terms(parts.pieces, time, parts.facts)
    }
    region = largest(list(lasting.values()), parts.facts) if lasting else sp.S.Zero if time.discrete else -sp.oo
    if period is None:
        F = forward.transform_of(work, parts, f, "f", method)
    else:
        label = signal_name("f_1", None, time.variable, time.discrete)
        work.show(step, say("The period is {}. Cut the first period out of the signal.", period), chain(label, signal))
        first = forward.transform_of(work, parts, signal, "f_1", method)
        below = node(1) - delay_factor(period, time)
        F, region = first / below.value(), waves.steady(time) if first != 0 else region
        heading = say(
            "Each further period is a delayed copy. Their geometric series gives the rule {}.",
            pairs.rule("period", time),
        )
        work.show(step, heading, chain(name("F", F, x), over(name("F_1", first, x), below), over(first, below)))
    work.show(_region_step, lasting, region, time, period is not None and F != 0)
    work.answer(lambda: [stated(name("F", None, x), F), stated(node(_region_key(time)), region)])
    return {"F": F, _region_key(time): region}


def _region_step(lasting: dict[Shape, sp.Expr], region: sp.Expr, time: Time, periodic: bool) -> Step:
    size = call("abs", z) if time.discrete else call("Re", s)
    what, where = "series" if time.discrete else "integral", chain(joined(">", size, region))
    if periodic:
        return step(f"A periodic signal neither grows nor decays, so the {what} converges for:", where)
    if not lasting:
        return step(
            f"The signal ends after a finite time, so the {what} converges {'for' if time.discrete else 'everywhere'}:",
            where,
        )
    heading = say(
        f"The {what} converges where {{}} outweighs the growth of the signal.",
        delay_factor(time.variable, time),
    )
    rows = [(shape.expr(time), joined(">", size, bound)) for shape, bound in lasting.items()]
    several = len(set(lasting.values())) > 1
    return step(heading, [table(rows, ["lasting term", "needs"]), "All of these hold for:"] if several else None, where)


def verify(time: Time, probe: Probe, results: Results, f: sp.Expr, period: sp.Expr | None) -> Iterator[Claim]:
    F, region, x = results["F"], results[_region_key(time)], time.frequency
    if f.has(AppliedUndef):
        holds = unnamed.holds_for_an_example(probe, f, F, time)
        yield Claim(say("With a formula in place of each unnamed signal, both sides agree."), holds)
        return
    first, period = _first_period(f, period, time, probe.facts)
    signal = signal_form(first, time, probe.facts)
    inside = [{x: sp.Max(region, 0) + sp.Rational(n, 97)} for n in (131, 313)]
    once = F if period is None else F * (1 - delay_factor(period, time))
    statement = say(
        "Written in complex exponentials and transformed term by term, the signal gives the same {}.",
        name("F", None, x),
    )
    yield Claim(statement, probe.same(_with_logarithms(signal), once, inside))
    factor = region if time.discrete else sp.exp(region)
    expected = partial(behaviour.growth_factor, signal) if period is None or F == 0 else sp.S.One
    yield Claim(
        say(f"The {_region_key(time)} is the growth of the signal in the long run."),
        not factor.has(sp.oo) and probe.equal(factor, expected),
    )


def _with_logarithms(signal: Signal) -> sp.Expr:
    """The transform where terms e^(pt)/t occur: they diverge alike at 0, and what differs is -ln(s - p)."""
    whole, logarithms = Signal(signal.time, impulses=signal.impulses), []
    for start, piece in signal.pieces.items():
        whole.pieces[start] = {key: c for key, c in piece.items() if key[0] != -1}
        logarithms += [-c * sp.log(s - p) * sp.exp(-start * s) for (power, p), c in piece.items() if power == -1]
    return sp.Add(whole.transform(), *logarithms)


def checkpoints(time: Time, results: Results, facts: Facts, f: sp.Expr, period: sp.Expr | None) -> Iterator[Checkpoint]:
    if f.has(AppliedUndef):
        raise SymctrlError("I cannot check work on an unnamed signal. Give the signal a formula.")
    x, v, key = time.frequency, time.variable, _region_key(time)
    period = _first_period(f, period, time, facts)[1]
    if period is None:
        mistakes = tuple(forward_mistakes(forward.parts_of(Work(facts), f, time), f))
        if waves.with_steps(f, time) == f:
            yield Checkpoint(
                "f", (f"f[{v}]", "f[n]") if time.discrete else ("f(t)",), f, advice="Put a simple time into both sides."
            )
    else:
        once = results["F"] * (1 - delay_factor(period, time))
        mistakes = (Mistake("This is the transform of the first period alone.", lambda seen: once),)
        yield Checkpoint(
            "F1", (f"F_1({x})",), once, advice="Transform the first period, with the steps that cut it out."
        )
    yield Checkpoint(
        "F",
        (f"F({x})", "F"),
        results["F"],
        borrowed=tuple(f"{letter}({x})" for letter in "YXGHVU"),
        rules=(
            (lambda seen: transform_or_none(seen["f"], time, facts))
            if period is None
            else (lambda seen: seen["F1"] / (1 - delay_factor(period, time))),
        ),
        mistakes=mistakes,
        advice="Transform each term by itself, and name the pair that you use.",
    )
    yield Checkpoint(key, (key, f"{key} of convergence"), results[key], advice="Look at the term that grows fastest.")
    yield Checkpoint("bound", ("bound",), None, needs=lambda bound, seen: _within(bound, results[key], facts))


def _within(bound: sp.Expr, region: sp.Expr, facts: Facts) -> Iterator[Need]:
    """A condition such as s > 0 beside a transform is right if the transform converges all over it."""
    gaps = [
        facts.signs(bound - end)
        for end in (region.args if isinstance(region, sp.Max) else [region])
        if end.is_finite is not False
    ]
    converges = all(signs <= NONNEGATIVE for signs in gaps)
    if not converges and NEGATIVE not in gaps:
        raise ValueError("The assumptions leave it open.")
    yield Need(int(converges), 1, "The transform does not converge everywhere in this region.")
