"""Eigenvalues: their values, and what they say of a matrix with parameters."""

from typing import Any

import sympy as sp

from symctrl.algebra.factors import in_falling_order
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.components import minimal_polynomial
from symctrl.algebra.matrices import Square, assured_rank, from_rows, krylov
from symctrl.algebra.poles import Pole, locate, separate
from symctrl.algebra.premises import Premises, Undecided, substituted
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.symbols import s


def polynomial_roots(poly: sp.Expr, variable: sp.Symbol, facts: Facts) -> tuple[sp.Expr, ...]:
    """The roots of an expression's numerator, each as often as it occurs."""
    ratio = read_ratio(1 / poly, variable, facts).split_further()
    roots = []
    for factor in ratio.factors:
        try:
            own = [pole.value for pole in locate([factor], Premises(facts))]
        except Undecided:  # the quadratic formula holds for either sign under its root
            centre, spread = factor.field.expr(factor.centre), factor.field.expr(factor.spread)
            own = [centre + sp.sqrt(spread), centre - sp.sqrt(spread)]
        roots += own * factor.multiplicity
    return tuple(in_falling_order(roots, lambda root: root, facts))


def keep_minimal_degree(A: Square, premises: Premises) -> None:
    """Take for granted that no value of the parameters lowers the degree of the minimal polynomial."""
    if A.field.generators:
        powers = krylov(A.matrix, A.evaluate(A.charpoly.ring.one), minimal_polynomial(A).degree())
        assured_rank(from_rows([matrix.to_list_flat() for matrix in powers], A.field.domain), A.field, premises)


class _RealRoots(Premises):
    """For a symmetric matrix, whose quadratic factors cannot have complex roots."""

    def sign(self, expr: sp.Expr) -> int:
        return 1


def real_eigenvalues(A: Square) -> list[Pole]:
    return locate(A.factors, _RealRoots(A.facts))


def diagonalizable_when(A: Square) -> Any:
    """The verdict for general parameters, corrected wherever eigenvalues meet or a rank drops."""
    general = max(A.indices.values()) == 1
    if not A.given.free_symbols or (A.given.is_symmetric(simplify=False) and A.field.is_real):
        return general
    premises = Premises(A.facts)
    if general:
        separate(A.factors, premises)
    else:
        keep_minimal_degree(A, premises)
    exceptions = []
    for factor in list(premises.taken):
        for branch in premises.zeros(factor)[0]:
            special, facts = A.given.xreplace(branch.substitution), substituted(A.facts, branch.substitution)
            if facts and not special.has(sp.zoo, sp.nan):
                verdict = diagonalizable_when(Square.of(special, s, facts))
                exceptions.append(
                    sp.Or(branch.condition.negated, verdict) if general else sp.And(branch.condition, verdict)
                )
    condition = (sp.And if general else sp.Or)(*exceptions)
    return bool(condition) if condition in (sp.true, sp.false) else condition
