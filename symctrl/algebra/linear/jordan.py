"""The matrices J and T of a Jordan form, real or complex."""

from collections.abc import Sequence

import sympy as sp

from symctrl.algebra.linear.chains import Spaces
from symctrl.algebra.poles import Pole
from symctrl.errors import SymctrlError


def jordan_block(pole: Pole, size: int, real: bool) -> sp.Matrix:
    if not (real and pole.is_complex):
        return sp.Matrix.jordan_block(size, pole.value)
    sigma, omega = pole.position
    block = sp.diag(*[sp.Matrix([[sigma, omega], [-omega, sigma]])] * size)
    return block + sp.Matrix(2 * size, 2 * size, lambda i, j: int(j == i + 2))


def require_real_form(poles: Sequence[Pole]) -> None:
    if any(pole.kind == "unpaired" for pole in poles):
        raise SymctrlError(
            "I cannot give a real form, because the problem is complex, or because it depends on the parameters "
            "which roots of a factor of degree 3 or more are real. Give numbers, or ask for the complex form."
        )


def kept_poles(poles: Sequence[Pole], real: bool) -> list[Pole]:
    """The roots that get blocks: in a real form, one block serves a pair."""
    if real:
        require_real_form(poles)
    return [pole for pole in poles if not (real and pole.kind == "lower")]


def jordan_matrices(spaces: Spaces, poles: Sequence[Pole], real: bool) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    """J and T. In the real form, a complex vector gives two columns: its real and its imaginary part."""
    blocks, columns = [], list[Sequence[sp.Expr]]()
    for pole in kept_poles(poles, real):
        for vectors in spaces[pole.factor].chains:
            blocks.append(jordan_block(pole, len(vectors), real))
            for vector in vectors:
                if real and pole.is_complex:
                    columns += zip(*map(pole.parts, vector), strict=True)
                else:
                    columns.append([pole.of(entry) for entry in vector])
    return sp.ImmutableMatrix(sp.diag(*blocks)), sp.ImmutableMatrix(columns).T


def inverse_of_T(spaces: Spaces, poles: Sequence[Pole], real: bool) -> sp.ImmutableMatrix:
    rows: list[Sequence[sp.Expr]] = []
    for pole in kept_poles(poles, real):
        for row in spaces[pole.factor].rows.to_list():
            if real and pole.is_complex:
                parts = [pole.parts(entry) for entry in row]
                rows += [[2 * a for a, _ in parts], [-2 * b for _, b in parts]]
            else:
                rows.append([pole.of(entry) for entry in row])
    return sp.ImmutableMatrix(rows)


def jordan_pattern(J: sp.MatrixBase) -> sp.ImmutableMatrix:
    """The Jordan matrix, real or complex, that J's own diagonal and ones suggest: J itself, if it is one."""
    pattern, index, before = sp.zeros(J.rows), 0, None
    while index < J.rows:
        size = 2 if index + 1 < J.rows and J[index + 1, index] != 0 else 1
        block = sp.Matrix([[J[index, index]]])
        if size == 2:
            block = sp.Matrix([[J[index, index], J[index, index + 1]], [-J[index, index + 1], J[index, index]]])
        pattern[index : index + size, index : index + size] = block
        if block == before and J[index - size, index] != 0:
            pattern[index - size : index, index : index + size] = sp.eye(size)
        index, before = index + size, block
    return sp.ImmutableMatrix(pattern)
