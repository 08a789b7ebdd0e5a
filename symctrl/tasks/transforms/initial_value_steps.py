"""The working of the initial value theorem."""

import sympy as sp

from symctrl.algebra.field import is_rational_in, tidy
from symctrl.algebra.rational import Ratio, read_ratio
from symctrl.algebra.symbols import s, z
from symctrl.algebra.transforms.inversion import Part, branch_terms, laplace_parts
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, name, node, over, power, signal_name, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.showing import polynomial
from symctrl.tasks.transforms import value_theorems
from symctrl.tasks.transforms.rational_steps import proper_part, require_proper
from symctrl.tasks.transforms.value_theorems import limit_of
from symctrl.tasks.work import Work

_JUST_AFTER = name("f", None, node(0) ** "+")


def show_initial_value(work: Work, F: sp.Expr) -> sp.Expr | None:
    work.time = value_theorems.time_of(F)
    return _first_sample(work, F) if work.time.discrete else _just_after_zero(work, F)


def _ratio(work: Work, F: sp.Expr, x: sp.Symbol) -> Ratio:
    ratio = read_ratio(F, x, work.facts)
    work.nonzero(ratio.field.expr(ratio.lead))
    return ratio


def _first_sample(work: Work, F: sp.Expr) -> sp.Expr:
    if not is_rational_in(F, z):
        raise SymctrlError("F must be a ratio of polynomials in z.")
    ratio = _ratio(work, F, z)
    require_proper(ratio)
    label, function = signal_name("f", None, 0, True), name("F", F, z)
    series = total([label, signal_name("f", None, 1, True) * node(z) ** -1, "…"])
    work.show(
        step,
        say("In the series every term but the first vanishes as {} grows. This is the initial value theorem.", z),
        chain(function, series),
        chain(label, limit_of(function, z, sp.oo)),
    )
    return _at_infinity(work, label, ratio)


def _just_after_zero(work: Work, F: sp.Expr) -> sp.Expr | None:
    parts = laplace_parts(F, work)
    for part in parts:
        if part.delay != 0:
            work.positive(part.delay)
    now = [part for part in parts if part.delay == 0]
    function = name("F", F, s)
    if len(now) < len(parts):
        function = name("F_0", sp.Add(*(part.function for part in now)), s)
        work.show(
            step,
            "A delayed term is still zero just after time 0, so only the terms without a delay count.",
            chain(function, function.meaning),
        )
    rational = next((part.rational for part in now if part.branch == 1), sp.S.Zero)
    roots = [part for part in now if part.branch != 1]
    if roots and not _roots_vanish(work, roots):
        return None
    function = name("F_1", rational, s) if roots else function
    whole, ratio = proper_part(work, _ratio(work, rational, s), function)
    if whole != 0:
        rest = name("F_p", ratio.expr, s)
        heading = say(
            "The polynomial part {} stands for impulses at time 0, which are over just after it. Keep the rest.", whole
        )
        work.show(step, heading, chain(rest, function - whole, ratio.expr))
        function = rest
    theorem = chain(_JUST_AFTER, limit_of(node(s) * function, s, sp.oo))
    work.show(step, say("{} is strictly proper, so the initial value theorem applies.", function), theorem)
    return _at_infinity(work, _JUST_AFTER, ratio.with_top(ratio.top * ratio.top.ring.gens[0]))


def _roots_vanish(work: Work, parts: list[Part]) -> bool:
    """A term c/(s + a)^n starts like t^(n - 1): from 0 if n > 1, and from infinity if n < 1."""
    terms = [term for part in parts for term in branch_terms(part, work)]
    weights: dict[sp.Expr, sp.Expr] = {}
    for c, _, n in terms:
        if work.sign(n - 1) == 0:
            raise SymctrlError("With this exponent F is a ratio of polynomials. Give it with that value.")
        if work.sign(n - 1) < 0:
            weights[n] = weights.get(n, sp.S.Zero) + c
    unbounded = [weight for weight in weights.values() if tidy(weight) != 0]
    for weight in unbounded:
        work.nonzero(weight)
    scaled = node(s) * total(over(c, power(s + a, n)) for c, a, n in terms)
    heading = (
        "The terms with fractional powers fall more slowly than {}, so the signal is unbounded just after time 0."
        if unbounded
        else "The terms with fractional powers fall faster than {}, so they start from 0. Call the rest {}."
    )
    slots = [1 / s] if unbounded else [1 / s, name("F_1", None, s)]
    work.show(step, say(heading, *slots), chain(limit_of(scaled, s, sp.oo), node("unbounded") if unbounded else 0))
    return not unbounded


def _at_infinity(work: Work, label: Node, ratio: Ratio) -> sp.Expr:
    value = ratio.field.expr(ratio.top.get((ratio.bottom.degree(),), ratio.field.domain.zero))
    work.show(_limit_step, label, ratio, value)
    return value


def _limit_step(label: Node, ratio: Ratio, value: sp.Expr) -> Step:
    x, degree, field = ratio.variable, ratio.bottom.degree(), ratio.field
    if not ratio.top or not degree:
        return step("It is constant, so:", chain(label, value))
    sides = [poly * ratio.lead for poly in (ratio.top, ratio.bottom)]
    divided = (
        total(
            times(field.expr(c), node(x) ** (n - degree) if n < degree else 1)
            for (n,), c in sorted(side.items(), reverse=True)
        )
        for side in sides
    )
    fractions = over(*(polynomial(side, field) for side in sides)), over(*divided)
    heading = say("Divide above and below by {}. Every negative power of {} then vanishes.", x**degree, x)
    return step(heading, chain(label, *(limit_of(fraction, x, sp.oo) for fraction in fractions), value))
