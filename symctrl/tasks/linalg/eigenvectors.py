"""The working of eigenvectors."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Element
from symctrl.algebra.linear.chains import Eigenspace, Spaces, Vector
from symctrl.algebra.linear.elimination import reduce_rows
from symctrl.algebra.matrices import Square, from_columns
from symctrl.algebra.poles import Pole
from symctrl.algebra.symbols import bound
from symctrl.derivation.blocks import Prose, chain, say
from symctrl.derivation.display import (
    Group,
    Name,
    Node,
    Put,
    call,
    equal,
    identity,
    listed,
    name,
    node,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg.characteristic import matrix_name
from symctrl.tasks.linalg.rows import free_variables, reduction_working
from symctrl.tasks.showing import MEDIUM, SMALL, in_root, leading, root_name, shown_at


def shown_vector(pole: Pole, vector: Vector) -> Node:
    return shown_at(pole, from_columns([vector], pole.factor.domain), "lambda")


def shifted_by(A: Square, pole: Pole) -> Node:
    unit = identity(A.order)
    if not pole.is_explicit:
        return matrix_name(A) - name("lambda", pole.value) * unit
    if pole.value.is_Add:
        return matrix_name(A) - node(pole.value) * unit
    return total([matrix_name(A), times(-pole.value, unit)])


def heading_for(pole: Pole, poles: Sequence[Pole], ending: str = ":") -> Prose:
    if pole.is_explicit:
        return say("For {}" + ending, equal(root_name(pole, "lambda"), pole.value))
    conjugates = listed(root_name(other, "lambda") for other in poles if other.factor is pole.factor)
    return say("For {}, any one of {}" + ending, name("lambda"), conjugates)


def eigenvector_equation(matrix: Node, letter: str) -> Node:
    return equal(Group(matrix - name("lambda") * name("I")) * name(letter), 0)


def numbering(poles: Sequence[Pole], counts: Mapping[Factor, int]) -> dict[Pole, int]:
    """The number of each root's first vector."""
    result, number = {}, 1
    for pole in poles:
        result[pole], number = number, number + counts[pole.factor]
    return result


def _entry(pole: Pole, element: Element) -> Node:
    return node(pole.of(element)) if pole.is_explicit else Put(in_root(pole.factor, element), bound, name("lambda"))


def vector_names(pole: Pole, first: int, count: int, letter: str = "v") -> list[Name]:
    if not pole.is_explicit:
        return [name(letter if count == 1 else f"{letter}_{n + 1}", None, name("lambda")) for n in range(count)]
    return [name(f"{letter}_{first + n}") for n in range(count)]


def eigenvector_step(spaces: Spaces, poles: Sequence[Pole], letter: str) -> Step:
    first = numbering(poles, {factor: len(space.vectors) for factor, space in spaces.items()})
    substeps = []
    for pole in leading(poles):
        space = spaces[pole.factor]
        names = vector_names(pole, first[pole], len(space.vectors), letter)
        substeps.append(step(heading_for(pole, poles), kernel_working(space, pole, names), conjugate_remark(pole)))
    equation = eigenvector_equation(name(spaces[poles[0].factor].A.letter), letter)
    return step(say("The eigenvectors solve {}.", equation), substeps)


def kernel_working(space: Eigenspace, pole: Pole, names: Sequence[Name]) -> Iterator[Any]:
    """A - λI, its echelon form, and the eigenvectors."""
    A = space.A
    if A.order <= MEDIUM:
        yield chain(shifted_by(A, pole), shown_at(pole, space.shifted, "lambda"))
    if not pole.is_explicit and pole.factor.multiplicity == 1:
        yield say(
            "Since {}, a nonzero column of that adjugate solves it.",
            equal(Group(shifted_by(A, pole)) * call("adj", shifted_by(A, pole)), 0),
        )
    elif A.order <= MEDIUM:
        reduction, entry = reduce_rows(space.shifted, pole.of), partial(_entry, pole)
        if A.order <= SMALL:
            yield reduction_working(reduction, entry)
        entries = listed(name(f"x_{index + 1}") for index in range(A.order))
        yield say("Call the vector's entries {}." if A.order > 1 else "Call the vector's entry {}.", entries)
        yield free_variables(reduction, entry, A.order)
        yield "A choice that avoids fractions gives:" if reduction.pivots else None
    for label, vector in zip(names, space.vectors, strict=True):
        yield chain(label, shown_vector(pole, vector))


def conjugate_remark(pole: Pole) -> str | None:
    return "The conjugate eigenvalue has the conjugate vectors." if pole.kind == "upper" and pole.is_explicit else None
