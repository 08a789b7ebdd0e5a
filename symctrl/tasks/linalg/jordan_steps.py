"""The working of a Jordan form: chains of generalized eigenvectors, T and J."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.linear.chains import Eigenspace, Spaces, eigenspaces
from symctrl.algebra.linear.jordan import jordan_matrices, kept_poles
from symctrl.algebra.matrices import Square
from symctrl.algebra.poles import Pole
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import Group, equal, name, power
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.eigenvectors import (
    conjugate_remark,
    heading_for,
    kernel_working,
    numbering,
    shifted_by,
    shown_vector,
    vector_names,
)
from symctrl.tasks.showing import MEDIUM, leading, shown_at
from symctrl.tasks.work import Work


def chain_steps(spaces: Spaces, poles: Sequence[Pole]) -> Step:
    first = numbering(poles, {factor: factor.multiplicity for factor in spaces})
    steps = [_chains_of(spaces[pole.factor], pole, poles, first[pole]) for pole in leading(poles)]
    defective = any(len(space.nullities) > 1 for space in spaces.values())
    equation = equal(Group(name("A") - name("lambda") * name("I")) * name("v"), 0)
    more = ", and where there are too few of them, chains of generalized eigenvectors" * defective
    return step(say(f"Find the eigenvectors from {{}}{more}.", equation), steps)


def _chains_of(space: Eigenspace, pole: Pole, poles: Sequence[Pole], first: int) -> Step:
    text, slots = heading_for(pole, poles)
    A, names = space.A, vector_names(pole, first, pole.factor.multiplicity)
    if len(space.nullities) == 1:
        return step(say(text + ":", *slots), kernel_working(space, pole, names), conjugate_remark(pole))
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
        conjugate_remark(pole),
    )


@dataclass(frozen=True)
class JordanForm:
    poles: list[Pole]
    spaces: Spaces
    real: bool


def show_jordan_form(work: Work, A: Square, real: bool | None) -> JordanForm:
    """With `real` None, the form is real where it can be."""
    poles = characteristic.show_eigenvalues(work, A)
    real = all(pole.kind != "unpaired" for pole in poles) if real is None else real
    form = JordanForm(poles, eigenspaces(A, work), real)
    kept_poles(poles, real)
    work.show(chain_steps, form.spaces, poles)
    work.show(_assembly_step, form, A.order)
    return form


def _assembly_step(form: JordanForm, order: int) -> Step:
    pairs = form.real and any(pole.is_complex for pole in form.poles)
    sigma, omega = name("sigma"), name("omega")
    remark = say(
        "For a real form, a vector of the eigenvalue {} gives two columns, its real and its imaginary part. "
        "The pair's block has {} on the diagonal, {} above it and {} below.",
        sigma + sp.I * sp.Symbol("omega"),
        sigma,
        omega,
        -omega,
    )
    heading = say("The vectors are the columns of {}, and {} has a block for each chain.", name("T"), name("J"))
    if order > MEDIUM:
        return step(heading, remark if pairs else None)
    J, T = jordan_matrices(form.spaces, form.poles, form.real)
    return step(heading, remark if pairs else None, chain(name("T"), T), chain(name("J"), J))
