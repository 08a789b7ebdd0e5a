"""e^(At) from its defining series, where that has a finite sum."""

from collections.abc import Iterator
from math import factorial

import sympy as sp

from symctrl.algebra.matrices import Square, from_rows, krylov
from symctrl.algebra.models.transition import ModalSum
from symctrl.algebra.modes import Modes
from symctrl.algebra.poles import locate
from symctrl.algebra.symbols import t
from symctrl.algebra.time import CONTINUOUS
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import DOTS, Node, call, equal, identity, name, node, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.linalg.eigenvectors import shifted_by
from symctrl.tasks.responses import exponential
from symctrl.tasks.showing import MEDIUM
from symctrl.tasks.work import Work

_LABEL = exponential.label(CONTINUOUS)


def by_series(work: Work, A: Square) -> ModalSum:
    single = len(A.factors) == 1 and A.factors[0].degree == 1
    if not single and not A.given.is_diagonal():
        raise SymctrlError(
            "The series has a finite sum only if A is diagonal, nilpotent, or a multiple of I plus a nilpotent "
            "matrix, and this A is none of these. Use the method laplace."
        )
    domain, components = A.field.domain, {}
    for factor in A.factors:
        marks = [domain.one if single or not entry - factor.root else domain.zero for entry in A.matrix.diagonal()]
        rows = [[mark if i == j else domain.zero for j in range(A.order)] for i, mark in enumerate(marks)]
        projector = from_rows(rows, domain)
        powers = krylov(A.shifted(factor), projector, A.order) if single else [projector]
        components[factor] = [matrix for matrix in powers if not matrix.is_zero_matrix]
    found = ModalSum(components, Modes(locate(A.factors, work), CONTINUOUS, work))
    work.show(_series_steps, A, found)
    return found


def _series(matrix: Node, count: int) -> list[Node]:
    return [times(over(power(t, n), call("factorial", n) if n > 1 else 1), power(matrix, n)) for n in range(1, count)]


def _series_steps(A: Square, found: ModalSum) -> Iterator[Step]:
    Phi = found.matrix if A.order <= MEDIUM else None
    yield step("Start from the defining series.", chain(_LABEL, total([name("I"), *_series(name("A"), 3), DOTS])))
    if A.given.is_diagonal():
        yield step(
            "The powers of a diagonal matrix are taken entry by entry, so each diagonal entry sums to its own "
            "exponential.",
            chain(_LABEL, Phi),
        )
        return
    pole, (powers,) = found.modes.poles[0], found.components.values()
    matrices = [A.field.to_matrix(matrix) for matrix in powers]
    N = name("N" if pole.value != 0 else "A", matrices[1])
    if pole.value != 0:
        split = equal(name("A"), times(pole.value, name("I")) + N)
        rule = equal(_LABEL, node(sp.exp(pole.value * t)) * call("exp", N * t))
        yield step(
            say("Write {}. The two parts commute, so {}.", split, rule),
            chain(N, shifted_by(A, pole), matrices[1] if Phi else None),
        )
    shown = [chain(power(N, n), matrix) for n, matrix in enumerate(matrices) if n > 1 and Phi]
    yield step(say("{} is nilpotent: {}, so its series ends.", N, equal(power(name(N.text), len(matrices)), 0)), shown)
    written = total(times(t**n / factorial(n), matrix) for n, matrix in enumerate(matrices)) if A.order <= 3 else None
    growth = sp.exp(pole.value * t)
    yield step(
        "Sum the terms that are left.",
        chain(
            _LABEL,
            times(growth, total([identity(A.order), *_series(N, len(matrices))])),
            written and times(growth, written),
            Phi,
        ),
    )
