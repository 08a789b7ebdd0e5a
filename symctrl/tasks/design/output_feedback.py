"""Static output feedback u = -F y: what it can do, and what it cannot."""

from collections.abc import Callable
from functools import partial

import sympy as sp

from symctrl.algebra.criteria.conditions import as_verdict
from symctrl.algebra.criteria.stability import hurwitz_quantities, stable_condition
from symctrl.algebra.field import Field, tidy
from symctrl.algebra.rational import polynomial_from
from symctrl.algebra.statespace.output_gain import NotFound, OutputLoop
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import joined, name
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.reading.poles import Poles
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.design import output_feedback_checks as checks
from symctrl.tasks.design.gain_names import free_letter
from symctrl.tasks.design.output_feedback_steps import closed_step, comparison_step, loop_steps, stability_step
from symctrl.tasks.design.plant_model import plant
from symctrl.tasks.design.wanted_poles import Target, poles_given, target_of, target_step
from symctrl.tasks.showing import SMALL, stated
from symctrl.tasks.structure.rank_test import reachable
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.work import Work

# Symbols beyond the first, times the order, up to which the condition for stability is factored and solved.
_MOST_EFFORT = 8
_SURD_EFFORT, _FEEDTHROUGH_EFFORT = 3, 2


def find(work: Work, system: System, poles: Poles | None) -> Results:
    model, x = plant(work, system, CONTROL, OBSERVE), system.time.frequency
    target = None if poles is None else target_of(work, poles, model.A.rows)
    if target is not None and target.degree != model.A.rows:
        raise SymctrlError(f"poles gives {target.degree} poles, but the closed loop has {model.A.rows}.")
    entries = [entry for matrix in model.matrices.values() for entry in matrix.values()]
    loop = OutputLoop(model, _unknowns(model, poles), Field([*entries, *(target.coefficients if target else ())]))
    lead, *others = map(loop.expr, loop.coefficients)
    coefficients = [sp.S.One, *(c if lead == 1 else tidy(c / lead) for c in others)]
    charpoly = polynomial_from(coefficients, x)
    work.show(loop_steps, work, loop, charpoly, coefficients)
    F = loop.gains if target is None else _reach(work, loop, target)
    is_placed = target is not None and F is not None
    if target is not None and F is not None:
        coefficients = loop.field.coefficients(target.polynomial(loop.field))
        charpoly = target.expr
        work.show(closed_step, model, F, target)
    else:
        work.generic |= {"charpoly", "stable"}
    stable: bool | sp.Basic = False
    if not is_placed and _has_lasting_hidden_mode(work, model):
        work.show(step, "A hidden mode does not decay, and no gain moves it. So no gain stabilizes the plant.")
    else:
        stable, quantities = _stability(work, loop, coefficients, is_placed)
        work.show(stability_step, work, quantities, stable, is_placed)
    work.answer(
        lambda: [
            None if target is None else stated(name("F"), "none" if F is None else F),
            stated(name("p", None, x), charpoly),
            chain(joined(":", "stable", sp.S(stable))),
        ]
    )
    introduced = () if is_placed else tuple(loop.gains)
    return {"F": F, "charpoly": charpoly, "stable": stable, "loop": loop, "target": target, "introduced": introduced}


def _unknowns(model: StateSpace, poles: Poles | None) -> sp.ImmutableMatrix:
    """F, or F1, F2, ..., or F11, F12, ...; another letter if the problem has such a parameter."""
    letter = free_letter("FKHfg", symbols_in([model, poles]))
    width, height = model.matrices["D"].shape

    def entry(i: int, j: int) -> sp.Symbol:
        return sp.Symbol(letter + f"{i + 1}" * (height > 1) + f"{j + 1}" * (width > 1))

    return sp.ImmutableMatrix(height, width, entry)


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
    work.show(comparison_step, loop, wanted, F, combination)
    return F


def _has_lasting_hidden_mode(work: Work, model: StateSpace) -> bool:
    return any(reachable(work, model, side).stabilizable(model.discrete) is False for side in (CONTROL, OBSERVE))


def _stability(
    work: Work, loop: OutputLoop, coefficients: list[sp.Expr], is_placed: bool
) -> tuple[bool | sp.Basic, Callable[[], list[sp.Expr]]]:
    """The verdict, and a function for what must be positive. Long conditions are left as the test gives them."""
    whole, discrete = sp.Tuple(*coefficients), work.time.discrete
    effort = (len(whole.free_symbols) - 1) * (len(coefficients) - 1) * (1 if loop.field.ground.is_QQ else _SURD_EFFORT)
    if not is_placed and loop.model.A.rows > SMALL and not effort and (stable := loop.stable_range()) is not None:
        return as_verdict(stable), loop.hurwitz_quantities
    if is_placed or effort * (1 if loop.coefficients[0].is_ground else _FEEDTHROUGH_EFFORT) <= _MOST_EFFORT:
        quantities = partial(hurwitz_quantities, coefficients, discrete, work.facts)
        return stable_condition(coefficients, discrete, work.facts), quantities
    found = loop.hurwitz_quantities()
    return as_verdict(sp.And(*(sp.Gt(one, 0, evaluate=one.is_number) for one in found))), lambda: found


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
