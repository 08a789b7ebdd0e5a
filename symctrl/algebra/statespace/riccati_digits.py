"""A Riccati equation in numbers, by the sign function of its Hamiltonian matrix.

The arithmetic is `decimal`'s, which is many times quicker than mpmath's matrices.
"""

from collections.abc import Sequence
from decimal import Decimal, DecimalException, localcontext
from operator import mul
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.digits import context
from symctrl.algebra.numeric import Point
from symctrl.algebra.statespace.spectral_factor import OnTheBoundary
from symctrl.algebra.walking import mapped

DIGITS = 20  # that a result states
_KEPT = 70  # to test it with
_WORKING = 110
_NOISE = Decimal(10) ** -45  # an entry so much smaller than the others is zero
_MOST_ROUNDS = 90  # Newton's iteration needs more only with eigenvalues on the axis

_Rows: TypeAlias = list[list[Decimal]]
_Solution: TypeAlias = tuple[sp.ImmutableMatrix, sp.ImmutableMatrix, sp.ImmutableMatrix, list[sp.Expr], tuple[Any, ...]]


def solve(matrices: Sequence[sp.MatrixBase], discrete: bool) -> _Solution:
    """From A, B, Q, R and N: P, K, A - BK, the coefficients of its polynomial, and its eigenvalues."""
    with localcontext(prec=_WORKING):
        a, b, q, r, n = _decimals(matrices)
        try:
            P = _discrete(a, b, q, r, n) if discrete else _continuous(a, b, q, r, n)
            BP = _times(_turned(b), P)
            weight, right = (_plus(r, _times(BP, b)), _times(BP, a)) if discrete else (r, BP)
            K = _divide(weight, _plus(right, _turned(n)))
        except DecimalException:
            raise OnTheBoundary from None
        closed = _plus(a, _times(b, K), -1)
        poles, coefficients = _spectrum(closed)
        if any((1 - abs(p) if discrete else -p.real / (1 + abs(p))) < 1e-18 for p in poles):
            raise OnTheBoundary
        return _floats(P), _floats(K), _floats(closed), coefficients, tuple(map(_float, poles))


def update_gain(P: sp.MatrixBase, B: sp.MatrixBase, R: sp.MatrixBase) -> sp.ImmutableMatrix:
    """P B (R + B^T P B)^-1."""
    with localcontext(prec=_WORKING):
        p, b, r = _decimals([P, B, R])
        BP = _times(_turned(b), p)
        return _floats(_turned(_divide(_plus(r, _times(BP, b)), BP)))


def _decimals(matrices: Sequence[sp.MatrixBase]) -> list[_Rows]:
    point = Point({}, _WORKING)
    return [[[Decimal(str(point(entry).real)) for entry in row] for row in matrix.tolist()] for matrix in matrices]


def shortened(value: Any) -> Any:
    """The digits that a result states. The others serve to test it."""
    return mapped(value, lambda expr: expr.xreplace({x: sp.Float(x, DIGITS) for x in expr.atoms(sp.Float)}))


def _continuous(A: _Rows, B: _Rows, Q: _Rows, R: _Rows, N: _Rows) -> _Rows:
    F, G, W = _without_cross_term(A, B, Q, R, N)
    return _stable_graph(_blocks(F, _scaled(G, -1), _scaled(W, -1), _scaled(_turned(F), -1)))


def _discrete(A: _Rows, B: _Rows, Q: _Rows, R: _Rows, N: _Rows) -> _Rows:
    """The equation for P - I is solved, whose R can be inverted even where the given one cannot."""
    one, At = _identity(len(A)), _turned(A)
    Q, R, N = _plus(_plus(Q, _times(At, A)), one, -1), _plus(R, _times(_turned(B), B)), _plus(N, _times(At, B))
    F, G, W = _without_cross_term(A, B, Q, R, N)
    M, L = _blocks(F, _scaled(one, 0), _scaled(W, -1), one), _blocks(one, G, _scaled(one, 0), _turned(F))
    return _plus(_stable_graph(_divide(_plus(M, L), _plus(M, L, -1))), one)


def _without_cross_term(A: _Rows, B: _Rows, Q: _Rows, R: _Rows, N: _Rows) -> tuple[_Rows, _Rows, _Rows]:
    cross = _divide(R, _turned(N))
    return _plus(A, _times(B, cross), -1), _times(B, _divide(R, _turned(B))), _plus(Q, _times(N, cross), -1)


def _stable_graph(H: _Rows) -> _Rows:
    """Newton's iteration moves each eigenvalue to 1 or -1 and keeps the subspaces, so (sign + I) [I; P] = 0."""
    one, order, sign = _identity(len(H)), len(H) // 2, H
    for _ in range(_MOST_ROUNDS):
        inverse = _divide(sign, one)
        if _norm(_plus(sign, inverse, -1)) <= _NOISE**2 * 10**10 * _norm(sign):
            shifted = _plus(sign, one)
            left, right = [row[:order] for row in shifted], [row[order:] for row in shifted]
            return _scaled(_divide(_times(_turned(right), right), _times(_turned(right), left)), -1)
        scale = (_norm(inverse) / _norm(sign)).sqrt()
        sign = _plus(_scaled(sign, scale / 2), inverse, 1 / (2 * scale))
    raise OnTheBoundary


def _spectrum(matrix: _Rows) -> tuple[list[Any], list[sp.Expr]]:
    """The eigenvalues in the conventional order, and their polynomial."""
    mp = context(80)  # a repeated eigenvalue keeps only a share of the digits
    values = mp.matrix([[mp.mpf(str(entry)) for entry in row] for row in matrix])
    poles = list(mp.eig(values, right=False)) if len(matrix) > 1 else [values[0, 0]]
    coefficients, grain = [mp.one], max(*map(abs, poles), 1e-3) * mp.mpf(10) ** -19
    for pole in poles:
        coefficients = [a - pole * b for a, b in zip([*coefficients, 0], [0, *coefficients], strict=True)]
    poles = [mp.mpc(*(part if abs(part) > grain else 0 for part in (p.real, p.imag))) for p in poles]
    poles.sort(key=lambda pole: (-float(pole.real), -float(pole.imag)))
    return poles, [sp.S.One, *(_float(mp.chop(c.real, 1e-60)) for c in coefficients[1:])]


def _float(number: Any) -> sp.Expr:
    real, imaginary = (sp.Float(str(part), _KEPT) if part else 0 for part in (number.real, number.imag))
    return real + sp.I * imaginary


def _floats(matrix: _Rows) -> sp.ImmutableMatrix:
    noise = _norm(matrix) * _NOISE + _NOISE**2
    return sp.ImmutableMatrix([[_float(entry) if abs(entry) > noise else 0 for entry in row] for row in matrix])


def _identity(order: int) -> _Rows:
    return [[Decimal(i == j) for j in range(order)] for i in range(order)]


def _turned(matrix: _Rows) -> _Rows:
    return [list(column) for column in zip(*matrix, strict=True)]


def _scaled(matrix: _Rows, scale: Decimal | int) -> _Rows:
    return [[entry * scale for entry in row] for row in matrix]


def _plus(left: _Rows, right: _Rows, scale: Decimal | int = 1) -> _Rows:
    return [[a + scale * b for a, b in zip(*rows, strict=True)] for rows in zip(left, right, strict=True)]


def _times(left: _Rows, right: _Rows) -> _Rows:
    columns = _turned(right)
    return [[sum(map(mul, row, column), Decimal()) for column in columns] for row in left]


def _blocks(a: _Rows, b: _Rows, c: _Rows, d: _Rows) -> _Rows:
    return [left + right for left, right in zip(a + c, b + d, strict=True)]


def _norm(matrix: _Rows) -> Decimal:
    return sum((entry * entry for row in matrix for entry in row), Decimal()).sqrt()


def _divide(left: _Rows, right: _Rows) -> _Rows:
    """left^-1 right, by elimination with the largest pivot of each column."""
    rows = [a + b for a, b in zip(left, right, strict=True)]
    for index in range(len(rows)):
        best = max(range(index, len(rows)), key=lambda i: abs(rows[i][0]))
        rows[index], rows[best] = rows[best], rows[index]
        pivot = [entry / rows[index][0] for entry in rows[index][1:]]
        rows = [[a - row[0] * b for a, b in zip(row[1:], pivot, strict=True)] for row in rows]
        rows[index] = pivot
    return rows
