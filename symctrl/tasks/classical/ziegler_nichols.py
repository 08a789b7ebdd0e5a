"""The tuning rules of Ziegler and Nichols."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.approximate import all_in_digits
from symctrl.algebra.criteria.stability import stable_condition
from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.crossings import PhaseCrossing, by_falling_gain, gain_crossings, phase_crossings
from symctrl.algebra.loops.loop import Loop, with_controller
from symctrl.algebra.loops.margins import closed_loop_stable
from symctrl.algebra.loops.real_roots import OutOfReach
from symctrl.algebra.loops.sections import Shape, shape_of
from symctrl.algebra.numeric import Point
from symctrl.algebra.premises import Undecided
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Chain, chain
from symctrl.derivation.display import Fraction, Node, Numeral, name, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.classical import frequency_steps, ziegler_nichols_checks
from symctrl.tasks.classical.assumptions import rely_on_positive
from symctrl.tasks.classical.closed_loop import rely_on_stability
from symctrl.tasks.classical.crossover_steps import phase_crossover_step
from symctrl.tasks.classical.design_margins import show_design_margins
from symctrl.tasks.classical.open_loop import require_continuous, show_shape
from symctrl.tasks.classical.rounded_loops import loop_given, manageable, rounding_if_unwieldy
from symctrl.tasks.classical.specifications import measure
from symctrl.tasks.classical.unit_display import formula_members, own_letters, quantity
from symctrl.tasks.classical.ziegler_nichols_steps import show_tangent
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.work import Work

# For each controller, K, Ti and Td as multiples of 1/a, b and b, or of K0, T0 and T0. A slash divides.
_STEP_RULES = {"P": ["1"], "PI": ["0.9", "3"], "PID": ["1.2", "2", "/2"]}
_FREQUENCY_RULES = {"P": ["0.5"], "PI": ["0.45", "/1.2"], "PID": ["0.6", "/2", "/8"]}
_LABELS = ("K", "T_i", "T_d")


@rounding_if_unwieldy
def by_step(work: Work, system: System | None, controller: str | None, **measured: Any) -> Results:
    a, b = _measured(work, system, measured, "a", "b")
    letters = _letters(system, measured)
    found: Results = {"letters": letters}
    if system is not None:
        shape = show_shape(work, system)
        found["tangent"], a, b = show_tangent(work, shape, letters)
        found["loop"] = shape.loop
    bases = [over(1, name(letters["a"], a)), *[name(letters["b"], b)] * 2]
    return _tuned(work, controller or "PID", _STEP_RULES, bases, found | {"measured": {"a": a, "b": b}})


@rounding_if_unwieldy
def by_frequency(work: Work, system: System | None, controller: str | None, **measured: Any) -> Results:
    K0, T0 = _measured(work, system, measured, "K0", "T0")
    letters = _letters(system, measured)
    found: Results = {"letters": letters}
    if system is not None:
        shape = show_shape(work, system)
        crossings = phase_crossings(shape, [], work)
        edge = _edge_of_stability(work, shape, crossings)
        K0, T0 = edge.margin, all_in_digits(2 * sp.pi / edge.frequency)
        work.show(frequency_steps.substitution_step, shape)
        work.show(phase_crossover_step, shape, crossings if shape.loop.delay == 0 else [edge])
        work.show(_ultimate_step, shape.loop, edge, T0, letters)
        found["loop"] = shape.loop
    bases = [name(letters["K_0"], K0), *[name(letters["T_0"], T0)] * 2]
    return _tuned(work, controller or "PID", _FREQUENCY_RULES, bases, found | {"measured": {"K0": K0, "T0": T0}})


def _letters(system: System | None, measured: dict[str, Any]) -> dict[str, str]:
    """A measurement that is given as a letter may well be its own."""
    of_plant = own_letters(system, a="a_0", b="b_0", R="R_0", K_0="K_u", T_0="T_u")
    return of_plant | own_letters([system, measured], K="K_c", T_i="tau_i", T_d="tau_d")


def _measured(work: Work, system: System | None, measured: dict[str, Any], *wanted: str) -> list[Any]:
    given = {key for key, value in measured.items() if value is not None}
    if given != (set(wanted) if system is None else set()):
        other = "a and b" if wanted[0] == "K0" else "K0 and T0"
        raise SymctrlError(
            f"This method needs either a system, or both {wanted[0]} and {wanted[1]}, and nothing else. "
            f"The other method takes {other}."
        )
    if system is not None:
        require_continuous(system, "A controller by these rules")
    for key in sorted(given):
        rely_on_positive(work, measured[key], f"{key} must be positive.")
    return [measured[key] for key in wanted]


def _edge_of_stability(work: Work, shape: Shape, crossings: list[PhaseCrossing]) -> PhaseCrossing:
    """The first gain at which a stable loop begins to oscillate as the gain rises."""
    loop = shape.loop
    negative = [one for one in crossings if one.margin is not None]
    swinging = [one for one in negative if one.frequency not in (0, sp.oo)]
    if not swinging or (loop.delay == 0 and not loop.boundary.imaginary):
        raise SymctrlError(
            "The phase of G does not pass -180 degrees, so no gain brings a stable loop to a steady oscillation. "
            'Try method="step".'
        )
    if loop.parameters:
        is_unclear = (bool(negative[1:]) and loop.delay == 0) or loop.start[0] > 1 or shape.sign < 0
        if is_unclear or not _is_stable_below(work, loop, edge := by_falling_gain(swinging, work)[0]):
            raise OutOfReach("I cannot tell the ultimate gain for all values of the parameters. Give them values.")
        return edge
    point, below = Point({}, 30), 0.0
    for one in sorted(negative, key=lambda one: point(one.margin).real):
        gain = float(point(one.margin).real)
        if one in swinging and _is_stable(work, loop, sp.Rational(f"{(below + gain) / 2:.12g}")):
            return one
        below = gain
    raise SymctrlError(
        "No rise in gain takes this loop from stability to a steady oscillation, so it has no ultimate gain."
    )


def _is_stable_below(work: Work, loop: Loop, first: PhaseCrossing) -> bool:
    """With parameters, at the gains below that of the first crossing. A stable plant may have one integrator."""
    plant = loop.coefficients(loop.given.bottom)
    if rely_on_stability(work, plant[:-1] if loop.start[0] == 1 else plant):
        return True
    assert first.margin is not None
    return loop.delay == 0 and stable_condition(loop.closed_with(first.margin / 2), False, work.facts) is True


def _is_stable(work: Work, loop: Loop, gain: sp.Rational) -> bool:
    shape = shape_of(with_controller(loop, [gain], [sp.S.One]), work)
    return closed_loop_stable(shape, gain_crossings(shape, work) if loop.delay != 0 else [], work) is True


def _ultimate_step(loop: Loop, edge: PhaseCrossing, period: sp.Expr, letters: dict[str, str]) -> Step:
    label = name("omega_180", None if edge.frequency.has(sp.Float) else edge.frequency)
    return step(
        "The gain that makes the loop -1 there brings it to the edge of stability, where it oscillates steadily.",
        quantity(label, edge.frequency, "rad/s"),
        quantity(name(letters["K_0"]), edge.margin, "", over(1, frequency_steps.gain_name(loop, label))),
        quantity(name(letters["T_0"]), period, "s", over(2 * sp.pi, label)),
    )


def _applied(rule: str, base: Node) -> Node:
    number = Numeral(rule.lstrip("/"))
    if rule.startswith("/"):
        return over(base, number)
    return over(number, base.bottom) if isinstance(base, Fraction) else times(number, base)


def _tuned(work: Work, controller: str, rules: dict[str, list[str]], bases: Sequence[Node], found: Results) -> Results:
    formulas = [_applied(rule, base) for rule, base in zip(rules[controller], bases, strict=False)]
    values = [all_in_digits(formula.value()) for formula in formulas]
    padded: list[Any] = [*values, None, None]
    K, Ti, Td = padded[:3]
    C = sp.Mul(K, 1 + (1 / (Ti * s) if Ti else 0) + (Td * s if Td else 0), evaluate=not Ti)
    labels = [found["letters"][label] for label in _LABELS]
    work.show(_table_step, controller, labels, formulas, values)
    work.answer(_answer, labels, values)
    if "loop" in found and Ti is None:
        show_design_margins(work, found["loop"], [K], [sp.S.One])
    elif "loop" in found:
        top = [K, K / Ti] if Td is None else [K * Td, K, K / Ti]
        show_design_margins(work, found["loop"], top, [sp.S.One, sp.S.Zero])
    work.generic |= {"C", *ziegler_nichols_checks.KEYS}
    return found | {"C": C, "K": K, "Ti": Ti, "Td": Td}


def _table_step(controller: str, labels: list[str], formulas: Sequence[Node], values: list[sp.Expr]) -> Step:
    rows = zip(labels, values, formulas, strict=False)
    lines = [quantity(name(label), value, "", formula) for label, value, formula in rows]
    return step(f"Take the row of the table for a {controller} controller.", lines, _controller(values))


def _answer(labels: list[str], values: list[sp.Expr]) -> list[Chain]:
    return [_controller(values), *(quantity(name(label), value) for label, value in zip(labels, values, strict=False))]


def _controller(values: list[sp.Expr]) -> Chain:
    K, *rest = values
    terms = [1, *([over(1, times(rest[0], s))] if rest else []), *(times(Td, s) for Td in rest[1:])]
    shown = times(K, total(terms))
    return chain(name("C", None, s), *formula_members(shown, values))


def _choose(system: System | None, a: Any, b: Any, K0: Any, T0: Any, controller: Any) -> str:
    """A lag with a dead time is what the step method was made for."""
    if system is None and (a, b, K0, T0) == (None,) * 4:
        raise SymctrlError("Give a system, or a and b from its step response, or K0 and T0 from its oscillation.")
    if system is None:
        return "frequency" if a is None and b is None else "step"
    work = Work(Facts())
    try:
        shape = show_shape(work, manageable(system))
        is_lag = shape.loop.delay != 0 and shape.loop.bottom.degree() == 1 and shape.loop.top.degree() == 0
        if is_lag and shape.sign > 0:
            return "step"
        swings = any(one.margin and one.frequency not in (0, sp.oo) for one in phase_crossings(shape, [], work))
    except (SymctrlError, Undecided):
        return "frequency"
    return "frequency" if swings else "step"


def _read_controller(reader: Reader, label: str, given: Any) -> str:
    if str(given).strip().upper() not in _STEP_RULES:
        raise SymctrlError(f"{label} must be one of P, PI, PID, not {str(given)[:40]!r}.")
    return str(given).strip().upper()


TASK = Task(
    name="ziegler_nichols",
    title="Ziegler-Nichols tuning",
    summary="A P, PI or PID controller by the rules of Ziegler and Nichols, from a model or from measurements.",
    givens=(
        loop_given(required=False),
        measure(
            "a", "a", "how far below 0 the step response's steepest tangent meets the vertical axis", "ratio", False
        ),
        measure("b", "b", "where that tangent meets the time axis", "s", False),
        measure("K0", "K_0", "the gain at which the loop oscillates steadily", "ratio", False),
        measure("T0", "T_0", "the period of that oscillation", "s", False),
        givens.single("controller", "P, PI or PID; PID by default", _read_controller, required=False),
    ),
    results=(
        Result("C", "K (1 + 1/(Ti s) + Td s)"),
        Result("K", "the proportional gain"),
        Result("Ti", "the integral time; None for P"),
        Result("Td", "the derivative time; None for P and PI"),
    ),
    methods={"step": by_step, "frequency": by_frequency},
    choose=_choose,
    verify=ziegler_nichols_checks.verify,
    checkpoints=ziegler_nichols_checks.checkpoints,
    endings=(("C",),),
    example={"G": "1/(s(s+1)(s+5))"},
)
