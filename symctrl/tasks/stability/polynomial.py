"""The polynomial that a stability test examines."""

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.symbols import s, z
from symctrl.algebra.systems import Equations, StateSpace, System
from symctrl.algebra.transfer import square_of, transfer_matrix

COUNTS = ("rhp", "axis", "lhp")


def is_discrete(p: sp.Expr | System) -> bool:
    return bool(p.has(z) and not p.has(s)) if isinstance(p, sp.Expr) else p.discrete


def coefficients_of(p: sp.Expr | System, facts: Facts) -> list[sp.Expr]:
    """The highest power first, scaled as they were given."""
    if isinstance(p, StateSpace):
        A = square_of(StateSpace(p.A, discrete=p.discrete), facts)
        return [A.field.expr(c) for c in A.charpoly.to_dense()]
    if isinstance(p, (sp.Expr, Equations)):
        ratio = read_ratio(p if isinstance(p, sp.Expr) else exact.determinant(p.P), z if is_discrete(p) else s, facts)
        return [ratio.field.expr(c * ratio.lead) for c in ratio.top.to_dense()]
    common = transfer_matrix(p, facts).common
    return [common.field.expr(c * common.lead) for c in common.bottom.to_dense()]
