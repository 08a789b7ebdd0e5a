"""The working of a steady-state error: the closed loop's polynomial, the constants, and the limit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.blocks import one_fraction
from symctrl.algebra.loops.steady import signs_at_rest
from symctrl.algebra.models.transfer import RatioMatrix
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.signs import NEGATIVE
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import (
    Group,
    Limit,
    Node,
    call,
    equal,
    identity,
    name,
    node,
    over,
    power,
    signal_name,
    times,
)
from symctrl.derivation.drawing import Drawing
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical.reference_signal import Reference
from symctrl.tasks.figures.frame import figure
from symctrl.tasks.figures.signals import time_response
from symctrl.tasks.responses.signals import signal_of
from symctrl.tasks.showing import regions
from symctrl.tasks.transforms.value_theorems import theorem_factor
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class Constants:
    """The error constants of G as matrices, by rising order, with the loop's type, the sample time and their names."""

    G: sp.ImmutableMatrix
    values: Sequence[sp.ImmutableMatrix]
    kind: int
    period: sp.Expr
    letters: Sequence[str]


@dataclass(frozen=True)
class Error:
    """E = S R, what becomes of each entry's modes from the reference, and the limit, if there is one."""

    reference: Reference
    S: sp.ImmutableMatrix
    E: sp.ImmutableMatrix
    fates: Sequence[str]
    value: Any


def polynomial_step(
    ratios: RatioMatrix, G: sp.ImmutableMatrix, difference: sp.Expr, opened: sp.Expr, closed: sp.Expr
) -> Step:
    x = ratios.entries[0].variable
    label = name("p", closed, x)
    if ratios.is_scalar:
        hidden = ratios.entries[0].common_factor.degree() > 0
        return step(
            say(
                "The closed-loop poles solve {}. Add the numerator of {} to its denominator.",
                equal(node(1) + name("G"), 0),
                name("G"),
            ),
            chain(label, Group(node(opened)) + sp.collect(sp.expand(closed - opened), x), closed),
            "A factor that they share stays in, since its roots are modes of the loop too." if hidden else None,
        )
    determinant = call("det", identity(G.rows) + name("G", G))
    return step(
        say("The closed-loop poles are the roots of the open loop's pole polynomial times {}.", determinant),
        chain(determinant, one_fraction(difference, x)),
        chain(label, times(opened, determinant), closed),
    )


def constants_steps(constants: Constants, time: Time, facts: Facts, stable: bool) -> Iterator[Step]:
    G, kind, period = constants.G, constants.kind, constants.period
    x, rest = time.frequency, node(int(time.discrete))
    lines = []
    for order, (letter, value) in enumerate(zip(constants.letters, constants.values, strict=True)):
        scaled = times(
            over(power(theorem_factor(time), order), power(period, order) if period != 1 else 1), name("G", None, x)
        )
        lines.append(chain(name(letter), Limit(scaled, x, rest), scalar_if_single(value)))
    poles = {0: "no pole", 1: "one pole"}.get(kind, f"{kind} poles")
    heading = say(
        f"{{}} has {poles} at {{}}, so the loop is of type {kind}. Find its error constants.", name("G"), equal(x, rest)
    )
    if G.shape != (1, 1):
        heading = say(
            f"The type is the least order of the zero that the entries of {{}} have at {{}}, which is {kind}. The "
            "error constants are taken entry by entry.",
            Group(name("I") + name("G")) ** -1,
            equal(x, rest),
        )
    is_negative = G.shape == (1, 1) and kind > 0 and signs_at_rest(G[0], time, facts) == NEGATIVE
    text = "{} is negative just right of {}. A limit without bound is written {}, whatever its sign."
    yield step(heading, lines, say(text, name("G"), equal(x, rest), sp.oo) if is_negative else None)
    if not stable:
        yield step(
            "The closed loop is not stable, so there is no steady-state error.",
            "The final value theorem does not apply, and whatever the error constants suggest is false.",
        )


def error_steps(error: Error, constants: Constants, time: Time) -> Iterator[Step]:
    x, is_single = time.frequency, len(error.E) == 1
    signals, late, R = map(scalar_if_single, (error.reference.signals, error.reference.late, error.reference.R))
    S, E = scalar_if_single(error.S), scalar_if_single(error.E)
    reference, label = signal_name("r", None, time.variable, time.discrete), name("E", E, x)
    formula = (
        over(name("R", None, x), node(1) + name("G", None, x))
        if is_single
        else Group(name("I") + name("G")) ** -1 * name("R")
    )
    yield step(
        say("Transform the reference, and find the error {}.", equal(name("E"), name("R") - name("Y"))),
        chain(reference, signals),
        None
        if late == signals
        else ["A stable loop forgets how the reference began, so take its final form:", chain(reference, late)],
        chain(name("R", None, x), R),
        chain(label, formula, times(S, R), E),
    )
    on_boundary = regions(time.discrete).boundary
    if error.value is None:
        yield step(
            say(f"{{}} keeps poles of the reference {on_boundary}, so the error oscillates for ever.", label),
            "It has no limit, and the final value theorem does not apply.",
        )
    elif "grows" in error.fates:
        yield step(
            say("{} keeps an unstable pole of the reference, so the error grows without bound.", label),
            chain(name("e_ss"), error.value),
        )
    elif "oscillates" in error.fates:
        yield step(
            say("{} has a repeated pole at {}, so the error grows without bound.", label, equal(x, int(time.discrete))),
            f"The poles of the reference {on_boundary} only add an oscillation to that.",
            chain(name("e_ss"), error.value),
        )
    else:
        limit = Limit(times(theorem_factor(time), name("E", None, x)), x, node(int(time.discrete)))
        grows = error.value.has(sp.oo)
        yield step(
            say("The other poles of {} are stable, so the final value theorem gives the error.", label),
            chain(name("e_ss"), limit, _by_constant(late, constants, time) if is_single else None, error.value),
            "The loop has too few integrators for this reference, so the error grows without bound." if grows else None,
        )


def figure_step(r: sp.Expr, Y: sp.Expr, time: Time) -> Step:
    caption = "The reference and the output of the closed loop."

    def draw() -> Drawing:
        y = signal_of(Work(Facts()), one_fraction(Y, time.frequency), time)
        names = (signal_name(letter, None, time.variable, time.discrete) for letter in "yr")
        drawn = time_response(caption, list(zip(names, (y, r), strict=True)), time).draw
        assert drawn is not None
        return drawn()

    return step("The error is the gap between the two curves.", figure(caption, draw, [r, Y], time))


def _by_constant(signal: sp.Expr, constants: Constants, time: Time) -> Node | None:
    """The entry of the usual table, for the highest power in a polynomial reference."""
    if signal == 0 or not signal.is_polynomial(time.variable) or (order := sp.degree(signal, time.variable)) > 2:
        return None
    size = signal.diff(time.variable, order) / constants.period**order
    value = constants.values[order][0]
    constant = name(constants.letters[order], value if value not in (0, sp.oo) else None)
    return over(size, constant if order else node(1) + constant)
