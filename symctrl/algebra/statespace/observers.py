"""The matrices of the three kinds of observer, and of the controller that feeds an estimate back."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field
from symctrl.algebra.matrices import reduced
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.statespace.tidying import tidied
from symctrl.algebra.systems import StateSpace
from symctrl.errors import SymctrlError


def observed_pair(
    model: StateSpace, kind: str, T: sp.MatrixBase | None
) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    """The two matrices of the error matrix: A and C, A and CA, or A22 and A12."""
    A, C = model.A, model.matrices["C"]
    if kind != "reduced":
        return A, exact.matrix_product(C, A) if kind == "current" else C
    A = A if T is None else exact.matrix_product(exact.inverted(T), A, T)
    return A[C.rows :, C.rows :], A[: C.rows, C.rows :]


def measured_first(C: sp.MatrixBase) -> sp.ImmutableMatrix | None:
    """T with C T = [I 0], which keeps given states as the unmeasured ones; None where C is [I 0]."""
    unit = sp.ImmutableMatrix.eye(C.cols)
    if unit[: C.rows, :] == C:
        return None
    pivots = reduced(Field(C.values()).matrix(C))[1]
    return keeping_states(C, pivots)


def keeping_states(C: sp.MatrixBase, replaced: Sequence[int]) -> sp.ImmutableMatrix:
    """T for the new states C x, and then the given ones that are not `replaced`."""
    kept = sp.ImmutableMatrix.eye(C.cols)[[n for n in range(C.cols) if n not in replaced], :]
    return exact.inverted(C.col_join(kept))


def observer_model(
    model: StateSpace, kind: str, T: sp.MatrixBase | None, L: sp.MatrixBase, F: sp.ImmutableMatrix
) -> StateSpace:
    """With the gain L and the error matrix F: w' = F w + H u + J (y - D u), and the estimate is V w + W (y - D u)."""
    A, C, unit = model.A, model.matrices["C"], sp.eye(model.A.rows)
    B, D = model.matrices.get("B", sp.zeros(A.rows, 0)), model.matrices.get("D", sp.zeros(C.rows, 0))
    if kind == "full":
        H, J, V, W = B, L, unit, 0 * L
    elif kind == "current":
        H, J, V, W = B - L * C * B, F * L, unit, L
    else:
        T, p = unit if T is None else T, C.rows
        back = exact.inverted(T)
        A, B = exact.matrix_product(back, A, T), back * B
        H, J = B[p:, :] - L * B[:p, :], F * L + A[p:, :p] - L * A[:p, :p]
        V, W = T[:, p:], T * sp.eye(p).col_join(L)
    inputs, direct = tidied((H - J * D).row_join(J)), tidied((-W * D).row_join(W))
    return StateSpace(F, inputs, tidied(V), direct, model.discrete, model.sample_time)


def controller_model(estimator: StateSpace, K: sp.ImmutableMatrix) -> StateSpace:
    """From y to -u."""
    F, inputs, V, direct = estimator.matrices.values()
    width = K.rows
    solved = exact.inverted(sp.eye(width) + K * direct[:, :width])
    if solved is None:
        raise SymctrlError("Through D the estimate depends on u itself, and with these gains u cannot be solved for.")
    C, D = exact.matrix_product(solved, K, V), exact.matrix_product(solved, K, direct[:, width:])
    A, B = tidied(F - inputs[:, :width] * C), tidied(inputs[:, width:] - inputs[:, :width] * D)
    return StateSpace(A, B, C, D, estimator.discrete, estimator.sample_time)


def closed_loop_model(model: StateSpace, K: sp.ImmutableMatrix, N: Any, estimator: StateSpace) -> StateSpace:
    """From r to y, in the states x and e. The estimate is x - V e."""
    A, B, C, D = model.matrices.values()
    F, leak, gain = estimator.A, K * estimator.matrices["C"], sp.eye(B.cols) if N is None else as_matrix(N)
    whole = (A - B * K).row_join(B * leak).col_join(sp.zeros(F.rows, A.rows).row_join(F))
    matrices = whole, (B * gain).col_join(sp.zeros(F.rows, gain.cols)), (C - D * K).row_join(D * leak), D * gain
    A, B, C, D = map(tidied, matrices)
    return StateSpace(A, B, C, D, model.discrete, model.sample_time)
