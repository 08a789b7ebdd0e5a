"""The check of a lead compensator against its specification, and its checkpoints."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.classical.loop_checkpoints import (
    CONTROLLER_NAMES,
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

    yield plant_checkpoint(loop)
    # A design often begins with the crossover that G has by itself, under the same name.
    yield Checkpoint("crossover", (*crossover_names("c", "m"), "omega"), crossover, is_loose=True, unit="rad/s")
    yield Checkpoint("gain", (*spelled(loop, "|{}|", *places, letters="G"), "|G|"), value.gain, unit="ratio")
    names = ("φ(ω_c)", "φ(wc)", "arg(G)", *spelled(loop, "arg({})", *places, letters="G"))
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
        conventions=(Convention(("phi_m",)),),
        advice="Take the margin that G has at the crossover from the one that is wanted.",
        unit="deg",
    )
    yield Checkpoint(
        "N",
        ("N",),
        N,
        rules=(lambda seen: 1 / seen.written("inverse"), ratio),
        conventions=(Convention(("alpha",)),),
        mistakes=(
            Mistake("The fraction is upside down: N is above 1.", lambda seen: 1 / ratio(seen)),
            Mistake(
                "The sine was taken of degrees as if they were radians.",
                lambda seen: (1 + sp.sin(lead)) / (1 - sp.sin(lead)),
            ),
        ),
        advice="The sine of the lead is (N - 1)/(N + 1).",
        unit="ratio",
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
        unit="ratio",
    )
    yield Checkpoint(
        "inverse",
        ("zero over pole",),
        1 / N,
        rules=(lambda seen: 1 / ratio(seen),),
        conventions=(Convention(("alpha", "beta")),),
    )
    yield Checkpoint(
        "high_gain",
        ("gain at high frequencies",),
        K * N,
        rules=(lambda seen: sp.sqrt(seen["N"]) / seen["gain"],),
        conventions=(
            Convention(("K",), "Read as the K of K (s + z)/(s + p), as in some books. Here K is the static gain."),
        ),
        unit="ratio",
    )
    yield Checkpoint(
        "pole",
        ("corner of the pole",),
        b * N,
        rules=(lambda seen: crossover * sp.sqrt(seen["N"]),),
        conventions=(Convention(("b",), "Read as the b of (s + a)/(s + b), as in some books. Here b is the zero."),),
    )
    yield Checkpoint(
        "C",
        CONTROLLER_NAMES,
        results["C"],
        rules=(
            lambda seen: seen["K"] * seen["N"] * (s + seen["b"]) / (s + seen["b"] * seen["N"]),
            lambda seen: seen["high_gain"] * (s + seen["b"]) / (s + seen["pole"]),
        ),
        mistakes=(
            Mistake("The gain ahead of the fraction is missing.", lambda seen: (s + b) / (s + b * N)),
            Mistake("The gain K is missing.", lambda seen: N * (s + b) / (s + b * N)),
            Mistake("The factor N is missing.", lambda seen: seen["K"] * (s + seen["b"]) / (s + seen["b"] * seen["N"])),
        ),
        advice="Put K, N and b into K N (s + b)/(s + b N).",
    )
