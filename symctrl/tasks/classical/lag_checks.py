"""The check of a lag compensator, and its checkpoints."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name, node
from symctrl.tasks.classical.loop_checkpoints import CONTROLLER_NAMES, GAIN_APART, crossover_names, plant_checkpoint
from symctrl.tasks.classical.loop_samples import close, same_function, samples
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe


def verify(
    probe: Probe, results: Results, system: System, factor: sp.Expr, crossover: sp.Expr | None
) -> Iterator[Claim]:
    C, a, found = results["C"], results["a"], samples(probe, system)
    zero, M = (name(results["letters"][key]) for key in "aM")
    yield Claim(
        say("{} has the static gain {}, and its zero at {}.", name("C"), M, -zero),
        all(same_function(sample, C * (s + a / factor), s + a) for sample in found),
    )
    if crossover is None:
        holds = all(sample.real(a) > 0 and close(abs(sample.response(10 * a)), 1) for sample in found)
    else:
        holds = all(close(sample.real(10 * a), sample.real(crossover)) for sample in found)
    yield Claim(say("{} is the crossover.", node(10) * zero), holds)
    lags = ((sample, sample.point.moved(s, sample.point(10 * sp.I * a))(C)) for sample in found)
    holds = all(
        close(-one.point.mp.degrees(one.point.mp.arg(lag)), one.real(results["margin_lost"])) for one, lag in lags
    )
    yield Claim(say("The phase of {} there is the margin lost.", name("C")), holds)


def checkpoints(
    results: Results, facts: Facts, system: System, factor: sp.Expr, crossover: sp.Expr | None
) -> Iterator[Checkpoint]:
    frequency, lost = results["crossover"], results["margin_lost"]
    yield plant_checkpoint(results["loop"])
    if factor.is_number:
        yield Checkpoint("M", (results["letters"]["M"],), factor, unit="ratio")
    yield Checkpoint(
        "crossover",
        (*crossover_names("c", "gc"), "crossover"),
        frequency,
        advice="Put the frequency into the gain of G, which must come out as 1.",
        unit="rad/s",
    )
    yield Checkpoint(
        "a",
        (results["letters"]["a"],),
        results["a"],
        rules=(lambda seen: seen["crossover"] / 10,),
        mistakes=(
            Mistake("The zero goes a decade below the crossover, not above it.", lambda seen: 10 * seen["crossover"]),
        ),
        advice="Take a tenth of the crossover.",
    )
    yield Checkpoint(
        "ratio",
        ("ratio of the corners",),
        factor,
        others=(1 / factor,),
        conventions=(
            Convention(("a",), "Read as the ratio of the two corners, as in some books. Here a is the zero."),
        ),
    )
    yield _compensator(results["C"], factor)
    yield Checkpoint("margin_lost", ("margin lost",), lost, others=(-lost,), unit="deg")


def _compensator(C: sp.Expr, factor: sp.Expr) -> Checkpoint:
    return Checkpoint(
        "C",
        CONTROLLER_NAMES,
        C,
        rules=(lambda seen: (s + seen["a"]) / (s + seen["a"] / factor),),
        mistakes=(
            Mistake(
                "This is a lead: the pole of a lag lies below its zero.",
                lambda seen: (s + seen["a"]) / (s + seen["a"] * factor),
            ),
            Mistake(GAIN_APART, lambda seen: (s + seen["a"]) / (factor * s + seen["a"]), is_convention=True),
            Mistake("Pole and zero are exchanged.", lambda seen: (s + seen["a"] / factor) / (s + seen["a"])),
        ),
        advice="The static gain of C must be M.",
    )
