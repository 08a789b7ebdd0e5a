"""A lag compensator that raises the gain at low frequencies."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.crossings import gain_crossings, nearest_to_zero
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.checkpoint import Checkpoint, Convention, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Put, equal, name, node, over, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical import frequency_steps
from symctrl.tasks.classical.frequency_checkpoints import (
    CONTROLLER_NAMES,
    crossover_names,
    plant_checkpoint,
)
from symctrl.tasks.classical.frequency_checks import close, same_function, samples
from symctrl.tasks.classical.margins_steps import gain_crossover_step
from symctrl.tasks.classical.quantities import formula_members, in_degrees, quantity
from symctrl.tasks.classical.reached import require_continuous, show_reached
from symctrl.tasks.classical.rounding import loop_given, rounding_if_unwieldy
from symctrl.tasks.classical.specifications import measure, rely_on_positive
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.probe import Probe
from symctrl.tasks.work import Work


@rounding_if_unwieldy
def design(work: Work, system: System, factor: sp.Expr, crossover: sp.Expr | None) -> Results:
    require_continuous(system, "A lag compensator")
    rely_on_positive(
        work, factor - 1, "factor must be above 1: it is what the gain at low frequencies is multiplied by."
    )
    shape = frequency_steps.show_shape(work, system)
    if crossover is None:
        crossings = [one for one in gain_crossings(shape, work) if one.frequency != 0]
        chosen = nearest_to_zero(crossings, work)
        if chosen is None:
            raise SymctrlError("The gain of G never passes 1, so it has no crossover. Give one as crossover.")
        crossover = chosen.frequency
        work.show(frequency_steps.substitution_step, shape)
        work.show(gain_crossover_step, shape, crossings)
        if crossings[1:]:
            work.show(
                step,
                "Take the crossover with the smallest phase margin.",
                quantity(name("omega_c"), crossover, "rad/s"),
            )
    else:
        rely_on_positive(work, crossover, "crossover must be a positive frequency.")
    a, lost = crossover / 10, sp.atan(10 * factor) - sp.atan(10)
    results = {"C": (s + a) / (s + a / factor), "a": a, "margin_lost": in_degrees(lost)}
    work.show(_steps, crossover, factor, a, lost)
    work.answer(
        lambda: [_compensator(a, factor), quantity(name("a"), a), quantity("margin lost", in_degrees(lost), "deg")]
    )
    work.answer(frequency_steps.root_definitions, a)
    show_reached(work, shape.loop, [sp.S.One, a], [sp.S.One, a / factor])
    work.generic |= set(results)
    return results | {"loop": shape.loop, "crossover": crossover}


def _compensator(a: sp.Expr, factor: sp.Expr) -> Block:
    shown = over(total([s, a]), total([s, a / factor]))
    return chain(name("C", None, s), *formula_members(shown, [a, factor]))


def _steps(crossover: sp.Expr, factor: sp.Expr, corner: sp.Expr, lost: sp.Expr) -> Iterator[Step]:
    a, M, frequency, x = name("a", corner), name("M", factor), name("omega_c", crossover), sp.Dummy()
    form = equal(name("C", None, s), over(node(s) + a, node(s) + over(a, M)))
    yield step(
        say(
            "{} has the gain {} at low frequencies and 1 at high ones. Put its zero a decade below the crossover.",
            form,
            M,
        ),
        quantity(a, corner, "", over(frequency, 10)),
        _compensator(corner, factor),
    )
    pole, zero = (Put(sp.atan(x), x, ratio) for ratio in (over(M * frequency, a), over(frequency, a)))
    yield step(
        "At the crossover the pole lags a little more than the zero leads. That much phase margin is lost.",
        chain(pole - zero, total([sp.atan(10 * factor), -sp.atan(10)]), frequency_steps.angle(lost)[-1]),
    )


def verify(
    probe: Probe, results: Results, system: System, factor: sp.Expr, crossover: sp.Expr | None
) -> Iterator[Claim]:
    C, a, found = results["C"], results["a"], samples(probe, system)
    yield Claim(
        say("{} has the static gain {}, and its zero at {}.", name("C"), name("M"), -name("a")),
        all(same_function(sample, C * (s + a / factor), s + a) for sample in found),
    )
    if crossover is None:
        holds = all(sample.real(a) > 0 and close(abs(sample.response(10 * a)), 1) for sample in found)
    else:
        holds = all(close(sample.real(10 * a), sample.real(crossover)) for sample in found)
    yield Claim(say("{} is the crossover.", node(10) * name("a")), holds)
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
        yield Checkpoint("M", ("M",), factor, unit="ratio")
    yield Checkpoint(
        "crossover",
        (*crossover_names("c", "gc"), "crossover"),
        frequency,
        advice="Put the frequency into the gain of G, which must come out as 1.",
        unit="rad/s",
    )
    yield Checkpoint(
        "a",
        ("a",),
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
    yield Checkpoint(
        "C",
        CONTROLLER_NAMES,
        results["C"],
        rules=(lambda seen: (s + seen["a"]) / (s + seen["a"] / factor),),
        mistakes=(
            Mistake(
                "This is a lead: the pole of a lag lies below its zero.",
                lambda seen: (s + seen["a"]) / (s + seen["a"] * factor),
            ),
            Mistake("Pole and zero are exchanged.", lambda seen: (s + seen["a"] / factor) / (s + seen["a"])),
        ),
        advice="The static gain of C must be M.",
    )
    yield Checkpoint("margin_lost", ("margin lost",), lost, others=(-lost,), unit="deg")


TASK = Task(
    name="lag",
    title="Lag compensator",
    summary="A lag compensator that multiplies a loop's gain at low frequencies by a factor.",
    givens=(
        loop_given(),
        measure("factor", "M", "M, the factor on the gain at low frequencies", "ratio"),
        measure("crossover", "omega_c", "the gain crossover, in rad/s; by default that of G", "rad/s", required=False),
    ),
    results=(
        Result("C", "(s + a)/(s + a/M)"),
        Result("a", "the corner of its zero: a tenth of the crossover"),
        Result("margin_lost", "the lag of C at the crossover, in degrees"),
    ),
    methods={"decade": design},
    verify=verify,
    checkpoints=checkpoints,
    endings=(("C",), ("a",)),
    example={"G": "2/(s(s+1)(s+2))", "factor": "5"},
)
