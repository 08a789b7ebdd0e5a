"""Antiderivatives by the rules of a first course: a table, partial fractions, substitution and parts.

Rules call each other only to a fixed depth, so the search always ends soon.
"""

from collections.abc import Callable, Iterator
from functools import reduce

import sympy as sp

from symctrl.algebra.premises import Premises
from symctrl.algebra.timevarying.arguments import moving_part, moving_powers, slope_of
from symctrl.algebra.timevarying.elementary import (
    WAVES,
    Powers,
    Terms,
    flat,
    linearized,
    monomial,
    simplified,
    terms_of,
    written,
)
from symctrl.algebra.timevarying.integral_table import from_table
from symctrl.algebra.trigonometry import neat

_DEPTH = 3
_MOST_AWKWARD_TERMS = 24  # that the table lacks; each starts a search
_HIGHEST_MULTIPLE = 12  # of a common rate: it becomes a degree in the new variable
_BY_PARTS = (sp.log, sp.atan, sp.erf, sp.erfi)


def antiderivative(f: sp.Expr, x: sp.Symbol, premises: Premises, depth: int = _DEPTH) -> sp.Expr | None:
    """None if no rule applies. The argument of a logarithm may have the wrong sign."""
    f, found = _without_tanh(f, x)
    left: Terms = {}
    for powers, c in linearized(terms_of(f), lambda wave: bool(slope_of(wave.args[0], x))).items():
        F = from_table(powers, c, x, premises)
        if F is None:
            left[powers] = c
        else:
            found.append(F)
    if left and (depth == 0 or len(left) > _MOST_AWKWARD_TERMS):
        return None
    while left and (chained := _by_chain_rule(left, x, premises)):
        found.append(chained[0])
        left = chained[1]
    groups: dict[sp.Expr, Terms] = {}
    for powers, c in left.items():
        groups.setdefault(moving_part(dict(powers).get(sp.E, sp.S.Zero), x), {})[powers] = c
    for group in groups.values():
        F = _by_search(group, x, premises, depth - 1)
        if F is None:
            return None
        found.append(F)
    return sp.Add(*found)


def _without_tanh(f: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, list[sp.Expr]]:
    """The other terms, and the antiderivatives of those in tanh, which exponentials would make long."""
    found = []
    for term in sp.Add.make_args(f) if f.has(sp.tanh) else ():
        scale, function = term.as_independent(x, as_Add=False)
        if isinstance(function, sp.tanh) and (slope := slope_of(function.args[0], x)):
            f -= term
            found.append(scale * sp.log(sp.cosh(function.args[0])) / slope)
    return f, found


def _by_chain_rule(terms: Terms, x: sp.Symbol, premises: Premises) -> tuple[sp.Expr, Terms] | None:
    """Terms that add up to a constant times f(g) g': their antiderivative, and the other terms."""

    def moving(powers: Powers) -> list[tuple[sp.Expr, sp.Expr]]:
        return [(base, moving_part(e, x) if base is sp.E else e) for base, e in moving_powers(powers, x)]

    for base, e in sorted({pair for powers in terms for pair in moving(powers)}, key=sp.default_sort_key):
        own = {powers: c for powers, c in terms.items() if (base, e) in moving(powers)}
        options = []
        if base is sp.E:
            options.append((e, sp.exp(e)))
        elif not e.has(x):
            options.append((base, sp.log(base) if e == -1 else base ** (e + 1) / (e + 1)))
        if isinstance(base, WAVES) and e in (1, -2):
            angle, sine = base.args[0], isinstance(base, sp.sin)
            other = -sp.cos(angle) if sine else sp.sin(angle)
            options.append((angle, other if e == 1 else other / base))
        for inner, outer in options:
            amplitude = simplified(sp.Add(*(c * monomial(powers) * base**-e for powers, c in own.items())))
            slope = simplified(inner.diff(x))
            if slope != 0 and not (scale := neat(amplitude / slope)).has(x):
                if inner == base and e != -1:
                    premises.nonzero(e + 1)
                return scale * outer, {powers: c for powers, c in terms.items() if powers not in own}
    return None


def _by_search(terms: Terms, x: sp.Symbol, premises: Premises, depth: int) -> sp.Expr | None:
    f = written(terms)
    for u, g, integrand in _substitutions(f, x):
        if not integrand.has(x) and (F := _attempt(integrand, u, premises, depth)) is not None:
            return F.xreplace({u: g})
    parts = []
    for powers, c in terms.items():
        F = _by_parts(powers, c, x, premises, depth)
        if F is None and len(terms) > 1:
            F = _attempt(c * monomial(powers), x, premises, depth)
        if F is None:
            return None
        parts.append(F)
    return sp.Add(*parts)


def _attempt(f: sp.Expr, x: sp.Symbol, premises: Premises, depth: int) -> sp.Expr | None:
    """What a failed attempt took for granted is forgotten."""
    before = set(premises.taken)
    F = antiderivative(f, x, premises, depth)
    for key in set(premises.taken) - before if F is None else ():
        del premises.taken[key]
    return F


def _by_parts(powers: Powers, c: sp.Expr, x: sp.Symbol, premises: Premises, depth: int) -> sp.Expr | None:
    """Differentiate a logarithm or the like."""
    own = [(b, e) for b, e in powers if isinstance(b, _BY_PARTS) and b.has(x) and e.is_Integer and e > 0]
    if len(own) != 1:
        return None
    first, second = own[0][0] ** own[0][1], _attempt(c * monomial(powers - set(own)), x, premises, depth)
    rest = None if second is None else _attempt(second * first.diff(x), x, premises, depth)
    return None if rest is None else first * second - rest


def _substitutions(f: sp.Expr, x: sp.Symbol) -> Iterator[tuple[sp.Symbol, sp.Expr, sp.Expr]]:
    """A new variable, what it stands for, and the integrand in it."""
    real, positive = sp.Dummy("u", real=True), sp.Dummy("u", positive=True)

    def inverted(u: sp.Symbol, g: sp.Expr, inverse: sp.Expr) -> tuple[sp.Symbol, sp.Expr, sp.Expr]:
        return u, g, simplified(f.xreplace({x: inverse}) * inverse.diff(u))

    def found(test: Callable[[sp.Expr], bool]) -> list[sp.Expr]:
        return sorted({e for e in f.atoms(sp.Pow, sp.Function) if e.has(x) and test(e)}, key=sp.default_sort_key)

    for part in found(lambda e: isinstance(e, sp.log) or (e.is_Pow and not e.exp.is_Integer))[:2]:
        line = part.args[0]
        if slope := slope_of(line, x):
            offset = line.xreplace({x: sp.S.Zero})
            yield inverted(real, sp.log(line), (sp.exp(real) - offset) / slope)
            if part.is_Pow and part.exp.is_Rational:
                yield inverted(positive, line ** sp.Rational(1, part.exp.q), (positive**part.exp.q - offset) / slope)
    rates = [rate for e in found(lambda e: isinstance(e, sp.exp)) if (rate := slope_of(e.exp, x))]
    if rates and (rate := _common_measure(rates)):
        yield inverted(positive, sp.exp(rate * x), sp.log(positive) / rate)
    for wave in found(lambda e: isinstance(e, WAVES) and bool(slope_of(e.args[0], x)))[:2]:
        angle = wave.args[0]
        opened = f.replace(lambda e, a=angle: isinstance(e, WAVES) and (e.args[0] / a).is_Integer, sp.expand_trig)
        for g, other in ((sp.cos(angle), sp.sin(angle)), (sp.sin(angle), sp.cos(angle))):
            integrand = flat(opened / g.diff(x)).xreplace({g: real}).subs(other**2, 1 - real**2)
            yield real, g, integrand
    if not f.has(*_BY_PARTS) and simplified(f + f.xreplace({x: -x})) == 0:
        yield inverted(positive, x**2, sp.sqrt(positive))
    if any(e.args[0].has(1 / x) for e in found(lambda e: e.is_Function)):
        yield inverted(real, 1 / x, 1 / real)


def _common_measure(rates: list[sp.Expr]) -> sp.Expr | None:
    """The largest rate of which all are whole multiples."""
    ratios = [neat(rate / rates[0]) for rate in rates]
    if not all(ratio.is_Rational for ratio in ratios):
        return None
    unit = abs(reduce(sp.gcd, ratios))
    return unit * rates[0] if max(map(abs, ratios)) <= _HIGHEST_MULTIPLE * unit else None
