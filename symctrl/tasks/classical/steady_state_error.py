"""The steady-state error of a loop with unit feedback, its type and its error constants."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Polynomial, is_rational_in
from symctrl.algebra.loops.blocks import BlockField
from symctrl.algebra.loops.steady import CONSTANTS, behaviour_at_rest, fate, limit_at_rest
from symctrl.algebra.matrices import identity as unit_matrix
from symctrl.algebra.matrices import inverse
from symctrl.algebra.models.transfer import RatioMatrix, as_functions, without_fractions
from symctrl.algebra.models.zeros import minors_of
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.systems import StateSpace, System, Transfer
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import name
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.reading.values import read_scalar
from symctrl.tasks import givens
from symctrl.tasks.classical import closed_loop, nyquist, steady_state_error_checks
from symctrl.tasks.classical import steady_state_error_steps as steps
from symctrl.tasks.classical.assumptions import rely_on
from symctrl.tasks.classical.open_loop import show_loop
from symctrl.tasks.classical.reference_signal import Reference, read_reference, reference_of
from symctrl.tasks.classical.steady_state_error_steps import Constants, Error
from symctrl.tasks.classical.unit_display import own_letters
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.models.transfer import show_ratios
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work

_MOST_INPUTS = 6  # the pole polynomial of a matrix needs all its minors


def find(work: Work, system: System, r: Sequence[sp.Expr | str] | None, T: sp.Expr | None) -> Results:
    work.time = time = system.time
    period = _period(work, system, T)
    is_delayed = isinstance(system, Transfer) and not all(is_rational_in(entry, time.frequency) for entry in system.G)
    G, closed, stable = (_delayed_loop if is_delayed else _rational_loop)(work, system)
    S = _sensitivity(G, time)
    values = [G.applyfunc(partial(_constant, work, order, period)) for order in range(len(CONSTANTS))]
    kind = max(min(behaviour_at_rest(entry, time)[0] for entry in S if entry != 0), 0)
    letters = list(own_letters([system, r, T], K_p="K_pos", K_v="K_vel", K_a="K_acc").values())
    constants = Constants(G, values, kind, period, letters)
    work.show(steps.constants_steps, constants, time, work.facts, stable)
    reference = reference_of(work, r or ("step",), G.rows, period)
    error = _show_error(work, S, reference, constants) if stable else None
    results = {"error": error, "type": kind, **dict(zip(CONSTANTS, map(scalar_if_single, values), strict=True))}
    work.answer(_answer, dict(results), letters)
    return results | {
        "closed": closed,
        "is_stable": stable,
        "R": reference.R,
        "S": S,
        "period": period,
        "open": G,
        "letters": letters,
    }


def _show_error(work: Work, S: sp.ImmutableMatrix, reference: Reference, constants: Constants) -> Any:
    """The error that the sensitivity S leaves of the reference."""
    time, R = work.time, reference.R
    field = BlockField([*S, *R], time.frequency)
    E = field.to_matrix(field.matrix(S).matmul(field.matrix(R)))
    fates = [fate(entry, R, time, work) for entry in E]
    values = [
        sp.oo if one == "grows" else limit_at_rest(entry, 1, time, work) for entry, one in zip(E, fates, strict=True)
    ]
    has_no_limit = any(one == "oscillates" and value is not sp.oo for one, value in zip(fates, values, strict=True))
    error = None if has_no_limit else scalar_if_single(sp.ImmutableMatrix(values))
    work.show(steps.error_steps, Error(reference, S, E, fates, error), constants, time)
    if len(E) == 1 and is_rational_in(E[0], time.frequency) and reference.signals[0] == reference.late[0] != 0:
        work.show(steps.figure_step, reference.late[0], R[0] - E[0], time)
    return error


def _answer(results: Results, letters: Sequence[str]) -> Iterator[Any]:
    yield chain(name("e_ss"), "none") if results["error"] is None else stated(name("e_ss"), results["error"])
    yield chain("type", results["type"])
    yield [stated(name(letter), results[key]) for key, letter in zip(CONSTANTS, letters, strict=True)]


def _period(work: Work, system: System, T: sp.Expr | None) -> sp.Expr:
    if not system.discrete:
        if T is not None:
            raise SymctrlError(
                'T is a sample time, but the system is in continuous time. For a parameter, use assume="T = 1".'
            )
        return sp.S.One
    period = T if T is not None else getattr(system, "sample_time", None)
    if period is not None:
        if 1 not in work.facts.signs(period):
            raise SymctrlError("The sample time T must be positive.")
        work.positive(period)
        return period
    work.notes.append("No sample time T is given, so time is counted in samples: the ramp is k.")
    return sp.S.One


def _rational_loop(work: Work, system: System) -> tuple[sp.ImmutableMatrix, list[sp.Expr], bool]:
    """G, the coefficients of the closed loop's characteristic polynomial, and whether that is stable."""
    ratios, x = show_ratios(work, system), system.time.frequency
    if ratios.shape[0] != ratios.shape[1]:
        raise SymctrlError(
            f"Unit feedback needs as many outputs as inputs, but G is {ratios.shape[0]} by {ratios.shape[1]}."
        )
    if not ratios.field.is_real:
        raise SymctrlError("G has complex coefficients, and this task is for real systems.")
    field, first, G = ratios.field, ratios.entries[0], as_functions(ratios)
    opened = (
        first.bottom.mul_ground(first.lead) if ratios.is_scalar or isinstance(system, StateSpace) else _poles(ratios)
    )
    difference = exact.determinant(sp.eye(G.rows) + G)
    ratio = read_ratio(difference, x, work.facts, field)
    closed = (opened * ratio.top).quo(ratio.bottom)
    if closed.degree() < opened.degree():
        raise SymctrlError(
            f"The loop is not well posed: {'1 + G' if ratios.is_scalar else 'det(I + G)'} tends to zero for large {x}."
        )
    opened, closed = without_fractions([opened, closed], field)
    work.show(steps.polynomial_step, ratios, G, difference, *map(field.to_polynomial, (opened, closed)))
    coefficients = field.coefficients(closed)
    work.nonzero(coefficients[0])
    heading = "The error settles only if the closed loop is stable, so test these roots first."
    return G, coefficients, closed_loop.show_stability(work, coefficients, heading)


def _poles(G: RatioMatrix) -> Polynomial:
    if G.shape[0] > _MOST_INPUTS:
        raise SymctrlError(
            f"G may have up to {_MOST_INPUTS} rows and columns here. Give a larger system by its matrices."
        )
    return minors_of(G).poles


def _delayed_loop(work: Work, system: System) -> tuple[sp.ImmutableMatrix, None, bool]:
    heading = "The error settles only if the closed loop is stable. With a delay, Nyquist's criterion tells."
    with work.aside(), work.under(heading):
        stable = nyquist.find(work, system)["stable"]
    with work.aside(shown=False):
        loop = show_loop(work, system)
    if not isinstance(stable, bool):
        first = min(sp.Or.make_args(stable), key=sp.default_sort_key)
        rely_on(work, [one for one in sp.And.make_args(first) if not work.facts.holds(one)])
        work.show(step, say("Take {} for granted from here on.", first))
    # Bounds that only kept N from growing without end are not needed here.
    work.taken = {key: one for key, one in work.taken.items() if one.rel_op == "!=" or one in work.facts.relations}
    return sp.ImmutableMatrix([loop.expr]), None, stable is not False


def _sensitivity(G: sp.ImmutableMatrix, time: Time) -> sp.ImmutableMatrix:
    field = BlockField(G, time.frequency)
    return field.fractions(inverse(unit_matrix(G.rows, field.domain) + field.matrix(G)))


def _constant(work: Work, order: int, period: sp.Expr, G: sp.Expr) -> sp.Expr:
    return limit_at_rest(G / period**order, order, work.time, work)


TASK = Task(
    name="steady_state_error",
    title="Steady-state error",
    summary="The steady-state error of a loop with unit feedback, its type and its error constants.",
    givens=(
        givens.system(sets_time=True),
        givens.single(
            "r",
            "the reference: step (the default), ramp, parabola, a function of time, or a list",
            read_reference,
            required=False,
        ),
        givens.single("T", "in discrete time, the sample time; the ramp is then k T", read_scalar, required=False),
    ),
    results=(
        Result("error", "the limit of r - y; oo if it grows; None if the loop is unstable or the error oscillates"),
        Result("type", "the number of integrators in the loop"),
        Result("Kp", "the position constant"),
        Result("Kv", "the velocity constant"),
        Result("Ka", "the acceleration constant"),
    ),
    methods={"final_value": find},
    verify=steady_state_error_checks.verify,
    checkpoints=steady_state_error_checks.checkpoints,
    endings=(("error",), ("Kp", "Kv", "Ka")),
    example={"G": "20/(s(s+2)(s+5))", "r": "ramp"},
)
