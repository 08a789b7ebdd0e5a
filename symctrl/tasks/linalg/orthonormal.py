"""The working of orthonormal vectors: projections and lengths."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.linear.orthogonal import Direction, Residual, Value
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import (
    Alias,
    Fraction,
    Name,
    Node,
    call,
    name,
    node,
    over,
    power,
    total,
)
from symctrl.tasks.linalg.notation import length_of
from symctrl.tasks.showing import SMALL


def projection_working(
    given: Sequence[Name], made: Sequence[Name], residuals: Sequence[Residual], index: int, value: Value
) -> Iterator[Any]:
    """One vector, less its projections on the earlier ones."""
    own, products = given[index], residuals[index].products
    formula, numbers = list[Node]([own]), [node(own.meaning)]
    for n, product in products.items():
        turned = call("transpose", made[n])
        formula.append(-(over(turned * own, turned * made[n]) * made[n]))
        numbers.append(-(Fraction(node(value(product)), node(value(residuals[n].square))) * made[n].meaning))
    written = total(numbers) if products and own.meaning.rows <= SMALL else None
    shown = Alias(total(formula), made[index].meaning)
    yield chain(made[index], shown, written, made[index].meaning)


def straightened_names(
    given: Sequence[Name], residuals: Sequence[Residual], directions: Sequence[Direction], letter: str, first: int
) -> list[Name]:
    """A vector gets a new name, numbered from `first`, only where projections are subtracted from it."""
    return [
        name(f"{letter}_{first + n}", directions[n].vector) if residuals[n].is_changed else own
        for n, own in enumerate(given)
    ]


def unit_working(label: Name, source: Name, direction: Direction) -> Iterator[Any]:
    """The length of a vector, and the vector divided by it."""
    if direction.length == 1:
        yield chain(label, source, direction.unit)
        return
    length = length_of(source, direction.length)
    squares = total(power(entry, 2) for entry in direction.vector if entry != 0)
    yield chain(length, call("sqrt", squares) if not direction.vector.has(sp.CRootOf) else None, direction.length)
    yield chain(label, over(source, length), direction.unit)
