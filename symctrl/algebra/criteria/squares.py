"""A polynomial in the states, and in functions of them, as a sum of squares."""

from itertools import combinations_with_replacement

import sympy as sp

from symctrl.algebra.criteria.vicinity import Space
from symctrl.algebra.field import Field, tidy
from symctrl.algebra.signs import NONNEGATIVE, POSITIVE

_MOST_MONOMIALS = 10


def gram_matrix(W: sp.Expr, space: Space) -> tuple[list[sp.Expr], sp.Matrix] | None:
    """Monomials m and a symmetric Q with W = m^T Q m, where the squares in W offer enough monomials."""
    leaves = sorted((leaf for leaf in Field([W]).sources if space.moving(leaf)), key=sp.default_sort_key)
    names = [sp.Dummy() for _ in leaves]
    plain = W.xreplace(dict(zip(leaves, names, strict=True)))
    if not leaves or not plain.is_polynomial(*names):
        return None
    terms = {powers: tidy(c) for powers, c in sp.Poly(sp.expand(plain), *names, domain="EX").terms()}
    basis = [tuple(n // 2 for n in powers) for powers in terms if not any(n % 2 for n in powers)]
    if len(basis) > _MOST_MONOMIALS:
        return None
    Q = sp.zeros(len(basis))
    pairs = sorted(combinations_with_replacement(range(len(basis)), 2), key=lambda pair: pair[0] != pair[1])
    for powers, c in terms.items():
        fitting = [(i, j) for i, j in pairs if tuple(map(sum, zip(basis[i], basis[j], strict=True))) == powers]
        if not fitting:
            return None
        i, j = fitting[-1 if space.facts.signs(c) == {-1} else 0]  # a negative square may be a mixed term
        Q[i, j] = Q[j, i] = c if i == j else c / 2
    kept = [i for i in range(len(basis)) if any(Q[i, :])]
    monomials = [sp.Mul(*(leaf**n for leaf, n in zip(leaves, basis[i], strict=True))) for i in kept]
    return monomials, Q.extract(kept, kept)


def completed_squares(monomials: list[sp.Expr], Q: sp.Matrix, space: Space) -> list[tuple[sp.Expr, sp.Expr]] | None:
    """Weights that are not negative, each with what it multiplies the square of."""
    squares, left = list[tuple[sp.Expr, sp.Expr]](), list(range(Q.rows))
    while left := [i for i in left if any(Q[i, :])]:
        pivot = next((i for i in left if space.facts.signs(Q[i, i]) == POSITIVE), None)
        if pivot is None:
            if not Q.is_diagonal() or not all(space.facts.signs(Q[i, i]) <= NONNEGATIVE for i in left):
                return None
            return [*squares, *((Q[i, i], monomials[i]) for i in left)]
        weight, row = Q[pivot, pivot], Q[pivot, :]
        squares.append((weight, sp.Add(*(tidy(entry / weight) * m for entry, m in zip(row, monomials, strict=True)))))
        Q = (Q - row.T * row / weight).applyfunc(tidy)
    return squares
