"""The rank test of a system that changes with time."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field, factored
from symctrl.algebra.statespace.reachable import in_whole_numbers
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time
from symctrl.algebra.timevarying.calculus import sampled
from symctrl.algebra.timevarying.elementary import simplified
from symctrl.algebra.timevarying.pieces import switches
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Derivative, Node, bars, call, equal, name, signal_name, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import SMALL
from symctrl.tasks.structure.matrix_display import fits, numbered
from symctrl.tasks.structure.numeric_checks import at_times
from symctrl.tasks.structure.rank_drops import can_vanish, open_cases
from symctrl.tasks.structure.side import Side
from symctrl.tasks.work import Work

_WITNESSES = 6  # samples or derivatives of a minor that are tried from each start


@dataclass(frozen=True)
class _Rank:
    """On the input side: the `minor` at some rows and columns, and the `annihilator` of all columns."""

    matrix: sp.ImmutableMatrix
    rows: list[int]
    columns: list[int]
    minor: sp.Expr
    annihilator: sp.ImmutableMatrix


def _next_block(A: sp.MatrixBase, block: sp.MatrixBase, time: Time, side: Side) -> sp.ImmutableMatrix:
    """On the input side; A is that of `side.pair`."""
    x, sign = time.variable, 1 if side.observing else -1
    if time.discrete:
        return sampled(A * block.xreplace({x: x + sign}), x)
    return simplified(sign * A * block + block.diff(x))


def show(work: Work, model: StateSpace, side: Side) -> Results:
    (A, B), time, order = side.pair(model), model.time, model.A.rows
    if switches(A, time.variable) or switches(B, time.variable) or A.has(sp.DiracDelta) or B.has(sp.DiracDelta):
        raise SymctrlError(
            f"The rank test needs smooth matrices, but these switch. On a horizon, the system is {side.adjective} "
            "exactly if the result of the task gramian is invertible."
        )
    blocks = [B]
    while len(blocks) < order:
        blocks.append(_next_block(A, blocks[-1], time, side))
    matrix = sp.ImmutableMatrix.hstack(*blocks)
    found = _rank_of(work, model, matrix, side)
    rank, null = len(found.rows), found.annihilator
    if null.cols and any(_tidied(null.T * matrix, time)):
        work.notes.append(f"That the rank is below {order} was found in numbers at sample times, not by a formula.")
    work.show(_matrix_step, model, blocks, side)
    work.show(_minor_step, found, side, time)
    open_cases(work, can_vanish(_witness(work, found.minor, time), model), model)
    spanning = matrix[:, found.columns] if null.cols else sp.ImmutableMatrix.eye(order)
    basis = null if side.observing else spanning
    work.show(_verdict_step, rank, basis, side, time)
    return {
        side.adjective: rank == order,
        "matrix": side.turned(matrix),
        "rank": rank,
        "subspace": sp.ImmutableMatrix(basis),
        "annihilator": null,
    }


def _rank_of(work: Work, model: StateSpace, matrix: sp.ImmutableMatrix, side: Side) -> _Rank:
    (A, B), time, order = side.pair(model), model.time, model.A.rows
    probe = Probe(work.facts, symbols_in(model) - {time.variable})
    if not probe.parameters:
        raise SymctrlError("I found no parameter values that meet the assumptions.")
    probe = max(at_times(probe, time), key=lambda own: own.rank(matrix))
    columns = _independent(probe, matrix)
    rows = _independent(probe, matrix[:, columns].T) if columns else []
    if time.discrete and len(rows) < order and _is_periodic(sp.Tuple(*A, *B), time):
        raise SymctrlError(
            f"The rank over {order} samples is {len(rows)}, but with coefficients that repeat, more samples may raise "
            "it. Use the task gramian with a longer horizon."
        )
    minor = _determinant(matrix.extract(rows, columns), time)
    return _Rank(matrix, rows, columns, minor, _annihilator(matrix[:, columns], rows, time))


def _is_periodic(entries: sp.Tuple, time: Time) -> bool:
    powers = (power for power in entries.atoms(sp.Pow) if not power.base.is_positive and power.base.is_number)
    return any(one.has(time.variable) for one in (*powers, *entries.atoms(sp.sin, sp.cos, sp.Mod, sp.floor)))


def _independent(probe: Probe, matrix: sp.MatrixBase) -> list[int]:
    chosen: list[int] = []
    for index in range(matrix.cols):
        if len(chosen) < matrix.rows and probe.rank(matrix[:, [*chosen, index]]) > len(chosen):
            chosen.append(index)
    return chosen


def _determinant(matrix: sp.MatrixBase, time: Time) -> sp.Expr:
    return _tidied(exact.determinant(matrix), time)


def _tidied(value: Any, time: Time) -> Any:
    return sampled(value, time.variable) if time.discrete else simplified(value)


def _annihilator(columns: sp.MatrixBase, rows: list[int], time: Time) -> sp.ImmutableMatrix:
    """By Cramer's rule, a vector for each row that depends on the independent `rows`."""
    vectors = []
    for extra in (index for index in range(columns.rows) if index not in rows):
        used, vector = [*rows, extra], [sp.S.Zero] * columns.rows
        for place, index in enumerate(used):
            others = columns.extract([n for n in used if n != index], list(range(columns.cols)))
            vector[index] = (-1) ** place * _determinant(others, time)
        vectors.append(vector)
    if not vectors:
        return sp.ImmutableMatrix.zeros(columns.rows, 0)
    field = Field(entry for vector in vectors for entry in vector)
    return simplified(field.to_matrix(in_whole_numbers(field.matrix(sp.ImmutableMatrix(vectors).T), field)))


def _witness(work: Work, minor: sp.Expr, time: Time) -> list[sp.Expr]:
    """The factors of a value or derivative of the minor at one time. Where none is zero, nor is the minor."""
    x, found = time.variable, []
    if minor.free_symbols <= {x}:
        return []
    for start in (0, 1, 2):
        current = minor
        for count in range(_WITNESSES):
            value = current.xreplace({x: sp.Integer(start + count * time.discrete)})
            current = current if time.discrete else current.diff(x)
            is_open = any(power.base == 0 for power in value.atoms(sp.Pow))  # 0^a is 0, 1 or infinite
            if not is_open and not value.has(sp.zoo, sp.nan) and (value := simplified(value)) != 0:
                found.append([f for f, n in factored(value)[1].items() if n > 0 and 0 in work.facts.signs(f)])
                if not found[-1]:
                    return []
        if found:
            return min(found, key=lambda factors: sum(1 + factor.count_ops() for factor in factors))
    raise SymctrlError("I cannot tell for which values of the parameters the rank drops. Give them values.")


def _matrix_step(model: StateSpace, blocks: list[sp.ImmutableMatrix], side: Side) -> Step:
    time, letter = model.time, "P" if side.observing else "Q"
    x, A = time.variable, name("A", model.A)
    own = [name(f"{letter}_{n}", side.turned(block)) for n, block in enumerate(blocks, 1)]

    def following(before: Any) -> Node:
        if time.discrete:
            shifted = x + (1 if side.observing else -1)
            return side.product(
                signal_name("A", model.A, x, True),
                signal_name(before.text, before.meaning.xreplace({x: shifted}), shifted, True),
            )
        return (before * A if side.observing else -(A * before)) + Derivative(before, x)

    lines = [chain(own[0], name(side.letter), own[0].meaning)]
    for before, block in pairwise(own):
        parts = None
        if not time.discrete and model.A.rows < SMALL:
            product = before.meaning * model.A if side.observing else -model.A * before.meaning
            parts = total([simplified(product), before.meaning.diff(x)]) if before.meaning.has(x) else None
        lines.append(chain(block, following(before), parts, block.meaning))
    matrix = side.turned(sp.ImmutableMatrix.hstack(*blocks))
    change = "moved by one sample" if time.discrete else "with its derivative"
    return step(
        f"The matrices change with time, so each block of the {side.noun} matrix comes from the one before, {change}.",
        lines,
        chain(side.matrix_name(matrix), side.beside(list(own)), matrix if fits(matrix.shape) else None),
    )


def _minor_step(found: _Rank, side: Side, time: Time) -> Step:
    matrix, rows, columns, minor, null = found.matrix, found.rows, found.columns, found.minor, found.annihilator
    label, lines = side.matrix_name(side.turned(matrix)), list[Any]()
    if null.cols or not matrix.is_square:
        count = f"{len(rows)} independent {side.line}{'s' * (len(rows) != 1)}"
        lines.append(f"Elimination in numbers, at sample times, finds {count}.")
    if null.cols:
        zero = side.turned(sp.zeros(null.cols, matrix.cols))
        lines += [
            f"Its {side.other.line}s depend on each other at all times:",
            chain(side.product(side.turned(null.T), label), zero),
        ]
    if matrix.is_square and not null.cols:
        lines.append(chain(call("det", label), minor))
    elif rows:
        place = f"{numbered(side.other.line, rows)}, " * bool(null.cols) + numbered(side.line, columns)
        part = side.turned(matrix.extract(rows, columns))
        lines += [f"Take the minor of {place}:", chain(bars(part) if len(rows) > 1 else "minor", minor)]
    if minor.has(time.variable):
        lines.append("This is not the zero function, so it can vanish at isolated times only.")
    return step("Find its rank.", lines)


def _verdict_step(rank: int, basis: sp.MatrixBase, side: Side, time: Time) -> Step:
    found = equal(call("rank", side.matrix_name()), rank)
    if rank == basis.rows:
        where = f"in {rank} steps wherever that holds" if time.discrete else "on every interval"
        return step(say(f"So {{}}, the number of states, and the system is {side.adjective} {where}.", found))
    return step(
        say(f"So {{}}, less than the {basis.rows} states, and the system is not {side.adjective}.", found),
        [say(f"A basis of the {side.subspace} at the time {{}}:", time.variable), chain(side.subspace, basis)]
        if basis.cols
        else None,
    )
