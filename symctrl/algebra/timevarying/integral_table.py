"""The antiderivatives that a table lists: of rational functions, roots, exponentials and waves."""

import sympy as sp

from symctrl.algebra.field import Field, coefficients_in, tidy
from symctrl.algebra.partial_fractions import Term, terms_by_residues
from symctrl.algebra.premises import Premises
from symctrl.algebra.radicals import square_root
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.signs import NEGATIVE, POSITIVE
from symctrl.algebra.timevarying.arguments import moving_part, moving_powers, slope_of
from symctrl.algebra.timevarying.elementary import WAVES, Powers, flat, monomial
from symctrl.algebra.timevarying.phasors import complex_product, with_wave

_HIGHEST_ROOT_POWER = 5


def from_table(powers: Powers, c: sp.Expr, x: sp.Symbol, premises: Premises) -> sp.Expr | None:
    """Rational functions, also times the root of a quadratic, and polynomials times waves and exponentials."""
    moving = moving_powers(powers, x)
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
        weight, c = complex_product(weight, (-inverse[0], -inverse[1])), c.diff(x)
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
    sign = _sign_of_nonzero(a, premises)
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
    if signs == (POSITIVE, POSITIVE):
        last = sp.log(line / (2 * size) + sp.sqrt(q))
    else:
        width = square_root(min(signs[1]) * spread, premises.facts)
        width *= _sign_of_nonzero(size * width, premises)  # the sign of each root may be open, but they must agree
        last = sp.asinh(flat(line / width)) if signs[0] == POSITIVE else -sp.asin(flat(line / width))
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
    sign = _sign_of_nonzero(spread, premises)
    root = square_root(sign * spread, premises.facts)
    G = sp.atan(u / root) / root if sign < 0 else (sp.log(u - root) - sp.log(u + root)) / (2 * root)
    for m in range(1, n):
        G = (u / q**m + (2 * m - 1) * G) / (-2 * m * spread)
    return F + rest * G


def _sign_of_nonzero(expr: sp.Expr, premises: Premises) -> int:
    """Of what was taken to be nonzero: the problem is split only if both signs are left."""
    signs = premises.facts.signs(expr) - {0}
    return min(signs) if len(signs) == 1 else premises.sign(expr)
