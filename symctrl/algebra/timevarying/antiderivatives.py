"""Antiderivatives by the rules of a first course: a table, partial fractions, substitution and parts.

Rules call each other only to a fixed depth, so the search always ends soon.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from typing import TypeAlias

import sympy as sp

from symctrl.algebra.facts import NEGATIVE, POSITIVE
from symctrl.algebra.field import Field, coefficients_in, tidy
from symctrl.algebra.premises import Premises
from symctrl.algebra.radicals import square_root
from symctrl.algebra.rational import Term, read_ratio, terms_by_residues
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
from symctrl.algebra.trigonometry import neat

Complex: TypeAlias = tuple[sp.Expr, sp.Expr]

_DEPTH = 3
_HIGHEST_ROOT_POWER = 5
_MOST_AWKWARD_TERMS = 24
_BY_PARTS = (sp.log, sp.atan, sp.erf, sp.erfi)


def antiderivative(f: sp.Expr, x: sp.Symbol, premises: Premises, depth: int = _DEPTH) -> sp.Expr | None:
    """None if no rule applies. The argument of a logarithm may have the wrong sign."""
    found, left = list[sp.Expr](), dict[Powers, sp.Expr]()
    for term in sp.Add.make_args(f) if f.has(sp.tanh) else ():
        scale, function = term.as_independent(x, as_Add=False)
        if isinstance(function, sp.tanh) and (slope := slope_of(function.args[0], x)):
            f, found = f - term, [*found, scale * sp.log(sp.cosh(function.args[0])) / slope]
    for powers, c in linearized(terms_of(f), lambda wave: bool(slope_of(wave.args[0], x))).items():
        F = _from_table(powers, c, x, premises)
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


def slope_of(expr: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """That of a linear function; None for any other."""
    coefficients = coefficients_in(flat(expr), x)
    return None if len(coefficients) not in (1, 2) else coefficients[0] if len(coefficients) == 2 else sp.S.Zero


def moving_part(exponent: sp.Expr, x: sp.Symbol) -> sp.Expr:
    return sp.Add(*(term for term in sp.Add.make_args(exponent) if term.has(x)))


def times(a: Complex, b: Complex) -> Complex:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def with_wave(weight: Complex, wave: sp.Expr | None) -> sp.Expr:
    """The real part of weight e^(j angle) for a cosine, and the imaginary part for a sine."""
    if wave is None:
        return weight[0]
    turned = times(weight, (sp.cos(wave.args[0]), sp.sin(wave.args[0])))
    return turned[isinstance(wave, sp.sin)]


def _from_table(powers: Powers, c: sp.Expr, x: sp.Symbol, premises: Premises) -> sp.Expr | None:
    """Rational functions, also times the root of a quadratic, and polynomials times waves and exponentials."""
    moving = [(base, e) for base, e in powers if base.has(x) or e.has(x)]
    if not moving:
        F = _of_rational(c, x, premises)
        return None if F is None else F * monomial(powers)
    if len(moving) == 1 and moving[0][1] == sp.S.Half and len(coefficients_in(moving[0][0], x)) == 3:
        F = _with_root(c, moving[0][0], x, premises)
        return None if F is None else F * monomial(powers - set(moving))
    waves = [base for base, e in moving if isinstance(base, WAVES) and e == 1]
    growths = [(base, e) for base, e in moving if not base.has(x)]
    if len(waves) > 1 or len(waves) + len(growths) < len(moving) or not coefficients_in(flat(c), x):
        return None
    exponent = flat(sp.Add(*(moving_part(e, x) * sp.log(base) for base, e in growths)))
    wave = waves[0] if waves else None
    envelope = monomial(powers - {(wave, sp.S.One)})
    rate, speed = slope_of(exponent, x), slope_of(wave.args[0], x) if wave else sp.S.Zero
    if rate is None and wave is None and len(coefficients_in(exponent, x)) == 3:
        return _of_gaussian(flat(c), exponent, envelope, x, premises)
    if rate is None or speed is None:
        return None
    size = rate**2 + speed**2 if wave else rate
    premises.nonzero(speed if rate == 0 else flat(size))
    inverse = (rate / size, -speed / size) if wave else (1 / rate, sp.S.Zero)
    weight, c, parts = inverse, flat(c), []
    while c != 0:
        parts.append(c * with_wave(weight, wave))
        weight, c = times(weight, (-inverse[0], -inverse[1])), c.diff(x)
    return sp.Add(*parts) * envelope


def _of_gaussian(c: sp.Expr, exponent: sp.Expr, envelope: sp.Expr, x: sp.Symbol, premises: Premises) -> sp.Expr:
    a, b, _ = coefficients_in(exponent, x)
    premises.nonzero(a)
    ahead = sp.S.Zero
    while c.has(x):
        coefficients = coefficients_in(c, x)
        part = coefficients[0] * x ** (len(coefficients) - 2) / (2 * a)
        lower = c - coefficients[0] * x ** (len(coefficients) - 1)
        ahead, c = ahead + part, flat(lower - b * part - part.diff(x))
    if c == 0:
        return ahead * envelope
    sign = min(premises.facts.signs(a) - {0}) if len(premises.facts.signs(a) - {0}) == 1 else premises.sign(a)
    root, function = sp.sqrt(sign * a), sp.erfi if sign > 0 else sp.erf
    scale = envelope * sp.exp(-exponent - b**2 / (4 * a)) * sp.sqrt(sp.pi) / (2 * root)
    return ahead * envelope + c * scale * function(root * (x + b / (2 * a)))


def _with_root(c: sp.Expr, q: sp.Expr, x: sp.Symbol, premises: Premises) -> sp.Expr | None:
    """Of c sqrt(q), where c is a polynomial over a power of the quadratic q. It is reduced to that of 1/sqrt(q)."""
    a, b, constant = coefficients_in(q, x)
    spread = flat(b**2 - 4 * a * constant)
    signs = premises.facts.signs(a), premises.facts.signs(spread)
    tops = ((n, coefficients_in(flat(tidy(c * q ** (n + 1))), x)) for n in range(_HIGHEST_ROOT_POWER))
    order, top = next(((n, top) for n, top in tops if top), (0, []))
    if not top or any(own not in (POSITIVE, NEGATIVE) for own in signs):
        return None
    field = Field([*top, a, b, constant])
    P, Q = field.ring(x).from_list(list(map(field.element, top))), field.polynomial(q, x)
    X = Q.ring.gens[0]
    F, slope = sp.S.Zero, Q.diff(X)
    for n in range(order, 0, -1):  # the integrand is P/q^(n + 1/2), and slope^2 is `spread` modulo q
        S = (P * slope % Q).mul_ground(field.element(2 / ((1 - 2 * n) * spread)))
        F += field.to_polynomial(S) * q ** (sp.S.Half - n)
        P = (P + (S * slope).mul_ground(field.element(n - sp.S.Half))).quo(Q) - S.diff(X)
    while (degree := P.degree()) > 0:
        S = (X ** (degree - 1)).mul_ground(P.LC / field.element(degree * a))
        F += field.to_polynomial(S) * sp.sqrt(q)
        P -= S.diff(X) * Q + (S * slope).mul_ground(field.element(sp.S.Half))
    line, size = 2 * a * x + b, square_root(min(signs[0]) * a, premises.facts)
    scaled = flat(line / square_root(min(signs[1]) * spread, premises.facts))
    if signs[0] == NEGATIVE:
        last = -sp.asin(scaled)
    else:
        last = sp.asinh(scaled) if signs[1] == NEGATIVE else sp.log(line / (2 * size) + sp.sqrt(q))
    return F + field.to_polynomial(P) * last / size


def _of_rational(c: sp.Expr, x: sp.Symbol, premises: Premises) -> sp.Expr | None:
    if coefficients := coefficients_in(flat(c), x):
        return sp.Add(*(a * x**n / n for n, a in enumerate(reversed(coefficients), 1)))
    ratio = read_ratio(c, x, premises.facts).cancelled.split_further()
    whole, rest = divmod(ratio.top, ratio.bottom)
    parts = [_of_fraction(term, x, premises) for term in terms_by_residues(ratio.with_top(rest)) if term.top]
    parts.append(_of_rational(ratio.field.to_polynomial(whole), x, premises))
    return None if any(part is None for part in parts) else sp.Add(*parts)


def _of_fraction(term: Term, x: sp.Symbol, premises: Premises) -> sp.Expr | None:
    """A multiple of the denominator's derivative gives a logarithm or a power; the rest an arctangent."""
    factor, n, field = term.factor, term.power, term.factor.field
    q = factor.expr
    share, rest = map(field.to_polynomial, divmod(term.top, factor.poly.diff(factor.poly.ring.gens[0])))
    F = share * (sp.log(q) if n == 1 else q ** (1 - n) / (1 - n))
    if rest == 0 or factor.degree > 2:
        return F if rest == 0 else None
    u, spread = x - field.expr(factor.centre), field.expr(factor.spread)
    premises.nonzero(spread)
    signs = premises.facts.signs(spread) - {0}
    sign = min(signs) if len(signs) == 1 else premises.sign(spread)
    root = square_root(sign * spread, premises.facts)
    G = sp.atan(u / root) / root if sign < 0 else (sp.log(u - root) - sp.log(u + root)) / (2 * root)
    for m in range(1, n):
        G = (u / q**m + (2 * m - 1) * G) / (-2 * m * spread)
    return F + rest * G


def _by_chain_rule(terms: Terms, x: sp.Symbol, premises: Premises) -> tuple[sp.Expr, Terms] | None:
    """Terms that add up to a constant times f(g) g': their antiderivative, and the other terms."""

    def moving(powers: Powers) -> list[tuple[sp.Expr, sp.Expr]]:
        return [(base, moving_part(e, x) if base is sp.E else e) for base, e in powers if base.has(x) or e.has(x)]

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
    return unit * rates[0] if max(map(abs, ratios)) <= 12 * unit else None
