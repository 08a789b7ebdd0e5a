"""Eigenvalues: their values, and what they say of a matrix with parameters."""

from dataclasses import replace
from functools import cmp_to_key, partial

import sympy as sp
from sympy.logic.boolalg import Boolean

from symctrl.algebra.criteria.conditions import as_verdict
from symctrl.algebra.exact import determinant
from symctrl.algebra.factors import in_falling_order
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.components import minimal_polynomial
from symctrl.algebra.matrices import Square, assured_rank, from_rows
from symctrl.algebra.poles import Pole, locate, separate
from symctrl.algebra.premises import Premises, Undecided, relation, substituted
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.signs import NONNEGATIVE, NONPOSITIVE
from symctrl.algebra.symbols import s
from symctrl.errors import SymctrlError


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


def eigenvalues_of(matrix: sp.MatrixBase, facts: Facts) -> tuple[sp.Expr, ...]:
    """For a matrix without s in it."""
    return polynomial_roots(determinant(s * sp.eye(matrix.rows) - matrix), s, facts)


class _RealRoots(Premises):
    """For a symmetric matrix, whose quadratic factors cannot have complex roots."""

    def sign(self, expr: sp.Expr) -> int:
        return 1


def real_eigenvalues(A: Square) -> list[Pole]:
    """Those of a symmetric or Hermitian matrix. The latter's polynomial is real only once it is multiplied out."""
    owner = A if A.field.is_real else read_ratio(1 / A.field.to_polynomial(A.charpoly), s, A.facts).split_further()
    return locate(owner.factors, _RealRoots(A.facts))


def keep_minimal_degree(A: Square, premises: Premises) -> None:
    """Take for granted that no value of the parameters lowers the degree of the minimal polynomial."""
    if A.field.generators:
        powers = A.powers(minimal_polynomial(A).degree())
        assured_rank(from_rows([matrix.to_list_flat() for matrix in powers], A.field.domain), A.field, premises)


def diagonalizable_when(A: Square) -> bool | Boolean:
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
    return as_verdict(sp.And(*exceptions) if general else sp.Or(*exceptions))


def falling_squares(poles: list[Pole], premises: Premises) -> list[Pole]:
    """Eigenvalues of which none is negative. Where the parameters decide their order, each order is a case."""
    if not all(pole.value.is_number for pole in poles):
        poles = sorted(poles, key=cmp_to_key(partial(_compare, premises)))
    return [replace(pole, number=number) for number, pole in enumerate(poles, 1)]


def _compare(premises: Premises, a: Pole, b: Pole) -> int:
    """Negative if `a` comes first."""
    if a.value == 0 or b.value == 0:
        return 1 if a.value == 0 else -1
    if isinstance(a.value, ParametricRoot) or isinstance(b.value, ParametricRoot):
        if a.factor is not b.factor:
            raise SymctrlError(
                "I cannot order the singular values, because some are roots of a polynomial of degree 3 or "
                "more with parameters in it. Give numbers."
            )
        return a.number - b.number
    gap = b.value - a.value
    if a.factor is b.factor:  # they differ by a multiple of a root, which is real and so not negative
        gap = gap.xreplace({p: sp.S.One for p in gap.atoms(sp.Pow) if p.exp == sp.S.Half and p.base.is_Add})
    signs = premises.facts.signs(gap)
    if signs <= NONNEGATIVE or signs <= NONPOSITIVE:
        return -1 if -1 in signs else 1
    # Eigenvalues interlace, which the signs cannot prove. An order that no values are found for is assumed away.
    for sign in (1, -1):
        if not premises.facts.plus(relation(sign * gap, "<")).points(gap.free_symbols, 1):
            premises.positive(sign * gap)
            return sign
    return premises.sign(gap)
