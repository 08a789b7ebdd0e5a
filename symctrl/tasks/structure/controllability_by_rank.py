"""The working of the rank test."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.linear.elimination import echelon_form
from symctrl.algebra.linear.minors import Ranked
from symctrl.algebra.matrices import multiply
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Node, bars, call, equal, name
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg import rows
from symctrl.tasks.linalg.determinants import determinant_working
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.structure.matrix_display import fits, in_its_factors
from symctrl.tasks.structure.rank_drops import full_rank
from symctrl.tasks.structure.rank_test import minor_place
from symctrl.tasks.structure.side import CONTROL, Side
from symctrl.tasks.work import Work


def show(work: Work, model: StateSpace, found: Reachable, side: Side) -> None:
    work.show(_matrix_step, model, found, side)
    work.show(_rank_steps, found, side)


def _matrix_line(found: Reachable, side: Side) -> Any:
    matrix = side.turned(found.field.to_matrix(found.matrix))
    return chain(side.matrix_name(matrix), side.pattern(found.order), matrix if fits(matrix.shape) else None)


def _matrix_step(model: StateSpace, found: Reachable, side: Side) -> Step:
    blocks, lines = [side.turned(found.field.to_matrix(block)) for block in found.blocks], []
    A = name("A", model.A)
    for n in range(1, found.order if found.order <= SMALL else 1):
        before = side.product(A, Group(side.block_name(n - 1, model))) if n > 1 else None
        numbers = side.product(model.A, blocks[n - 1]) if n == 1 or not found.field.generators else None
        lines.append(chain(side.block_name(n, model), before, numbers, blocks[n]))
    rule = "the one before times {}" if side.observing else "{} times the one before"
    heading = say(f"Build the {side.noun} matrix. Each block is {rule}.", name("A"))
    return step(heading if found.order > 1 else f"Write down the {side.noun} matrix.", lines, _matrix_line(found, side))


def _determinant_lines(label: Node, matrix: sp.MatrixBase, value: sp.Expr) -> Any:
    """With its working where that is short."""
    if matrix.rows > SMALL or (matrix.rows == SMALL and matrix.free_symbols):
        return chain(label, in_its_factors(value))
    return determinant_working(label, matrix, exact.determinant, in_its_factors(value))


def _minor_lines(ranked: Ranked, side: Side, worked: bool = True) -> Iterator[Any]:
    minor = ranked.minor
    part = side.turned(ranked.field.to_matrix(ranked.matrix.extract(minor.rows, minor.columns)))
    yield f"Take the minor of {minor_place(minor, side, ranked.matrix.shape[0])}:"
    if worked and 1 < part.rows <= SMALL:
        yield _determinant_lines(bars(part), part, minor.value)
    else:
        yield chain(bars(part) if 1 < part.rows <= SMALL else "minor", in_its_factors(minor.value))


def _rank_steps(found: Reachable, side: Side) -> Iterator[Step]:
    matrix, order = side.turned(found.field.to_matrix(found.matrix)), found.order
    label = side.matrix_name(matrix)
    if not found.rank:
        yield step("All its entries are zero.")
        return
    if matrix.is_square and (found.is_controllable or order <= SMALL):
        value = found.minor.value if found.is_controllable else sp.S.Zero
        shown = _determinant_lines(call("det", label), matrix, value) if order <= MEDIUM else "Elimination shows that."
        yield step("The matrix is square, so it has full rank exactly if its determinant is not zero.", shown)
    elif found.is_controllable:
        heading = f"For full rank, it is enough that {order} of its {side.line}s are independent."
        yield step(
            heading if order > 1 else "For full rank, one nonzero entry is enough.", _minor_lines(found.ranked, side)
        )
    if found.is_controllable:
        return
    if not found.field.generators:
        echelon = echelon_form(found.field, side.turned(found.matrix))
        yield rows.downward_step(echelon, found.field)
        return
    w = found.field.to_matrix(found.annihilator)
    yield step(
        f"The rank is at most {found.rank}, since the {side.other.line}s depend on each other:",
        chain(side.product(side.turned(w.T), label), side.turned(sp.zeros(w.cols, found.matrix.shape[1])))
        if fits(matrix.shape)
        else None,
    )
    yield step(f"It is {found.rank} wherever a minor of that size is not zero.", _minor_lines(found.ranked, side))


def agreement_step(found: Reachable, side: Side) -> Step:
    """For the other methods, whose working holds for general values of the parameters only."""
    if not found.minor.doubtful:
        return step(f"That settles it. The {side.noun} matrix, for comparison:", _matrix_line(found, side))
    heading = f"That holds for general values of the parameters. The {side.noun} matrix shows the special ones."
    matrix = side.turned(found.field.to_matrix(found.matrix))
    if matrix.is_square and found.is_controllable:
        test: Any = chain(call("det", side.matrix_name(matrix)), in_its_factors(found.minor.value))
    else:
        test = _minor_lines(found.ranked, side, worked=False)
    return step(heading, _matrix_line(found, side), test)


def verdict_step(rank: int, order: int, verdict: bool | sp.Basic, side: Side) -> Step:
    found = equal(call("rank", side.matrix_name()), rank)
    if verdict is True:
        return step(say(f"So {{}}, the number of states, and the system is {side.adjective}.", found))
    if verdict is False:
        return step(say(f"So {{}}, less than the {order} states, and the system is not {side.adjective}.", found))
    return step(say(f"So the system is {side.adjective}, with {{}}, exactly if {{}}.", found, verdict))


def show_output_test(work: Work, model: StateSpace, found: Reachable) -> bool | sp.Basic:
    """Whether [CB, CAB, ..., D] has a rank for each output."""
    C, D = (found.field.matrix(model.matrices[letter]) for letter in "CD")
    matrix = multiply(C, found.matrix)
    ranked = Ranked(matrix if D.is_zero_matrix else matrix.hstack(D), found.field, work.facts)
    verdict = full_rank(work, ranked, C.shape[0], model, cases=False)
    work.show(_output_step, ranked, verdict, not D.is_zero_matrix)
    return verdict


def _output_step(ranked: Ranked, verdict: bool | sp.Basic, direct: bool) -> Step:
    matrix = ranked.field.to_matrix(ranked.matrix)
    pattern: Node = name("C") * CONTROL.matrix_name()
    count = f"{matrix.rows} output{'s' * (matrix.rows > 1)}"
    if isinstance(verdict, bool):
        ending = say(
            f"Its rank is {ranked.rank}, for {count}, so the system is {'not ' * (not verdict)}output controllable."
        )
    else:
        ending = say(f"It has rank {matrix.rows}, and the system is output controllable, exactly if {{}}.", verdict)
    return step(
        "To move the outputs alone, it is enough that this matrix has independent rows.",
        chain(CONTROL.beside([pattern, name("D")]) if direct else pattern, matrix if fits(matrix.shape) else None),
        ending,
    )
