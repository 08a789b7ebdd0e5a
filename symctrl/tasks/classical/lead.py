"""A lead compensator for a given crossover frequency and phase margin."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.frequency import positive_square_root, sign_of
from symctrl.algebra.gains import Value, value_of
from symctrl.algebra.loop import Loop
from symctrl.algebra.numeric import Point
from symctrl.algebra.sections import NAMED_ROOTS
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Alias, Node, call, equal, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical import along
from symctrl.tasks.classical.along_checks import (
    CONTROLLER_NAMES,
    Sample,
    close,
    function_checkpoint,
    giving,
    same_function,
    samples,
    spelled,
)
from symctrl.tasks.classical.margins_checks import crossover_names
from symctrl.tasks.classical.quantities import angle_terms, formula_members, in_degrees, in_radians, is_short, quantity
from symctrl.tasks.classical.reached import require_continuous, show_reached
from symctrl.tasks.classical.specifications import measure, rely_on_positive
from symctrl.tasks.classical.unwieldy import loop_given, rounding_if_unwieldy
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.probe import Probe
from symctrl.tasks.work import Work


@rounding_if_unwieldy
def design(work: Work, system: System, crossover: sp.Expr, phase_margin: sp.Expr) -> Results:
    require_continuous(system, "A lead compensator")
    rely_on_positive(work, crossover, "crossover must be a positive frequency.")
    for side in (phase_margin, 180 - phase_margin):
        rely_on_positive(work, side, "phase_margin must lie between 0 and 180 degrees.")
    shape = along.show_shape(work, system)
    loop, value, label = shape.loop, value_of(shape, crossover, work), name("omega_c", crossover)
    if value.phase is None:
        raise SymctrlError("G has a pole or a zero at the crossover, so no gain can make the loop's gain 1 there.")
    work.show(along.substitution_step, shape)
    work.show(along.value_step, shape, crossover, value, label)
    missing = _missing_phase(work, in_radians(phase_margin) - sp.pi - value.phase)
    lead = sp.S.Zero if missing.is_number and sign_of(missing, work) <= 0 else missing
    N = _tidied((1 + sp.sin(lead)) / (1 - sp.sin(lead)))
    root = positive_square_root(N, work) if is_short(N) and not N.has(sp.sin, sp.cos) else sp.sqrt(N)
    b, K = _tidied(crossover / root), _tidied(1 / (root * value.gain))
    gain, pole = _tidied(root / value.gain), _tidied(crossover * root)
    results = {"C": sp.Mul(gain, s + b, 1 / (s + pole), evaluate=False) if N != 1 else K, "K": K, "N": N, "b": b}
    work.show(_lead_step, label, phase_margin, value, missing, lead)
    work.show(_parameter_steps, loop, label, lead, results)
    work.show(lambda: step("Put the compensator together.", _compensator(results, gain, pole, True)))
    work.answer(_answer, results, gain, pole)
    show_reached(work, loop, [gain, gain * b], [sp.S.One, pole], crossover)
    work.generic |= set(results)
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
    wanted, half_turn = (Alias(angle_terms(x), in_radians(x)) for x in (margin, sp.Integer(180)))
    turns = missing - in_radians(margin) + sp.pi + value.phase
    terms = [
        wanted,
        -half_turn,
        -along.phase_name(label, value.phase),
        Alias(angle_terms(in_degrees(turns)), turns) if turns else 0,
    ]
    return step(
        "The compensator must supply the phase that is missing for the margin.",
        chain(name("phi_max", missing), total(terms), *along.angle(missing)),
        "None is missing, so a gain alone meets the demand: take no lead." if lead == 0 else None,
    )


def _parameter_steps(loop: Loop, label: Node, lead: sp.Expr, results: Results) -> Iterator[Step]:
    N, b, K = (name(key, results[key]) for key in "NbK")
    sine, root = call("sin", name("phi_max", lead) if lead != 0 else 0), call("sqrt", N)
    form = over(K * N * (node(s) + b), node(s) + b * N)
    yield step(
        say(
            "The largest lead of {} has the sine {}. Solve that for {}.",
            equal(name("C", None, s), form),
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
        quantity(K, results["K"], "", over(1, root * along.gain_name(loop, label))),
    )


def _compensator(results: Results, gain: sp.Expr, pole: sp.Expr, working: bool) -> Block:
    N, b, K = (name(key, results[key]) for key in "NbK")
    label = name("C", results["C"], s)
    if results["N"] == 1:
        return quantity(label, results["K"])
    shown = over(times(gain, total([s, results["b"]])), total([s, pole]))
    form = over(K * N * (node(s) + b), node(s) + b * N)
    return chain(label, form if working else None, *formula_members(shown, [gain, results["b"], pole]))


def _answer(results: Results, gain: sp.Expr, pole: sp.Expr) -> Iterator[Block]:
    yield _compensator(results, gain, pole, False)
    yield from (quantity(name(key), results[key]) for key in "KNb")


def verify(
    probe: Probe, results: Results, system: System, crossover: sp.Expr, phase_margin: sp.Expr
) -> Iterator[Claim]:
    K, N, b = (results[key] for key in "KNb")
    found = samples(probe, system)

    def meets_demand(sample: Sample) -> bool:
        mp, frequency = sample.point.mp, sample.real(crossover)
        loop = sample.point.moved(s, mp.j * frequency)(results["C"]) * sample.response(frequency)
        surplus = mp.arg(-loop * mp.expjpi(-sample.real(phase_margin) / 180))
        return close(abs(loop), 1) and (close(surplus, 0) or (N == 1 and surplus > 0))

    yield Claim(
        say("At the crossover, {} has the gain 1 and the phase margin asked for.", name("C") * name("G")),
        all(map(meets_demand, found)),
    )
    centred = all(close(sample.real(b * sp.sqrt(N)), sample.real(crossover)) for sample in found)
    holds = centred and all(same_function(sample, results["C"], K * N * (s + b) / (s + b * N)) for sample in found)
    yield Claim(say("{} has these K, N and b, and its largest lead at the crossover.", name("C")), holds)


def checkpoints(
    results: Results, facts: Facts, system: System, crossover: sp.Expr, phase_margin: sp.Expr
) -> Iterator[Checkpoint]:
    loop, value, lead = results["loop"], results["value"], in_degrees(results["lead"])
    K, N, b = (results[key] for key in "KNb")
    phase = in_degrees(value.phase)
    places = ["ω_c", "wc", "ω", "w", *([str(crossover)] * crossover.is_Integer)]

    def ratio(seen: Seen) -> sp.Expr:
        sine = sp.sin(in_radians(seen["lead"]))
        return (1 + sine) / (1 - sine)

    yield function_checkpoint(loop)
    yield Checkpoint("crossover", (*crossover_names("c", "m"), "omega"), crossover, unit="rad/s")
    yield Checkpoint("gain", (*spelled(loop, "|{}|", *places), "|G|"), value.gain, unit="ratio")
    names = ("φ(ω_c)", "φ(wc)", "arg(G)", *spelled(loop, "arg({})", *places))
    yield Checkpoint("phase", names, phase, others=(phase + 360, phase - 360), unit="deg")
    yield Checkpoint(
        "lead",
        ("phi_max", "phase lead", "lead"),
        lead,
        rules=(lambda seen: lead + phase - seen["phase"],),
        mistakes=(
            Mistake("This is the whole margin; only what G lacks of it must be supplied.", lambda seen: phase_margin),
            *(giving("No allowance is added here, since the crossover is fixed.", lead + x) for x in (5, 10)),
        ),
        advice="Take the margin that G has at the crossover from the one that is wanted.",
        unit="deg",
    )
    yield Checkpoint(
        "N",
        ("N",),
        N,
        rules=(ratio,),
        mistakes=(
            Mistake("The fraction is upside down: N is above 1.", lambda seen: 1 / ratio(seen)),
            Mistake(
                "The sine was taken of degrees as if they were radians.",
                lambda seen: (1 + sp.sin(lead)) / (1 - sp.sin(lead)),
            ),
        ),
        advice="The sine of the lead is (N - 1)/(N + 1).",
    )
    yield Checkpoint(
        "b",
        ("b",),
        b,
        rules=(lambda seen: crossover / sp.sqrt(seen["N"]),),
        mistakes=(
            Mistake("The square root is missing.", lambda seen: crossover / seen["N"]),
            Mistake(
                "This is the pole; b is the zero, below the crossover.", lambda seen: crossover * sp.sqrt(seen["N"])
            ),
        ),
        advice="The crossover is the geometric mean of b and bN.",
    )
    yield Checkpoint(
        "K",
        ("K",),
        K,
        rules=(lambda seen: 1 / (sp.sqrt(seen["N"]) * seen["gain"]),),
        mistakes=(
            Mistake("The gain of the lead itself at the crossover is left out.", lambda seen: 1 / seen["gain"]),
            Mistake(
                "This is KN, the gain at high frequencies; K is the static gain.",
                lambda seen: sp.sqrt(seen["N"]) / seen["gain"],
            ),
        ),
        advice="The gain of C at the crossover is K times the root of N.",
    )
    yield Checkpoint(
        "C",
        CONTROLLER_NAMES,
        results["C"],
        rules=(lambda seen: seen["K"] * seen["N"] * (s + seen["b"]) / (s + seen["b"] * seen["N"]),),
        mistakes=(
            Mistake("The factor N is missing.", lambda seen: seen["K"] * (s + seen["b"]) / (s + seen["b"] * seen["N"])),
        ),
        advice="Put K, N and b into K N (s + b)/(s + b N).",
    )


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
    methods={"crossover": design},
    verify=verify,
    checkpoints=checkpoints,
    endings=(("C",), ("K", "N", "b")),
    example={"G": "10/(s(s+1))", "crossover": "4", "phase_margin": "50"},
)
