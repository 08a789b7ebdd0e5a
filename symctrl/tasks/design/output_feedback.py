"""Static output feedback u = -F y: what it can do, and what it cannot."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.field import Field, Polynomial, tidy
from symctrl.algebra.output_gain import NotFound, OutputLoop
from symctrl.algebra.stability import as_verdict, hurwitz_quantities, stable_condition
from symctrl.algebra.systems import StateSpace, System, symbols_in
from symctrl.derivation.blocks import chain, say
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
from symctrl.errors import SymctrlError
from symctrl.reading.poles import Poles
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.design import output_feedback_checks as checks
from symctrl.tasks.design.plant import plant
from symctrl.tasks.design.target import Target, poles_given, stable_region, target_of, target_step
from symctrl.tasks.showing import MEDIUM, SMALL, stated
from symctrl.tasks.structure.premise import reachable
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.work import Work

_MOST_EFFORT = 8


def find(work: Work, system: System, poles: Poles | None) -> Results:
    model, x = plant(work, system, CONTROL, OBSERVE), system.time.frequency
    target = None if poles is None else target_of(work, poles, model.A.rows)
    if target is not None and target.degree != model.A.rows:
        raise SymctrlError(f"poles gives {target.degree} poles, but the closed loop has {model.A.rows}.")
    entries = [entry for matrix in model.matrices.values() for entry in matrix.values()]
    loop = OutputLoop(model, _unknowns(model, poles), Field([*entries, *(target.coefficients if target else ())]))
    lead, *others = map(loop.expr, loop.coefficients)
    coefficients = [sp.S.One, *(c if lead == 1 else tidy(c / lead) for c in others)]
    charpoly = sp.Add(*(c * x**n for n, c in enumerate(reversed(coefficients))))
    work.show(_loop_steps, work, loop, charpoly, coefficients)
    F = loop.gains if target is None else _reach(work, loop, target)
    if target is not None and F is not None:
        coefficients = [loop.field.expr(c) for c in target.polynomial(loop.field).to_dense()]
        charpoly = target.expr
        work.show(_closed_step, model, F, target)
    else:
        work.generic |= {"charpoly", "stable"}
    is_placed = target is not None and F is not None
    stable, quantities = _stability(work, loop, coefficients, is_placed)
    work.show(_stability_step, work, quantities, stable, is_placed)
    work.answer(
        lambda: [
            None if target is None else stated(name("F"), "none" if F is None else F),
            stated(name("p", None, x), charpoly),
            "The conditions for stability are in the steps." if _is_long(stable) else chain("stable", sp.S(stable)),
        ]
    )
    introduced = tuple(loop.gains) if target is None or F is None else ()
    return {"F": F, "charpoly": charpoly, "stable": stable, "loop": loop, "target": target, "introduced": introduced}


def _unknowns(model: StateSpace, poles: Poles | None) -> sp.ImmutableMatrix:
    """F, or F1, F2, ..., or F11, F12, ...; another letter if the problem has such a parameter."""
    taken = {symbol.name.rstrip("_0123456789") for symbol in symbols_in([model, poles])}
    letter, (height, width) = next(one for one in "FKHfg" if one not in taken), model.matrices["D"].shape[::-1]

    def entry(i: int, j: int) -> sp.Symbol:
        return sp.Symbol(letter + f"{i + 1}" * (height > 1) + f"{j + 1}" * (width > 1))

    return sp.ImmutableMatrix(height, width, entry)


def _closed_name(model: StateSpace, F: sp.MatrixBase) -> Node:
    A, B, C, D = (name(letter, matrix) for letter, matrix in model.matrices.items())
    gain = name("F", F)
    return A - (B * Group(identity(F.rows) + gain * D) ** -1 * gain * C if any(D.meaning) else B * gain * C)


def _loop_steps(work: Work, loop: OutputLoop, charpoly: sp.Expr, coefficients: list[sp.Expr]) -> Iterator[Step]:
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
        if loop.coefficients[0] != 1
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


def _reach(work: Work, loop: OutputLoop, target: Target) -> sp.ImmutableMatrix | None:
    wanted = target.polynomial(loop.field)
    try:
        F = loop.solve(wanted, work)
    except NotFound:
        raise SymctrlError(
            "I cannot do this, because the equations for the gains are nonlinear, and I found neither a solution "
            "nor a proof that there is none. Without poles, I give the closed loop's polynomial in the gains."
        ) from None
    weights = loop.contradiction(wanted) if F is None else None
    combination = None
    if weights is not None:  # the reduction has divided by what must not vanish
        lead = next(weight for weight in weights if weight)
        combination = [loop.field.expr(weight / lead) for weight in weights], loop.field.expr(-(lead**-1))
        work.nonzero(combination[1])
    elif F is None and loop.field.generators:
        work.notes.append("The poles are out of reach for general values of the parameters; special ones may differ.")
    work.show(target_step, target, "alpha")
    work.show(_comparison_step, loop, wanted, F, combination)
    return F


def _comparison_step(loop: OutputLoop, wanted: Polynomial, F: Any, combination: Any) -> Step:
    lead, *others = loop.coefficients
    pairs = zip(others, wanted.to_dense()[1:], strict=True)
    lines = [
        chain(joined(":", f"({n})", equal(loop.expr(c), loop.expr(lead.mul_ground(a)))))
        for n, (c, a) in enumerate(pairs, 1)
    ]
    heading = "Compare the coefficients, from the highest power down."
    if F is not None:
        return step(
            heading, lines, "These are solved by:" if loop.is_determined else "One solution is:", chain(name("F"), F)
        )
    if combination is None:
        return step(
            heading, lines, "No real gains solve these and leave the loop well posed, so the poles are out of reach."
        )
    weights, gap = combination
    used = [(n, weight) for n, weight in enumerate(weights, 1) if weight != 0]
    mixed = total(times(weight, f"({n})") for n, weight in used)
    reason = (
        say("Equation {} says {}", mixed, equal(0, gap))
        if len(used) == 1
        else say("The combination {} gives {}", mixed, equal(0, gap))
    )
    return step(heading, lines, say(f"{reason.text}, which is false. So these poles are out of reach.", *reason.slots))


def _closed_step(model: StateSpace, F: sp.ImmutableMatrix, target: Target) -> Step:
    shifted = node(target.variable) * identity(model.A.rows) - Group(_closed_name(model, F))
    return step(
        "The closed loop now has the wanted polynomial.", chain(call("det", shifted), target.expr, target.in_factors)
    )


def _stability(work: Work, loop: OutputLoop, coefficients: list[sp.Expr], is_placed: bool) -> tuple[Any, Any]:
    """The verdict, and a function for what must be positive. Long conditions are left as the test gives them."""
    whole, discrete = sp.Tuple(*coefficients), work.time.discrete
    effort = (len(whole.free_symbols) - 1) * (len(coefficients) - 1) * (1 if loop.field.ground.is_QQ else 3)
    if not is_placed and loop.model.A.rows > SMALL and not effort:
        polys = loop.hurwitz_quantities()
        if (stable := loop.stable_range(polys)) is not None:
            return as_verdict(stable), lambda: list(map(loop.expr, polys))
    if is_placed or effort * (1 if loop.coefficients[0] == 1 else 2) <= _MOST_EFFORT:
        quantities = partial(hurwitz_quantities, coefficients, discrete, work.facts)
        return stable_condition(coefficients, discrete, work.facts), quantities
    found = [loop.expr(poly) for poly in loop.hurwitz_quantities()]
    return as_verdict(sp.And(*(sp.Gt(one, 0, evaluate=one.is_number) for one in found))), lambda: found


def _stability_step(work: Work, quantities: Callable[[], list[sp.Expr]], stable: Any, is_placed: bool) -> Step:
    region = stable_region(work.time)
    if is_placed and isinstance(stable, bool):
        share, verdict = ("All", "stable") if stable else ("Not all", "not stable")
        return step(f"{share} of these poles lie {region}, so the loop is {verdict}.")
    heading = f"The loop is stable if all roots lie {region}."
    open_ones = dict.fromkeys(q for q in quantities() if len(q.args) > 4 or work.facts.signs(q) != {1})
    test = "The Routh-Hurwitz test" + ", after the bilinear map," * work.time.discrete
    if any(quantity.is_number and not quantity.is_positive for quantity in open_ones):
        return step(heading, f"{test} fails at a term that no gain changes. So no gain stabilizes the plant.")
    if isinstance(stable, bool):
        verdict = "So every gain gives a stable loop." if stable else "No gain meets all of this, so none stabilizes."
    return step(
        heading,
        f"{test} asks for:" if open_ones else f"{test} is always met.",
        (chain(joined(">", quantity, 0)) for quantity in open_ones),
        verdict if isinstance(stable, bool) else _exactly(stable),
    )


def _is_long(stable: Any) -> bool:
    return len(str(stable)) > 70


def _exactly(stable: sp.Basic) -> Any:
    if _is_long(stable):
        return "The loop is stable exactly where all of these hold."
    return say("So the loop is stable exactly where {}.", stable)


TASK = Task(
    name="output_feedback",
    title="Static output feedback",
    summary="What a static gain u = -F y can do: the closed loop's polynomial, its stability, and the poles in reach.",
    givens=(givens.system(sets_time=True), poles_given("poles", "the poles of the closed loop", required=False)),
    results=(
        Result("F", "the gain; None if the poles are out of reach, and without poles a matrix of symbols"),
        Result(
            "charpoly", "the closed loop's polynomial; in the symbols F or F1, F2, ... unless the poles were placed"
        ),
        Result("stable", "whether that polynomial is stable, or the condition on the gains"),
    ),
    methods={"coefficients": find},
    verify=checks.verify,
    checkpoints=checks.checkpoints,
    endings=(("F",), ("stable",)),
    example={"A": "[0 1; 2 -3]", "B": "[0; 1]", "C": "[1 0]", "poles": "-1, -2"},
)
