"""One solution of y'' + p y' + q y = 0 with rational p and q, found by trying forms with unknown coefficients."""

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from symctrl.algebra.field import Field, coefficients_in, factored, tidy
from symctrl.algebra.matrices import from_rows, nullspace, whole_scale
from symctrl.algebra.timevarying.elementary import flat, is_plain

_HIGHEST_DEGREE = 5


@lru_cache(maxsize=64)
def particular_solution(p: sp.Expr, q: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """A polynomial, perhaps over the coefficients' denominator or times an exponential; None if there is none."""
    if not is_plain(p) or not is_plain(q) or len(p.free_symbols | q.free_symbols) > 2:
        return None
    for factor in _factors(p, q, x):
        rate = tidy(factor.diff(x) / factor)
        poly = _polynomial(tidy(p + 2 * rate), tidy(q + p * rate + rate.diff(x) + rate**2), x)
        if poly is not None:
            return poly * factor
    return None


def _factors(p: sp.Expr, q: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    yield sp.S.One
    if poles := {f for c in (p, q) for f, power in factored(c)[1].items() if power < 0 and f.has(x)}:
        yield from (sp.Mul(*poles) ** -n for n in (1, 2))
    # With y = e^(c x^n), the highest powers of x must cancel.
    c = sp.Dummy()
    for n in (1, 2):
        rate = c * n * x ** (n - 1)
        top = coefficients_in(flat(sp.numer(tidy(rate.diff(x) + rate**2 + p * rate + q))), x)[0]
        lines = (coefficients_in(flat(f), c) for f in factored(top)[1])
        yield from (sp.exp(tidy(-line[1] / line[0]) * x**n) for line in lines if len(line) == 2 and line[1] != 0)


def _polynomial(p: sp.Expr, q: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """The polynomial solution of lowest degree."""
    (p_top, p_bottom), (q_top, q_bottom) = sp.fraction(p), sp.fraction(q)
    weights = [coefficients_in(flat(e), x) for e in (q_top * p_bottom, p_top * q_bottom, p_bottom * q_bottom)]
    field = Field(c for own in weights for c in own)
    ring = field.ring(x)
    X, (a, b, c) = ring.gens[0], (ring.from_list(list(map(field.element, own))) for own in weights)
    images = [a * y + b * y.diff(X) + c * y.diff(X).diff(X) for y in (X**n for n in range(_HIGHEST_DEGREE + 1))]
    powers = sorted({power for image in images for power in image})
    rows = [[image.get(power, field.domain.zero) for image in images] for power in powers]
    for vector in nullspace(from_rows(rows, field.domain)):
        scale = whole_scale(vector[::-1], field)
        return sp.Add(*(field.expr(entry * scale) * x**n for n, entry in enumerate(vector)))
    return None
