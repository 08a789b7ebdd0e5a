"""Gain, phase and delay margins."""

from collections.abc import Iterator

from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.margins import Margins, delay_margin, lags_to_instability, margins_of
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Block, say
from symctrl.derivation.step import step
from symctrl.tasks.classical import frequency_steps, margins_checks, margins_steps
from symctrl.tasks.classical.bode_figure import bode_figure
from symctrl.tasks.classical.crossover_steps import gain_crossover_step, phase_crossover_step, unsolved_crossover_step
from symctrl.tasks.classical.frequency_equations import root_definitions
from symctrl.tasks.classical.open_loop import show_shape
from symctrl.tasks.classical.rounded_loops import loop_given, rounding_if_unwieldy
from symctrl.tasks.classical.unit_display import frequency_unit, in_degrees, quantity, time_unit
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.work import Work


@rounding_if_unwieldy
def find(work: Work, system: System) -> Results:
    shape = show_shape(work, system)
    loop, margins = shape.loop, margins_of(shape, work)
    lags = lags_to_instability(margins, work)
    results = {
        "gain_margin": margins.gain_margin,
        "phase_margin": in_degrees(margins.phase_margin),
        "gain_crossover": margins.gain_crossover,
        "phase_crossover": margins.phase_crossover,
        "delay_margin": delay_margin(shape, margins, lags, work),
    }
    work.show(frequency_steps.substitution_step, shape)
    if not loop.boundary.is_all_pass:
        work.show(gain_crossover_step, shape, margins.at_unit_gain)
        work.show(margins_steps.phase_margin_step, shape, margins)
    if margins.at_real_value is None:
        work.show(unsolved_crossover_step, shape)
        work.notes.append("The gain margin and its crossover have no formula in the parameters. Give those values.")
    else:
        work.show(phase_crossover_step, shape, margins.at_real_value)
        work.show(margins_steps.gain_margin_step, loop, margins, margins.at_real_value)
    if loop.boundary.is_all_pass:
        work.show(margins_steps.all_pass_step, loop, results["gain_crossover"])
    work.show(margins_steps.stability_step, loop, margins)
    work.show(margins_steps.delay_margin_step, loop, margins, lags, results["delay_margin"])
    caption = "The Bode diagram. The upright bars are the margins."
    work.show(lambda: step("Draw the margins.", bode_figure(caption, [("G", loop)], margins=lambda: margins)))
    work.answer(_answer, loop, margins, results)
    work.generic |= set(results)
    return results | {"shape": shape, "margins": margins}


def _answer(loop: Loop, margins: Margins, results: Results) -> Iterator[Block]:
    if margins.at_real_value is not None:
        yield quantity("gain margin", results["gain_margin"], "ratio")
        yield quantity("phase crossover", results["phase_crossover"], frequency_unit(loop))
    yield quantity("phase margin", results["phase_margin"], "deg")
    yield quantity("gain crossover", results["gain_crossover"], frequency_unit(loop))
    yield quantity("delay margin", results["delay_margin"], time_unit(loop))
    if margins.stable is False:
        yield say("The closed loop is not stable.")
    yield from root_definitions(results["gain_crossover"])


TASK = Task(
    name="margins",
    title="Stability margins",
    summary="The gain, phase and delay margins of a loop, with their crossover frequencies.",
    givens=(loop_given(),),
    results=(
        Result(
            "gain_margin", "as a ratio; of several, the nearest to 1; oo without a crossover; None without a formula"
        ),
        Result("phase_margin", "in degrees, with its sign; of several, the nearest to 0; oo without a gain crossover"),
        Result("delay_margin", "the least further delay that destabilizes; None if the closed loop is unstable"),
        Result("gain_crossover", "the frequency of the phase margin, or None"),
        Result("phase_crossover", "the frequency of the gain margin, or None"),
    ),
    methods={"crossings": find},
    verify=margins_checks.verify,
    checkpoints=margins_checks.checkpoints,
    endings=(("gain_margin",), ("phase_margin",), ("delay_margin",)),
    example={"G": "2/(s(s+1)(s+2))"},
)
