"""A field with square roots adjoined one on top of another, so that nested radicals have a normal form."""

from collections.abc import Iterable
from math import inf, isqrt, prod
from typing import Any

import sympy as sp
from sympy.polys.domains.field import Field as SympyField
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyRing

from symctrl.algebra.field import Element, Field
from symctrl.algebra.matrices import whole_scale
from symctrl.algebra.premises import Premises
from symctrl.algebra.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO, Signs, number_signs

_MOST_ROOTS = 4  # each doubles the number of terms
_MOST_TERMS = 150  # in one element with parameters


class TooLong(ArithmeticError):
    """The radicals have outgrown what anyone would read."""


class Surd:
    """A sum of products of roots. The bits of a key say which roots its coefficient multiplies."""

    __slots__ = ("terms", "tower")

    def __init__(self, terms: Iterable[tuple[int, Element]], tower: "Tower") -> None:
        sums: dict[int, Element] = {}
        for key, value in terms:
            sums[key] = sums[key] + value if key in sums else value
        self.terms, self.tower = {key: value for key, value in sums.items() if value}, tower

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __neg__(self) -> "Surd":
        return Surd(((key, -value) for key, value in self.terms.items()), self.tower)

    def __add__(self, other: "Surd") -> "Surd":
        return Surd([*self.terms.items(), *other.terms.items()], self.tower)

    def __radd__(self, zero: int) -> "Surd":
        """For `sum`."""
        return self

    def __sub__(self, other: "Surd") -> "Surd":
        return self + -other

    def __mul__(self, other: "Surd") -> "Surd":
        self.tower.spend(self.size * other.size)
        terms = []
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                if left & right:
                    both = a * b
                    terms += [(key, both * c) for key, c in self.tower.product(left, right).terms.items()]
                else:
                    terms.append((left | right, a * b))
        return Surd(terms, self.tower)

    def __truediv__(self, other: "Surd") -> "Surd":
        return self * other**-1

    def __pow__(self, exponent: int) -> "Surd":
        base, result = self if exponent >= 0 else self._inverse(), self.tower.one
        for _ in range(abs(exponent)):
            result *= base
        return result

    @property
    def size(self) -> int:
        if not self.tower.base.generators:
            return len(self.terms)
        size = sum(len(value.numer) + len(value.denom) for value in self.terms.values())
        if size > _MOST_TERMS and self.tower.budget < inf:
            raise TooLong
        return size

    @property
    def level(self) -> int:
        """How many of the tower's roots it needs."""
        return max(self.terms, default=0).bit_length()

    def halves(self, level: int) -> tuple["Surd", "Surd"]:
        """a and b with self = a + b r, where r is the root of that level."""
        bit = 1 << (level - 1)
        plain = ((key, value) for key, value in self.terms.items() if not key & bit)
        rooted = ((key ^ bit, value) for key, value in self.terms.items() if key & bit)
        return Surd(plain, self.tower), Surd(rooted, self.tower)

    def _inverse(self) -> "Surd":
        if not self.level:
            return self.tower.lift(self.tower.base.domain.one / self.terms.get(0, self.tower.base.domain.zero))
        plain = self.halves(self.level)[0]
        conjugate = plain + plain - self
        return conjugate * (self * conjugate)._inverse()


class Tower(SympyField):
    """Every root is positive, and none lies in the field below it. `budget` bounds the work of multiplying."""

    rep = "Tower"

    def __init__(self, base: Field, premises: Premises, budget: float) -> None:
        self.base, self.premises, self.budget = base, premises, budget
        self.radicands: list[Surd] = []
        self.roots: list[sp.Expr] = []
        self.zero, self.one = Surd([], self), self.lift(base.domain.one)
        self._products: dict[tuple[int, int], Surd] = {}

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)

    def spend(self, effort: int) -> None:
        self.budget -= effort
        if self.budget < 0:
            raise TooLong

    def lift(self, element: Element) -> Surd:
        return Surd([(0, element)], self)

    def number(self, value: Any) -> Surd:
        return self.lift(self.base.element(sp.S(value)))

    def lift_matrix(self, matrix: DomainMatrix) -> DomainMatrix:
        return DomainMatrix([list(map(self.lift, row)) for row in matrix.to_list()], matrix.shape, self)

    def product(self, left: int, right: int) -> Surd:
        """That of two products of roots."""
        if not left & right:
            return Surd([(left | right, self.base.domain.one)], self)
        if (left, right) not in self._products:
            index = (left & right).bit_length() - 1
            rest = self.product(left ^ (1 << index), right ^ (1 << index))
            self._products[left, right] = rest * self.radicands[index]
        return self._products[left, right]

    def expr(self, x: Surd) -> sp.Expr:
        terms = []
        for key, value in x.terms.items():
            roots = sp.Mul(*(root for index, root in enumerate(self.roots) if key >> index & 1))
            weight = self.base.expr(value)
            terms += [part * roots for part in sp.Add.make_args(weight)] if weight.is_number else [weight * roots]
        return sp.Add(*terms)

    def to_matrix(self, matrix: DomainMatrix) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(*matrix.shape, [self.expr(entry) for entry in matrix.to_list_flat()])

    def signs(self, x: Surd) -> Signs:
        """The signs that the facts leave open. Of a + b r, the part with the larger square decides."""
        expr = self.expr(x)
        if not expr.free_symbols:
            return number_signs(expr)
        if not x.level:
            return self.premises.facts.signs(expr)
        a, b = x.halves(x.level)
        first, second = self.signs(a), self.signs(b)
        for side in (NONNEGATIVE, NONPOSITIVE):
            if first | second <= side:
                return side if 0 in first & second else side - ZERO
        larger = self.signs(a * a - b * b * self.radicands[x.level - 1])
        return {POSITIVE: first, NEGATIVE: second}.get(larger, ANY)

    def sqrt(self, x: Surd) -> Surd:
        """The positive root of a positive element. It is adjoined if it is new."""
        root = self._root_within(x, len(self.roots))
        if root is not None:
            signs = self.signs(root) - ZERO
            return root if (min(signs) if len(signs) == 1 else self.premises.sign(self.expr(root))) > 0 else -root
        if len(self.roots) == _MOST_ROOTS:
            raise TooLong
        outer, inner = self._square_part(x, splitting=True)
        self.roots.append(self._written_root(inner))
        self.radicands.append(inner)
        return Surd([(1 << (len(self.roots) - 1), outer)], self)

    def either_root(self, x: Surd) -> sp.Expr:
        """One of the two roots of any element, the positive one where that is known, and without adjoining it."""
        root = self._root_within(x, len(self.roots))
        if root is not None:
            return self.expr(-root if self.signs(root) <= NONPOSITIVE else root)
        outer, inner = self._square_part(x)
        return self.base.expr(outer) * self._written_root(inner)

    def _written_root(self, x: Surd) -> sp.Expr:
        expr = self.expr(x)
        powers = [factor.as_base_exp() for factor in sp.Mul.make_args(expr)]
        if not expr.has(sp.Add) and all(self.premises.facts.signs(base) == POSITIVE for base, _ in powers):
            return sp.Mul(*(base ** (power / 2) for base, power in powers))
        return sp.sqrt(sp.Add(*map(_multiplied_out, sp.Add.make_args(expr))))

    def _square_part(self, x: Surd, splitting: bool = False) -> tuple[Element, Surd]:
        """A positive `outer` and `inner` with x = outer^2 inner. In a sum, q/r stays a fraction, as books have it.

        With `splitting`, the square of a parameter is taken out of a product in each case of its sign.
        """
        base, values = self.base, list(x.terms.values())
        has_content = base.ground.is_QQ or not base.generators
        content = base.domain.one / whole_scale(values, base) if has_content else base.domain.one
        number, factors = base.factors(content)
        is_sum = len(values) > 1 or any(factor.is_Add and power % 2 for factor, power in factors.items())
        is_sum &= bool(self.expr(x).free_symbols)
        top, bottom = (sp.sqrt(abs(part)).as_coeff_Mul()[0] for part in (number.p, number.q))
        outer = top / bottom if is_sum else sp.sqrt(abs(number)).as_coeff_Mul()[0]
        for factor, power in factors.items():
            if self.premises.facts.signs(factor) == POSITIVE and (power > 0 or factor.is_Add or not is_sum):
                outer *= factor ** (power // 2)
            elif splitting and not is_sum and not power % 2:
                sign = self.premises.sign(factor) if power % 4 else 1
                outer *= (sign * factor) ** (power // 2) if sign else 1
        scale = base.element(outer)
        return scale, x * self.lift(base.domain.one / scale**2)

    def _root_within(self, x: Surd, level: int) -> Surd | None:
        """(u + v r)^2 = a + b r needs a^2 - b^2 r^2 = n^2, and then u^2 = (a ± n)/2."""
        if not x:
            return x
        if not level:
            root = _root_in_field(x.terms[0], self.base)
            return None if root is None else self.lift(root)
        (a, b), square = x.halves(level), self.radicands[level - 1]
        r, two = self.product(1 << (level - 1), 0), self.number(2)
        if not b:
            if (plain := self._root_within(a, level - 1)) is not None:
                return plain
            rooted = self._root_within(a * square, level - 1)
            return None if rooted is None else rooted / r
        norm = self._root_within(a * a - b * b * square, level - 1)
        for n in () if norm is None else (norm, -norm):
            if u := self._root_within((a + n) / two, level - 1):
                return u + b / (two * u) * r
        return None


def _multiplied_out(term: sp.Expr) -> sp.Expr:
    sums = [factor for factor in sp.Mul.make_args(term) if factor.as_base_exp()[0].is_Add]
    if len(sums) != 1 or not sums[0].is_Add:
        return term
    return sp.Add(*(part * (term / sums[0]) for part in sums[0].args))


def _root_in_field(element: Element, field: Field) -> Element | None:
    if field.generators and field.ground.is_QQ:  # a value at whole numbers rules out most without factoring
        place = range(3, 3 + 2 * len(field.generators), 2)
        sample = int(element.numer(*place) * element.denom(*place))
        if sample < 0 or isqrt(sample) ** 2 != sample:
            return None
    if not field.generators:
        return _root_of_number(element, field.ground)
    number, factors = (element.numer * element.denom).sqf_list()
    root = None if any(power % 2 for _, power in factors) else _root_of_number(number, element.numer.ring.domain)
    if root is None:
        return None
    top = prod((factor ** (power // 2) for factor, power in factors), start=element.numer.ring.ground_new(root))
    return field.domain.field(top) / field.domain.field(element.denom)


def _root_of_number(number: Element, domain: Any) -> Element | None:
    if not domain.is_AlgebraicField:
        return domain.exsqrt(number)
    x = PolyRing((sp.Dummy(),), domain).gens[0]
    factor = (x**2 - x.ring.ground_new(number)).factor_list()[1][0][0]
    return factor.monic().coeff(1) if factor.degree() == 1 else None
