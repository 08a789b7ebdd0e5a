"""The singular value decomposition, and the polar form."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.eigenvalues import falling_squares, real_eigenvalues
from symctrl.algebra.linear.lengths import nonnegative_root
from symctrl.algebra.linear.orthogonal import Direction, Residual, dot
from symctrl.algebra.matrices import from_columns, multiply
from symctrl.algebra.poles import Pole
from symctrl.derivation.display import name, node
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import operands, svd_checks, svd_steps
from symctrl.tasks.linalg.symmetric import Eigenbasis, show_gram
from symctrl.tasks.showing import roots_step, stated
from symctrl.tasks.work import Work


def find(work: Work, A: sp.ImmutableMatrix) -> Results:
    operands.require_real("A", A)
    tall = svd_steps.Tall.of(A)
    square = show_gram(work, A)
    poles = falling_squares(real_eigenvalues(square), work)
    work.show(roots_step, poles, "lambda", "eigenvalues")
    basis = Eigenbasis.of(square, poles)
    values = tuple(nonnegative_root(value, work.facts) for value in basis.eigenvalues)
    work.show(svd_steps.values_step, poles, values)
    work.show(basis.steps, tall.near)
    images = [image for pole in poles if pole.value != 0 for image in _images(tall.matrix, basis, pole, work.facts)]
    work.show(svd_steps.images_step, tall, basis.matrix, values, images)
    rest = svd_steps.show_completion(work, tall, len(images))
    if basis.has_parametric_surds:
        _take_lengths_for_granted(work, basis, rest)
    far = sp.ImmutableMatrix.hstack(*(direction.unit for direction in (*images, *rest)))
    U, V = (far, basis.matrix) if A.rows >= A.cols else (basis.matrix, far)
    S = svd_checks.diagonal_matrix(values, A.shape)
    work.show(svd_steps.assembly_steps, U, S, V)
    results = {"singular_values": values, "U": U, "S": S, "V": V}
    work.answer(lambda: [stated(node("singular values"), values), [stated(name(k), results[k]) for k in "USV"]])
    return results


def _take_lengths_for_granted(work: Work, basis: Eigenbasis, completion: list[Direction]) -> None:
    """What U and V divide by, said without its roots."""
    basis.take_lengths_for_granted(work)
    for factor in basis.spaces:
        if product := factor.poly.coeff(1):
            work.nonzero(factor.field.expr(product))
    for direction in completion:
        work.nonzero(sp.expand(direction.length**2))
    work.generic |= {"U", "V"}


def _images(tall: sp.ImmutableMatrix, basis: Eigenbasis, pole: Pole, facts: Facts) -> Iterator[Direction]:
    """The matrix times each eigenvector. Its length is σ times theirs, so one root serves for both."""
    factor = pole.factor
    matrix = factor.lift(factor.field.matrix(tall))
    for residual in basis.residuals[factor]:
        image = multiply(matrix, from_columns([residual.vector], factor.domain)).to_list_flat()
        yield Direction.of(Residual(image, dot(image, image, factor.domain), {}), pole.of, facts)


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
