"""The working that leads from the output to the initial state."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.statespace.tidying import tidied
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.algebra.timevarying.elementary import simplified
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, Node, call, equal, name, node, power, signal_name, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.structure.matrix_display import fits, numbered
from symctrl.tasks.structure.reconstruct_equations import Measurement
from symctrl.tasks.structure.reconstruct_signals import Output
from symctrl.tasks.structure.side import OBSERVE


def _label(one: Measurement, model: StateSpace) -> Name:
    text = "y" if len(one.outputs) == model.matrices["C"].rows else f"y_{one.outputs[0] + 1}"
    return Name(text, None, (node(one.instant),), one.order, model.discrete)


def _formula(one: Measurement, model: StateSpace, driven: bool) -> Node | None:
    """C A^2 x0 + C A B u[0] + C B u[1], or the like."""
    if is_varying_system(model) or len(one.outputs) < model.matrices["C"].rows:
        return None
    if not model.discrete and one.instant != 0:
        free = times(OBSERVE.block_name(one.order), call("exp", times(name("A"), one.instant)), name("x_0"))
        return None if driven else free
    count = int(one.instant) + one.order

    def input_name(n: int) -> Name:
        return signal_name("u", None, n, True) if model.discrete else Name("u", None, (node(0),), n)

    terms = [times(name("C"), power(name("A"), count - 1 - n), name("B"), input_name(n)) for n in range(count * driven)]
    terms += [name("D") * input_name(count)] if driven and any(model.matrices["D"]) else []
    return total([OBSERVE.block_name(count) * name("x_0"), *terms]) if count <= SMALL else None


def equations_step(
    model: StateSpace, used: list[Measurement], output: Output, u: sp.MatrixBase | None
) -> Iterator[Step]:
    x, shown = model.time.variable, used[:MEDIUM] if model.A.rows <= MEDIUM else []
    if not isinstance(output, tuple):
        lines = []
        for one in shown:
            derivative = scalar_if_single(simplified(output.diff(x, one.order)))
            lines += [chain(Name("y", None, (node(x),), one.order), derivative)] if one.order else []
            lines.append(chain(_label(one, model), scalar_if_single(one.value)))
        yield step(
            "Take the first samples of the output." if model.discrete else "Take the output and its derivatives at 0.",
            lines,
        )
    lines = []
    for one in shown:
        forced = scalar_if_single(tidied(one.forced)) if any(one.forced) else 0
        numbers = total([node(one.gain) * name("x_0"), forced])
        lines.append(chain(_label(one, model), _formula(one, model, u is not None), numbers))
    how = "Run the state equation forward" if model.discrete else "Use the state equation"
    yield step(
        say(f"{how} to write each value in terms of {{}}{' and the input' * (u is not None)}.", name("x_0")), lines
    )


def solution_step(M: sp.MatrixBase, Y: sp.MatrixBase, rows: list[int], x0: sp.MatrixBase) -> Step:
    kept, wanted = name("M", M[rows, :]), name("Y", Y[rows, :])
    inverted = (
        node(exact.inverted(kept.meaning)) * wanted.meaning if len(rows) < SMALL and not M.has(sp.Function) else None
    )
    more = say(
        f"There are more equations than states. Keep only {numbered('row', rows)} of {{}} and {{}}; "
        "the others then hold as well.",
        name("M"),
        name("Y"),
    )
    return step(
        say("Put what is known on the right, and solve the equations {}.", equal(name("M") * name("x_0"), name("Y"))),
        chain(node(M) * name("x_0", x0), Y) if fits(M.shape) else None,
        more if M.rows > len(rows) else None,
        chain(name("x_0", x0), kept**-1 * wanted, inverted, x0),
    )
