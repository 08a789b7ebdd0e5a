"""The working from equations to a transfer matrix, and its numeric check."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.models.transfer import RatioMatrix, solved_equations, transfer_matrix
from symctrl.algebra.numeric import Point
from symctrl.algebra.systems import Equations, StateSpace, System, Transfer
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Name, Node, call, equal, grid, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.showing import polynomial
from symctrl.tasks.work import Work


def show_transfer_matrix(work: Work, system: Transfer | Equations) -> RatioMatrix:
    """The transfer matrix with nothing cancelled."""
    G = transfer_matrix(system, work.facts)
    for entry in G.entries:
        work.nonzero(G.field.expr(entry.lead))
    if isinstance(system, Equations):
        work.show(_transform_steps, system, G)
    return G


def scalar_or_grid(entries: Sequence[Any], shape: tuple[int, int]) -> Node:
    return node(entries[0]) if shape == (1, 1) else grid(entries, shape[1])


def monic_fractions(G: RatioMatrix) -> Node:
    return scalar_or_grid([over(polynomial(e.top, G.field), polynomial(e.bottom, G.field)) for e in G.entries], G.shape)


def _transform_steps(system: Equations, G: RatioMatrix) -> Iterator[Step]:
    x = system.time.frequency

    def side(matrix: sp.MatrixBase, row: int, signals: Sequence[str]) -> Node:
        return total(
            times(_collected(matrix[row, n], x), name(signal.capitalize(), None, x)) for n, signal in enumerate(signals)
        )

    lines = [
        chain(side(system.P, row, system.outputs), side(system.Q, row, system.inputs)) for row in range(system.P.rows)
    ]
    rule = (
        "Each step forward in time becomes a factor {}." if system.discrete else "Each derivative becomes a factor {}."
    )
    yield step(say(f"Transform with the system at rest. {rule}", x), lines)
    label = name("G", None, x)
    if G.is_scalar:
        quotient = over(*(name(signal[0].capitalize(), None, x) for signal in (system.outputs, system.inputs)))
        written = over(_collected(system.Q[0, 0], x), _collected(system.P[0, 0], x))
        backward = any(power.exp < 0 for power in (system.P[0, 0] + system.Q[0, 0]).atoms(sp.Pow) if power.base == x)
        yield step(
            "Divide the output by the input.", chain(label, quotient, written, monic_fractions(G) if backward else None)
        )
        return
    P, Q = name("P", system.P), name("Q", system.Q)
    top, bottom = solved_equations(system)
    yield step(
        say("In matrix form this is {}. Solve for the outputs.", equal(P * name("Y"), Q * name("U"))),
        chain(P, system.P),
        chain(Q, system.Q),
        chain(
            label,
            P**-1 * Q,
            over(call("adj", P) * Q, call("det", P)),
            over(1, _collected(bottom, x)) * top.applyfunc(lambda e: _collected(e, x)),
        ),
    )


def _collected(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    return sp.collect(sp.expand(expr), x)


def resolvent_formula(x: sp.Symbol) -> Node:
    return name("C") * Group(node(x) * name("I") - name("A")) ** -1 * name("B") + name("D")


def with_outputs(model: StateSpace) -> StateSpace:
    """A model with no B has every state as an input, and one with no C every state as an output."""
    unit = sp.ImmutableMatrix.eye(model.A.rows)
    B, C = (unit if matrix is None else matrix for matrix in (model.B, model.C))
    return replace(model, B=B, C=C, D=sp.ImmutableMatrix.zeros(C.rows, B.cols) if model.D is None else model.D)


def response_at(system: System) -> Callable[[Point], Any]:
    """The transfer matrix in numbers, straight from the system's definition."""
    x = system.time.frequency
    if isinstance(system, Transfer):
        return lambda at: at(system.G)
    if isinstance(system, Equations):
        return lambda at: at.mp.inverse(at(system.P)) * at(system.Q)
    model = with_outputs(system)
    return lambda at: (
        at(model.C) * at.mp.inverse(at(x) * at.mp.eye(model.A.rows) - at(model.A)) * at(model.B) + at(model.D)
    )


def signal_names(system: System, shape: tuple[int, int]) -> tuple[Sequence[str], Sequence[str]]:
    """Those of the outputs and of the inputs, for a transfer matrix of this shape."""
    if isinstance(system, Equations):
        return system.outputs, system.inputs
    outputs, inputs = (
        [letter] if count == 1 else [f"{letter}{n + 1}" for n in range(count)]
        for letter, count in zip("yu", shape, strict=True)
    )
    return outputs, inputs


def signal_at(signal: str, order: int, system: System) -> Name:
    """A derivative, or a shift, of a signal."""
    if system.discrete:
        return Name(signal, None, (node(system.time.variable + order),), indexed=True)
    return Name(signal, primes=order)
