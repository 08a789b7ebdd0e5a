"""A transform as books write it: one fraction in lowest terms for each delay."""

from collections.abc import Callable, Sequence

import sympy as sp

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Polynomial, is_rational_in, tidy
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import Ratio, read_ratio
from symctrl.algebra.symbols import s
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.inversion import Part, laplace_parts
from symctrl.algebra.trigonometry import neat
from symctrl.errors import SymctrlError


def parts_by_delay(F: sp.Expr, time: Time, premises: Premises) -> list[Part]:
    """A transform by its delays."""
    if not time.discrete:
        return laplace_parts(F, premises)
    if not is_rational_in(F, time.frequency):
        raise SymctrlError("I need a ratio of polynomials in z here, so a delay must be a known number of samples.")
    return [Part(sp.S.Zero, sp.S.One, F)]


def _by_delays(F: sp.Expr, time: Time, premises: Premises, fraction: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    return sp.Add(*(sp.exp(-p.delay * s) * p.branch * fraction(p.rational) for p in parts_by_delay(F, time, premises)))


def in_book_form(ratio: Ratio) -> sp.Expr:
    """In lowest terms, over a denominator in monic factors."""

    def written(poly: Polynomial) -> sp.Expr:
        terms = ((ratio.field.expr(c), ratio.variable**n) for (n,), c in poly.items())
        return sp.Add(*((neat(c) if c.has(sp.sin, sp.cos) else c) * power for c, power in terms))

    top, counts = cancelled_by_trial(ratio.top, ratio.factors if ratio.top else [])
    return written(top) / sp.Mul(*(written(factor.poly) ** count for factor, count in counts.items()))


def cancelled_by_trial(top: Polynomial, factors: Sequence[Factor]) -> tuple[Polynomial, dict[Factor, int]]:
    """What is left of a numerator, and of the power of each factor below it. With parameters a gcd is far slower."""
    counts = {factor: factor.multiplicity for factor in factors}
    for factor in factors:
        while counts[factor] and not (division := divmod(top, factor.poly))[1]:
            top = division[0]
            counts[factor] -= 1
    return top, counts


def collected(F: sp.Expr, time: Time, premises: Premises) -> sp.Expr:
    """A transform as one fraction `in_book_form` for each delay."""

    def fraction(rational: sp.Expr) -> sp.Expr:
        ratio = read_ratio(rational, time.frequency, premises.facts)
        premises.nonzero(ratio.field.expr(ratio.lead))
        return in_book_form(ratio)

    return F if F == 0 else _by_delays(F, time, premises, fraction)


def in_lowest_terms(F: sp.Expr, time: Time, premises: Premises) -> sp.Expr:
    """`collected`, but a fraction with parameters keeps them in its leading coefficients."""

    def fraction(rational: sp.Expr) -> sp.Expr:
        if rational.free_symbols != {time.frequency} or not is_rational_in(rational, time.frequency):
            return tidy(rational)
        return in_book_form(read_ratio(rational, time.frequency, premises.facts))

    return fraction(F) if time.discrete else _by_delays(F, time, premises, fraction)
