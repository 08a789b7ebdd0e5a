"""Sampling behind a zero-order hold."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.models.transfer import of_state_space
from symctrl.algebra.models.transition import between
from symctrl.algebra.modes import Modes
from symctrl.algebra.poles import locate
from symctrl.algebra.rational import Ratio
from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import CONTINUOUS
from symctrl.algebra.transforms import sampling
from symctrl.algebra.transforms.book_form import in_book_form
from symctrl.algebra.transforms.inversion import weights_of_terms
from symctrl.algebra.transforms.sampling import Fraction
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Integral, Node, call, equal, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.responses import constant_model
from symctrl.tasks.responses.signals import signal_of
from symctrl.tasks.showing import MEDIUM, SMALL, roots_step
from symctrl.tasks.transforms.expansion import Expansion, usual_method
from symctrl.tasks.work import Work

_LONGEST_SUM = 40  # operations in the transforms of the terms, if they are to be written out again


def held_matrices(work: Work, model: StateSpace, T: sp.Expr) -> StateSpace:
    work.show(_rule_step, model)
    A, found = constant_model.show_transition(work, model)
    sampled = found.matrix.xreplace({t: T})
    work.show(
        step,
        "Take it over one sample time.",
        chain(name("A_d"), _exponential(name("T")), sampled if A.order <= MEDIUM else None),
    )
    if model.B is None:
        return replace(model, A=sampled, discrete=True, sample_time=T)
    unit = sp.eye(A.order)
    states = of_state_space(A, StateSpace(model.A, model.B, unit, 0 * model.B))
    steps = [signal_of(work, in_book_form(A.over_charpoly(e.top)) / s, CONTINUOUS) for e in states.entries]
    B = sp.ImmutableMatrix(*model.B.shape, steps).xreplace({t: T})
    work.show(lambda: _integral_step(between(A, found, unit, model.B), B, T))
    return replace(model, A=sampled, B=B, discrete=True, sample_time=T)


def _exponential(time: Any) -> Node:
    return call("exp", name("A") * time)


def _input_integral() -> Node:
    return Integral(_exponential(t) * name("B"), t, node(0), name("T"))


def _rule_step(model: StateSpace) -> Step:
    now, later = times(name("k"), name("T")), times(name("k"), name("T")) + name("T")
    driven = 0 if model.B is None else Group(_input_integral()) * name("u", None, now)
    return step(
        "The hold keeps the input constant between samples, so the solution over one interval is exact.",
        chain(name("x", None, later), total([_exponential(name("T")) * name("x", None, now), driven])),
        None if model.C is None else "The output equation holds at every instant, so its matrices stay.",
    )


def _integral_step(integrand: sp.ImmutableMatrix, B: sp.ImmutableMatrix, T: sp.Expr) -> Step:
    heading = say("Multiply by {}, and integrate entry by entry.", name("B"))
    if B.rows > MEDIUM:
        return step(heading, chain(name("B_d"), _input_integral()))
    plain = B.rows <= SMALL and not integrand.has(sp.CRootOf, sp.RootSum)
    lines = [
        chain(Integral(node(entry), t, node(0), node(T)), value)
        for entry, value in dict(zip(integrand, B, strict=True)).items()
        if plain and entry != 0
    ]
    return step(
        heading, chain(_exponential(t) * name("B"), integrand), lines[:SMALL], chain(name("B_d"), _input_integral(), B)
    )


def held_function(work: Work, G: Ratio, delay: sp.Expr, T: sp.Expr) -> list[Fraction]:
    """(1 - 1/z) times the transform of the sampled step response."""
    if G.top.degree() > G.bottom.degree():
        raise SymctrlError("G is not proper, so the steps of a hold would give impulses. Use tustin or backward_euler.")
    count = sampling.whole_samples(delay, T, work.granted)
    offset, x = sp.expand(count * T - delay), G.bottom.ring.gens[0]
    if delay != 0:
        work.show(_delay_step, delay, count, offset)
    hints = (x, *(f.poly for f in G.factors for _ in range(f.multiplicity)))
    ratio = Ratio(G.field, G.top, G.bottom * x, G.facts, hints).cancelled.split_further()
    expansion, Y = Expansion(ratio, usual_method(ratio)), name("Y", ratio.expr, s)
    modes, weights = Modes(locate(ratio.factors, work), CONTINUOUS, work), weights_of_terms(expansion.terms)
    with work.under(
        say("A hold makes the input of steps, so find the step response, from {}.", equal(Y, name("G", None, s) / s))
    ):
        work.show(expansion.steps, Y)
        if any(pole.factor.degree > 1 for pole in modes.poles):
            work.show(roots_step, modes.poles, "p", "poles")
        work.show(lambda: step("By the table:", chain(name("y", None, t), modes.signal(weights))))
    terms = list(sampling.sampled_modes(weights, modes, T, offset))
    fractions = [sampling.differenced(fraction).delayed(count) for _, fraction in terms]
    work.show(_sampling_steps, terms, offset, count, sampling.added(fractions))
    return fractions


def _delay_step(delay: sp.Expr, count: int, offset: sp.Expr) -> Step:
    whole = times(count, name("T"))
    if offset == 0:
        return step(
            say("The delay is a whole number of samples, which gives the factor {}.", node(z) ** -count),
            chain(delay, whole),
        )
    return step(
        "The delay is not a whole number of samples. Round it up, and sample that much later to make up for it.",
        chain(delay, whole - name("theta")),
        chain(name("theta"), offset),
    )


def _sampling_steps(
    terms: Sequence[tuple[sp.Expr, Fraction]], offset: sp.Expr, count: int, result: Sequence[Fraction]
) -> Iterator[Step]:
    instant = total([times(name("k"), name("T")), name("theta") if offset != 0 else 0])
    shown = [over(z * fraction.top, fraction.bottom) for _, fraction in terms]
    lines = [chain(call("z_transform", term), own) for (term, _), own in zip(terms, shown, strict=True)]
    pair = equal(call("z_transform", call("exp", name("p") * t)), over(z, node(z) - call("exp", name("p") * name("T"))))
    yield step(
        say("Sample each term at {}, and take its Z transform.", equal(t, instant)),
        say("The basic pair is {}.", pair) if offset == 0 else None,
        lines,
    )
    is_short = sum(sp.count_ops(fraction.top) for _, fraction in terms) <= _LONGEST_SUM
    hold = times(node(z) ** -count if count else 1, over(z - 1, z))
    yield step(
        say(
            "One sample of the input is a step less the same step one sample later, so multiply by {}.", over(z - 1, z)
        ),
        chain(
            name("G_d", None, z),
            times(hold, total(shown) if is_short else call("z_transform", name("y"))),
            total(fraction.expr for fraction in result),
        ),
    )
