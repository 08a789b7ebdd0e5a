"""What the tasks `laplace` and `z_transform` share: their givens and their method."""

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.lengths import largest
from symctrl.algebra.symbols import s, z
from symctrl.algebra.time import Time
from symctrl.algebra.transforms import waves
from symctrl.algebra.transforms.signals import delay_factor
from symctrl.algebra.transforms.waves import Shape
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import call, joined, name, node, over
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.reading.signals import read_signal
from symctrl.tasks import givens
from symctrl.tasks.declaration import Given, Results
from symctrl.tasks.showing import stated
from symctrl.tasks.transforms import forward, pairs, unnamed
from symctrl.tasks.transforms.forward import first_period, region_key
from symctrl.tasks.transforms.forward_steps import Parts
from symctrl.tasks.transforms.labels import signal_label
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


def find(method: str, time: Time, work: Work, f: sp.Expr, period: sp.Expr | None) -> Results:
    work.time = time
    if f.has(AppliedUndef):
        if period is not None or method != "table":
            raise SymctrlError("An unnamed signal is transformed by the table's rules: leave out period and method.")
        F = unnamed.by_rules(work, f, time)
        work.answer(unnamed.answer, f, F, time)
        return {"F": F, region_key(time): None}
    if period is not None and 1 not in work.facts.signs(period):
        raise SymctrlError(f"period must be positive, but by the assumptions {period} is not.")
    signal, period = first_period(f, period, time, work.facts)
    parts = forward.parts_of(work, signal, time)
    if period is None:
        F = forward.transform_of(work, parts, f, "f", method)
    else:
        F = _show_periodic(work, parts, signal, period, method)
    region = _show_region(work, parts, is_periodic=period is not None and F != 0)
    work.answer(lambda: [stated(name("F", None, time.frequency), F), stated(node(region_key(time)), region)])
    return {"F": F, region_key(time): region}


def _show_periodic(work: Work, parts: Parts, signal: sp.Expr, period: sp.Expr, method: str) -> sp.Expr:
    """`signal` is the first period."""
    time, x = parts.time, parts.time.frequency
    heading = say("The period is {}. Cut the first period out of the signal.", period)
    work.show(step, heading, chain(signal_label("f_1", time), signal))
    first, below = forward.transform_of(work, parts, signal, "f_1", method), node(1) - delay_factor(period, time)
    F = first / below.value()
    text = "Each further period is a delayed copy. Their geometric series gives the rule {}."
    line = chain(name("F", F, x), over(name("F_1", first, x), below), over(first, below))
    work.show(step, say(text, pairs.rule("period", time)), line)
    return F


def _show_region(work: Work, parts: Parts, is_periodic: bool) -> sp.Expr:
    """The abscissa or the radius of convergence."""
    time, facts = parts.time, parts.facts
    lasting = {shape: waves.growth(shape, time, facts) for shape in waves.lasting_terms(parts.pieces, time, facts)}
    if is_periodic:
        region = waves.steady(time)
    elif lasting:
        region = largest(list(lasting.values()), facts)
    else:
        region = sp.S.Zero if time.discrete else -sp.oo
    work.show(_region_step, lasting, region, time, is_periodic)
    return region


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
