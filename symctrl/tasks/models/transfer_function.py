"""The transfer function of a system, and its input-output equation."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.factors import factorize
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Polynomial
from symctrl.algebra.models.transfer import (
    RatioMatrix,
    response_at,
    signal_names,
    tidy_function,
    with_outputs,
    without_fractions,
)
from symctrl.algebra.numeric import Point
from symctrl.algebra.rational import Ratio
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Node, name, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.models import transfer
from symctrl.tasks.models.transfer import from_matrices, scalar_or_grid
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import in_factors, stated
from symctrl.tasks.transforms.rational_steps import cancellation_step
from symctrl.tasks.work import Work


def find(work: Work, system: System) -> Results:
    work.time = system.time
    x = system.time.frequency
    G = from_matrices(work, system) if isinstance(system, StateSpace) else transfer.show_transfer_matrix(work, system)
    lowest = RatioMatrix(tuple(entry.cancelled for entry in G.entries), G.shape)
    functions = [tidy_function(entry) for entry in lowest.entries]
    result = functions[0] if G.is_scalar else sp.ImmutableMatrix(*G.shape, functions)
    rows = [lowest.row(index) for index in range(G.shape[0])]
    sides = [without_fractions([row.common.bottom, *row.tops], G.field) for row in rows]
    equations = [_equation(system, G, index, polys) for index, polys in enumerate(sides)]
    work.show(_lowest_terms_step, G, functions, isinstance(system, StateSpace))
    rule = "a step forward in time" if system.discrete else "a derivative"
    lines = [chain(*shown) for _, shown in equations]
    work.show(
        step,
        say(f"For the input-output equation, multiply by the denominator, and read each factor {{}} as {rule}.", x),
        lines,
    )
    work.answer(lambda: [stated(name("G", None, x), result), lines])
    return {"G": result, "equation": equations[0][0] if len(equations) == 1 else tuple(eq for eq, _ in equations)}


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


def _equation(system: System, G: RatioMatrix, row: int, polys: Sequence[Polynomial]) -> tuple[sp.Eq, list[Node]]:
    """One output's equation, as a sympy object and as its two sides are written."""
    outputs, inputs = signal_names(system, G.shape)
    time, values, shown = system.time.variable, [], []
    for signals, own in (([outputs[row]], polys[:1]), (inputs, polys[1:])):
        terms = [
            (G.field.expr(c), signal, n)
            for signal, poly in zip(signals, own, strict=True)
            for (n,), c in sorted(poly.items(), reverse=True)
        ]
        values.append(sp.Add(*(c * _shifted(sp.Function(signal), time, n, system.discrete) for c, signal, n in terms)))
        shown.append(total(times(c, transfer.signal_at(signal, n, system)) for c, signal, n in terms))
    return sp.Eq(*values, evaluate=False), shown


def _shifted(signal: Any, time: sp.Symbol, order: int, discrete: bool) -> sp.Expr:
    if discrete or not order:
        return signal(time + order)
    return sp.Derivative(signal(time), (time, order))


def _operator(equation: sp.Eq, signal: str, system: System) -> sp.Expr:
    """What multiplies a signal's transform, with everything moved to the left."""
    x, time, residual = system.time.frequency, system.time.variable, equation.lhs - equation.rhs
    calls = residual.atoms(sp.core.function.AppliedUndef)
    changes = {c: x ** (c.args[0] - time) * int(c.name == signal) for c in calls}
    changes |= {d: x**d.derivative_count * changes[d.expr] for d in residual.atoms(sp.Derivative)}
    return residual.xreplace(changes)


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    G = as_matrix(results["G"])
    source = transfer.resolvent_formula(system.time.frequency) if isinstance(system, StateSpace) else "the given system"
    holds = probe.same(G, response_at(system))
    yield Claim(say("{} agrees with {}, worked out in numbers at sample points.", name("G"), source), holds)
    equations = results["equation"] if isinstance(results["equation"], tuple) else [results["equation"]]
    P, Q = (
        sp.Matrix([[_operator(eq, signal, system) for signal in signals] for eq in equations])
        for signals in signal_names(system, G.shape)
    )

    def solved(at: Point) -> Any:
        return -at.mp.inverse(at(P)) * at(Q)

    yield Claim(say("Transforming the equation gives {} again.", name("G")), probe.same(G, solved))


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    x, G = system.time.frequency, results["G"]
    rules, mistakes = [], [Mistake("This is upside down: G is the output over the input.", lambda seen: 1 / G)]
    if isinstance(system, StateSpace):
        B, C, D = (with_outputs(system).matrices[letter] for letter in "BCD")

        def through(seen: Seen, feedthrough: Any = D) -> Any:
            return C * seen["resolvent"] * B + feedthrough

        yield from characteristic_checkpoints(system.A, x, facts)
        yield from (Checkpoint(letter, (letter,), matrix) for letter, matrix in zip("BCD", (B, C, D), strict=True))
        rules, mistakes = [through], [Mistake("D was left out.", lambda seen: through(seen, 0 * D))]
    yield Checkpoint(
        "G",
        (f"G({x})", "G", f"Y({x})/U({x})", "Y/U"),
        G,
        borrowed=(f"H({x})", f"T({x})", f"P({x})"),
        rules=tuple(rules),
        mistakes=tuple(mistakes),
        advice=f"Compare both sides at a simple value of {x}, and as {x} grows large.",
    )
    if not isinstance(G, sp.MatrixBase):
        U = sp.Symbol(f"U({x})")
        yield Checkpoint("U", (f"U({x})",), U)
        yield Checkpoint("Y", (f"Y({x})",), G * U, rules=(lambda seen: seen["G"] * U,))
    yield Checkpoint("equation", ("equation",), G, compare="equation")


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
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[3 1]"},
)
