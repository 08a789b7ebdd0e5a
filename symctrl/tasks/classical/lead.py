"""A lead compensator for a given crossover frequency and phase margin."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.algebra.loops.gains import Value, value_of
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.signs import positive_square_root, sign_of
from symctrl.algebra.numeric import Point
from symctrl.algebra.rootof import NAMED_ROOTS
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import Node, call, equal, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical import frequency_steps, lead_checks
from symctrl.tasks.classical.assumptions import rely_on_positive
from symctrl.tasks.classical.design_margins import show_design_margins
from symctrl.tasks.classical.open_loop import require_continuous, show_shape
from symctrl.tasks.classical.rounded_loops import loop_given, rounding_if_unwieldy
from symctrl.tasks.classical.specifications import measure
from symctrl.tasks.classical.unit_display import (
    angle_members,
    as_degrees,
    formula_members,
    in_degrees,
    in_radians,
    is_short,
    own_letters,
    quantity,
)
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.work import Work


@rounding_if_unwieldy
def find(work: Work, system: System, crossover: sp.Expr, phase_margin: sp.Expr) -> Results:
    require_continuous(system, "A lead compensator")
    rely_on_positive(work, crossover, "crossover must be a positive frequency.")
    for side in (phase_margin, 180 - phase_margin):
        rely_on_positive(work, side, "phase_margin must lie between 0 and 180 degrees.")
    shape = show_shape(work, system)
    loop, value, label = shape.loop, value_of(shape, crossover, work), name("omega_c", crossover)
    if value.phase is None:
        raise SymctrlError("G has a pole or a zero at the crossover, so no gain can make the loop's gain 1 there.")
    work.show(frequency_steps.substitution_step, shape)
    work.show(frequency_steps.value_step, shape, crossover, value, label)
    missing = _missing_phase(work, in_radians(phase_margin) - sp.pi - value.phase)
    lead = sp.S.Zero if missing.is_number and sign_of(missing, work) <= 0 else missing
    N = _tidied((1 + sp.sin(lead)) / (1 - sp.sin(lead)))
    root = positive_square_root(N, work) if is_short(N) and not N.has(sp.sin, sp.cos) else sp.sqrt(N)
    b, K = _tidied(crossover / root), _tidied(1 / (root * value.gain))
    gain, pole = _tidied(root / value.gain), _tidied(crossover * root)
    results = {"C": sp.Mul(gain, s + b, 1 / (s + pole), evaluate=False) if N != 1 else K, "K": K, "N": N, "b": b}
    results["letters"] = own_letters([system, crossover, phase_margin], K="K_lead", N="N_lead", b="b_lead")
    work.show(_lead_step, label, phase_margin, value, missing, lead)
    work.show(_parameter_steps, loop, label, lead, results)
    work.show(lambda: step("Put the compensator together.", _compensator(results, gain, pole, working=True)))
    work.answer(_answer, results, gain, pole)
    show_design_margins(work, loop, [gain, gain * b], [sp.S.One, pole], crossover)
    work.generic |= {"C", *"KNb"}
    return results | {"loop": loop, "value": value, "lead": lead}


def _tidied(value: sp.Expr) -> sp.Expr:
    """Surds are cleared from the denominator where they are few."""
    if value.has(sp.Function, *NAMED_ROOTS) or len({p for p in value.atoms(sp.Pow) if not p.exp.is_Integer}) > 3:
        return value
    if any(p.base.is_Add and not p.exp.is_Integer for p in value.atoms(sp.Pow)):
        return value
    with suppress(SymctrlError):
        return tidy(value)
    return value


def _missing_phase(work: Work, missing: sp.Expr) -> sp.Expr:
    if not missing.is_number:
        for side in (missing, sp.pi / 2 - missing):
            rely_on_positive(work, side, "The lead that is needed does not lie between 0 and 90 degrees.")
        return missing
    while sign_of(missing + sp.pi, work) <= 0:  # an unstable plant may reach -1 from a phase that rises
        missing += 2 * sp.pi
    if sign_of(missing - sp.pi / 2, work) >= 0:
        raise SymctrlError(
            f"This needs a phase lead of {float(Point({}, 20)(in_degrees(missing)).real):.4g} degrees, and one lead "
            "compensator gives less than 90. Lower the crossover or the margin, or share the lead between two."
        )
    return missing


def _lead_step(label: Node, margin: sp.Expr, value: Value, missing: sp.Expr, lead: sp.Expr) -> Step:
    assert value.phase is not None
    turns = missing - in_radians(margin) + sp.pi + value.phase
    terms = [
        as_degrees(in_radians(margin)),
        -as_degrees(sp.pi),
        -frequency_steps.phase_name(label, value.phase),
        as_degrees(turns) if turns else 0,
    ]
    return step(
        "The compensator must supply the phase that is missing for the margin.",
        chain(name("phi_max", missing), total(terms), *angle_members(missing)),
        "None is missing, so a gain alone meets the demand: take no lead." if lead == 0 else None,
    )


def _named(results: Results) -> Iterator[Node]:
    return (name(results["letters"][key], results[key]) for key in "NbK")


def _form(results: Results) -> Node:
    N, b, K = _named(results)
    return over(K * N * (node(s) + b), node(s) + b * N)


def _parameter_steps(loop: Loop, label: Node, lead: sp.Expr, results: Results) -> Iterator[Step]:
    N, b, K = _named(results)
    sine, root = call("sin", name("phi_max", lead) if lead != 0 else 0), call("sqrt", N)
    yield step(
        say(
            "The largest lead of {} has the sine {}. Solve that for {}.",
            equal(name("C", None, s), _form(results)),
            over(N - 1, N + 1),
            N,
        ),
        quantity(N, results["N"], "", over(node(1) + sine, node(1) - sine)),
    )
    yield step(
        say("The lead is largest at {}, the geometric mean of the two corners. Put that at the crossover.", b * root),
        quantity(b, results["b"], "", over(label, root)),
    )
    yield step(
        say("There the compensator has the gain {}. Choose {} so that the loop's gain is 1.", K * root, K),
        quantity(K, results["K"], "", over(1, root * frequency_steps.gain_name(loop, label))),
    )


def _compensator(results: Results, gain: sp.Expr, pole: sp.Expr, working: bool) -> Block:
    label = name("C", results["C"], s)
    if results["N"] == 1:
        return quantity(label, results["K"])
    shown = over(times(gain, total([s, results["b"]])), total([s, pole]))
    return chain(label, _form(results) if working else None, *formula_members(shown, [gain, results["b"], pole]))


def _answer(results: Results, gain: sp.Expr, pole: sp.Expr) -> Iterator[Block]:
    yield _compensator(results, gain, pole, working=False)
    yield from (quantity(name(results["letters"][key]), results[key]) for key in "KNb")


TASK = Task(
    name="lead",
    title="Lead compensator",
    summary="A lead compensator that gives a loop a phase margin at a crossover frequency.",
    givens=(
        loop_given(),
        measure("crossover", "omega_c", "the gain crossover that is wanted, in rad/s", "rad/s"),
        measure("phase_margin", "PM", "the phase margin that is wanted, in degrees", "deg"),
    ),
    results=(
        Result("C", "K N (s + b)/(s + b N)"),
        Result("K", "the static gain of C"),
        Result("N", "the ratio of its pole to its zero; 1 if no lead is needed"),
        Result("b", "the corner of its zero"),
    ),
    methods={"crossover": find},
    verify=lead_checks.verify,
    checkpoints=lead_checks.checkpoints,
    endings=(("C",), ("K", "N", "b")),
    example={"G": "10/(s(s+1))", "crossover": "4", "phase_margin": "50"},
)
