"""The working of determinants and adjugates by cofactors."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import Group, Node, Product, Sum, bars, call, grid, name, node, times, total
from symctrl.derivation.step import step
from symctrl.tasks.showing import MEDIUM
from symctrl.tasks.work import Work

_Evaluate: TypeAlias = Callable[[sp.MatrixBase], sp.Expr]
_CROSS = name("a") * name("d") - name("b") * name("c")


def determinant_name(A: sp.ImmutableMatrix) -> Node:
    return call("det", name("A", A))


def cross(matrix: sp.MatrixBase) -> Node:
    """ad - bc, with the numbers in it."""
    a, b, c, d = matrix
    second = Product((Group(node(b)), Group(node(c))))
    return Sum((Product(tuple(map(node, sorted((a, d), key=lambda entry: not entry.is_Symbol)))), -second))


def determinant_working(label: Node, matrix: sp.MatrixBase, evaluate: _Evaluate, *ends: Any) -> Iterator[Block | str]:
    """The lines from `label` to `ends`. `evaluate` gives the determinant of a minor."""
    if matrix.is_upper or matrix.is_lower:
        if matrix.rows > 1:
            yield "The matrix is triangular, so multiply along its diagonal."
        yield chain(label, times(*matrix.diagonal()), *ends)
        return
    if matrix.rows == 2:
        yield chain(label, cross(matrix), *ends)
        return
    line, places = _sparsest_line(matrix)
    if not places:
        yield f"{line.capitalize()} is zero, and so is every term of the expansion along it."
        yield chain(label, *ends)
        return
    yield f"Expand along {line}, which has the most zeros." if len(places) < matrix.rows else f"Expand along {line}."
    terms = [((-1) ** sum(place) * matrix[place], exact.minor(matrix, *place)) for place in places]
    yield from _expansion_working(label, terms, evaluate, ends)


def _sparsest_line(matrix: sp.MatrixBase) -> tuple[str, list[tuple[int, int]]]:
    """The row or column with the most zeros, and the places of its other entries."""
    indices = range(matrix.rows)
    lines = {f"row {i + 1}": [(i, j) for j in indices if matrix[i, j] != 0] for i in indices}
    lines |= {f"column {j + 1}": [(i, j) for i in indices if matrix[i, j] != 0] for j in indices}
    return min(lines.items(), key=lambda line: len(line[1]))


def _expansion_working(
    label: Node, terms: list[tuple[sp.Expr, sp.MatrixBase]], evaluate: _Evaluate, ends: Sequence[Any]
) -> Iterator[Block | str]:
    """`terms` are the entries of a line with their signs, each with its minor."""
    expanded = total(times(entry, bars(part)) for entry, part in terms)
    values = total(times(entry, Group(node(evaluate(part)))) for entry, part in terms)
    (scale, first), *others = terms
    if first.rows == 2 and scale == 1 and not others:
        yield chain(label, expanded, cross(first), *ends)
    elif first.rows == 2:
        yield chain(label, expanded, total(times(entry, Group(cross(part))) for entry, part in terms), values, *ends)
    else:
        yield chain(label, expanded)
        if others:
            yield "Each of these minors is a smaller determinant. For the first:"
        yield from determinant_working(bars(first), first, evaluate, evaluate(first))
        if others:
            yield "In the same way:"
            yield from (chain(bars(part), evaluate(part)) for _, part in others)
        yield "Put these into the expansion:" if others else "Put this into the expansion:"
        yield chain(label, values, *ends)


def adjugate_working(label: Node, matrix: sp.MatrixBase, adjugate: sp.MatrixBase) -> Iterator[Block | str]:
    if matrix.rows == 1:
        yield say("The adjugate of a 1 by 1 matrix is {}.", 1)
    elif matrix.rows == 2:
        yield "For a 2 by 2 matrix, swap the diagonal entries and change the signs of the other two."
        yield chain(label, adjugate)
    else:
        yield say(
            "The cofactor {} is the determinant without row {} and column {}, with the sign {}. For example:",
            name("C_ij"),
            name("i"),
            name("j"),
            node(-1) ** (name("i") + name("j")),
        )
        for column in (0, 1):
            part, sign = exact.minor(matrix, 0, column), (-1) ** column
            crossed = times(sign, cross(part)) if part.rows == 2 else None
            yield chain(name(f"C_1{column + 1}"), times(sign, bars(part)), crossed, adjugate[column, 0])
        yield "The other cofactors go the same way, and the adjugate is their matrix, transposed."
        yield chain(label, call("transpose", grid(adjugate.T, matrix.cols)) if matrix.rows == 3 else None, adjugate)


def cofactor_working(label: Node, matrix: sp.MatrixBase, value: sp.Expr) -> Iterator[Block | str]:
    """A determinant by cofactors, from `label` to its `value`."""
    if matrix.rows > MEDIUM:
        yield "At this order the cofactors are too many to print, so it comes from Berkowitz's recursion."
        yield chain(label, value)
    else:
        ends = value, without_unit_circle(value)
        yield from determinant_working(label, matrix, exact.determinant, *ends)


def show_cofactors(work: Work, A: sp.ImmutableMatrix) -> sp.Expr:
    """One step for the determinant, which is returned."""
    value = exact.determinant(A)
    is_crossed = A.rows == 2 and not (A.is_upper or A.is_lower)
    heading = say("A 2 by 2 determinant is {}.", _CROSS) if is_crossed else "Find the determinant."
    work.show(lambda: step(heading, cofactor_working(determinant_name(A), A, value)))
    return without_unit_circle(value)


def signed_product(sign: int, factors: Iterable[sp.Expr]) -> Node:
    """A product with all its factors, ones included."""
    parts = tuple(map(node, factors))
    product = Product(parts) if len(parts) > 1 else parts[0]
    return product if sign > 0 else -product
