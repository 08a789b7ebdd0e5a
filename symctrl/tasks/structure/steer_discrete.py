"""Steering in discrete time: linear equations for the samples of the input."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.linear.minors import Ranked, rows_of
from symctrl.algebra.matrices import inverse, multiply
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.statespace.tidying import tidied
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import DOTS, Group, Name, Node, equal, name, node, power, signal_name, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.showing import MEDIUM, SMALL, stated
from symctrl.tasks.structure import gramian_sums
from symctrl.tasks.structure.gramian_lyapunov import Gramian
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.matrix_display import fits, numbered, transpose
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.work import Work

_LONGEST_CONDITION = 120  # characters, in a refusal
_MOST_LISTED = 12


@dataclass(frozen=True)
class _Equations:
    """M u = `gap`, which is x1 - Phi x0."""

    M: sp.ImmutableMatrix
    Phi: sp.ImmutableMatrix
    x0: sp.MatrixBase
    x1: sp.MatrixBase
    gap: sp.ImmutableMatrix


def show(work: Work, model: StateSpace, x0: sp.MatrixBase, x1: sp.MatrixBase, horizon: Horizon) -> Results:
    if not (horizon[1] - horizon[0]).is_Integer:
        raise SymctrlError("In discrete time the horizon must be a given number of samples.")
    blocks, Phi = gramian_sums.sample_blocks(model, CONTROL, horizon)
    M = sp.ImmutableMatrix.hstack(*blocks[::-1])
    field = Field(entry for matrix in (M, Phi, x0, x1) for entry in matrix.values())
    gap = field.matrix(x1) - multiply(field.matrix(Phi), field.matrix(x0))
    ranked = Ranked(field.matrix(M), field, work.facts)
    rows = ranked.minor.rows
    for factor in ranked.minor.doubtful:
        work.nonzero(factor)
    u, eta = sp.ImmutableMatrix.zeros(M.cols, 1), None
    if rows:
        kept, wanted = rows_of(ranked.matrix, rows), rows_of(gap, rows)
        if len(rows) < M.cols:
            eta = multiply(inverse(multiply(kept, kept.transpose())), wanted)
        u = field.to_matrix(multiply(inverse(kept), wanted) if eta is None else multiply(kept.transpose(), eta))
    d = field.to_matrix(gap)
    missed = without_unit_circle(tidied(exact.matrix_product(M, u) - d))
    if any(missed):
        raise SymctrlError(unreachable(missed, f"in {len(blocks)} step{'s' * (len(blocks) > 1)}", ranked.rank, M.rows))
    energy = exact.matrix_product(u.T, u)[0]
    work.generic |= {"u", "energy"}  # M M^T is positive definite wherever the minor is not zero
    equations = _Equations(M, Phi, x0, x1, d)
    work.show(_equation_step, model, horizon, equations)
    work.show(_solution_steps, equations, list(rows), None if eta is None else field.to_matrix(eta), u)
    work.show(lambda: _energy_step(u, energy) if rows else None)
    work.answer(_answer, u, energy, horizon, blocks[0].cols)
    return {"u": u, "energy": energy, "found": Gramian(exact.matrix_product(M, M.T))}


def unreachable(missed: sp.MatrixBase, when: str, rank: int, order: int) -> str:
    unless = [f"{sp.numer(entry)} = 0" for entry in missed if sp.numer(entry).free_symbols]
    is_stated = len(unless) == len(missed.values()) and len(str(unless)) < _LONGEST_CONDITION
    condition = f" unless {' and '.join(unless)}" if is_stated else ""
    return (
        f"x1 is not reachable from x0 {when}{condition}: the system is not controllable {when}, and the inputs reach "
        f"only {rank} of the {order} directions."
    )


def _equation_step(model: StateSpace, horizon: Horizon, equations: _Equations) -> Step:
    (start, end), M, x0 = horizon, equations.M, equations.x0
    count = int(end - start)

    def outline(parts: list[Node]) -> list[Node]:
        return parts if count <= SMALL else [parts[0], DOTS, *parts[-2:]]

    gains = outline([gramian_sums.sample_name(model, CONTROL, horizon, n) for n in reversed(range(count))])
    samples = outline([signal_name("u", None, start + n, True) for n in range(count)])
    free = (
        Name("Phi", None, (node(end), node(start)), indexed=True)
        if is_varying_system(model)
        else power(name("A"), count)
    )
    terms = [gain if gain is DOTS else gain * sample for gain, sample in zip(gains, samples, strict=True)]
    return step(
        "Run the state equation to the end of the horizon.",
        chain(name("x_1"), total([free * name("x_0"), *terms])),
        say(
            "With the samples in one column {}, that is {}, where:",
            equal(name("u"), OBSERVE.beside(samples)),
            equal(name("M") * name("u"), name("d")),
        ),
        chain(name("M"), CONTROL.beside(gains), M if fits(M.shape) else None),
        chain(
            name("d"),
            name("x_1") - free * name("x_0"),
            node(equations.x1) - node(equations.Phi) * x0 if any(x0) and M.rows <= SMALL else None,
            equations.gap,
        ),
    )


def _solution_steps(
    equations: _Equations, rows: list[int], eta: sp.MatrixBase | None, u: sp.MatrixBase
) -> Iterator[Step]:
    M, d = equations.M, equations.gap
    if not rows:
        yield step("The input has no effect, and the free motion arrives by itself. So no input is best.")
        return
    if len(rows) < M.rows:
        heading = (
            f"{{}} has rank {len(rows)} only, but {{}} lies in its range. So keep just {numbered('row', rows)} of both."
        )
        yield step(say(heading, name("M"), name("d")))
    kept, wanted = name("M", M[rows, :]), name("d", d[rows, :])
    shown = u if u.rows <= _MOST_LISTED else None
    if eta is None:
        inverted = node(exact.inverted(kept.meaning)) * wanted.meaning if len(rows) <= SMALL else None
        yield step(
            say("{} is invertible, so only one input does it.", kept),
            chain(name("u", u), kept**-1 * wanted, inverted, shown),
        )
    else:
        W = name("W_c", exact.matrix_product(kept.meaning, kept.meaning.T))
        yield step(
            say(
                "Many inputs do it. The shortest is a combination of the rows, {}, and then {} with the Gramian {}.",
                equal(name("u"), transpose(kept) * name("eta")),
                equal(W * name("eta"), wanted),
                W,
            ),
            [chain(W, kept * transpose(kept), W.meaning), chain(name("eta"), W**-1 * wanted, eta)]
            if len(rows) <= MEDIUM
            else None,
            chain(name("u"), transpose(kept) * name("eta", eta), shown),
        )


def _energy_step(u: sp.MatrixBase, energy: sp.Expr) -> Step:
    squares = ((node(entry) if entry.is_Integer and entry >= 0 else Group(node(entry))) ** 2 for entry in u)
    written = total(squares) if u.rows <= SMALL else None
    return step("The energy is the sum of the squares.", chain("energy", written, energy))


def is_listed(start: sp.Expr, count: int) -> bool:
    """Whether the samples are written one by one."""
    return bool(1 < count <= _MOST_LISTED and start.is_Integer and start >= 0)


def _answer(u: sp.ImmutableMatrix, energy: sp.Expr, horizon: Horizon, width: int) -> Iterator[Any]:
    start, count = horizon[0], u.rows // width
    if is_listed(start, count):
        for n in range(count):
            yield stated(signal_name("u", None, start + n, True), scalar_if_single(u[n * width : (n + 1) * width, :]))
    else:
        yield stated(name("u"), scalar_if_single(u))
    yield stated(node("energy"), energy)
