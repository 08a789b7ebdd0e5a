"""The stability of a closed loop, as a part of a longer derivation, of its answer and of its checkpoints."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symctrl.algebra.criteria.conditions import all_positive, as_verdict
from symctrl.algebra.criteria.stability import RouthArray, hurwitz_quantities, stable_condition
from symctrl.algebra.factors import factorize
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field
from symctrl.algebra.poles import locate
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import polynomial_from
from symctrl.algebra.signs import NEGATIVE, POSITIVE
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Chain, Prose, chain, say, table
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.display import Exact, Rounded, joined, listed, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.classical.assumptions import rely_on
from symctrl.tasks.classical.unit_display import is_short
from symctrl.tasks.stability import jury, routh, routh_checks
from symctrl.tasks.work import Work

_BY_DETERMINANTS = 4  # the highest degree for Jury's determinants, whose length doubles in each row


def show_table(work: Work, coefficients: Sequence[sp.Expr], facts: Facts) -> None:
    """The steps of Routh's test or of Jury's. The verdict does not rest on what the table takes for granted."""
    quiet, p = Work(facts), polynomial_from(list(coefficients), work.time.frequency)
    if not work.time.discrete:
        routh.by_array(quiet, p)
    elif len(coefficients) - 1 > _BY_DETERMINANTS:
        jury.by_ratios(quiet, p)
    else:
        jury.by_determinants(quiet, p)
    work.shown += quiet.shown


def show_stability(work: Work, coefficients: Sequence[sp.Expr], heading: str | Prose) -> bool:
    """Whether all roots are stable. Where parameters decide, the condition on them is taken for granted."""
    discrete, facts = work.time.discrete, work.facts
    if work.facts.signs(coefficients[0]) == NEGATIVE:
        coefficients = [-c for c in coefficients]
    if len(coefficients) < 2:
        work.show(step, heading, "There are none, so there is nothing to test.")
        return True
    rely_on(work, _evidently_positive(coefficients, work))
    stable = rely_on_stability(work, coefficients)
    taken = sp.And(*work.facts.relations[len(facts.relations) :])
    with work.under(heading):
        if len(coefficients) > 3 or (discrete and any(c.free_symbols for c in coefficients)):
            show_table(work, coefficients, facts)
        else:
            work.show(_low_order_step, coefficients, stable, work.time)
        if taken is not sp.true:
            work.show(step, say("Take {} for granted from here on.", taken))
    return stable


def _evidently_positive(coefficients: Sequence[sp.Expr], work: Work) -> list[sp.Rel]:
    """In m s^2 + 2 zeta w s + k, nobody means any of the parameters to be negative."""
    products = [c for c in (coefficients[:1] if work.time.discrete else coefficients) if c.as_coeff_Mul()[0] > 0]
    bases = [[f.as_base_exp()[0] for f in sp.Mul.make_args(c.as_coeff_Mul()[1])] for c in products]
    symbols = {x for own in bases if all(x.is_Symbol and 1 in work.facts.signs(x) for x in own) for x in own}
    wanted = [sp.Gt(x, 0) for x in sorted(symbols, key=str) if work.facts.signs(x) != POSITIVE]
    return wanted if wanted and work.facts.plus(*wanted).points(symbols, 1) else []


def rely_on_stability(work: Work, coefficients: Sequence[sp.Expr]) -> bool:
    """`show_stability` without any working."""
    discrete = work.time.discrete
    condition = stable_condition(coefficients, discrete, work.facts) if coefficients[1:] else True
    if isinstance(condition, sp.Or):
        condition = as_verdict(all_positive(hurwitz_quantities(coefficients, discrete, work.facts), work.facts))
    if not isinstance(condition, bool):
        rely_on(work, sp.And.make_args(condition))
    return condition is not False


def _low_order_step(coefficients: Sequence[sp.Expr], stable: bool, time: Time) -> Step:
    p = polynomial_from(list(coefficients), time.frequency)
    if not time.discrete:
        verdict = "That makes it stable." if stable else "They are not, so it is not stable."
        heading = "Up to second order, it is enough that all coefficients have one sign, and none is zero."
        return step(heading, say(f"Those of {{}} are {{}}. {verdict}", p, listed(coefficients)))
    field = Field(coefficients)
    roots = locate(factorize(field.polynomial(p, time.frequency), field, Facts()), Premises())
    rows = [
        [Rounded(node(root.value)), Rounded(node(sp.Abs(root.value, evaluate=root.value.is_Rational)))]
        for root in roots
    ]
    verdict = "They do, so it is stable." if stable else "They do not, so it is not stable."
    return step(say("The roots of {} must lie inside the unit circle.", p), table(rows, ["root", "modulus"]), verdict)


def routh_checkpoints(coefficients: Sequence[sp.Expr]) -> Iterator[Checkpoint]:
    """The rows of Routh's array, for work that tests the characteristic polynomial on its way."""
    return routh_checks.row_checkpoints(RouthArray(coefficients, Facts()))


def has_short_bounds(condition: sp.Basic) -> bool:
    return all(is_short(side) for relation in condition.atoms(sp.Rel) for side in relation.args if side.is_number)


def stable_range(condition: sp.Basic) -> Chain:
    """The line of an answer that says where a loop is stable."""
    return chain(joined(":", "stable", (Exact if has_short_bounds(condition) else Rounded)(node(condition))))
