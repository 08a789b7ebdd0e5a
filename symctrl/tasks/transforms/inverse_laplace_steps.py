"""The working of an inverse Laplace transform, by each route."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from typing import Any

import sympy as sp

from symctrl.algebra.poles import locate
from symctrl.algebra.rational import Ratio
from symctrl.algebra.symbols import s, t
from symctrl.algebra.time import CONTINUOUS, Modes, Weights
from symctrl.algebra.transforms import inversion as calculation
from symctrl.algebra.transforms.inversion import Part, delayed
from symctrl.derivation.blocks import chain, pair, say
from symctrl.derivation.display import Name, Node, Put, call, equal, joined, name, node, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.showing import exact_signal, in_factors, polynomial, roots_step
from symctrl.tasks.transforms import lookup
from symctrl.tasks.transforms.convolution import convolution_working
from symctrl.tasks.transforms.expansion import Expansion, usual_method
from symctrl.tasks.transforms.inversion import Inverse
from symctrl.tasks.transforms.pairs import LAPLACE
from symctrl.tasks.transforms.rational_steps import lowest_terms, proper_part
from symctrl.tasks.work import Work

Route = Callable[[Work, Ratio, Node], tuple[Weights, Modes]]


def _modes(work: Work, ratio: Ratio, always_shown: bool = False) -> Modes:
    poles = locate(ratio.factors, work)
    if always_shown or any(
        not pole.is_explicit or (pole.kind == "real" and pole.offset.is_number and pole.offset) for pole in poles
    ):
        work.show(roots_step, poles, "p", "poles")
    return Modes(poles, CONTINUOUS, work)


def by_partial_fractions(work: Work, ratio: Ratio, label: Node) -> tuple[Weights, Modes]:
    expansion = Expansion(ratio, usual_method(ratio))
    work.show(expansion.steps, label)
    modes = _modes(work, ratio)
    work.show(lambda: step("Look each term up in the table.", lookup.table_working(expansion.terms, modes)))
    return calculation.weights_of_terms(expansion.terms), modes


def by_residues(work: Work, ratio: Ratio, label: Node) -> tuple[Weights, Modes]:
    modes, weights = _modes(work, ratio, always_shown=True), calculation.weights_by_residues(ratio)
    heading = say(
        "By the inversion integral, the signal is the sum of the residues of {} at the poles.",
        times(label, sp.exp(s * t)),
    )
    work.show(lambda: step(heading, lookup.residue_working(ratio, weights, modes)))
    return weights, modes


def by_convolution(work: Work, ratio: Ratio, label: Node) -> tuple[Weights, Modes]:
    simplest = min(ratio.factors, key=lambda factor: factor.degree)
    rest = ratio.bottom.quo(simplest.poly)
    if rest.degree() < 1 or any(factor.degree > 2 for factor in ratio.factors):
        reason = "has only one factor below the line" if rest.degree() < 1 else "has poles with no closed form"
        work.show(step, say(f"{{}} {reason}, so a convolution gains nothing, and the table is used directly.", label))
        return by_partial_fractions(work, ratio, label)
    # Where the numerator is too high for one half, the quotient of a division goes to the other.
    quotient, remainder = divmod(ratio.top, rest)
    modes, weights = _modes(work, ratio), calculation.weights_by_residues(ratio)
    work.show(_convolution_steps, ratio, (simplest, quotient, remainder), label, weights, modes)
    return weights, modes


def _convolution_steps(ratio: Ratio, split: Any, label: Node, weights: Weights, modes: Modes) -> Iterator[Step]:
    (factor, quotient, remainder), field = split, ratio.field
    others = in_factors(ratio.factors, [f.multiplicity - (f is factor) for f in ratio.factors])
    halves = [over(1, factor.expr), over(polynomial(remainder, field), others)]
    direct = over(polynomial(quotient, field), factor.expr)

    def signal(transform: Node) -> sp.Expr:
        return signal_of(by_residues, Work(modes.facts), transform.value()).value

    names = [name(f"F_{n}", half.value(), s) for n, half in enumerate(halves, 1)]
    yield step(
        "Write the function as a product of simpler ones, and look each up in the table.",
        chain(label, total([direct, times(*halves)])),
        [
            pair(equal(F, half), equal(name(f"f_{n}", None, t), signal(half)))
            for n, (F, half) in enumerate(zip(names, halves, strict=True), 1)
        ],
        pair(direct, signal(direct)) if quotient else None,
    )
    product = modes.signal(weights) - signal(direct)
    convolved = joined("*", name("f_1"), name("f_2"))
    yield step(
        "A product of transforms belongs to the convolution of their signals.",
        convolution_working(convolved, signal(halves[0]), signal(halves[1]), product, modes.facts),
    )


def _rational(work: Work, F: sp.Expr, label: Node, route: Route) -> Inverse:
    whole, ratio = proper_part(work, lowest_terms(work, F, s, label), label)
    impulses = (
        sp.Add(*(c * (sp.DiracDelta(t, n) if n else sp.DiracDelta(t)) for (n,), c in sp.Poly(whole, s).terms()))
        if whole != 0
        else whole
    )
    if whole != 0:
        heading = say(
            "The polynomial part gives impulses: {}, and each factor {} is a derivative.", LAPLACE["impulse"].shown, s
        )
        work.show(step, heading, pair(whole, impulses))
    if not ratio.top:
        return Inverse(impulses, lambda: node(impulses))
    weights, modes = route(work, ratio, label - whole if whole != 0 else label)
    return Inverse(
        impulses + modes.signal(weights), lambda: total([impulses, exact_signal(weights, modes)]), modes.poles
    )


def _fractional(work: Work, part: Part) -> Inverse:
    terms = calculation.branch_terms(part, work)
    signals = [calculation.branch_signal(*term) for term in terms]
    lines = [pair(over(c, power(s + a, n)), signal) for (c, a, n), signal in zip(terms, signals, strict=True)]
    work.show(
        step,
        say("Use the pair {}, which holds for every {}.", LAPLACE["fractional"].shown, joined(">", name("n"), 0)),
        lines,
    )
    return Inverse(sp.Add(*signals), lambda: node(sp.Add(*signals)))


def signal_of(route: Route, work: Work, F: sp.Expr, letter: str = "F") -> Inverse:
    """The signal with its steps, for a task that nests them and calls the transform `letter`."""
    parts = calculation.laplace_parts(F, work)
    plain = len(parts) == 1 and parts[0].delay == 0
    shares, functions = _distinct(parts) if not plain else ([(sp.S.One, 0)], parts)
    labels = [
        name(letter if plain else f"G_{n}", part.branch * part.rational, s) for n, part in enumerate(functions, 1)
    ]
    if not plain:
        work.show(_parts_step, name(letter, F, s), parts, shares, labels)
    inverses = []
    for part, label in zip(functions, labels, strict=True):
        with nullcontext() if len(functions) == 1 else work.under(say("Invert {}.", label)):
            rational = F if plain else part.rational
            inverses.append(_rational(work, rational, label, route) if part.branch == 1 else _fractional(work, part))
            if not plain:
                work.show(_sum_step, name(label.text.lower(), None, t), inverses[-1])
    f = sp.Add(
        *(share * delayed(inverses[n].value, part.delay) for part, (share, n) in zip(parts, shares, strict=True))
    )
    label = name(letter.lower(), None, t)
    if plain:
        work.show(lambda: _sum_step(label, inverses[0]) if f.is_Add or f == 0 else None)
        return inverses[0]
    work.show(_delay_step, label, parts, shares, inverses)
    return Inverse(f, lambda: _shown_delays(parts, shares, inverses), in_parts=True)


def _distinct(parts: Sequence[Part]) -> tuple[list[tuple[sp.Expr, int]], list[Part]]:
    """Each part as a multiple of one of the distinct functions, so that each is inverted once."""
    shares, functions = [], list[Part]()
    for part in parts:
        ratios = (
            (part.rational / other.rational, n)
            for n, other in enumerate(functions)
            if other.branch == part.branch and other.rational != 0
        )
        found = next(((ratio, n) for ratio, n in ratios if not ratio.has(s)), None)
        shares.append(found or (sp.S.One, len(functions)))
        functions += [] if found else [part]
    return shares, functions


def _parts_step(F: Node, parts: Sequence[Part], shares: Sequence[tuple[sp.Expr, int]], labels: Sequence[Name]) -> Step:
    terms = (times(share, sp.exp(-part.delay * s), labels[n]) for part, (share, n) in zip(parts, shares, strict=True))
    heading = (
        "Set the delays aside."
        if any(part.delay != 0 for part in parts)
        else "Split the function by the kind of its terms."
    )
    return step(heading, chain(F, total(terms)), [chain(label, label.meaning) for label in labels])


def _sum_step(label: Node, inverse: Inverse) -> Step:
    return step("Together:", chain(label, inverse.exact(), inverse.value if inverse.value.has(sp.CRootOf) else None))


def _shown_delays(parts: Sequence[Part], shares: Sequence[tuple[sp.Expr, int]], inverses: Sequence[Inverse]) -> Node:
    terms: list[Any] = []
    for part, (share, n) in zip(parts, shares, strict=True):
        signal = inverses[n].value
        if part.delay == 0 or signal.has(sp.DiracDelta, sp.RootSum) or not signal.has(t):
            terms.append(share * delayed(signal, part.delay))
        else:
            terms.append(times(share, Put(signal, t, node(t - part.delay)), sp.Heaviside(t - part.delay)))
    return total(terms)


def _delay_step(
    label: Node, parts: Sequence[Part], shares: Sequence[tuple[sp.Expr, int]], inverses: Sequence[Inverse]
) -> Step:
    a = sp.Symbol("a")
    rule = joined("↔", call("exp", -a * s) * name("G", None, s), name("g", None, t - a) * sp.Heaviside(t - a))
    shifted = total(
        times(share, name(f"g_{n + 1}", None, t - part.delay), sp.Heaviside(t - part.delay) if part.delay != 0 else 1)
        for part, (share, n) in zip(parts, shares, strict=True)
    )
    heading = (
        say("Put the delays back, by the shift rule {}.", rule)
        if any(part.delay != 0 for part in parts)
        else "Add the parts."
    )
    return step(heading, chain(label, shifted, _shown_delays(parts, shares, inverses)))
