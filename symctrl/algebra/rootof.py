"""Roots that have no short closed form, as exact sympy objects."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp

from symctrl.algebra.digits import context, count_real_roots, numeric_roots, root_digits
from symctrl.algebra.symbols import bound


class IndexedRoot(sp.CRootOf):
    """A `CRootOf` that takes its digits from mpmath.

    sympy isolates all complex roots in rational rectangles before it answers the simplest question
    about one of them, which takes seconds from degree five on.
    """

    def __new__(cls, expr: sp.Expr, index: int) -> "IndexedRoot":
        """sympy rebuilds an object from its arguments all the time; the polynomial need not be factored again."""
        return _rebuilt(expr, int(index))

    @classmethod
    def all_of(cls, coefficients: list[sp.Rational]) -> list["IndexedRoot"]:
        """The roots of an irreducible polynomial with rational coefficients."""
        poly = sp.PurePoly(coefficients, bound, domain=sp.QQ).monic().clear_denoms(convert=True)[1]
        return [cls._new(poly, index) for index in range(poly.degree())]

    @cached_property
    def args(self) -> tuple[sp.Expr, sp.Integer]:
        """sympy builds the polynomial anew each time that anything walks over an expression."""
        return self.expr, sp.Integer(self.index)

    @cached_property
    def coefficients(self) -> tuple[int, ...]:
        return tuple(int(c) for c in self.poly.rep.to_list())

    def digits(self, count: int) -> Any:
        return root_digits(self.coefficients, self.index, count)

    def eval_approx(self, n: int, return_mpmath: bool = False) -> Any:
        value = self.digits(n + 5)
        return value if return_mpmath else sp.Float(value.real, n) + sp.I * sp.Float(value.imag, n)

    def eval_rational(self, dx: Any = None, dy: Any = None, n: int = 15) -> sp.Expr:
        places = max([n, *(len(str(sp.ceiling(1 / sp.S(step)))) for step in (dx, dy) if step)])
        real, imaginary = self.eval_approx(places + len(str(max(map(abs, self.coefficients))))).as_real_imag()
        return sp.Rational(real) + sp.I * sp.Rational(imaginary)

    def _eval_evalf(self, prec: int, **options: Any) -> sp.Expr:
        return _evaluated(self.coefficients, self.index, prec)

    def _pythoncode(self, printer: Any) -> str:
        """Lets `lambdify` turn a result into a function, for a plot."""
        value = complex(self.digits(20))
        return f"({value if value.imag else value.real!r})"

    _numpycode = _scipycode = _mpmathcode = _pythoncode

    def _eval_is_real(self) -> bool:
        return bool(self.index < count_real_roots(self.coefficients))

    def _eval_is_imaginary(self) -> bool:
        return not self.digits(30).real

    def _eval_is_zero(self) -> bool:
        return False

    def _eval_conjugate(self) -> sp.Expr:
        if self.is_real:
            return self
        return self._new(self.poly, self.index + (1 if self.digits(30).imag < 0 else -1))

    def _eval_Eq(self, other: sp.Expr) -> Any:
        if other.is_Rational or (other.is_number and abs(sp.N(self - other, 30)) > 1e-20):
            return sp.false
        return None


def indexed_roots(coefficients: Sequence[sp.Expr]) -> list[IndexedRoot] | None:
    """Those of an irreducible polynomial; None unless its coefficients are rational or surds."""
    if all(c.is_Rational for c in coefficients):
        return IndexedRoot.all_of(list(coefficients))
    if not all(c.is_number and c.is_algebraic and not c.has(sp.CRootOf, sp.Function) for c in coefficients):
        return None
    return list(_among_roots_of_norm(tuple(coefficients)))


@lru_cache(maxsize=256)
def _among_roots_of_norm(coefficients: tuple[sp.Expr, ...]) -> tuple[IndexedRoot, ...]:
    """With surds in the coefficients, each root is also a root of a rational polynomial: the norm."""
    norm = sp.Poly(coefficients, bound, extension=True).lift()
    candidates = [root for part, _ in norm.factor_list()[1] for root in IndexedRoot.all_of(part.all_coeffs())]
    wanted = _roots_in_digits(coefficients, 60)
    return tuple(min(candidates, key=lambda root: abs(root.digits(60) - value)) for value in wanted)


def _roots_in_digits(coefficients: Sequence[sp.Expr], digits: int) -> list[Any]:
    return numeric_roots([context(digits).convert(c._to_mpmath(4 * digits)) for c in coefficients], digits)


@lru_cache(maxsize=1024)
def _rebuilt(expr: sp.Expr, index: int) -> IndexedRoot:
    (variable,) = expr.free_symbols
    return IndexedRoot.all_of(sp.Poly(expr, variable).all_coeffs())[index]


@lru_cache(maxsize=4096)
def _evaluated(coefficients: tuple[int, ...], index: int, prec: int) -> sp.Expr:
    """One evalf asks many times, at many precisions; rounding those up lets them share their digits."""
    value = root_digits(coefficients, index, 50 * (prec // 160 + 1) + 5)
    real, imaginary = (sp.Float(part, precision=prec) if part else 0 for part in (value.real, value.imag))
    return real + sp.I * imaginary


def with_power_sums(expr: sp.Expr) -> sp.Expr:
    """A sum in which like powers of all the roots of a polynomial are added up, which gives a rational number."""
    groups: dict[tuple[sp.PurePoly, sp.Expr, sp.Expr], list[sp.Expr]] = defaultdict(list)
    for term in sp.Add.make_args(expr):
        weight, rooted = term.as_independent(sp.CRootOf, as_Add=False)
        root, power = rooted.as_base_exp()
        if isinstance(root, sp.CRootOf) and power.is_Integer:
            groups[root.poly, power, weight].append(term)
    for (poly, power, weight), terms in groups.items():
        if len(terms) == poly.degree():
            expr += weight * (sp.Matrix.companion(poly.monic()) ** power).trace() - sp.Add(*terms)
    return expr


class ParametricRoot(sp.Function):
    """`ParametricRoot(i, c0, c1, ...)` is root i, from 0, of c0 x^n + c1 x^(n-1) + ...

    The roots are counted by falling real part, then falling imaginary part. With rational
    coefficients it becomes an ordinary number.
    """

    @classmethod
    def eval(cls, index: sp.Integer, *coefficients: sp.Expr) -> sp.Expr | None:
        if not all(c.is_Rational for c in coefficients):
            return None
        roots = []
        for factor, multiplicity in sp.Poly(coefficients, bound).factor_list()[1]:
            simple = factor.degree() <= 2
            roots += multiplicity * (list(sp.roots(factor)) if simple else IndexedRoot.all_of(factor.all_coeffs()))
        return cls.ordered(roots)[index]

    @staticmethod
    def ordered(roots: list[Any]) -> list[Any]:
        return sorted(roots, key=falling)

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        return sp.Expr._from_mpmath(_parametric_digits(self, 50 * (prec // 150 + 1)), prec) if self.is_number else None


NAMED_ROOTS = (sp.CRootOf, ParametricRoot)


@lru_cache(maxsize=1024)
def _parametric_digits(root: ParametricRoot, digits: int) -> Any:
    return root.ordered(_roots_in_digits(root.args[1:], digits))[root.args[0]]


class RealRoot(ParametricRoot):
    """As `ParametricRoot`, but the real roots are counted first, from the largest down."""

    @staticmethod
    def ordered(roots: list[Any]) -> list[Any]:
        real = [root for root in roots if abs(complex(root).imag) <= 1e-25 * abs(complex(root))]
        others = [root for root in roots if root not in real]
        return [*sorted((getattr(root, "real", root) for root in real), key=falling), *sorted(others, key=falling)]


def falling(number: Any) -> tuple[float, float]:
    """The sort key of poles: falling real part, then falling imaginary part."""
    value = complex(number)
    real = 0.0 if abs(value.real) < 1e-14 * abs(value) else float(f"{value.real:.13e}")
    return -real, -value.imag
