"""A lag compensator that raises the gain at low frequencies."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.loops.crossings import gain_crossings, nearest_to_zero
from symctrl.algebra.symbols import s
from symctrl.algebra.systems import System
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import Put, equal, name, node, over, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.classical import frequency_steps, lag_checks
from symctrl.tasks.classical.assumptions import rely_on_positive
from symctrl.tasks.classical.crossover_steps import gain_crossover_step
from symctrl.tasks.classical.design_margins import show_design_margins
from symctrl.tasks.classical.frequency_equations import root_definitions
from symctrl.tasks.classical.open_loop import require_continuous, show_shape
from symctrl.tasks.classical.rounded_loops import loop_given, rounding_if_unwieldy
from symctrl.tasks.classical.specifications import measure
from symctrl.tasks.classical.unit_display import angle_members, formula_members, in_degrees, own_letters, quantity
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.work import Work


@rounding_if_unwieldy
def find(work: Work, system: System, factor: sp.Expr, crossover: sp.Expr | None) -> Results:
    require_continuous(system, "A lag compensator")
    rely_on_positive(
        work, factor - 1, "factor must be above 1: it is what the gain at low frequencies is multiplied by."
    )
    shape = show_shape(work, system)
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
    letters = own_letters([system, crossover, factor], a="a_lag", M="M_lag")
    letters["M"] = "M" if str(factor) == "M" else letters["M"]
    work.show(_steps, crossover, factor, a, lost, letters)
    work.answer(
        lambda: [
            _compensator(a, factor),
            quantity(name(letters["a"]), a),
            quantity("margin lost", in_degrees(lost), "deg"),
        ]
    )
    work.answer(root_definitions, a)
    show_design_margins(work, shape.loop, [sp.S.One, a], [sp.S.One, a / factor])
    work.generic |= set(results)
    return results | {"loop": shape.loop, "crossover": crossover, "letters": letters}


def _compensator(a: sp.Expr, factor: sp.Expr) -> Block:
    shown = over(total([s, a]), total([s, a / factor]))
    return chain(name("C", None, s), *formula_members(shown, [a, factor]))


def _steps(
    crossover: sp.Expr, factor: sp.Expr, corner: sp.Expr, lost: sp.Expr, letters: dict[str, str]
) -> Iterator[Step]:
    a, M, frequency, x = name(letters["a"], corner), name(letters["M"], factor), name("omega_c", crossover), sp.Dummy()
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
        chain(pole - zero, total([sp.atan(10 * factor), -sp.atan(10)]), angle_members(lost)[-1]),
    )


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
    methods={"decade": find},
    verify=lag_checks.verify,
    checkpoints=lag_checks.checkpoints,
    endings=(("C",), ("a",)),
    example={"G": "2/(s(s+1)(s+2))", "factor": "5"},
)
