"""The working of determinants and adjugates by cofactors."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.exact import minor
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Node, Product, Sum, bars, call, grid, name, node, times, total
from symctrl.derivation.step import step
from symctrl.tasks.showing import MEDIUM
from symctrl.tasks.work import Work

Evaluate = Callable[[sp.MatrixBase], sp.Expr]


def cross(matrix: sp.MatrixBase) -> Node:
    """ad - bc, with the numbers in it."""
    a, b, c, d = matrix
    second = Product((Group(node(b)), Group(node(c))))
    return Sum((Product(tuple(map(node, sorted((a, d), key=lambda entry: not entry.is_Symbol)))), -second))


def determinant_working(label: Node, matrix: sp.MatrixBase, evaluate: Evaluate, *ends: Any) -> Iterator[Any]:
    """The lines from `label` to `ends`. `evaluate` gives the determinant of a minor."""
    if matrix.is_upper or matrix.is_lower:
        if matrix.rows > 1:
            yield "The matrix is triangular, so multiply along its diagonal."
        yield chain(label, times(*matrix.diagonal()), *ends)
        return
    if matrix.rows == 2:
        yield chain(label, cross(matrix), *ends)
        return
    size = matrix.rows
    lines = [("row", n, [(n, j) for j in range(size)]) for n in range(size)]
    lines += [("column", n, [(i, n) for i in range(size)]) for n in range(size)]
    direction, index, places = min(lines, key=lambda line: sum(matrix[place] != 0 for place in line[2]))
    places = [place for place in places if matrix[place] != 0]
    if not places:
        yield f"{direction.capitalize()} {index + 1} is zero, and so is every term of the expansion along it."
        yield chain(label, *ends)
        return
    reason = ", which has the most zeros" if len(places) < size else ""
    yield f"Expand along {direction} {index + 1}{reason}."
    minors = [minor(matrix, *place) for place in places]
    signed = [(-1) ** sum(place) * matrix[place] for place in places]
    expanded = total(times(entry, bars(part)) for entry, part in zip(signed, minors, strict=True))
    values = total(times(entry, Group(node(evaluate(part)))) for entry, part in zip(signed, minors, strict=True))
    if size == 3 and signed == [1]:
        yield chain(label, expanded, cross(minors[0]), *ends)
        return
    if size == 3:
        crossed = total(times(entry, Group(cross(part))) for entry, part in zip(signed, minors, strict=True))
        yield chain(label, expanded, crossed, values, *ends)
        return
    yield chain(label, expanded)
    yield "Each of these minors is a smaller determinant. For the first:" if len(minors) > 1 else None
    yield from determinant_working(bars(minors[0]), minors[0], evaluate, evaluate(minors[0]))
    if len(minors) > 1:
        yield "In the same way:"
        yield from (chain(bars(part), evaluate(part)) for part in minors[1:])
    yield "Put these into the expansion:" if len(minors) > 1 else "Put this into the expansion:"
    yield chain(label, values, *ends)


def adjugate_working(label: Node, matrix: sp.MatrixBase, adjugate: sp.MatrixBase) -> Iterator[Any]:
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
            part, sign = minor(matrix, 0, column), (-1) ** column
            crossed = times(sign, cross(part)) if part.rows == 2 else None
            yield chain(name(f"C_1{column + 1}"), times(sign, bars(part)), crossed, adjugate[column, 0])
        yield "The other cofactors go the same way, and the adjugate is their matrix, transposed."
        yield chain(label, call("transpose", grid(adjugate.T, matrix.cols)) if matrix.rows == 3 else None, adjugate)


def cofactor_working(label: Node, matrix: sp.MatrixBase, value: sp.Expr) -> Iterator[Any]:
    """A determinant by cofactors, from `label` to its `value`."""
    if matrix.rows > MEDIUM:
        yield "At this order the cofactors are too many to print, so it comes from Berkowitz's recursion."
        yield chain(label, value)
    else:
        ends = value, exact.without_unit_circle(value)
        yield from determinant_working(label, matrix, exact.determinant, *ends)


def show_cofactors(work: Work, A: sp.ImmutableMatrix) -> sp.Expr:
    value = exact.determinant(A)
    heading = "Find the determinant." if A.rows != 2 else say("A 2 by 2 determinant is {}.", _CROSS)
    work.show(lambda: step(heading, cofactor_working(determinant_name(A), A, value)))
    return exact.without_unit_circle(value)


_CROSS = name("a") * name("d") - name("b") * name("c")


def determinant_name(A: sp.ImmutableMatrix) -> Node:
    return call("det", name("A", A))


def signed_product(sign: int, factors: Iterable[sp.Expr]) -> Node:
    """A product with all its factors, ones included."""
    parts = tuple(map(node, factors))
    product = Product(parts) if len(parts) > 1 else parts[0]
    return product if sign > 0 else -product
