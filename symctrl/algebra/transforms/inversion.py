"""The parts of an inverse transform that are pure calculation."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Element, is_rational_in, tidy
from symctrl.algebra.matrices import from_rows, reduced
from symctrl.algebra.modes import Weights
from symctrl.algebra.partial_fractions import Term, laurent
from symctrl.algebra.poles import Pole
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import Ratio, read_ratio
from symctrl.algebra.signs import NEGATIVE, NONNEGATIVE
from symctrl.algebra.symbols import s, t
from symctrl.errors import SymctrlError


@dataclass(frozen=True)
class Part:
    """e^(-delay s) times `branch` times a rational function; `branch` is 1 or a power such as s^(-1/2)."""

    delay: sp.Expr
    branch: sp.Expr
    rational: sp.Expr

    @property
    def function(self) -> sp.Expr:
        """Without its delay."""
        return self.branch * self.rational


def laplace_parts(F: sp.Expr, premises: Premises) -> list[Part]:
    """A transform as a sum of parts, the undelayed ones first."""
    parts = [Part(delay, branch, rational) for (delay, branch), rational in _parts(F).items()]
    for part in parts:
        signs = premises.facts.signs(part.delay)
        if signs == NEGATIVE:
            raise SymctrlError(
                f"F has the factor exp({-part.delay * s}), an advance: no signal that starts at t = 0 has that "
                "transform."
            )
        if not signs <= NONNEGATIVE:
            premises.positive(part.delay)
    return sorted(parts, key=lambda part: (bool(part.delay.free_symbols), part.delay.sort_key()))


def _parts(F: sp.Expr) -> dict[tuple[sp.Expr, sp.Expr], sp.Expr]:
    zero, one = sp.S.Zero, sp.S.One
    if is_rational_in(F, s):
        return {(zero, one): F}
    result: dict[tuple[sp.Expr, sp.Expr], sp.Expr] = {}
    if F.is_Add:
        for term in F.args:
            for key, value in _parts(term).items():
                result[key] = result.get(key, zero) + value
        return result
    if F.is_Mul or (F.is_Pow and F.exp.is_Integer and F.exp > 0):
        result = {(zero, one): one}
        for factor in F.args if F.is_Mul else [F.base] * int(F.exp):
            before, result = result, {}
            for (delay, branch), value in _parts(factor).items():
                for (other_delay, other_branch), other in before.items():
                    both, rational = branch * other_branch, value * other
                    if is_rational_in(both, s):  # as sqrt(s) times sqrt(s) is
                        both, rational = one, both * rational
                    key = sp.expand(delay + other_delay), both
                    result[key] = result.get(key, zero) + rational
        return result
    if F.is_Pow and F.exp.is_Integer and len(inner := _parts(F.base)) == 1:
        (((delay, branch), value),) = inner.items()
        return {(delay * F.exp, branch**F.exp): value**F.exp}
    if isinstance(F, sp.exp) and not (slope := F.exp.diff(s)).has(s, sp.I):
        return {(sp.expand(-slope), one): sp.exp(F.exp.xreplace({s: zero}))}
    if isinstance(F, (sp.sinh, sp.cosh)):
        return _parts(F.rewrite(sp.exp))
    if F.is_Pow and not F.exp.has(s) and not F.exp.is_Integer and not F.base.diff(s).has(s):
        return {(zero, F): one}
    raise SymctrlError(
        f"I cannot invert F, because of {F.doit()}. I know rational functions of s, delays exp(-a s) "
        "in the numerator, and powers of s + a."
    )


def branch_terms(part: Part, premises: Premises) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
    """A part with a fractional power as terms c/(s + a)^n, given as (c, a, n)."""
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(part.branch)]
    slope = powers[0][0].diff(s)
    shift = tidy(powers[0][0].xreplace({s: sp.S.Zero}) / slope)
    ratio = read_ratio(part.rational.xreplace({s: s - shift}), s, premises.facts).cancelled
    if len({base for base, _ in powers}) > 1 or len(ratio.bottom) > 1:
        raise SymctrlError(
            f"I cannot invert F, because {part.branch} meets a pole or a root at another point; "
            "the inverse then needs special functions."
        )
    if slope.has(sp.I) or 1 not in premises.facts.signs(slope):
        raise SymctrlError(f"I cannot invert F, because s needs a positive coefficient in {part.branch}.")
    premises.positive(slope)
    exponent = sp.Add(*(exponent for _, exponent in powers))
    terms = []
    for (power,), coefficient in sorted(ratio.top.items(), reverse=True):
        order = ratio.bottom.degree() - power - exponent
        if 1 not in premises.facts.signs(order):
            raise SymctrlError(
                f"F has a term in ({s + shift})^({-order}), which does not fall as s grows: it has no inverse."
            )
        premises.positive(order)
        terms.append((ratio.field.expr(coefficient) * slope**exponent, shift, order))
    return terms


def branch_signal(coefficient: sp.Expr, shift: sp.Expr, order: sp.Expr) -> sp.Expr:
    divisor = sp.gamma(order) if order.is_number else sp.factorial(order - 1)
    return coefficient * t ** (order - 1) * sp.exp(-shift * t) / divisor


def weights_by_residues(ratio: Ratio) -> Weights:
    return {factor: laurent(ratio.top, ratio.bottom, factor) for factor in ratio.factors}


def weights_of_terms(terms: Sequence[Term]) -> Weights:
    result: dict[Factor, list[Element]] = {}
    for term in terms:
        weights = result.setdefault(term.factor, [term.factor.domain.zero] * term.factor.multiplicity)
        for order, coefficient in enumerate(term.coefficients):
            weights[order] += coefficient
    return result


def weights_by_samples(factors: Sequence[Factor], samples: Sequence[Element]) -> Weights:
    """The discrete-time modes that pass through the first samples."""
    unknowns = [(f, order, n) for f in factors for order in range(f.multiplicity) for n in range(f.degree)]
    if not unknowns:
        return {}
    rows = []
    for index, sample in enumerate(samples[: len(unknowns)]):
        units = ((f, [*[f.domain.zero] * order, f.root**n if n else f.domain.one]) for f, order, n in unknowns)
        rows.append([*(factor.sample(weights, index) for factor, weights in units), sample])
    solution = iter(row[-1] for row in reduced(from_rows(rows, factors[0].field.domain))[0].to_list())
    return {f: [f.element([next(solution) for _ in range(f.degree)]) for _ in range(f.multiplicity)] for f in factors}


def delayed(signal: sp.Expr, delay: sp.Expr) -> sp.Expr:
    if delay == 0:
        return signal
    impulses = sp.Add(*(term for term in sp.Add.make_args(signal) if term.has(sp.DiracDelta)))
    shift = {t: t - delay}
    return impulses.xreplace(shift) + (signal - impulses).xreplace(shift) * sp.Heaviside(t - delay)


def split_at_roots(term: Term, poles: Sequence[Pole], real: bool) -> sp.Expr:
    """A term as fractions over the single roots of its factor; with `real`, simple pairs stay together."""
    x, parts = term.top.ring.symbols[0], []
    for pole in (pole for pole in poles if pole.factor is term.factor):
        if not (real and pole.is_complex):
            parts += [pole.of(c) * sp.Pow(x - pole.value, -n) for n, c in enumerate(term.coefficients, 1)]
        elif pole.kind == "upper":
            (sigma, omega), (a, b) = pole.position, pole.parts(term.coefficients[0])
            parts.append((2 * a * x - 2 * a * sigma - 2 * b * omega) / (x**2 - 2 * sigma * x + sigma**2 + omega**2))
    return sp.Add(*parts)
