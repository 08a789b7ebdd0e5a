"""The working of a singular value decomposition, and of the polar form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.linear.elimination import kernel_vectors, reduce_rows
from symctrl.algebra.linear.orthogonal import Direction, orthogonalize
from symctrl.algebra.poles import Pole
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, Rounded, call, equal, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg import orthonormal, rows
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.linalg.svd_checks import EQUATION
from symctrl.tasks.showing import MEDIUM, SMALL, root_name
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class Tall:
    """A, or its transpose if that has more rows. It maps the vectors with the letter `near` to those with `far`."""

    matrix: sp.ImmutableMatrix
    label: Node
    transposed_label: Node
    near: str
    far: str

    @classmethod
    def of(cls, A: sp.ImmutableMatrix) -> "Tall":
        if A.rows >= A.cols:
            return cls(A, name("A", A), transposed("A"), "v", "u")
        return cls(A.T, transposed("A", A), name("A"), "u", "v")


def values_step(poles: Sequence[Pole], values: Sequence[sp.Expr]) -> Step:
    owners = [pole for pole in poles for _ in range(pole.factor.multiplicity)]
    lines = (
        chain(name(f"sigma_{n}"), call("sqrt", root_name(pole, "lambda")), value)
        for n, (pole, value) in enumerate(zip(owners, values, strict=True), 1)
    )
    return step("Take the square roots, the largest first.", lines)


def images_step(
    tall: Tall, vectors: sp.ImmutableMatrix, values: Sequence[sp.Expr], images: list[Direction]
) -> Step | None:
    if not images:
        return None
    lines, height = [], tall.matrix.rows
    for n, image in enumerate(images if height <= MEDIUM else ()):
        formula = over(tall.label * name(f"{tall.near}_{n + 1}", vectors[:, n]), name(f"sigma_{n + 1}", values[n]))
        short = not n and height <= SMALL and not exact.has_named_roots(vectors)
        written = times(over(1, values[n]), tall.matrix, vectors[:, n]) if short else None
        lines.append(chain(name(f"{tall.far}_{n + 1}"), formula, written, image.unit))
    return step(f"Each singular value that is not zero gives a column of {tall.far.upper()}.", lines)


def show_completion(work: Work, tall: Tall, count: int) -> list[Direction]:
    """The columns that the `count` nonzero singular values leave open."""
    wide, label = tall.matrix.T, tall.transposed_label
    if count == wide.cols:
        return []
    field = Field(wide.values())
    reduction = reduce_rows(field.matrix(wide), field.expr)
    kernel = kernel_vectors(reduction.matrix, field)
    residuals = orthogonalize(kernel, field.domain)
    directions = [Direction.of(residual, field.expr, work.facts) for residual in residuals]

    def working() -> Iterator[Any]:
        yield chain(label, wide)
        yield rows.reduction_working(reduction, rows.entries_of(field))
        yield rows.free_variables(reduction, rows.entries_of(field), wide.cols)
        given = [name(f"n_{n}", sp.ImmutableMatrix([*map(field.expr, one)])) for n, one in enumerate(kernel, 1)]
        made = orthonormal.straightened_names(given, residuals, directions, "m", 1)
        for n, direction in enumerate(directions):
            yield chain(given[n], given[n].meaning)
            if residuals[n].is_changed:
                yield orthonormal.projection_working(given, made, residuals, n, field.expr)
            yield orthonormal.unit_working(name(f"{tall.far}_{count + n + 1}"), made[n], direction)

    heading = say("Complete {} with an orthonormal basis of the null space of {}.", name(tall.far.upper()), label)
    work.show(lambda: step(heading, working() if wide.cols <= MEDIUM else None))
    return directions


def assembly_steps(U: sp.ImmutableMatrix, S: sp.ImmutableMatrix, V: sp.ImmutableMatrix) -> Iterator[Step]:
    small = max(S.shape) <= MEDIUM
    yield step(
        say("With these vectors as columns, and the singular values on the diagonal of {}, {}.", name("S"), EQUATION),
        [chain(name(letter), matrix) for letter, matrix in zip("USV", (U, S, V), strict=True) if small],
    )
    if not S.is_square or not small:
        return
    heading = "The polar form {} follows, with an orthogonal {} and a positive semidefinite {}."
    yield step(
        say(heading, equal(name("A"), name("Q") * name("P")), name("Q"), name("P")),
        chain(name("Q"), name("U", U) * transposed("V", V), _worked_out(U * V.T)),
        chain(name("P"), name("V", V) * name("S", S) * transposed("V", V), _worked_out(V * S * V.T)),
    )


def _worked_out(product: sp.ImmutableMatrix) -> Node | None:
    """Exact where its surds are simple, in decimals where they are not, and left out with parameters."""
    if product.free_symbols:
        return None
    is_simple = all(power.base.is_Rational for power in product.atoms(sp.Pow)) and not product.has(sp.CRootOf)
    return node(product.expand()) if is_simple else Rounded(node(product))
