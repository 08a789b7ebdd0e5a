"""The exact solution of A^T P + P A = -Q, and of A^T P A - P = -Q."""

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.field import Element, Field
from symctrl.algebra.matrices import from_rows, identity, multiply, plus_diagonal, reduced


def lyapunov_solution(A: sp.MatrixBase, Q: sp.MatrixBase, discrete: bool) -> sp.ImmutableMatrix | None:
    """P, or None where it is not unique. For A W + W A^T = -Q, pass the transpose of A."""
    field = Field([*A.values(), *Q.values()])
    P = _solution(field.matrix(A), field.matrix(Q), discrete)
    return None if P is None else field.to_matrix(P)


def _solution(A: DomainMatrix, Q: DomainMatrix, discrete: bool) -> DomainMatrix | None:
    """By a system of order n instead of n^2.

    With F = -A^T the equation is F P - P A = Q. As F acts from the left and A from the right, F can stand for s in
    (sI - A) adj(sI - A) = p(s) I. That leaves p(F) P = sum of F^(n-i) Q B_i.
    """
    order, coefficients = A.shape[0], A.charpoly()
    if not order:
        return Q
    adjugate = [identity(order, A.domain)]
    for coefficient in coefficients[1:-1]:
        adjugate.append(plus_diagonal(multiply(A, adjugate[-1]), coefficient))
    F, right = _left_factor(A, discrete), DomainMatrix.zeros(A.shape, A.domain, fmt="dense")
    for B in reversed(adjugate) if discrete else adjugate:
        right = multiply(F, right) + multiply(Q, B)
    return _solved(_operator(A, coefficients, discrete), right)


def resonance(A: DomainMatrix, discrete: bool) -> Element:
    """What is zero exactly where two eigenvalues add up to 0 or, in discrete time, multiply to 1."""
    return _operator(A, A.charpoly(), discrete).charpoly()[-1]


def _left_factor(A: DomainMatrix, discrete: bool) -> DomainMatrix:
    return A.transpose() if discrete else -A.transpose()


def _operator(A: DomainMatrix, coefficients: list[Element], discrete: bool) -> DomainMatrix:
    F, result = _left_factor(A, discrete), DomainMatrix.zeros(A.shape, A.domain, fmt="dense")
    for coefficient in reversed(coefficients) if discrete else coefficients:
        result = plus_diagonal(multiply(F, result), coefficient)
    return result


def _solved(left: DomainMatrix, right: DomainMatrix) -> DomainMatrix | None:
    order, domain, both = left.shape[0], left.domain, left.hstack(right)
    if not domain.is_FractionField:
        echelon, pivots = reduced(both)
        return echelon[:, order:] if pivots == tuple(range(order)) else None
    # Without fractions, there is one gcd for each entry rather than one for each operation.
    echelon, below, pivots = both.clear_denoms_rowwise(convert=True)[1].rref_den(method="FF")
    if tuple(pivots) != tuple(range(order)):
        return None
    return from_rows([[domain.one.new(top, below) for top in row[order:]] for row in echelon.to_list()], domain)
