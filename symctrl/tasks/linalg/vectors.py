"""The working of eigenvectors and Jordan chains, and the matrices T and J that they make up."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.factors import Factor
from symctrl.algebra.linear.chains import Eigenspace, Vector
from symctrl.algebra.linear.elimination import reduce_rows
from symctrl.algebra.matrices import Square, from_columns
from symctrl.algebra.poles import Pole, separate
from symctrl.algebra.premises import Premises
from symctrl.algebra.symbols import bound
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.checkpoint import Need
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
    power,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.linalg.characteristic import matrix_name
from symctrl.tasks.linalg.properties import sized
from symctrl.tasks.linalg.rows import free_variables, handiest, reduction_working
from symctrl.tasks.showing import MEDIUM, SMALL, in_root, leading, root_name, shown_at, values_at

Spaces: TypeAlias = Mapping[Factor, Eigenspace]


def eigenspaces(A: Square, premises: Premises) -> Spaces:
    """With parameters, the structure found is that of general values; what this rests on is recorded."""
    spaces = {factor: Eigenspace(A, factor) for factor in A.factors}
    for space in spaces.values():
        space.take_for_granted(premises)
    if not A.given.is_diagonal():
        separate([factor for factor in A.factors if factor.degree > 1], premises)
    return spaces


def column(pole: Pole, vector: Vector) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix([pole.of(entry) for entry in vector])


def shown_vector(pole: Pole, vector: Vector) -> Node:
    return shown_at(pole, from_columns([vector], pole.factor.domain), "lambda")


def shifted_by(A: Square, pole: Pole) -> Node:
    unit = identity(A.order)
    if not pole.is_explicit:
        return matrix_name(A) - name("lambda", pole.value) * unit
    if pole.value.is_Add:
        return matrix_name(A) - node(pole.value) * unit
    return total([matrix_name(A), times(-pole.value, unit)])


def heading_for(pole: Pole, poles: Sequence[Pole]) -> tuple[str, list[Any]]:
    if pole.is_explicit:
        return "For {}", [equal(root_name(pole, "lambda"), pole.value)]
    return "For {}, any one of {}", [
        name("lambda"),
        listed(root_name(p, "lambda") for p in poles if p.factor is pole.factor),
    ]


def numbering(poles: Sequence[Pole], counts: Mapping[Factor, int]) -> dict[Pole, int]:
    """The number of each root's first vector."""
    result, number = {}, 1
    for pole in poles:
        result[pole], number = number, number + counts[pole.factor]
    return result


def _kernel_working(space: Eigenspace, pole: Pole, names: Sequence[Name]) -> Iterator[Any]:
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
        reduction, entry = reduce_rows(space.shifted, partial(handiest, pole.of)), partial(_entry, pole)
        if A.order <= SMALL:
            yield reduction_working(reduction, entry)
        entries = listed(name(f"x_{index + 1}") for index in range(A.order))
        yield say("Call the vector's entries {}." if A.order > 1 else "Call the vector's entry {}.", entries)
        yield free_variables(reduction, entry, A.order)
        yield "A choice that avoids fractions gives:" if reduction.pivots else None
    for label, vector in zip(names, space.vectors, strict=True):
        yield chain(label, shown_vector(pole, vector))


def _entry(pole: Pole, element: Any) -> Node:
    return node(pole.of(element)) if pole.is_explicit else Put(in_root(pole.factor, element), bound, name("lambda"))


def vector_names(pole: Pole, first: int, count: int, letter: str = "v") -> list[Name]:
    if not pole.is_explicit:
        return [name(letter if count == 1 else f"{letter}_{n + 1}", None, name("lambda")) for n in range(count)]
    return [name(f"{letter}_{first + n}") for n in range(count)]


def eigenvector_step(spaces: Spaces, poles: Sequence[Pole], letter: str) -> Step:
    A = next(iter(spaces.values())).A
    first = numbering(poles, {factor: len(space.vectors) for factor, space in spaces.items()})
    substeps = []
    for pole in leading(poles):
        space, (text, slots) = spaces[pole.factor], heading_for(pole, poles)
        names = vector_names(pole, first[pole], len(space.vectors), letter)
        substeps.append(step(say(text + ":", *slots), _kernel_working(space, pole, names), _conjugate_remark(pole)))
    equation = equal(Group(name(A.letter) - name("lambda") * name("I")) * name(letter), 0)
    return step(say("The eigenvectors solve {}.", equation), substeps)


def chain_steps(spaces: Spaces, poles: Sequence[Pole]) -> Step:
    first = numbering(poles, {factor: factor.multiplicity for factor in spaces})
    steps = [_chains_of(spaces[pole.factor], pole, poles, first[pole]) for pole in leading(poles)]
    defective = any(len(space.nullities) > 1 for space in spaces.values())
    equation = equal(Group(name("A") - name("lambda") * name("I")) * name("v"), 0)
    more = ", and where there are too few of them, chains of generalized eigenvectors" * defective
    return step(say(f"Find the eigenvectors from {{}}{more}.", equation), steps)


def _conjugate_remark(pole: Pole) -> str | None:
    return "The conjugate eigenvalue has the conjugate vectors." if pole.kind == "upper" and pole.is_explicit else None


def _chains_of(space: Eigenspace, pole: Pole, poles: Sequence[Pole], first: int) -> Step:
    text, slots = heading_for(pole, poles)
    A, names = space.A, vector_names(pole, first, pole.factor.multiplicity)
    if len(space.nullities) == 1:
        return step(say(text + ":", *slots), _kernel_working(space, pole, names), _conjugate_remark(pole))
    N, levels = name("N"), range(1, len(space.nullities) + 1)
    content: list[Any] = [
        chain(N, shifted_by(A, pole), shown_at(pole, space.shifted, "lambda") if A.order <= MEDIUM else None)
    ]
    if A.order <= MEDIUM:
        content += [
            chain(power(N, n), shown_at(pole, matrix, "lambda")) for n, matrix in enumerate(space.powers[1:], 2)
        ]
    growth = [after - before for before, after in zip([0, *space.nullities], space.nullities, strict=False)]
    rows = [
        [n, A.order - nullity, nullity, more] for n, nullity, more in zip(levels, space.nullities, growth, strict=True)
    ]
    sizes = [len(vectors) for vectors in space.chains]
    content += [
        say("Each rise in the nullity of {} counts the blocks of size {} or more.", power(N, name("j")), name("j")),
        table(rows, [name("j"), "rank", "nullity", "rise"], stub=True),
        f"So there is one block, of size {sizes[0]}."
        if len(sizes) == 1
        else f"So the blocks have the sizes {', '.join(map(str, sizes))}.",
    ]
    start = 0
    for vectors in space.chains:
        own, start = names[start : start + len(vectors)], start + len(vectors)
        apart = ", independent of the vectors so far" if start > len(vectors) else ""
        if len(vectors) == 1:
            content.append(say(f"A block of size 1 takes a solution of {{}}{apart}:", equal(N * own[0], 0)))
        else:
            conditions = equal(power(N, len(own)) * own[-1], 0), power(N, len(own) - 1) * own[-1]
            content.append(
                say(
                    f"Pick a vector with {{}} and {{}} not zero{apart}; then multiply by {{}} to go down the chain:",
                    *conditions,
                    N,
                )
            )
        if A.order <= MEDIUM:
            content.append(chain(own[-1], shown_vector(pole, vectors[-1])))
            content += [
                chain(own[n], N * own[n + 1], shown_vector(pole, vectors[n])) for n in reversed(range(len(own) - 1))
            ]
    return step(
        say(f"{text}, of multiplicity {pole.factor.multiplicity}:", *slots),
        content[: 4 if A.order > MEDIUM else None],
        _conjugate_remark(pole),
    )


def jordan_block(pole: Pole, size: int, real: bool) -> sp.Matrix:
    if not (real and pole.is_complex):
        return sp.Matrix.jordan_block(size, pole.value)
    sigma, omega = pole.position
    block = sp.diag(*[sp.Matrix([[sigma, omega], [-omega, sigma]])] * size)
    return block + sp.Matrix(2 * size, 2 * size, lambda i, j: int(j == i + 2))


def kept_poles(poles: Sequence[Pole], real: bool) -> list[Pole]:
    """The roots that get blocks: in a real form, one block serves a pair."""
    if real and any(pole.kind == "unpaired" for pole in poles):
        raise SymctrlError(
            "I cannot give a real form, because the problem is complex, or because it depends on the parameters "
            "which roots of a factor of degree 3 or more are real. Give numbers, or ask for the complex form."
        )
    return [pole for pole in poles if not (real and pole.kind == "lower")]


def jordan_matrices(spaces: Spaces, poles: Sequence[Pole], real: bool) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    """J and T. In the real form, a complex vector gives two columns: its real and its imaginary part."""
    blocks, columns = [], list[Any]()
    for pole in kept_poles(poles, real):
        for vectors in spaces[pole.factor].chains:
            blocks.append(jordan_block(pole, len(vectors), real))
            for vector in vectors:
                paired = real and pole.is_complex
                columns += (
                    zip(*map(pole.parts, vector), strict=True) if paired else [[pole.of(entry) for entry in vector]]
                )
    return sp.ImmutableMatrix(sp.diag(*blocks)), sp.ImmutableMatrix(columns).T


def inverse_of_T(spaces: Spaces, poles: Sequence[Pole], real: bool) -> sp.ImmutableMatrix:
    rows: list[Any] = []
    for pole in kept_poles(poles, real):
        if not (real and pole.is_complex):
            rows += values_at(pole, spaces[pole.factor].rows).tolist()
            continue
        for row in spaces[pole.factor].rows.to_list():
            rows += zip(*((2 * a, -2 * b) for a, b in map(pole.parts, row)), strict=True)
    return sp.ImmutableMatrix(rows)


def invertible(T: Any, order: int) -> Iterator[Need]:
    yield sized(T, (order, order))
    yield Need(exact.determinant(T), 0, "It is singular: its columns are not independent.", differ=True)
