"""The parameter values at which a rank drops: as cases, or as a condition."""

from collections.abc import Sequence

import sympy as sp

from symctrl.algebra.criteria.conditions import as_verdict
from symctrl.algebra.field import factored
from symctrl.algebra.linear.minors import Ranked
from symctrl.algebra.premises import relation
from symctrl.algebra.signs import NONPOSITIVE
from symctrl.algebra.statespace.reachable import Reachable, decays
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.walking import expressions, symbols_in
from symctrl.tasks.cases import settle_nonzero
from symctrl.tasks.work import Work

# With more of either, the cases would be too many to read.
_FEW_PARAMETERS = 4
_FEW_FACTORS = 3


def can_vanish(factors: Sequence[sp.Expr], model: StateSpace) -> list[sp.Expr]:
    """Those that the model does not divide by."""
    powers = (power for entry in expressions(model) for power in entry.atoms(sp.Pow) if power.exp.is_negative)
    divisors = {factor for power in powers for factor in factored(power.base)[1]}
    return [factor for factor in factors if factor not in divisors]


def _nonzero_condition(factors: Sequence[sp.Expr]) -> bool | sp.Basic:
    return sp.And(*(relation(factor, "!=") for factor in factors)) if factors else True


def open_cases(work: Work, factors: Sequence[sp.Expr], model: StateSpace) -> None:
    """Go on where no factor is zero. The other values get cases if they are few, and are otherwise left out."""
    for factor in (factor for factor in factors if not factor.free_symbols):
        work.nonzero(factor)
    few = len(symbols_in(model) - {model.time.variable}) <= _FEW_PARAMETERS and len(factors) <= _FEW_FACTORS
    settle_nonzero(work, sp.Mul(*factors), always=few)


def full_rank(work: Work, ranked: Ranked, order: int, model: StateSpace, cases: bool = True) -> bool | sp.Basic:
    """Whether the rank is `order`. Where special values get no cases, it is the exact condition if that is in reach."""
    factors = can_vanish(ranked.minor.doubtful, model)
    if cases:
        open_cases(work, factors, model)
    if ranked.rank < order or not factors:
        return ranked.rank == order
    if ranked.has_all_minors:
        parts = {frozenset(can_vanish(minor.doubtful, model)) for minor in ranked.minors if minor.value != 0}
        weakest = [part for part in parts if not any(other < part for other in parts)]
        return True if frozenset() in parts else sp.Or(*(_nonzero_condition(list(part)) for part in weakest))
    for factor in factors:
        work.nonzero(factor)
    return True


def stabilizable_anywhere(work: Work, found: Reachable, model: StateSpace) -> bool | sp.Basic | None:
    """The condition that also holds at the values that got no case: each mode decays, or passes the PBH test.

    None where a factor may have a decaying root beside another, so that it matters which of them is hidden.
    """
    conditions = []
    for factor in found.A.factors:
        decay = decays([factor], model.discrete, work.facts)
        if decay is True:
            continue
        is_pair = factor.degree == 2 and work.facts.signs(found.field.expr(factor.spread)) <= NONPOSITIVE
        if factor.degree > 1 and not is_pair:
            return None
        pencil = found.A.evaluate(factor.poly).hstack(*found.blocks[: factor.degree])
        ranked = Ranked(pencil, found.field, work.facts)
        if ranked.rank == found.order and ranked.minor.doubtful and not ranked.has_all_minors:
            return None
        conditions.append(sp.Or(decay, full_rank(work, ranked, found.order, model, cases=False)))
    return as_verdict(sp.And(*conditions))
