"""The real line, cut at the roots of polynomials in one parameter."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import sympy as sp

from symctrl.algebra.field import factored, tidy
from symctrl.algebra.numeric import Point
from symctrl.algebra.rootof import IndexedRoot

_DIGITS = 120
_NOISE = 1e-100


@dataclass(frozen=True)
class Cell:
    """An open interval on which no polynomial changes sign, or a single point where `low == high`."""

    low: sp.Expr
    high: sp.Expr
    sample: sp.Expr

    @property
    def is_point(self) -> bool:
        return bool(self.low == self.high)


def cells(exprs: Iterable[sp.Expr], symbol: sp.Symbol) -> list[Cell] | None:
    """The cells of rational functions, from left to right; None if their roots are out of reach."""
    cuts: list[sp.Expr] = []
    exprs = [plain for expr in exprs for plain in _without_bars(expr, symbol)]
    for factor in {factor for expr in exprs for factor in factored(expr)[1] if factor.has(symbol)}:
        roots = _real_roots(factor, symbol)
        if roots is None:
            return None
        cuts += roots
    return cells_at(cuts)


def _without_bars(expr: sp.Expr, symbol: sp.Symbol) -> list[sp.Expr]:
    """Each |u| as u and as -u, and u itself: their roots include those of the expression."""
    bars = next((part for part in sp.postorder_traversal(expr) if isinstance(part, sp.Abs) and part.has(symbol)), None)
    if bars is None:
        return [expr]
    inner = bars.args[0]
    return [inner, *(e for side in (inner, -inner) for e in _without_bars(expr.xreplace({bars: side}), symbol))]


def cells_at(cuts: Iterable[sp.Expr]) -> list[Cell]:
    """The line cut at some real numbers, which may repeat."""
    point = Point({}, _DIGITS)
    distinct = {point.mp.nstr(point(cut).real, _DIGITS - 20): cut for cut in cuts}
    ends = [-sp.oo, *sorted(distinct.values(), key=lambda cut: point(cut).real), sp.oo]
    result = []
    for low, high in pairwise(ends):
        result += [Cell(low, high, _between(low, high, point)), Cell(high, high, high)]
    return result[:-1]


@lru_cache(maxsize=1024)
def _real_roots(factor: sp.Expr, symbol: sp.Symbol) -> tuple[sp.Expr, ...] | None:
    if factor.free_symbols != {symbol} or factor.has(sp.I) or not factor.is_polynomial(symbol):
        return None
    poly = sp.Poly(factor, symbol)
    coefficients = poly.all_coeffs()
    if factor.has(sp.CRootOf) and any(abs(Point({}, _DIGITS)(c).imag) > _NOISE for c in coefficients):
        return None
    if poly.degree() == 1:
        root = -coefficients[1] / coefficients[0]
        return (tidy(root) if root.has(sp.E, sp.exp) else sp.expand(sp.radsimp(root)),)
    if poly.degree() == 2:
        a, b, c = coefficients
        discriminant = sp.expand(b**2 - 4 * a * c)
        if Point({}, _DIGITS)(discriminant).real < 0:
            return ()
        return tuple(sp.expand((-b + sign * sp.sqrt(discriminant)) / (2 * a)) for sign in (-1, 1))
    if all(c.is_Rational for c in coefficients):
        return tuple(root for root in IndexedRoot.all_of(coefficients) if root.is_real)
    poly = sp.Poly(factor, symbol, extension=True)
    if not poly.domain.is_AlgebraicField:
        return None
    # The roots of its conjugates cut the line more finely than needed, which does no harm.
    parts = (_real_roots(part.as_expr(), symbol) for part, _ in poly.lift().factor_list()[1])
    return tuple(root for roots in parts for root in roots or ())


def _between(low: sp.Expr, high: sp.Expr, point: Point) -> sp.Rational:
    """A short rational number inside an interval."""
    mp = point.mp
    if low is -sp.oo:
        return sp.S.Zero if high is sp.oo else sp.Integer(int(mp.floor(point(high).real)) - 1)
    if high is sp.oo:
        return sp.Integer(int(mp.ceil(point(low).real)) + 1)
    left, right = point(low).real, point(high).real
    scale = 1
    while (right - left) * scale < 2:
        scale *= 10
    return sp.Rational(int(mp.nint((left + right) / 2 * scale)), scale)


def union(chosen: list[tuple[Cell, bool]], symbol: sp.Symbol) -> sp.Basic:
    """The condition that the symbol lies in one of the cells marked true; neighbours are joined."""
    runs: list[list[Cell]] = [[]]
    for cell, wanted in chosen:
        if wanted:
            runs[-1].append(cell)
        elif runs[-1]:
            runs.append([])
    runs = [run for run in runs if run]
    if len(runs) == 2 and sum(map(len, runs)) == len(chosen) - 1 and runs[0][-1].high == runs[1][0].low:
        return sp.Ne(symbol, runs[1][0].low, evaluate=False)
    return sp.Or(*(_interval(run[0], run[-1], symbol) for run in runs))


def _interval(first: Cell, last: Cell, symbol: sp.Symbol) -> sp.Basic:
    if first is last and first.is_point:
        return sp.Eq(symbol, first.low, evaluate=False)
    bounds = []
    if first.low is not -sp.oo:
        bounds.append((sp.Ge if first.is_point else sp.Gt)(symbol, first.low, evaluate=False))
    if last.high is not sp.oo:
        bounds.append((sp.Le if last.is_point else sp.Lt)(symbol, last.high, evaluate=False))
    return sp.And(*bounds)
