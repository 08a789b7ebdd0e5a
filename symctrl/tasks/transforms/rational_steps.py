"""The working that prepares a rational function: cancelling, factoring and dividing."""

import sympy as sp

from symctrl.algebra.field import is_rational_in
from symctrl.algebra.rational import Ratio, read_ratio
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.showing import in_factors, polynomial
from symctrl.tasks.work import Work


def _division_step(ratio: Ratio, label: Node) -> Step:
    field, (quotient, remainder) = ratio.field, divmod(ratio.top, ratio.bottom)
    whole = over(polynomial(ratio.top, field), polynomial(ratio.bottom, field))
    rest = over(polynomial(remainder, field), polynomial(ratio.bottom, field))
    heading = "The numerator's degree is not below the denominator's, so divide first."
    return step(heading, chain(label, whole, total([polynomial(quotient, field), rest])))


def cancellation_step(ratio: Ratio, label: Node) -> Step | None:
    common, field, lowest = ratio.common_factor, ratio.field, ratio.cancelled
    if common.degree() < 1 or not ratio.top:
        return None
    top, bottom, shared = (
        polynomial(poly, field)
        for poly in (lowest.top.mul_ground(ratio.lead), lowest.bottom.mul_ground(ratio.lead), common)
    )
    heading = say("The numerator and the denominator share the factor {}. Cancel it.", shared)
    return step(heading, chain(label, over(times(top, shared), times(bottom, shared)), over(top, bottom)))


def factoring_step(ratio: Ratio) -> Step | None:
    """None where the denominator came in its factors."""
    written = {ratio.field.to_polynomial(part) for part in ratio.hints}
    if not ratio.factors or (
        written == {factor.expr for factor in ratio.factors} and ratio.lead == ratio.field.domain.one
    ):
        return None
    expanded = polynomial(ratio.bottom, ratio.field)
    whole = over(polynomial(ratio.top, ratio.field), in_factors(ratio.factors))
    if ratio.lead != ratio.field.domain.one:
        heading = say(
            "Divide above and below by {}, so that the denominator is monic, and factor it.",
            ratio.field.expr(ratio.lead),
        )
        return step(heading, chain(over(polynomial(ratio.top, ratio.field), expanded), whole))
    if len(ratio.factors) == 1 and ratio.factors[0].multiplicity == 1:
        return None
    return step("Factor the denominator.", chain(expanded, in_factors(ratio.factors)))


def lowest_terms(work: Work, F: sp.Expr, variable: sp.Symbol, label: Node) -> Ratio:
    """A rational function, cancelled and factored, with the steps for that."""
    if not is_rational_in(F, variable):
        raise SymctrlError(
            f"F must be a ratio of polynomials in {variable}, with no delay, root or other function of it."
        )
    ratio = read_ratio(F, variable, work.facts)
    work.nonzero(ratio.field.expr(ratio.lead))
    work.show(cancellation_step, ratio, label)
    lowest = ratio.cancelled.split_further()
    work.show(factoring_step, lowest)
    return lowest


def require_proper(ratio: Ratio) -> None:
    """For a Z transform, where a polynomial part would stand for samples before 0."""
    if ratio.top.degree() > ratio.bottom.degree():
        raise SymctrlError(
            "F is not proper: its numerator has the higher degree, so no causal signal has this transform."
        )


def proper_part(work: Work, ratio: Ratio, label: Node) -> tuple[sp.Expr, Ratio]:
    """The polynomial part, and the strictly proper rest."""
    quotient, remainder = divmod(ratio.top, ratio.bottom)
    if quotient and remainder:
        work.show(_division_step, ratio, label)
    return ratio.field.to_polynomial(quotient), ratio.with_top(remainder)
