"""The working of an inverse Z transform, by each route."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import sympy as sp

from symctrl.algebra.field import Element
from symctrl.algebra.modes import Modes, Weights
from symctrl.algebra.poles import locate
from symctrl.algebra.rational import Ratio
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.symbols import k, z
from symctrl.algebra.time import DISCRETE
from symctrl.algebra.transforms import inversion as calculation
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import DOTS, Node, equal, listed, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks import showing
from symctrl.tasks.linalg.notation import root_term
from symctrl.tasks.showing import polynomial, roots_step
from symctrl.tasks.transforms import lookup
from symctrl.tasks.transforms.expansion import Expansion, usual_method
from symctrl.tasks.transforms.inversion import Inverse, sum_step
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.transforms.rational_steps import lowest_terms, require_proper
from symctrl.tasks.work import Work

SAMPLES = 6
_MOST_EQUATIONS = 6

Route: TypeAlias = Callable[[Work, Ratio, Ratio, str], tuple[Weights, Modes]]


def _divided_by_z(ratio: Ratio) -> Ratio:
    x = ratio.bottom.ring.gens[0]
    if not ratio.top % x:
        return ratio.with_top(ratio.top.quo(x))
    hints = (x, *(factor.poly for factor in ratio.factors for _ in range(factor.multiplicity)))
    return Ratio(ratio.field, ratio.top, ratio.bottom * x, ratio.facts, hints)


def _modes(work: Work, ratio: Ratio, always_shown: bool) -> Modes:
    poles = locate(ratio.factors, work)
    if always_shown or any(pole.factor.degree > 1 for pole in poles):
        work.show(roots_step, poles, "p", "poles")
    return Modes(poles, DISCRETE, work)


def by_partial_fractions(work: Work, F: Ratio, divided: Ratio, letter: str) -> tuple[Weights, Modes]:
    expansion, label = Expansion(divided, usual_method(divided)), over(name(letter, F.expr, z), z)
    heading = say(
        "The table's pairs have a factor {} in the numerator, so expand {} rather than {}.",
        z,
        label,
        name(letter, None, z),
    )
    work.show(lambda: step(heading, chain(label, expansion.fraction)))
    work.show(expansion.steps, label)
    modes = _modes(work, divided, always_shown=False)
    work.show(
        lambda: step(
            say("Multiply by {} again, and look each term up in the table.", z),
            lookup.table_working(expansion.terms, modes),
        )
    )
    return calculation.weights_of_terms(expansion.terms), modes


def by_residues(work: Work, F: Ratio, divided: Ratio, letter: str) -> tuple[Weights, Modes]:
    fraction = Expansion(divided, "residues").fraction
    integrand = name(letter, F.expr, z) * z ** (k - 1)
    work.show(
        step,
        "By the inversion integral, the signal is the sum of the residues of:",
        chain(integrand, times(fraction, z**k)),
    )
    modes, weights = _modes(work, divided, always_shown=True), calculation.weights_by_residues(divided)
    work.show(lambda: step("Find the residue at each pole.", lookup.residue_working(divided, weights, modes)))
    return weights, modes


def by_long_division(work: Work, F: Ratio, divided: Ratio, letter: str) -> tuple[Weights, Modes]:
    samples = F.markov_parameters(max(SAMPLES, divided.bottom.degree()))
    work.show(_division_step, F, samples)
    modes, weights = _modes(work, divided, always_shown=True), calculation.weights_by_samples(divided.factors, samples)
    work.show(_fitting_step, [F.field.expr(sample) for sample in samples], weights, modes)
    return weights, modes


def _division_step(F: Ratio, samples: Sequence[Element]) -> Step:
    field, rows, rest = F.field, [], F.top
    for index, sample in enumerate(samples[:SAMPLES]):
        rest -= F.bottom.mul_ground(sample)
        left = sp.Add(*(field.expr(c) * z ** (n - index) for (n,), c in rest.items()))
        rows.append([index, field.expr(sample), left if F.bottom.degree() <= _MOST_EQUATIONS else None])
        rest *= rest.ring.gens[0]
    series = total(
        [*(times(field.expr(sample), node(z) ** -n if n else 1) for n, sample in enumerate(samples[:SAMPLES])), DOTS]
    )
    return step(
        say(
            "Divide {} by {}. Each round removes the remainder's leading term, and gives one sample.",
            polynomial(F.top, field),
            polynomial(F.bottom, field),
        ),
        table(rows, [k, signal_label("f", DISCRETE), "remainder"], stub=True),
        chain(name("F", None, z), series),
    )


def _fitting_step(samples: Sequence[sp.Expr], weights: Weights, modes: Modes) -> Step:
    unknowns = [(pole, order, weight) for pole in modes.poles for order, weight in enumerate(weights[pole.factor])]
    constants = [name(f"c_{n}", pole.of(weight)) for n, (pole, _, weight) in enumerate(unknowns, 1)]
    shapes = [
        node(DISCRETE.mode(p.value, n)) if p.is_explicit else showing.mode(DISCRETE, showing.root_name(p, "p"), n)
        for p, n, _ in unknowns
    ]

    def sample(index: int) -> Node:
        present = ((c, pole, order) for c, (pole, order, _) in zip(constants, unknowns, strict=True) if order <= index)
        return total(root_term(sp.binomial(index, order), pole, "p", index - order, c) for c, pole, order in present)

    equations = [chain(sample(n), samples[n]) for n in range(len(unknowns)) if len(unknowns) <= _MOST_EQUATIONS]
    known = not any(c.meaning.has(ParametricRoot) for c in constants)
    return step(
        "Division gives samples, not a formula. The poles give the formula's shape, and the first "
        f"{len(unknowns)} samples its constants.",
        chain(signal_label("f", DISCRETE), total(times(c, shape) for c, shape in zip(constants, shapes, strict=True))),
        equations,
        ["The solution is:", chain(listed(equal(c, c.meaning) for c in constants))] if known else None,
    )


def signal_of(route: Route, work: Work, F: sp.Expr, letter: str = "F") -> Inverse:
    """The signal with its steps, for a task that nests them and calls the transform `letter`."""
    ratio = lowest_terms(work, F, z, name(letter, F, z))
    require_proper(ratio)
    weights, modes = route(work, ratio, _divided_by_z(ratio), letter) if ratio.top else ({}, Modes([], DISCRETE, work))
    inverse = Inverse(modes.signal(weights), lambda: showing.exact_signal(weights, modes), modes.poles)
    work.show(sum_step, signal_label(letter.lower(), DISCRETE), inverse)
    return inverse
