"""The finite limit of an elementary function as time grows."""

import sympy as sp

from symctrl.algebra.field import coefficients_in, tidy
from symctrl.algebra.premises import Premises
from symctrl.algebra.signs import NEGATIVE, POSITIVE, ZERO
from symctrl.algebra.timevarying.arguments import moving_powers, slope_of
from symctrl.algebra.timevarying.elementary import WAVES, NoClosedForm, flat, simplified, terms_of


def limit_at_infinity(f: sp.Expr, x: sp.Symbol, premises: Premises) -> sp.Expr:
    """The finite limit of a sum whose terms each have one. A rate of unknown sign is taken to be negative."""
    unknown = NoClosedForm(f"I found no finite limit of {f} as {x} grows.")

    def settled(part: sp.Expr) -> sp.Expr:
        signs = premises.facts.signs(slope) if (slope := slope_of(part.args[0], x)) else ZERO
        if signs not in (POSITIVE, NEGATIVE):
            raise unknown
        return min(signs) * (sp.pi / 2 if isinstance(part, sp.atan) else sp.S.One)

    limit = sp.S.Zero
    for powers, c in terms_of(f).items():
        moving = moving_powers(powers, x)
        if _decays(moving, x, premises):
            continue
        degree, lead = _leading(c, x)
        lead *= sp.Mul(*(base**e for base, e in powers - set(moving)))
        for base, e in moving:
            if base is sp.E:
                lead *= sp.exp(limit_at_infinity(e, x, premises))
            elif isinstance(base, (sp.erf, sp.atan)):
                lead *= settled(base) ** e
            elif isinstance(base, (*WAVES, sp.log)) and e.is_positive:
                lead = sp.nan
            elif not e.has(x) and coefficients_in(flat(base), x):
                degree, lead = degree + e * _leading(base, x)[0], lead * _leading(base, x)[1] ** e
            else:
                raise unknown
        if degree == 0 and lead is not sp.nan:
            limit += lead
        elif -1 in premises.facts.signs(degree):
            premises.positive(-degree)
        else:
            raise unknown
    return simplified(limit)


def _leading(c: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The degree and the leading coefficient of a rational function."""
    top, bottom = (coefficients_in(flat(part), x) for part in sp.fraction(sp.together(c)))
    return sp.Integer(len(top) - len(bottom)), tidy(top[0] / bottom[0])


def _decays(moving: list[tuple[sp.Expr, sp.Expr]], x: sp.Symbol, premises: Premises) -> bool:
    """Whether a polynomial in the exponent falls, beside waves and factors that grow no faster than powers."""
    exponent = []
    for base, e in moving:
        if not base.has(x):
            exponent += sp.Add.make_args(flat(e * (sp.log(abs(base)) if base.is_number else sp.log(base**2) / 2)))
        elif e.has(x) or not (coefficients_in(flat(base), x) or isinstance(base, (*WAVES, sp.log, sp.erf, sp.atan))):
            return False
    bounded = [term for term in exponent if isinstance(term.as_independent(x, as_Add=False)[1], WAVES)]
    coefficients = coefficients_in(sp.Add(*exponent) - sp.Add(*bounded), x)
    if len(coefficients) < 2 or -1 not in premises.facts.signs(coefficients[0]):
        return False
    premises.positive(-coefficients[0])
    return True
