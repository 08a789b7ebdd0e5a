"""The transition matrix of a triangular system, one equation after the other."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.timevarying import structure
from symctrl.algebra.timevarying.elementary import NoClosedForm
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, Node, equal, listed, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.models.transfer import signal_at
from symctrl.tasks.responses.motion import Motion, Solver, Transition
from symctrl.tasks.responses.varying_exponentials import scalar_transition
from symctrl.tasks.work import Work


def by_triangular(work: Work, motion: Motion, solve: Solver) -> Transition:
    groups = structure.blocks(motion.A)
    if len(groups) == 1 and motion.order > 1:
        return _after_a_change(work, motion, solve)
    work.show(_order_step, motion, groups)
    Phi, diagonal, lines = sp.zeros(motion.order), [], []
    for group in groups:
        A = motion.A.extract(group, group)
        if len(group) == 1:
            value, line = scalar_transition(motion, A[0, 0], _entry_name(group, group))
            diagonal.append(Transition(motion, sp.ImmutableMatrix([value])))
            lines.append(line)
            continue
        part = motion.part(A, _mark(group))
        with work.under(say("{} drive each other, through {}.", _states(group), equal(part.matrix_name(), A))):
            diagonal.append(solve(work, part))
    if lines:
        work.show(step, "Left to itself, a state has a scalar equation. That gives the diagonal.", lines)
    lines = []
    for index, (group, own) in enumerate(zip(groups, diagonal, strict=True)):
        _put(Phi, group, group, own.Phi)
        for source in reversed(groups[:index]):
            drive = motion.neat(motion.A.extract(group, list(range(motion.order))) * Phi[:, source])
            if any(drive):
                through = [g for g in groups[:index] if any(motion.A.extract(group, g)) and any(Phi.extract(g, source))]
                value, working = _driven(motion, own, drive, _Block(group, source, through))
                _put(Phi, group, source, value)
                lines += working
    if lines:
        how = "a sum over the earlier samples" if motion.time.discrete else "variation of constants"
        work.show(step, f"The states that are already known act as inputs, so {how} gives the other entries.", lines)
    result = sp.ImmutableMatrix(Phi)
    work.show(step, "Put the entries together.", chain(motion.label(), result))
    if result.has(sp.CRootOf, sp.RootSum):
        return Transition(motion, result, lambda: _inverse_by_blocks(result, groups, diagonal))
    return Transition(motion, result)


def _inverse_by_blocks(
    Phi: sp.ImmutableMatrix, groups: Sequence[list[int]], diagonal: Sequence[Transition]
) -> sp.ImmutableMatrix | None:
    """By substitution, from the inverses of the diagonal blocks: cofactors with named roots take minutes."""
    inverse, everything = sp.zeros(Phi.rows), list(range(Phi.rows))
    for group, own in zip(groups, diagonal, strict=True):
        if own.inverse is None:
            return None
        # This group's rows of `inverse` are still zero, so the product holds only the earlier groups.
        rest = sp.eye(Phi.rows).extract(group, everything) - Phi.extract(group, everything) * inverse
        _put(inverse, group, everything, own.inverse * rest)
    return sp.ImmutableMatrix(inverse)


def _put(matrix: sp.Matrix, rows: Sequence[int], columns: Sequence[int], block: sp.MatrixBase) -> None:
    for i, row in enumerate(rows):
        for j, column in enumerate(columns):
            matrix[row, column] = block[i, j]


def _mark(group: Sequence[int]) -> str:
    return "".join(str(index + 1) for index in group)


def _states(group: Sequence[int]) -> Node:
    return listed(name(f"x_{index + 1}") for index in group)


def _entry_name(rows: Sequence[int], columns: Sequence[int], letter: str = "phi") -> Name:
    """phi_12 for an entry; a block is named by its rows and its columns."""
    if len(rows) == len(columns) == 1:
        return name(f"{letter}_{_mark(rows)}{_mark(columns)}")
    return name(f"{letter.capitalize()}_{_mark(rows)}" + f",{_mark(columns)}" * (rows != columns))


def _order_step(motion: Motion, groups: Sequence[Sequence[int]]) -> Step:
    def equation(i: int) -> Any:
        following = signal_at(f"x_{i + 1}", 1, motion.time)
        states = (
            motion.named(f"x_{j + 1}") if motion.time.discrete else name(f"x_{j + 1}") for j in range(motion.order)
        )
        return chain(following, total(times(a, state) for a, state in zip(motion.A.row(i), states, strict=True)))

    shape = "triangular" if motion.A.is_upper or motion.A.is_lower else "block triangular in this order of the states"
    return step(
        say(f"{{}} is {shape}, so the equations can be solved one after the other.", motion.matrix_name()),
        [equation(i) for group in groups for i in group],
        say(
            "Column {} of {} is the solution that starts at the unit vector {}.", name("n"), motion.label(), name("e_n")
        ),
    )


@dataclass(frozen=True)
class _Block:
    """A block of Phi off the diagonal, and the groups of states `through` which its columns drive its rows."""

    rows: Sequence[int]
    columns: Sequence[int]
    through: Sequence[Sequence[int]]


def _driven(
    motion: Motion, own: Transition, drive: sp.ImmutableMatrix, block: _Block
) -> tuple[sp.ImmutableMatrix, list[Any]]:
    """The solution from rest of one block of equations with the input `drive`."""
    rows, tau, x = block.rows, motion.dummy, motion.x
    label = _entry_name(rows, block.columns)

    def inputs(when: Any) -> Node:
        pairs = ((_entry_name(rows, g, "a"), _entry_name(g, block.columns)) for g in block.through)
        return total(motion.named(a.text, None, when) * motion.named(phi.text, None, when) for a, phi in pairs)

    if motion.time.discrete and not any(motion.A.extract(rows, rows)):
        later = motion.at(drive, x - 1)
        if motion.at(later, motion.start).has(sp.zoo, sp.nan):
            value = later.applyfunc(lambda entry: sp.Piecewise((0, x <= motion.start), (entry, True)))
        else:
            value = motion.neat(later * (1 - sp.KroneckerDelta(x, motion.start)))
        remark = say("With a zero on the diagonal, only the last sample counts: {} after the start.", inputs(x - 1))
        return value, [remark, chain(label, scalar_if_single(value))]
    if own.inverse is None:
        raise NoClosedForm("A diagonal block of A[k] is singular at some sample, and I have no formula for that.")
    when = tau + 1 if motion.time.discrete else tau
    body = motion.neat(motion.at(own.inverse, when) * motion.at(drive, tau))
    accumulated = motion.accumulated(body)
    value = motion.neat(own.Phi * accumulated)
    diagonal = _entry_name(rows, rows).text
    back = motion.named(diagonal, None, when)
    formula = motion.named(diagonal) * motion.accumulation(
        over(inputs(tau), back) if len(rows) == 1 else back**-1 * inputs(tau)
    )
    growth = scalar_if_single(own.Phi)
    written = times(growth, motion.accumulation(scalar_if_single(body), scalar_if_single(accumulated)))
    return value, [chain(label, formula, written, scalar_if_single(value))]


def _after_a_change(work: Work, motion: Motion, solve: Solver) -> Transition:
    T = structure.decoupling(motion.A, motion.x)
    if T is None:
        raise NoClosedForm("A is not triangular, and I found no constant change of state that makes it so.")
    work.nonzero(exact.determinant(T))
    inverse, own = exact.inverted(T), name("T", T)
    part = motion.part(motion.neat(inverse * motion.A * T), "z")
    heading = say(
        "At all times, {} maps a constant subspace into itself. A basis of it gives the first columns of {}, and "
        "{} makes the system triangular.",
        motion.matrix_name(),
        own,
        equal(name("x"), own * name("z")),
    )
    work.show(step, heading, chain(own, T), chain(part.matrix_name(), own**-1 * motion.matrix_name() * own, part.A))
    found = solve(work, part)
    Phi = motion.neat(T * found.Phi * inverse)
    formula = own * part.label(found.Phi) * own**-1
    work.show(step, "Change back to the given states.", chain(motion.label(), formula, node(Phi)))
    return Transition(motion, Phi, lambda: None if found.inverse is None else motion.neat(T * found.inverse * inverse))
