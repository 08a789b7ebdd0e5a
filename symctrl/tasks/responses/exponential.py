"""What the routes to e^(At) and A^k share: each finds the constant matrices of the modes, which give the answer."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.linear import components as calculation
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transition import ModalSum
from symctrl.algebra.symbols import bound
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import (
    ANY_ROOT,
    Node,
    Put,
    call,
    name,
    node,
    over,
    power,
    signal_name,
    times,
    total,
)
from symctrl.tasks import givens, showing
from symctrl.tasks.showing import MEDIUM
from symctrl.tasks.work import Work

Route = Callable[[Work, Square], ModalSum]


def prepared(work: Work, A: sp.ImmutableMatrix, time: Time) -> Square:
    work.time = time
    givens.require_constant(A, time, "transition_matrix")
    return Square.of(A, time.frequency, work.facts).split_further()


def label(time: Time, matrix: Any = None) -> Node:
    """e^(At) or A^k, or the same of another matrix."""
    matrix = matrix or name("A")
    return power(matrix, time.variable) if time.discrete else call("exp", matrix * time.variable)


def own_name(time: Time) -> Node:
    return signal_name("Phi", None, time.variable, time.discrete)


def sum_of_modes(found: ModalSum) -> Node:
    """The short exact form: a constant matrix for each mode, and a sum over the roots of each named factor."""
    modes, terms, p = found.modes, [], ANY_ROOT
    for factor, matrices in found.components.items():
        value = calculation.assemble({factor: matrices}, modes)
        if factor.degree == 1:
            pole = next(pole for pole in modes.poles if pole.factor is factor)
            terms += [
                times(modes.time.mode(pole.value, n), showing.values_at(pole, Z))
                for n, Z in enumerate(matrices)
                if not Z.is_zero_matrix
            ]
        elif factor.degree == 2:
            terms.append(node(value))
        else:
            parts = []
            for order, Z in enumerate(matrices):
                divisor, tops = showing.root_formula(factor, Z.to_list_flat(), p)
                parts.append(
                    times(
                        over(showing.mode(modes.time, p, order), divisor),
                        Put(sp.ImmutableMatrix(*Z.shape, tops), bound, p),
                    )
                )
            terms.append(showing.over_roots(factor, modes.poles, total(parts), value))
    return total(terms)


def finished(work: Work, found: ModalSum) -> sp.ImmutableMatrix:
    """The matrix itself, with its answer."""
    Phi = found.matrix
    work.answer(_answer, Phi, found)
    return Phi


def _answer(Phi: sp.ImmutableMatrix, found: ModalSum) -> Iterator[Any]:
    time, poles = found.modes.time, found.modes.poles
    own = own_name(time)
    definitions = showing.factor_definitions(poles)
    if not definitions:
        yield showing.stated(own, Phi)
        return
    if Phi.rows <= MEDIUM or not Phi.has(sp.CRootOf):
        yield [definitions, chain(own, sum_of_modes(found))]
    if Phi.has(sp.CRootOf):
        yield chain(own, Phi)
