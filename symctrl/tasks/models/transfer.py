"""The working from a model or from equations to the transfer matrix."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transfer import (
    RatioMatrix,
    of_state_space,
    solved_equations,
    square_of,
    transfer_matrix,
    with_outputs,
)
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.systems import Equations, StateSpace, System, Transfer
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.book_form import in_book_form, parts_by_delay
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Name, Node, call, equal, grid, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.showing import SMALL, polynomial
from symctrl.tasks.work import Work


def show_function(work: Work, system: System) -> sp.ImmutableMatrix:
    """The transfer matrix of a causal system in lowest terms or, if it was given, as it is, delays and all."""
    if isinstance(system, Transfer):
        G = system.G
    else:
        ratios = show_ratios(work, system)
        G = sp.ImmutableMatrix(*ratios.shape, [in_book_form(entry) for entry in ratios.entries])
    _require_causal(G, system.time, work)
    return G


def _require_causal(G: sp.MatrixBase, time: Time, premises: Premises) -> None:
    for entry in G if time.discrete else ():
        ratio = read_ratio(parts_by_delay(entry, time, premises)[0].rational, time.frequency, premises.facts)
        if ratio.top.degree() > ratio.bottom.degree():
            raise SymctrlError("G is not proper: its output would depend on future inputs, so it has no response.")


def show_ratios(work: Work, system: System) -> RatioMatrix:
    """The transfer matrix of a rational system with nothing cancelled, and the working that leads to it."""
    if not isinstance(system, StateSpace):
        return show_transfer_matrix(work, system)
    with work.under("Find the transfer function of the model."):
        return from_matrices(work, system)


def show_transfer_matrix(work: Work, system: Transfer | Equations) -> RatioMatrix:
    """The transfer matrix with nothing cancelled."""
    G = transfer_matrix(system, work.facts)
    for entry in G.entries:
        work.nonzero(G.field.expr(entry.lead))
    if isinstance(system, Equations):
        work.show(_transform_steps, system, G)
    return G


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


def from_matrices(work: Work, model: StateSpace) -> RatioMatrix:
    """C (sI - A)^-1 B + D with nothing cancelled."""
    if model.B is None:
        raise SymctrlError("B is missing: a transfer function needs an input.")
    model, x = completed(work, model), model.time.frequency
    A = square_of(model, work.facts)
    formula = equal(name("G", None, x), resolvent_formula(x))
    work.show(step, say("Transforming the state equations, with the system at rest, gives {}.", formula))
    characteristic.show_determinant(work, A)
    characteristic.show_adjugate(work, A)
    G = of_state_space(A, model)
    work.show(_product_steps, A, model, G)
    return G


def _product_steps(A: Square, model: StateSpace, G: RatioMatrix) -> Iterator[Step]:
    B, C, D = (model.matrices[letter] for letter in "BCD")
    ring, x = A.charpoly.ring, A.variable
    tops = [
        polynomial(e.top - A.charpoly * ring.ground_new(A.field.element(d)), A.field)
        for e, d in zip(G.entries, D, strict=True)
    ]
    numerator, working = scalar_or_grid(tops, G.shape), []
    if A.order <= SMALL:
        states = of_state_space(A, with_outputs(replace(model, C=None, D=None)))
        product = sp.ImmutableMatrix(*states.shape, [A.field.to_polynomial(entry.top) for entry in states.entries])
        working = [node(C) * characteristic.adjugate_matrix(A) * B, node(C) * product]
    label = name("C") * call("adj", node(x) * name("I") - name("A")) * name("B")
    yield step(say("Multiply by {} and {}.", name("B"), name("C")), chain(label, *working, numerator))
    bottom = polynomial(A.charpoly, A.field)
    divided = over(numerator, bottom) if G.is_scalar else over(1, bottom) * numerator
    if any(D):
        added = divided + (D[0, 0] if G.is_scalar else D)
        yield step(
            say("Divide by the determinant, and add {}.", name("D")),
            chain(name("G", None, x), added, monic_fractions(G)),
        )
    else:
        yield step(say("Divide by the determinant; {} is zero.", name("D")), chain(name("G", None, x), divided))


def completed(work: Work, model: StateSpace) -> StateSpace:
    """`with_outputs`, with a note where the problem has no C."""
    if model.C is None:
        work.notes.append("There is no C, so the states were taken as the outputs.")
    return with_outputs(model)


def resolvent_formula(x: sp.Symbol, mark: str = "") -> Node:
    A, B, C, D = (name(letter + mark) for letter in "ABCD")
    return C * Group(node(x) * name("I") - A) ** -1 * B + D


def monic_fractions(G: RatioMatrix) -> Node:
    return scalar_or_grid([over(polynomial(e.top, G.field), polynomial(e.bottom, G.field)) for e in G.entries], G.shape)


def scalar_or_grid(entries: Sequence[Any], shape: tuple[int, int]) -> Node:
    return node(entries[0]) if shape == (1, 1) else grid(entries, shape[1])


def signal_at(signal: str, order: int, time: Time, index: sp.Symbol | None = None) -> Name:
    """A derivative, or a shift, of a signal: x' or x[k+1]."""
    if time.discrete:
        return Name(signal, None, (node((index or time.variable) + order),), indexed=True)
    return Name(signal, primes=order)
