"""The transfer function of a system, and its input-output equation."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.factors import factorize
from symctrl.algebra.field import Polynomial
from symctrl.algebra.models.transfer import (
    RatioMatrix,
    as_functions,
    signal_names,
    without_fractions,
)
from symctrl.algebra.rational import Ratio
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.symbols import free_symbol
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import Node, name, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.models import transfer, transfer_function_checks
from symctrl.tasks.models.transfer import from_matrices, scalar_or_grid
from symctrl.tasks.showing import in_factors, stated
from symctrl.tasks.transforms.rational_steps import cancellation_step
from symctrl.tasks.work import Work


def find(work: Work, system: System) -> Results:
    work.time = system.time
    x = system.time.frequency
    G = from_matrices(work, system) if isinstance(system, StateSpace) else transfer.show_transfer_matrix(work, system)
    lowest = G.cancelled
    functions = as_functions(lowest)
    result = scalar_if_single(functions)
    rows = [lowest.row(index) for index in range(G.shape[0])]
    sides = [without_fractions([row.common.bottom, *row.tops], G.field) for row in rows]
    equations, lines = zip(*(_equation(system, G, index, polys) for index, polys in enumerate(sides)), strict=True)
    work.show(_lowest_terms_step, G, list(functions), isinstance(system, StateSpace))
    rule = "a step forward in time" if system.discrete else "a derivative"
    work.show(
        step,
        say(f"For the input-output equation, multiply by the denominator, and read each factor {{}} as {rule}.", x),
        lines,
    )
    work.answer(lambda: [stated(name("G", None, x), result), lines])
    return {"G": result, "equation": equations[0] if len(equations) == 1 else equations}


def _factored(ratio: Ratio) -> Node | None:
    if not ratio.top or ratio.field.generators:
        return None
    above = in_factors(factorize(ratio.top, ratio.field, ratio.facts))
    return over(times(ratio.field.expr(ratio.top.LC), above), in_factors(ratio.factors))


def _lowest_terms_step(G: RatioMatrix, functions: Sequence[sp.Expr], from_states: bool) -> Step:
    x, width = G.entries[0].variable, G.shape[1]
    labels = [
        name("G" if G.is_scalar else f"G_{n // width + 1}{n % width + 1}", None, x) for n in range(len(G.entries))
    ]
    cancellations = [found for found in map(cancellation_step, G.entries, labels) if found]
    result = chain(
        name("G", None, x),
        scalar_or_grid(functions, G.shape),
        _factored(G.entries[0].cancelled) if G.is_scalar else None,
    )
    if not cancellations:
        return step("Numerator and denominator share no factor, so nothing cancels.", result)
    hidden = (
        "A cancelled pole is a mode of the system that this input does not reach, or this output does not show."
        * from_states
    )
    if G.is_scalar:
        return step(cancellations[0].heading, cancellations[0].blocks, hidden, result)
    return step("Bring each entry to lowest terms.", hidden, cancellations, step("Together:", result))


def _equation(system: System, G: RatioMatrix, row: int, polys: Sequence[Polynomial]) -> tuple[sp.Eq, Chain]:
    """One output's equation, as a sympy object and as it is written."""
    outputs, inputs = signal_names(system, G.shape)
    time, values, shown = _index(system), [], []
    for signals, own in (([outputs[row]], polys[:1]), (inputs, polys[1:])):
        terms = [
            (G.field.expr(c), signal, n)
            for signal, poly in zip(signals, own, strict=True)
            for (n,), c in sorted(poly.items(), reverse=True)
        ]
        values.append(sp.Add(*(c * _shifted(sp.Function(signal), time, n, system.discrete) for c, signal, n in terms)))
        shown.append(total(times(c, transfer.signal_at(signal, n, system.time, time)) for c, signal, n in terms))
    return sp.Eq(*values, evaluate=False), chain(*shown)


def _index(system: System) -> sp.Symbol:
    """In G(z), k may be a gain, and then cannot count the samples too."""
    return free_symbol("knmi", symbols_in(system)) if system.discrete else system.time.variable


def _shifted(signal: Any, time: sp.Symbol, order: int, discrete: bool) -> sp.Expr:
    if discrete or not order:
        return signal(time + order)
    return sp.Derivative(signal(time), (time, order))


TASK = Task(
    name="transfer_function",
    title="Transfer function",
    summary="The transfer function of a system, with each cancellation, and its input-output equation.",
    givens=(givens.system(),),
    results=(
        Result("G", "in lowest terms; a matrix for several inputs or outputs"),
        Result("equation", "a sympy Eq in y and u; a tuple of them for several outputs"),
    ),
    methods={"resolvent": find},
    verify=transfer_function_checks.verify,
    checkpoints=transfer_function_checks.checkpoints,
    example={"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[3 1]"},
)
