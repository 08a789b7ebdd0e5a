"""The working of a static output feedback."""

from collections.abc import Callable, Iterator

import sympy as sp

from symctrl.algebra.field import Polynomial, tidy
from symctrl.algebra.statespace.output_gain import OutputLoop
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import Prose, chain, say
from symctrl.derivation.display import (
    Group,
    Node,
    bars,
    call,
    equal,
    identity,
    joined,
    listed,
    name,
    node,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.wanted_poles import Target
from symctrl.tasks.showing import MEDIUM, SMALL, regions
from symctrl.tasks.structure.rank_test import reachable
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.work import Work

_LONGEST_SIGNED = 12  # operations in a quantity whose sign is looked at; a longer one is just listed
_LONGEST_REPEATED = 70  # characters of a condition that the last step states ahead of the answer


def _closed_name(model: StateSpace, F: sp.MatrixBase) -> Node:
    A, B, C, D = (name(letter, matrix) for letter, matrix in model.matrices.items())
    gain = name("F", F)
    return A - (B * Group(identity(F.rows) + gain * D) ** -1 * gain * C if any(D.meaning) else B * gain * C)


def loop_steps(work: Work, loop: OutputLoop, charpoly: sp.Expr, coefficients: list[sp.Expr]) -> Iterator[Step]:
    model, F, x = loop.model, loop.gains, loop.model.time.frequency
    order, label = model.A.rows, name("A_F")
    closed = _closed_name(model, F).value().applyfunc(tidy)
    yield step(
        say("Close the loop with {}.", equal(name("u"), -(name("F") * name("y")))),
        chain(name("F"), F) if sp.ImmutableMatrix([sp.Symbol("F")]) != F else None,
        say(
            "The input feeds through, so the loop is well posed only if {}.",
            joined("≠", loop.expr(loop.coefficients[0]), 0),
        )
        if not loop.coefficients[0].is_ground
        else None,
        chain(label, _closed_name(model, F), closed if order <= MEDIUM else None),
    )
    fixed = [x ** (order - n) for n, c in enumerate(coefficients) if n and not c.has(*F)]
    hidden = [(side, reachable(work, model, side).hidden_factors) for side in (CONTROL, OBSERVE)]
    yield step(
        "Its characteristic polynomial shows what the gain can change.",
        chain(
            name("p", charpoly, x),
            call("det", node(x) * name("I") - label),
            bars(x * sp.eye(order) - closed) if 1 < order <= SMALL else None,
            charpoly,
        ),
        say(f"No gain changes the coefficient{'s' * (len(fixed) > 1)} of {{}}.", listed(fixed)) if fixed else None,
        (
            say(
                f"The roots of {{}} are un{side.adjective} modes, and stay for every gain.",
                times(*(f.expr for f in found)),
            )
            for side, found in hidden
            if found
        ),
        f"With {len(F)} gain{'s' * (len(F) > 1)} for {order} poles, the poles cannot be placed at will."
        if len(F) < order
        else None,
    )


def comparison_step(
    loop: OutputLoop, wanted: Polynomial, F: sp.MatrixBase | None, combination: tuple[list[sp.Expr], sp.Expr] | None
) -> Step:
    lead, *others = loop.coefficients
    pairs = zip(others, wanted.to_dense()[1:], strict=True)
    lines = [
        chain(joined(":", f"({n})", equal(loop.expr(c), loop.expr(lead.mul_ground(a)))))
        for n, (c, a) in enumerate(pairs, 1)
    ]
    heading = "Compare the coefficients, from the highest power down."
    if F is not None:
        spare = "There are more gains than equations, so give some of them simple values and solve for the others."
        solved = "These are solved by:" if loop.is_determined else "One solution is:"
        return step(heading, lines, spare if len(F) > len(others) else None, solved, chain(name("F"), F))
    if combination is None:
        return step(
            heading, lines, "No real gains solve these and leave the loop well posed, so the poles are out of reach."
        )
    weights, gap = combination
    used = [(n, weight) for n, weight in enumerate(weights, 1) if weight != 0]
    mixed = total(times(weight, Group(node(n))) for n, weight in used)
    reason = "Equation {} says {}" if len(used) == 1 else "The combination {} gives {}"
    ending = say(f"{reason}, which is false. So these poles are out of reach.", mixed, equal(0, gap))
    return step(heading, lines, ending)


def closed_step(model: StateSpace, F: sp.ImmutableMatrix, target: Target) -> Step:
    shifted = node(target.variable) * identity(model.A.rows) - Group(_closed_name(model, F))
    return step(
        "The closed loop now has the wanted polynomial.", chain(call("det", shifted), target.expr, target.in_factors)
    )


def stability_step(
    work: Work, quantities: Callable[[], list[sp.Expr]], stable: bool | sp.Basic, is_placed: bool
) -> Step:
    region = regions(work.time.discrete).stable
    if is_placed and isinstance(stable, bool):
        share, verdict = ("All", "stable") if stable else ("Not all", "not stable")
        return step(f"{share} of these poles lie {region}, so the loop is {verdict}.")
    heading = f"The loop is stable if all roots lie {region}."
    open_ones = dict.fromkeys(q for q in quantities() if q.count_ops() > _LONGEST_SIGNED or work.facts.signs(q) != {1})
    test = "The Routh-Hurwitz test" + ", after the bilinear map," * work.time.discrete
    if any(quantity.is_number and not quantity.is_positive for quantity in open_ones):
        return step(heading, f"{test} fails at a term that no gain changes. So no gain stabilizes the plant.")
    return step(
        heading,
        f"{test} asks for:" if open_ones else f"{test} is always met.",
        (chain(joined(">", quantity, 0)) for quantity in open_ones),
        _conclusion(stable),
    )


def _conclusion(stable: bool | sp.Basic) -> str | Prose:
    if isinstance(stable, bool):
        return "So every gain gives a stable loop." if stable else "No gain meets all of this, so none stabilizes."
    if len(str(stable)) > _LONGEST_REPEATED:
        return "The loop is stable exactly where all of these hold."
    return say("So the loop is stable exactly where {}.", stable)
