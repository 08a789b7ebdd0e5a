"""The working of an inverse Laplace transform, by each route."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import TypeAlias

import sympy as sp

from symctrl.algebra.factors import Factor
from symctrl.algebra.facts import Facts
from symctrl.algebra.modes import Modes, Weights
from symctrl.algebra.poles import locate
from symctrl.algebra.rational import Ratio
from symctrl.algebra.symbols import s, t
from symctrl.algebra.time import CONTINUOUS
from symctrl.algebra.transforms import inversion as calculation
from symctrl.algebra.transforms.inversion import Part, delayed
from symctrl.algebra.transforms.waves import Impulse, step_at
from symctrl.derivation.blocks import chain, pair, say
from symctrl.derivation.display import Name, Node, Put, call, equal, joined, name, node, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.showing import exact_signal, in_factors, polynomial, roots_step
from symctrl.tasks.transforms import lookup
from symctrl.tasks.transforms.convolution import convolution_working
from symctrl.tasks.transforms.expansion import Expansion, usual_method
from symctrl.tasks.transforms.inversion import Inverse, sum_step
from symctrl.tasks.transforms.pairs import LAPLACE
from symctrl.tasks.transforms.rational_steps import lowest_terms, proper_part
from symctrl.tasks.work import Work

Route: TypeAlias = Callable[[Work, Ratio, Node], tuple[Weights, Modes]]


def _modes(work: Work, ratio: Ratio, always_shown: bool = False) -> Modes:
    poles = locate(ratio.factors, work)
    has_surds = any(pole.kind == "real" and pole.offset.is_number and pole.offset for pole in poles)
    if always_shown or has_surds or not all(pole.is_explicit for pole in poles):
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
    modes, weights = _modes(work, ratio), calculation.weights_by_residues(ratio)
    work.show(_convolution_steps, ratio, simplest, label, modes.signal(weights), work.facts)
    return weights, modes


def _convolution_steps(ratio: Ratio, factor: Factor, label: Node, f: sp.Expr, facts: Facts) -> Iterator[Step]:
    # Where the numerator is too high for one half, the quotient of a division goes to the other.
    (quotient, remainder), field = divmod(ratio.top, ratio.bottom.quo(factor.poly)), ratio.field
    others = in_factors(ratio.factors, [one.multiplicity - (one is factor) for one in ratio.factors])
    halves = [over(1, factor.expr), over(polynomial(remainder, field), others)]
    direct = over(polynomial(quotient, field), factor.expr)

    def signal(transform: Node) -> sp.Expr:
        return signal_of(by_residues, Work(facts), transform.value()).value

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
    product = f - signal(direct)
    convolved = joined("*", name("f_1"), name("f_2"))
    yield step(
        "A product of transforms belongs to the convolution of their signals.",
        convolution_working(convolved, signal(halves[0]), signal(halves[1]), product, facts),
    )


def _rational(work: Work, F: sp.Expr, label: Node, route: Route) -> Inverse:
    whole, ratio = proper_part(work, lowest_terms(work, F, s, label), label)
    impulses = sp.S.Zero
    if whole != 0:
        impulses = sp.Add(*(c * Impulse(sp.S.Zero, n, c).unit(CONTINUOUS) for (n,), c in sp.Poly(whole, s).terms()))
        heading = say(
            "The polynomial part gives impulses: {}, and each factor {} is a derivative.", LAPLACE["impulse"].shown, s
        )
        work.show(step, heading, pair(whole, impulses))
    if not ratio.top:
        return Inverse.of(impulses)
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
    return Inverse.of(sp.Add(*signals))


def signal_of(route: Route, work: Work, F: sp.Expr, letter: str = "F") -> Inverse:
    """The signal with its steps, for a task that nests them and calls the transform `letter`."""
    parts, label = calculation.laplace_parts(F, work), name(letter.lower(), None, t)
    if len(parts) == 1 and parts[0].delay == 0:
        part = replace(parts[0], rational=F) if parts[0].branch == 1 else parts[0]
        inverse = _undelayed(work, part, name(letter, part.function, s), route)
        if inverse.value.is_Add or inverse.value == 0:
            work.show(sum_step, label, inverse)
        return inverse
    copies, functions = _distinct(parts)
    labels = [name(f"G_{n}", part.function, s) for n, part in enumerate(functions, 1)]
    work.show(_parts_step, name(letter, F, s), copies, labels)
    signals = []
    for part, own in zip(functions, labels, strict=True):
        with nullcontext() if len(functions) == 1 else work.under(say("Invert {}.", own)):
            inverse = _undelayed(work, part, own, route)
            work.show(sum_step, name(own.text.lower(), None, t), inverse)
            signals.append(inverse.value)
    work.show(_delay_step, label, copies, signals)
    f = sp.Add(*(copy.scale * delayed(signals[copy.of], copy.delay) for copy in copies))
    return Inverse(f, lambda: _shown_delays(copies, signals), in_parts=True)


def _undelayed(work: Work, part: Part, label: Node, route: Route) -> Inverse:
    return _rational(work, part.rational, label, route) if part.branch == 1 else _fractional(work, part)


@dataclass(frozen=True)
class _Copy:
    """A multiple of the function at the position `of`, with a delay."""

    of: int
    scale: sp.Expr
    delay: sp.Expr


def _distinct(parts: Sequence[Part]) -> tuple[list[_Copy], list[Part]]:
    """Each part as a copy of one of the distinct functions, so that each of those is inverted once."""
    copies, functions = [], list[Part]()
    for part in parts:
        for position, other in enumerate(functions):
            if other.branch == part.branch and other.rational != 0 and not (part.rational / other.rational).has(s):
                copies.append(_Copy(position, part.rational / other.rational, part.delay))
                break
        else:
            copies.append(_Copy(len(functions), sp.S.One, part.delay))
            functions.append(part)
    return copies, functions


def _parts_step(F: Node, copies: Sequence[_Copy], labels: Sequence[Name]) -> Step:
    terms = (times(copy.scale, sp.exp(-copy.delay * s), labels[copy.of]) for copy in copies)
    has_delays = any(copy.delay != 0 for copy in copies)
    heading = "Set the delays aside." if has_delays else "Split the function by the kind of its terms."
    return step(heading, chain(F, total(terms)), [chain(label, label.meaning) for label in labels])


def _shown_delays(copies: Sequence[_Copy], signals: Sequence[sp.Expr]) -> Node:
    def shown(copy: _Copy) -> Node:
        signal = signals[copy.of]
        if copy.delay == 0 or signal.has(sp.DiracDelta, sp.RootSum) or not signal.has(t):
            return node(copy.scale * delayed(signal, copy.delay))
        return times(copy.scale, Put(signal, t, node(t - copy.delay)), sp.Heaviside(t - copy.delay))

    return total(map(shown, copies))


def _delay_step(label: Node, copies: Sequence[_Copy], signals: Sequence[sp.Expr]) -> Step:
    a = sp.Symbol("a")
    rule = joined("↔", call("exp", -a * s) * name("G", None, s), name("g", None, t - a) * sp.Heaviside(t - a))
    shifted = total(
        times(copy.scale, name(f"g_{copy.of + 1}", None, t - copy.delay), step_at(copy.delay, CONTINUOUS))
        for copy in copies
    )
    has_delays = any(copy.delay != 0 for copy in copies)
    heading = say("Put the delays back, by the shift rule {}.", rule) if has_delays else "Add the parts."
    return step(heading, chain(label, shifted, _shown_delays(copies, signals)))
