"""The gain on the reference that makes the static gain of a closed loop one."""

from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.matrices import identity, inverse, multiply
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Node, equal, name, node
from symctrl.derivation.display import identity as unit_name
from symctrl.derivation.step import Step, step
from symctrl.tasks.design.pole_assignment import Assigned
from symctrl.tasks.structure.matrix_display import transpose
from symctrl.tasks.work import Work


def show_reference_gain(work: Work, model: StateSpace, assigned: Assigned) -> Any:
    """None without C, and where no constant gain will do. With more inputs than outputs, the smallest one."""
    if model.C is None:
        return None
    pair, field = assigned.pair, assigned.pair.field
    C, D = (field.matrix(model.matrices[letter]) for letter in "CD")
    gap = -pair.closed(assigned.K)
    try:
        settled = multiply(inverse(gap + identity(pair.order, field.domain) if model.discrete else gap), pair.B)
    except ZeroDivisionError:
        where = equal(model.time.frequency, int(model.discrete))
        work.show(lambda: step(say("The closed loop has a pole at {}, so it has no static gain to adjust.", where)))
        return None
    static = multiply(C - multiply(D, assigned.K), settled) + D
    N = _right_inverse(static)
    result = None if N is None else scalar_if_single(pair.turned(N))
    work.show(_reference_step, model, assigned, pair.turned(static), result)
    return result


def _right_inverse(matrix: DomainMatrix) -> DomainMatrix | None:
    try:
        if matrix.shape[0] == matrix.shape[1]:
            return inverse(matrix)
        return multiply(matrix.transpose(), inverse(multiply(matrix, matrix.transpose())))
    except ZeroDivisionError:
        return None


def _reference_step(model: StateSpace, assigned: Assigned, static: sp.ImmutableMatrix, N: Any) -> Step:
    A, B, C, D = (name(letter, matrix) for letter, matrix in model.matrices.items())
    K, label = name("K", assigned.gain), name("G_0", static)
    gap = unit_name(model.A.rows) - A + B * K if model.discrete else B * K - A
    formula: Node = Group(C - D * K) * Group(gap) ** -1 * B + D if any(D.meaning) else C * Group(gap) ** -1 * B
    is_scalar = static.shape == (1, 1)
    heading = say(
        "With {}, a constant {} leads to {}. Choose {} so that the output equals the reference.",
        equal(name("u"), -(K * name("x")) + name("N") * name("r")),
        name("r"),
        equal(name("y"), label * name("N") * name("r")),
        name("N"),
    )
    first = chain(label, formula, scalar_if_single(static))
    if N is None:
        reason = "there are more outputs than inputs" if static.rows > static.cols else "the plant has a zero at {}"
        slots = [equal(model.time.frequency, int(model.discrete))] * (static.rows <= static.cols)
        return step(heading, first, say(f"This cannot be inverted, because {reason}. So no such gain exists.", *slots))
    inverted = label**-1 if static.is_square else transpose(label) * Group(label * transpose(label)) ** -1
    return step(heading, first, chain(name("N"), node(1) / name("G_0", static[0]) if is_scalar else inverted, N))
