"""The working of row reduction: each row operation, the rank and the null space."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.field import Element, Field, factored, tidy
from symctrl.algebra.linear.elimination import Reduction, Rows, Stage, clear_upward, echelon_form
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import Prose, chain, say
from symctrl.derivation.display import Grid, Leaf, Node, call, equal, joined, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.cases import settle_nonzero
from symctrl.tasks.showing import MEDIUM
from symctrl.tasks.work import Work

# How an element is written.
_Entry: TypeAlias = Callable[[Element], Node]

IN_FULL = 6  # up to this many rows, every stage is shown


def entries_of(field: Field) -> _Entry:
    return lambda element: node(field.expr(element))


def shown_rows(rows: Rows, entry: _Entry, width: int | None = None) -> Node:
    """A matrix, with a rule behind its first `width` columns."""
    cells = tuple(tuple(map(entry, row)) for row in rows)
    if width is None and all(isinstance(cell, Leaf) for row in cells for cell in row):
        return node(sp.ImmutableMatrix([[cell.value() for cell in row] for row in cells]))
    return Grid(cells, split=None if width is None else (0, width))


def _listing(items: Sequence[Node]) -> str:
    """A slot for each item, so that the line may break between them."""
    return ", ".join(["{}"] * len(items))


def operations(stage: Stage, entry: _Entry) -> Prose:
    """What a stage does, in words and as row operations."""
    pivot, column = name(f"R_{stage.row + 1}"), stage.column + 1
    phrases, slots = [], list[Node]()
    if stage.swapped is not None:
        before = stage.rows[stage.swapped][stage.column] or stage.swapped in stage.multiples
        phrases.append("swap {} for a handier pivot" if before else "swap {}, since the pivot is zero")
        slots.append(joined("↔", pivot, name(f"R_{stage.swapped + 1}")))
    if stage.divisor is not None:
        value = entry(stage.divisor)
        simple = isinstance(value, Leaf) and value.expr.is_Rational
        phrases.append("make the pivot 1 with {}")
        slots.append(joined("←", pivot, times(1 / value.value(), pivot) if simple else over(pivot, value)))
    if stage.multiples:
        changes = []
        for index, multiple in stage.multiples.items():
            row = name(f"R_{index + 1}")
            changes.append(joined("←", row, total([row, times(entry(-multiple), pivot)])))
        phrases.append(f"clear the entries {stage.direction} the pivot with {_listing(changes)}")
        slots += changes
    return say(f"Column {column}: {'; then '.join(phrases)}.", *slots)


def reduction_working(reduction: Reduction, entry: _Entry, width: int | None = None) -> Iterator[Any]:
    """Each stage and the matrix that it leaves. A large matrix gets an outline."""
    height, stages = len(reduction.rows), reduction.stages
    if height > MEDIUM or len(reduction.rows[0]) > 2 * MEDIUM:
        yield f"This takes {len(stages)} rounds of row operations, which are too long to print." if stages else None
        return
    for stage in stages if height <= IN_FULL else stages[:1]:
        yield operations(stage, entry)
        yield chain(shown_rows(stage.rows, entry, width))
    if height > IN_FULL and len(stages) > 1:
        yield "The other columns go the same way, and leave:"
        yield chain(shown_rows(reduction.rows, entry, width))


def free_variables(reduced: Reduction, entry: _Entry, width: int) -> Prose:
    """The equations of a reduced form with free variables. A column behind the first `width` is their right side."""
    unknowns = [name(f"x_{index + 1}") for index in range(width)]
    free = [index for index in range(width) if index not in reduced.pivots]
    solved = []
    for row, pivot in zip(reduced.rows, reduced.pivots, strict=False):
        terms = (times(entry(-row[index]), unknowns[index]) for index in free if row[index])
        solved.append(equal(unknowns[pivot], total([*map(entry, row[width : width + 1]), *terms])))
    chosen = [unknowns[index] for index in free]
    if solved:
        return say(f"Row reduction leaves {_listing(solved)}, with {_listing(chosen)} free.", *solved, *chosen)
    return say(f"No equation is left, so {_listing(chosen)} {'is' if len(free) == 1 else 'are'} free.", *chosen)


def downward_step(echelon: Reduction, field: Field, width: int | None = None) -> Step:
    if not echelon.stages:
        return step("The matrix is in row echelon form already.")
    return step(
        "Eliminate below each pivot, down to row echelon form.", reduction_working(echelon, entries_of(field), width)
    )


def show_upward(work: Work, echelon: Reduction, field: Field, width: int | None = None) -> Reduction:
    reduced = clear_upward(echelon)
    if reduced.stages:
        heading = "Work back up from the last pivot, to the reduced row echelon form."
        work.show(lambda: step(heading, reduction_working(reduced, entries_of(field), width)))
    return reduced


def show_echelon(work: Work, matrix: DomainMatrix, field: Field, width: int | None = None) -> Reduction:
    """The echelon form, in a case of the parameters in which its pivot columns are independent."""
    echelon = echelon_form(field, matrix, width)
    work.show(downward_step, echelon, field, width)
    work.show(_product_step, echelon, field)
    settle_nonzero(work, field.expr(echelon.minor))
    return echelon


def _product_step(echelon: Reduction, field: Field) -> Step | None:
    pivots = [field.expr(pivot) for pivot in echelon.leading]
    if all(pivot.is_number for pivot in pivots):
        return None
    number, factors = factored(without_unit_circle(tidy(sp.Mul(*pivots))))
    value = sp.Mul(number, *(factor**power for factor, power in factors.items()))
    return step(
        "The pivots hold parameters. Their product is a minor of the matrix, and the rank can drop only where it "
        "is zero.",
        chain(times(*pivots), value),
        fragile_remark(echelon, field),
    )


def fragile_remark(echelon: Reduction, field: Field) -> str | None:
    """For work that divided by a pivot on which its result does not depend."""
    divisors = (echelon.leading[stage.row] for stage in echelon.stages if stage.multiples)
    if all(field.expr(divisor).is_number for divisor in divisors):
        return None
    return "Where only a pivot along the way vanishes, another order of the rows leads to the same result."


def show_rank(work: Work, A: sp.ImmutableMatrix, field: Field, label: Node | None = None) -> Reduction:
    """The echelon form, and the rank that it shows."""
    echelon = show_echelon(work, field.matrix(A), field)
    count = chain(call("rank", label or name("A", A)), len(echelon.pivots))
    work.show(step, "The rank is the number of pivots.", count)
    return echelon


def kernel_step(reduced: Reduction, field: Field, basis: sp.ImmutableMatrix) -> Step:
    if not basis.cols:
        return step("Every column has a pivot, so the null space holds only the zero vector.")
    working = [
        free_variables(reduced, entries_of(field), basis.rows),
        "Set one free variable at a time to a value that avoids fractions, and any others to zero:",
        chain("nullspace", basis),
    ]
    heading = say("The null space solves {}, with a vector for each free variable.", equal(name("A") * name("x"), 0))
    return step(heading, working if basis.rows <= MEDIUM else None)
