"""The field in which a problem's numbers live, and the way in and out of it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache, reduce
from typing import Any, TypeAlias

import sympy as sp
from sympy.polys.constructor import construct_domain
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyElement, PolyRing

from symctrl.algebra.assembling import plain_product, plain_sum
from symctrl.algebra.fractions import fractions_in, is_plainly_irreducible
from symctrl.algebra.surd_fractions import fractions_with_surds, surd_factor_list
from symctrl.errors import SymctrlError

Element: TypeAlias = Any  # a member of a sympy domain
Polynomial: TypeAlias = PolyElement

DIVIDES_BY_ZERO = "This divides by zero: a denominator cancels to 0."

_MOST_SURDS = 5
_HIGHEST_ROOT = 6
_HIGHEST_MULTIPLE = 60


class Field:
    """The rationals, extended by the surds and then by the parameters of some expressions.

    Whatever is neither (pi, exp(-T), cos(theta), sqrt(k)) counts as one more parameter. Powers of
    one base share a generator, so exp(-2T) is known to be the square of exp(-T). Other relations
    between generators are not seen here; `Premises.nonzero` refuses to divide by a hidden zero.
    """

    def __init__(self, exprs: Iterable[sp.Expr]) -> None:
        self.sources = frozenset(leaf for expr in exprs for leaf in _leaves(expr))
        surds = sorted(filter(_is_surd, self.sources), key=sp.default_sort_key)
        if len({atom for surd in surds for atom in _surd_primes(surd)}) > _MOST_SURDS:
            raise SymctrlError(f"More than {_MOST_SURDS} different surds are over the limit; use decimals for some.")
        self.is_real = not any(leaf.has(sp.I) for leaf in self.sources)
        self.ground, numbers = _number_field(tuple(surds))
        self._apart: set[sp.Expr] = set()
        self._units = self._generator_units(self.sources - set(surds))
        bases = sorted(self._units, key=sp.default_sort_key)
        self.generators = tuple(base ** self._units[base] for base in bases)
        self.domain = self.ground
        if bases:
            self.domain = fractions_with_surds(self.generators, self.ground) if surds else fractions_in(self.generators)
        self._generator_of = dict(zip(bases, self.domain.gens if bases else (), strict=True))
        self._known = {surd: self._constant(number) for surd, number in zip(surds, numbers, strict=True)}
        self._rings: dict[sp.Symbol, PolyRing] = {}

    def extended(self, exprs: Iterable[sp.Expr]) -> "Field":
        return Field([*self.sources, *exprs])

    def element(self, expr: sp.Expr) -> Element:
        if expr.is_Rational:
            return self.domain.dtype(expr.p, expr.q) if self.domain.is_QQ else self._rational(expr)
        if expr not in self._known:
            self._known[expr] = self._convert(expr)
        return self._known[expr]

    def _constant(self, number: Element) -> Element:
        if not self.generators:
            return number
        one = self.domain.field.ring.one  # sympy's `ground_new` would convert the number anew, which is slow
        return self.domain.field.raw_new(one.mul_ground(number), one)

    def _rational(self, number: sp.Rational) -> Element:
        if self.ground.is_QQ:
            ring = self.domain.field.ring
            return self.domain.field.raw_new(ring.ground_new(number.p), ring.ground_new(number.q))
        return self._constant(self.ground.convert(sp.QQ(number.p, number.q), sp.QQ))

    def _convert(self, expr: sp.Expr) -> Element:
        if expr.is_Add:
            return sum(map(self.element, expr.args), self.domain.zero)
        if expr.is_Mul:
            return reduce(lambda a, b: a * b, map(self.element, expr.args))
        if expr.is_Pow and expr.exp.is_Integer:
            return self._power(self.element(expr.base), int(expr.exp))
        if _is_surd(expr):  # a product of those that the field was made from, as sqrt(6) of sqrt(2) and sqrt(3)
            return self._constant(self.ground.from_sympy(expr))
        result = self.domain.one
        for base, exponent in self._shared_powers(expr):
            result *= self._power(self._generator_of[base], int(exponent / self._units[base]))
        return result

    def _shared_powers(self, leaf: sp.Expr) -> list[tuple[sp.Expr, sp.Rational]]:
        return [(base**n, sp.S.One) if base in self._apart else (base, n) for base, n in _powers(leaf)]

    def _generator_units(self, leaves: frozenset[sp.Expr]) -> dict[sp.Expr, sp.Rational]:
        """For each base, the exponent of which all its other exponents are whole multiples."""
        exponents = defaultdict(list)
        for base, exponent in (power for leaf in leaves for power in self._shared_powers(leaf)):
            exponents[base].append(exponent)
        units = {}
        for base, found in exponents.items():
            unit = abs(reduce(sp.gcd, found))
            if max(map(abs, found)) > _HIGHEST_MULTIPLE * unit:  # exp(-1) is no handy power of exp(-1/1000000)
                self._apart.add(base)
                return self._generator_units(leaves)
            units[base] = -unit if (base is sp.E or isinstance(base, sp.exp)) and max(found) < 0 else unit
        return units

    def _power(self, base: Element, exponent: int) -> Element:
        if exponent >= 0:
            return base**exponent
        if not base:
            raise SymctrlError(DIVIDES_BY_ZERO)
        return self.domain.one / base**-exponent

    def expr(self, element: Element) -> sp.Expr:
        """An element as a tidy expression, its denominator in factors."""
        if self.domain.is_QQ:
            return _number(int(element.numerator), int(element.denominator))
        return _expression(element) if self.generators else self.domain.to_sympy(element)

    def factors(self, element: Element) -> tuple[sp.Expr, dict[sp.Expr, int]]:
        """A number and irreducible factors with their powers, negative for the denominator."""
        if not self.generators or not element:
            return self.expr(element), {}
        (top, above), (bottom, below) = _factor_list(element.numer), _factor_list(element.denom)
        number = element.numer.ring.domain.to_sympy
        powers = {f.as_expr(): n for f, n in above} | {f.as_expr(): -n for f, n in below}
        return number(top) / number(bottom), powers

    def matrix(self, matrix: sp.MatrixBase) -> DomainMatrix:
        rows = [[self.element(entry) for entry in row] for row in matrix.tolist()]
        return DomainMatrix(rows, matrix.shape, self.domain)

    def to_matrix(self, matrix: DomainMatrix) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(*matrix.shape, [self.expr(entry) for entry in matrix.to_list_flat()])

    def ring(self, variable: sp.Symbol) -> PolyRing:
        if variable not in self._rings:
            self._rings[variable] = PolyRing((variable,), self.domain)
        return self._rings[variable]

    def polynomial(self, expr: sp.Expr, variable: sp.Symbol) -> Polynomial:
        """An expression that is a polynomial in the variable, expanded in the ring."""
        ring = self.ring(variable)
        if not expr.has(variable):
            return ring.ground_new(self.element(expr))
        if expr == variable:
            return ring.gens[0]
        if expr.is_Pow:
            return self.polynomial(expr.base, variable) ** int(expr.exp)
        parts = (self.polynomial(argument, variable) for argument in expr.args)
        return sum(parts, ring.zero) if expr.is_Add else reduce(lambda a, b: a * b, parts)

    def coefficients(self, poly: Polynomial) -> list[sp.Expr]:
        """The highest power comes first."""
        return [self.expr(c) for c in poly.to_dense()]

    def to_polynomial(self, poly: Polynomial, variable: sp.Expr | None = None) -> sp.Expr:
        variable = poly.ring.symbols[0] if variable is None else variable
        if self.domain.is_QQ and variable.is_Symbol:
            return plain_sum(plain_product(self.expr(c), variable**power) for (power,), c in poly.items())
        return sp.Add(*(self.expr(c) * variable**power for (power,), c in poly.items()))


def coefficient_field(exprs: Iterable[sp.Expr], variable: sp.Symbol) -> Field:
    """The field of the coefficients of rational functions in a variable."""
    return Field(leaf for expr in exprs for leaf in _leaves(expr) if leaf != variable)


def is_rational_in(expr: sp.Expr, variable: sp.Symbol) -> bool:
    return all(leaf == variable or not leaf.has(variable) for leaf in _leaves(expr))


@lru_cache(maxsize=4096)
def factored(expr: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, int]]:
    """`Field.factors` of an expression in its own field."""
    field = Field([expr])
    return field.factors(field.element(expr))


def coefficients_in(expr: sp.Expr, symbol: sp.Symbol) -> list[sp.Expr]:
    """Those of an expanded polynomial, the highest power first; none if it is no polynomial in the symbol."""
    found: dict[int, list[sp.Expr]] = defaultdict(list)
    for term in sp.Add.make_args(expr):
        factors = sp.Mul.make_args(term)
        base, exponent = next((f.as_base_exp() for f in factors if f.has(symbol)), (symbol, sp.S.Zero))
        rest = [factor for factor in factors if not factor.has(symbol)]
        if base != symbol or not exponent.is_Integer or exponent < 0 or len(rest) < len(factors) - 1:
            return []
        found[int(exponent)].append(sp.Mul(*rest))
    return [sp.Add(*found[power]) for power in reversed(range(max(found) + 1))]


def tidy(expr: sp.Expr) -> sp.Expr:
    """An expression as one fraction in lowest terms."""
    field = Field([expr])
    return field.expr(field.element(expr))


@lru_cache(maxsize=4096)
def _number(top: int, bottom: int) -> sp.Rational:
    return sp.Rational.from_coprime_ints(top, bottom)


@lru_cache(maxsize=4096)
def _expression(element: Element) -> sp.Expr:
    if element.denom.is_ground:
        scale = element.denom.ring.domain.to_sympy(element.denom.LC)
        if not scale.is_Rational:
            return element.numer.quo_ground(element.denom.LC).as_expr()
        return sp.Add(*(term / scale for term in sp.Add.make_args(element.numer.as_expr())))
    scale, below = _factor_list(element.denom)
    content, monomial, rest = _common_part(element.numer)
    numbers = element.denom.ring.domain.get_field()
    if numbers != rest.ring.domain:  # sympy converts even within one number field, slowly and unreliably
        content, scale = (numbers.convert_from(number, rest.ring.domain) for number in (content, scale))
    ratio = content / scale
    factors = (factor.as_expr() ** -power for factor, power in below)
    return sp.Mul(numbers.to_sympy(ratio), monomial.as_expr(), rest.as_expr(), *factors)


def _leaves(expr: sp.Expr) -> Iterator[sp.Expr]:
    if expr.is_Add or expr.is_Mul:
        for argument in expr.args:
            yield from _leaves(argument)
    elif expr.is_Pow and expr.exp.is_Integer:
        yield from _leaves(expr.base)
    elif not expr.is_Rational:
        yield expr


def _is_surd(leaf: sp.Expr) -> bool:
    is_root = leaf.is_Pow and leaf.exp.is_Rational and leaf.exp.q <= _HIGHEST_ROOT
    return leaf is sp.I or bool(is_root and all(map(_is_surd, _leaves(leaf.base))))


def _surd_primes(surd: sp.Expr) -> list[Any]:
    small = surd.is_Pow and surd.base.is_Integer and abs(surd.base) < 100
    return list(sp.primefactors(surd.base)) if small else [surd]


@lru_cache(maxsize=64)
def _number_field(surds: tuple[sp.Expr, ...]) -> tuple[Any, list[Element]]:
    if not surds:
        return sp.QQ, []
    if surds == (sp.I,):
        domain = sp.QQ.algebraic_field(sp.I)
        return domain, [domain.unit]
    try:
        domain, elements = construct_domain(surds, extension=True, field=True)
    except sp.NotAlgebraic:  # 1/sqrt(x), with an x that is zero once multiplied out
        raise SymctrlError(DIVIDES_BY_ZERO) from None
    return domain, elements


def _powers(leaf: sp.Expr) -> list[tuple[sp.Expr, sp.Rational]]:
    """A leaf as a product of rational powers of bases."""
    if isinstance(leaf, sp.exp) and not leaf.has(sp.I):
        terms = (term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand(leaf.exp)))
        return [(sp.exp(rest), number) for number, rest in terms]
    if leaf.is_Pow and leaf.exp.is_Rational:
        return [(leaf.base, leaf.exp)]
    return [(leaf, sp.S.One)]


def _common_part(poly: PolyElement) -> tuple[Element, PolyElement, PolyElement]:
    """The number and the monomial that divide every term, and what is left."""
    ring = poly.ring
    lowest = tuple(map(min, zip(*poly.keys(), strict=True)))
    content = poly.LC if ring.domain.is_Field else poly.content() * (1 if poly.LC > 0 else -1)
    return content, ring.term_new(lowest, ring.domain.one), poly.quo_term((lowest, content))


@lru_cache(maxsize=4096)
def _factor_list(poly: PolyElement) -> tuple[Element, list[tuple[PolyElement, int]]]:
    content, monomial, rest = _common_part(poly)
    factors = [(gen, power) for gen, power in zip(poly.ring.gens, monomial.LM, strict=True) if power]
    if rest.is_ground:
        return content, factors
    if rest.ring.domain.is_ZZ and is_plainly_irreducible(rest):
        return content, [*factors, (rest, 1)]
    if any(_is_linear_in(rest, index) for index in range(rest.ring.ngens)):
        return content, [*factors, (rest, 1)]
    scale, others = surd_factor_list(rest) if rest.ring.domain.is_AlgebraicField else rest.factor_list()
    return content * scale, factors + others


def _is_linear_in(poly: PolyElement, index: int) -> bool:
    """Linear in one generator, with a single term on one side: a common case that needs no search."""
    degrees = [monomial[index] for monomial in poly]
    return max(degrees) == 1 and 1 in (degrees.count(0), degrees.count(1))
