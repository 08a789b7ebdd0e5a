"""The eigenvalues of a matrix that the work forms, as in eig(A - BK) = -1, -2."""

import re

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.shapes import is_matrix
from symctrl.checking.comparing.comparison import compare
from symctrl.checking.comparing.outcome import Written
from symctrl.checking.comparing.shaping import shaped_like
from symctrl.checking.desk import Desk
from symctrl.checking.marks import Mark, unread
from symctrl.checking.page.statements import Statement
from symctrl.derivation.blocks import Prose
from symctrl.derivation.display import Name, joined
from symctrl.errors import SymctrlError

_OF_A_MATRIX = re.compile(r"(?:eigs?|spec|λ|σ|\\lambda|\\sigma)\s*(?:\\left)?\(([^()]*[A-Z][^()]*?)(?:\\right)?\)")


def of_a_matrix(desk: Desk, statement: Statement) -> Mark | None:
    """Their polynomial is compared with the matrix's, so no roots need be found."""
    label = statement.members[0]
    inside = _OF_A_MATRIX.fullmatch(label) if statement.kind == "chain" else None
    if inside is None or desk.labels.target(label) or (desk.is_answer and len(desk.statements) == 1):
        return None
    desk.end_chain()
    try:
        matrix, values = desk.evaluation.read(inside[1]), desk.evaluation.read(statement.members[-1], "list")
    except SymctrlError:
        return unread("I cannot tell which matrix is meant.")
    shown = Mark(shown=[joined("=", Name("eig", None, (matrix.shown,)), values.shown)])
    roots = values.theirs.through(lambda value: shaped_like(value, ()))
    if matrix.unknowns or not is_matrix(matrix.theirs.value) or matrix.theirs.value.shape != (len(roots.value),) * 2:
        return shown.merge(unread("I can judge this only with all the eigenvalues of a square matrix."))
    x = sp.Dummy("x")

    def coefficients(poly: sp.Expr) -> tuple[sp.Expr, ...]:
        return tuple(sp.Poly(sp.expand(poly), x).all_coeffs())

    theirs = roots.through(lambda found: coefficients(sp.Mul(*(x - root for root in found))))
    right = coefficients(exact.determinant(x * sp.eye(len(roots.value)) - matrix.theirs.value))
    same = compare(theirs, Written(right), desk.setting).same
    if same:
        return shown.merge(Mark("follows" if matrix.slip else "correct"))
    if same is None or matrix.is_rounded or matrix.slip or label.startswith(("σ", "\\sigma")):
        return shown.merge(unread("These are not quite its eigenvalues; I cannot tell whether that is a slip."))
    return shown.merge(Mark("wrong", remarks=[Prose("These are not the eigenvalues of that matrix.")]))
