"""The check of a lead compensator against its specification, and its checkpoints."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.gains import Value
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.classical.loop_checkpoints import (
    CONTROLLER_NAMES,
    GAIN_APART,
    crossover_names,
    giving,
    plant_checkpoint,
    spelled,
)
from symctrl.tasks.classical.loop_samples import Sample, close, same_function, samples
from symctrl.tasks.classical.unit_display import in_degrees, in_radians
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe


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
    letters = "{K}, {N} and {b}".format(**results["letters"])
    yield Claim(say(f"{{}} has these {letters}, and its largest lead at the crossover.", name("C")), holds)


def checkpoints(
    results: Results, facts: Facts, system: System, crossover: sp.Expr, phase_margin: sp.Expr
) -> Iterator[Checkpoint]:
    yield from _of_plant(results["loop"], results["value"], crossover)
    yield from _of_lead(results, phase_margin)
    yield from _of_corners(results, crossover)
    yield from _of_gains(results)
    yield _compensator(results)


def _of_plant(loop: Loop, value: Value, crossover: sp.Expr) -> Iterator[Checkpoint]:
    phase = in_degrees(value.phase)
    places = ["ω_c", "wc", "ω", "w", *([str(crossover)] * crossover.is_Integer)]
    yield plant_checkpoint(loop)
    # A design often begins with the crossover that G has by itself, under the same name.
    yield Checkpoint("crossover", (*crossover_names("c", "m"), "omega"), crossover, is_loose=True, unit="rad/s")
    yield Checkpoint("gain", (*spelled(loop, "|{}|", *places, letters="G"), "|G|"), value.gain, unit="ratio")
    names = ("φ(ω_c)", "φ(wc)", "arg(G)", *spelled(loop, "arg({})", *places, letters="G"))
    yield Checkpoint("phase", names, phase, others=(phase + 360, phase - 360), unit="deg")


def _ratio(seen: Seen) -> sp.Expr:
    sine = sp.sin(in_radians(seen["lead"]))
    return (1 + sine) / (1 - sine)


def _of_lead(results: Results, phase_margin: sp.Expr) -> Iterator[Checkpoint]:
    lead = in_degrees(results["lead"])
    yield Checkpoint(
        "lead",
        ("phi_max", "phase lead", "lead"),
        lead,
        rules=(lambda seen: lead + seen.truth("phase") - seen["phase"],),
        mistakes=(
            giving("This is the whole margin; only what G lacks of it must be supplied.", phase_margin),
            *(giving("No allowance is added here, since the crossover is fixed.", lead + x) for x in (5, 10)),
        ),
        conventions=(Convention(("phi_m",)),),
        advice="Take the margin that G has at the crossover from the one that is wanted.",
        unit="deg",
    )
    yield Checkpoint(
        "N",
        (results["letters"]["N"],),
        results["N"],
        rules=(lambda seen: 1 / seen.written("inverse"), _ratio),
        mistakes=(
            Mistake("The fraction is upside down: N is above 1.", lambda seen: 1 / _ratio(seen)),
            Mistake(
                "The sine was taken of degrees as if they were radians.",
                lambda seen: (1 + sp.sin(lead)) / (1 - sp.sin(lead)),
            ),
        ),
        conventions=(Convention(("alpha",)),),
        advice="The sine of the lead is (N - 1)/(N + 1).",
        unit="ratio",
    )
    rules, letters = (lambda seen: 1 / _ratio(seen),), Convention(("alpha", "beta"))
    yield Checkpoint("inverse", ("zero over pole",), 1 / results["N"], rules=rules, conventions=(letters,))


def _of_corners(results: Results, crossover: sp.Expr) -> Iterator[Checkpoint]:
    def pole(seen: Seen) -> sp.Expr:
        return crossover * sp.sqrt(seen["N"])

    yield Checkpoint(
        "b",
        (results["letters"]["b"],),
        results["b"],
        rules=(lambda seen: crossover / sp.sqrt(seen["N"]),),
        mistakes=(
            Mistake("The square root is missing.", lambda seen: crossover / seen["N"]),
            Mistake("This is the pole; b is the zero, below the crossover.", pole),
        ),
        advice="The crossover is the geometric mean of b and bN.",
    )
    as_b = Convention(("b",), "Read as the b of (s + a)/(s + b), as in some books. Here b is the zero.")
    yield Checkpoint("pole", ("corner of the pole",), results["b"] * results["N"], rules=(pole,), conventions=(as_b,))


def _of_gains(results: Results) -> Iterator[Checkpoint]:
    def high_gain(seen: Seen) -> sp.Expr:
        return sp.sqrt(seen["N"]) / seen["gain"]

    yield Checkpoint(
        "K",
        (results["letters"]["K"],),
        results["K"],
        rules=(lambda seen: 1 / (sp.sqrt(seen["N"]) * seen["gain"]),),
        mistakes=(
            Mistake("The gain of the lead itself at the crossover is left out.", lambda seen: 1 / seen["gain"]),
            Mistake(
                "Some books call this K: the gain at high frequencies. Here K is the static gain.",
                high_gain,
                is_convention=True,
            ),
        ),
        advice="The gain of C at the crossover is K times the root of N.",
        unit="ratio",
    )
    as_K = Convention(("K",), "Read as the K of K (s + z)/(s + p), as in some books. Here K is the static gain.")
    names, value = ("gain at high frequencies",), results["K"] * results["N"]
    yield Checkpoint("high_gain", names, value, rules=(high_gain,), conventions=(as_K,), unit="ratio")


def _compensator(results: Results) -> Checkpoint:
    def fraction(seen: Seen) -> sp.Expr:
        return (s + seen["b"]) / (s + seen["b"] * seen["N"])

    return Checkpoint(
        "C",
        CONTROLLER_NAMES,
        results["C"],
        rules=(
            lambda seen: seen["K"] * seen["N"] * fraction(seen),
            lambda seen: seen["high_gain"] * (s + seen["b"]) / (s + seen["pole"]),
        ),
        mistakes=(
            Mistake(GAIN_APART, fraction, is_convention=True),
            Mistake(GAIN_APART, lambda seen: seen["N"] * fraction(seen), is_convention=True),
            Mistake("The factor N is missing.", lambda seen: seen["K"] * fraction(seen)),
        ),
        advice="Put K, N and b into K N (s + b)/(s + b N).",
    )
