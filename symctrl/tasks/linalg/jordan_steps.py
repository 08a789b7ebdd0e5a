"""The working of a Jordan form: chains of generalized eigenvectors, T and J."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp

from symctrl.algebra.linear.chains import Eigenspace, Spaces, eigenspaces
from symctrl.algebra.linear.jordan import jordan_matrices, require_real_form
from symctrl.algebra.matrices import Square
from symctrl.algebra.poles import Pole
from symctrl.derivation.blocks import Block, chain, say, table
from symctrl.derivation.display import Name, equal, name, power
from symctrl.derivation.step import Step, step
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.eigenvectors import (
    conjugate_remark,
    eigenvector_equation,
    heading_for,
    kernel_working,
    numbering,
    shifted_by,
    shown_vector,
    vector_names,
)
from symctrl.tasks.showing import MEDIUM, leading, shown_at
from symctrl.tasks.work import Work

_N = name("N")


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
    if real:
        require_real_form(poles)
    work.show(chain_steps, form.spaces, poles)
    work.show(_assembly_step, form, A.order)
    return form


def chain_steps(spaces: Spaces, poles: Sequence[Pole]) -> Step:
    first = numbering(poles, {factor: factor.multiplicity for factor in spaces})
    steps = [_chains_of(spaces[pole.factor], pole, poles, first[pole]) for pole in leading(poles)]
    defective = any(len(space.nullities) > 1 for space in spaces.values())
    more = ", and where there are too few of them, chains of generalized eigenvectors" * defective
    return step(say(f"Find the eigenvectors from {{}}{more}.", eigenvector_equation(name("A"), "v")), steps)


def _chains_of(space: Eigenspace, pole: Pole, poles: Sequence[Pole], first: int) -> Step:
    names = vector_names(pole, first, pole.factor.multiplicity)
    if len(space.nullities) == 1:
        return step(heading_for(pole, poles), kernel_working(space, pole, names), conjugate_remark(pole))
    return step(
        heading_for(pole, poles, f", of multiplicity {pole.factor.multiplicity}:"),
        _sizes_working(space, pole),
        _chains_working(space, pole, names) if space.A.order <= MEDIUM else None,
        conjugate_remark(pole),
    )


def _sizes_working(space: Eigenspace, pole: Pole) -> Iterator[Block | str]:
    """The sizes of the blocks, from the ranks of the powers of N = A - λI."""
    A, j = space.A, name("j")
    if A.order <= MEDIUM:
        yield chain(_N, shifted_by(A, pole), shown_at(pole, space.shifted, "lambda"))
        yield from (chain(_N**n, shown_at(pole, matrix, "lambda")) for n, matrix in enumerate(space.powers[1:], 2))
    else:
        yield chain(_N, shifted_by(A, pole))
    levels = enumerate(pairwise([0, *space.nullities]), 1)
    rows = [[n, A.order - nullity, nullity, nullity - before] for n, (before, nullity) in levels]
    yield say("Each rise in the nullity of {} counts the blocks of size {} or more.", _N**j, j)
    yield table(rows, [j, "rank", "nullity", "rise"], stub=True)
    sizes = ", ".join(str(len(vectors)) for vectors in space.chains)
    yield f"So the blocks have the sizes {sizes}." if space.chains[1:] else f"So there is one block, of size {sizes}."


def _chains_working(space: Eigenspace, pole: Pole, names: Sequence[Name]) -> Iterator[Block]:
    start = 0
    for vectors in space.chains:
        size, own = len(vectors), names[start : start + len(vectors)]
        apart = ", independent of the vectors so far" if start else ""
        vanishes = equal(power(_N, size) * own[-1], 0)
        if size == 1:
            yield say(f"A block of size 1 takes a solution of {{}}{apart}:", vanishes)
        else:
            text = f"Pick a vector with {{}} and {{}} not zero{apart}; then multiply by {{}} to go down the chain:"
            yield say(text, vanishes, power(_N, size - 1) * own[-1], _N)
        yield chain(own[-1], shown_vector(pole, vectors[-1]))
        yield from (chain(own[n], _N * own[n + 1], shown_vector(pole, vectors[n])) for n in reversed(range(size - 1)))
        start += size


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
