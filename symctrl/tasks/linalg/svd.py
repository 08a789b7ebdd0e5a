"""The singular value decomposition, and the polar form."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cmp_to_key, partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import NONNEGATIVE, NONPOSITIVE, Facts
from symctrl.algebra.field import Field
from symctrl.algebra.linear.eigenvalues import real_eigenvalues
from symctrl.algebra.linear.elimination import handiest, kernel_vectors, reduce_rows, whole_kernel
from symctrl.algebra.linear.lengths import nonnegative_root
from symctrl.algebra.linear.orthogonal import Direction, Residual, dot, orthogonalize
from symctrl.algebra.matrices import from_columns, multiply
from symctrl.algebra.poles import Pole
from symctrl.algebra.premises import relation
from symctrl.algebra.rootof import ParametricRoot
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, Rounded, call, equal, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import operands, orthonormal, rows, svd_checks
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.linalg.orthonormal import Eigenbasis, show_gram
from symctrl.tasks.linalg.svd_checks import EQUATION, diagonal_matrix
from symctrl.tasks.showing import MEDIUM, SMALL, root_name, roots_step, stated
from symctrl.tasks.work import Work


def find(work: Work, A: sp.ImmutableMatrix) -> Results:
    operands.require_real("A", A)
    is_tall = A.rows >= A.cols
    tall, own, other = (A, "v", "u") if is_tall else (A.T, "u", "v")
    square = show_gram(work, A)
    poles = _falling(work, real_eigenvalues(square))
    work.show(roots_step, poles, "lambda", "eigenvalues")
    basis = Eigenbasis.of(square, poles)
    values = tuple(nonnegative_root(value, work.facts) for value in basis.eigenvalues)
    work.show(_values_step, poles, values)
    work.show(basis.steps, own)
    images = [image for pole in poles if pole.value != 0 for image in _images(tall, basis, pole, work.facts)]
    mapping = name("A", A) if is_tall else transposed("A", A)
    work.show(_images_step, mapping, basis.matrix, values, images, own, other)
    rest = _show_completion(work, tall, transposed("A") if is_tall else name("A"), len(images), other)
    far = sp.ImmutableMatrix.hstack(*(direction.unit for direction in (*images, *rest)))
    U, V = (far, basis.matrix) if is_tall else (basis.matrix, far)
    S = diagonal_matrix(values, A.shape)
    work.show(_assembly_steps, U, S, V)
    results = {"singular_values": values, "U": U, "S": S, "V": V}
    work.answer(lambda: [stated(node("singular values"), values), [stated(name(k), results[k]) for k in "USV"]])
    return results


def _falling(work: Work, poles: list[Pole]) -> list[Pole]:
    """None is negative. Where the parameters decide the order of the others, each order is a case."""

    def compare(a: Pole, b: Pole) -> int:
        if a.value == 0 or b.value == 0:
            return 1 if a.value == 0 else -1
        if isinstance(a.value, ParametricRoot) or isinstance(b.value, ParametricRoot):
            if a.factor is not b.factor:
                raise SymctrlError(
                    "I cannot order the singular values, because some are roots of a polynomial of degree 3 or "
                    "more with parameters in it. Give numbers."
                )
            return a.number - b.number
        gap = b.value - a.value
        if a.factor is b.factor:  # they differ by a multiple of a root, which is real and so not negative
            gap = gap.xreplace({p: sp.S.One for p in gap.atoms(sp.Pow) if p.exp == sp.S.Half and p.base.is_Add})
        signs = work.facts.signs(gap)
        return 1 if signs <= NONNEGATIVE else -1 if signs <= NONPOSITIVE else _sign_if_met(work, gap)

    numeric = all(pole.value.is_number for pole in poles)
    ordered = poles if numeric else sorted(poles, key=cmp_to_key(compare))
    return [replace(pole, number=number) for number, pole in enumerate(ordered, 1)]


def _sign_if_met(work: Work, gap: sp.Expr) -> int:
    """Eigenvalues interlace, which the signs cannot prove. An order that no values are found for is assumed away."""
    for sign in (1, -1):
        if not work.facts.plus(relation(sign * gap, "<")).points(gap.free_symbols, 1):
            work.positive(sign * gap)
            return sign
    return work.sign(gap)


def _values_step(poles: Sequence[Pole], values: Sequence[sp.Expr]) -> Step:
    owners = [pole for pole in poles for _ in range(pole.factor.multiplicity)]
    lines = (
        chain(name(f"sigma_{n}"), call("sqrt", root_name(pole, "lambda")), value)
        for n, (pole, value) in enumerate(zip(owners, values, strict=True), 1)
    )
    return step("Take the square roots, the largest first.", lines)


def _images(tall: sp.ImmutableMatrix, basis: Eigenbasis, pole: Pole, facts: Facts) -> Iterator[Direction]:
    """The matrix times each eigenvector. Its length is σ times theirs, so one root serves for both."""
    factor = pole.factor
    matrix = factor.lift(factor.field.matrix(tall))
    for residual in basis.residuals[factor]:
        image = multiply(matrix, from_columns([residual.vector], factor.domain)).to_list_flat()
        yield Direction.of(Residual(image, dot(image, image, factor.domain), {}), pole.of, facts)


def _images_step(
    mapping: Node, near: sp.ImmutableMatrix, values: Sequence[sp.Expr], images: list[Direction], own: str, other: str
) -> Step | None:
    if not images:
        return None
    lines, matrix = [], mapping.value()
    for n, image in enumerate(images if matrix.rows <= MEDIUM else ()):
        formula = over(mapping * name(f"{own}_{n + 1}", near[:, n]), name(f"sigma_{n + 1}", values[n]))
        short = not n and matrix.rows <= SMALL and not near.has(sp.CRootOf, ParametricRoot)
        written = times(over(1, values[n]), matrix, near[:, n]) if short else None
        lines.append(chain(name(f"{other}_{n + 1}"), formula, written, image.unit))
    return step(f"Each singular value that is not zero gives a column of {other.upper()}.", lines)


def _show_completion(work: Work, tall: sp.ImmutableMatrix, label: Node, count: int, letter: str) -> list[Direction]:
    """The columns that the nonzero singular values leave open."""
    if count == tall.rows:
        return []
    field = Field(tall.values())
    reduction, entry = reduce_rows(field.matrix(tall.T), partial(handiest, field.expr)), rows.entries_of(field)
    kernel = whole_kernel(reduction.matrix, field)
    residuals = orthogonalize(kernel_vectors(reduction.matrix, field), field.domain)
    directions = [Direction.of(residual, field.expr, work.facts) for residual in residuals]

    def working() -> Iterator[Any]:
        yield [chain(label, tall.T), rows.reduction_working(reduction, entry)]
        yield rows.free_variables(reduction, entry, tall.rows)
        given = [name(f"n_{n + 1}", kernel[:, n]) for n in range(kernel.cols)]
        slanted = [any(residual.products.values()) for residual in residuals]
        made = [name(f"m_{n + 1}", directions[n].vector) if slanted[n] else own for n, own in enumerate(given)]
        for n, direction in enumerate(directions):
            yield chain(given[n], given[n].meaning)
            yield orthonormal.projection_working(given, made, residuals, n, field.expr) if slanted[n] else None
            yield orthonormal.unit_working(name(f"{letter}_{count + n + 1}"), made[n], direction)

    heading = say("Complete {} with an orthonormal basis of the null space of {}.", name(letter.upper()), label)
    work.show(lambda: step(heading, working() if tall.rows <= MEDIUM else None))
    return directions


def _assembly_steps(U: sp.ImmutableMatrix, S: sp.ImmutableMatrix, V: sp.ImmutableMatrix) -> Iterator[Step]:
    small = max(S.shape) <= MEDIUM
    yield step(
        say("With these vectors as columns, and the singular values on the diagonal of {}, {}.", name("S"), EQUATION),
        [chain(name(letter), matrix) for letter, matrix in zip("USV", (U, S, V), strict=True) if small],
    )
    if not S.is_square or not small:
        return

    def worked_out(product: sp.ImmutableMatrix) -> Any:
        simple = all(power.base.is_Rational for power in product.atoms(sp.Pow)) and not product.has(sp.CRootOf)
        return None if product.free_symbols else product.expand() if simple else Rounded(node(product))

    heading = "The polar form {} follows, with an orthogonal {} and a positive semidefinite {}."
    yield step(
        say(heading, equal(name("A"), name("Q") * name("P")), name("Q"), name("P")),
        chain(name("Q"), name("U", U) * transposed("V", V), worked_out(U * V.T)),
        chain(name("P"), name("V", V) * name("S", S) * transposed("V", V), worked_out(V * S * V.T)),
    )


TASK = Task(
    name="svd",
    title="Singular value decomposition",
    summary="A = U S V^T with orthogonal U and V, and the polar form.",
    givens=(operands.matrix(),),
    results=(
        Result("singular_values", "as many as the smaller dimension, falling"),
        Result("U", "the left singular vectors, square"),
        Result("S", "the singular values on a diagonal, in the shape of A"),
        Result("V", "the right singular vectors, square"),
    ),
    methods={"eigenvectors": find},
    verify=svd_checks.verify,
    checkpoints=svd_checks.checkpoints,
    example={"A": "[3 0; 4 5]"},
    endings=(("singular_values",), ("U", "S", "V")),
)
