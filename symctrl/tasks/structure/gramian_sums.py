"""The working of a Gramian over a given number of samples."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.matrices import identity, multiply
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, Node, Total, equal, name, node, signal_name, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.structure.gramian_lyapunov import Gramian
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.matrix_display import transpose
from symctrl.tasks.structure.side import Side
from symctrl.tasks.work import Work

_WIDEST_SUM = 9  # columns in all the terms of a sum that is written out


def sample_blocks(
    model: StateSpace, side: Side, horizon: Horizon
) -> tuple[list[sp.ImmutableMatrix], sp.ImmutableMatrix]:
    """On the input side, B, AB, ... for each sample of the horizon; and the transition matrix over all of it."""
    (A, B), k = side.pair(model), model.time.variable
    instants = [horizon[0] + n for n in range(horizon[1] - horizon[0])]
    pairs = [(A.xreplace({k: n}), B.xreplace({k: n})) for n in (instants if side.observing else reversed(instants))]
    if any(matrix.has(sp.zoo, sp.nan) for pair in pairs for matrix in pair):
        raise SymctrlError("The matrices divide by zero at a sample of the horizon. Give an interval, such as [1, 4].")
    field = Field(entry for pair in set(pairs) for matrix in pair for entry in matrix.values())
    Phi, blocks = identity(A.rows, field.domain), []
    for own_A, own_B in pairs:
        blocks.append(field.to_matrix(multiply(Phi, field.matrix(own_B))))
        Phi = multiply(Phi, field.matrix(own_A))
    return blocks, side.turned(field.to_matrix(Phi))


def sample_name(model: StateSpace, side: Side, horizon: Horizon, count: int) -> Node:
    """The name of one of `sample_blocks`."""
    if not is_varying_system(model):
        return side.block_name(count)
    start, end = horizon
    when = start + count if side.observing else end - 1 - count
    Phi = Name("Phi", None, tuple(map(node, (when, start) if side.observing else (end, when + 1))), indexed=True)
    return side.product(Phi if count else 1, signal_name(side.letter, None, when, True))


def sum_of(blocks: list[sp.ImmutableMatrix]) -> sp.ImmutableMatrix:
    """Each block times its transpose, added up."""
    whole = sp.ImmutableMatrix.hstack(*blocks)
    return without_unit_circle(exact.matrix_product(whole, whole.T))


def by_sum(work: Work, model: StateSpace, side: Side, horizon: Horizon) -> Gramian:
    """Over a given number of samples; the matrices may change with time."""
    blocks = sample_blocks(model, side, horizon)[0]
    W = sum_of(blocks)
    work.show(_sum_steps, model, side, horizon, blocks, W)
    return Gramian(W)


def _sum_steps(model: StateSpace, side: Side, horizon: Horizon, blocks: list[Any], W: sp.MatrixBase) -> Iterator[Step]:
    F = name("F_j")
    formula = Total(side.product(F, transpose(F)), equal(name("j"), 0), node(len(blocks) - 1))
    lines = [
        chain(name(f"F_{n}"), sample_name(model, side, horizon, n), side.turned(block))
        for n, block in enumerate(blocks[:SMALL])
    ]
    yield step(
        say("The Gramian is {}, with a term for each sample.", equal(side.gramian_name(), formula)),
        [lines, "The others go the same way." if blocks[SMALL:] else None] if W.rows <= MEDIUM else None,
    )
    is_short = len(blocks) * W.rows <= _WIDEST_SUM
    terms = total(exact.matrix_product(block, block.T) for block in blocks) if is_short else None
    yield step(
        "Multiply each by its transpose, and add.", chain(side.gramian_name(W), terms, W) if W.rows <= MEDIUM else None
    )
