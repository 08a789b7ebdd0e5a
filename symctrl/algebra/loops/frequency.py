"""A transfer function on the imaginary axis or the unit circle, and the real roots of its crossing polynomials."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, cmp_to_key
from itertools import pairwise

import sympy as sp

from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.factors import Factor, factorize
from symctrl.algebra.facts import NONNEGATIVE, NONPOSITIVE
from symctrl.algebra.field import Field, Polynomial
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole, roots_of
from symctrl.algebra.premises import Premises
from symctrl.algebra.radicals import square_root
from symctrl.algebra.rational import Ratio
from symctrl.algebra.rootof import ParametricRoot, RealRoot
from symctrl.errors import SymctrlError

omega = sp.Symbol("omega")


class OutOfReach(SymctrlError):
    """Which roots of a polynomial are real depends on its parameters in a way that has no formula."""


def on_boundary(first: Polynomial, second: Polynomial, discrete: bool) -> tuple[Polynomial, Polynomial]:
    """`(a, b)` such that `first` times the conjugate of `second` is a + j w b.

    On the axis a and b are polynomials in omega^2 and w is omega; on the circle they are polynomials in
    cos(omega) and w is sin(omega). They stay in the ring of the arguments, whose variable takes that meaning.
    """
    ring = first.ring
    x, real, imaginary = ring.gens[0], ring.zero, ring.zero
    if not discrete:
        mirrored = ring.from_dict({(n,): -c if n % 2 else c for (n,), c in second.items()})
        for (n,), c in (first * mirrored).items():
            term = ring.term_new((n // 2,), -c if n // 2 % 2 else c)
            real, imaginary = (real, imaginary + term) if n % 2 else (real + term, imaginary)
        return real, imaginary
    cosines, sines = [ring.one, x], [ring.zero, ring.one]  # cos(n omega) and sin(n omega)/sin(omega)
    for _ in range(max(first.degree(), second.degree(), 0)):
        for series in (cosines, sines):
            series.append(2 * x * series[-1] - series[-2])
    for (n,), a in first.items():
        for (m,), b in second.items():
            real += cosines[abs(n - m)].mul_ground(a * b)
            imaginary += sines[abs(n - m)].mul_ground(a * b if n >= m else -a * b)
    return real, imaginary


@dataclass(frozen=True, eq=False)
class Boundary:
    """G = (real + j `odd` imaginary)/bottom and |G|^2 = top/bottom, with polynomials in `even`."""

    field: Field
    real: Polynomial
    imaginary: Polynomial
    top: Polynomial
    bottom: Polynomial
    discrete: bool

    @classmethod
    def of(cls, G: Ratio, discrete: bool) -> "Boundary":
        """The polynomials keep the scale with which G was written."""
        above, below = G.top.mul_ground(G.lead), G.bottom.mul_ground(G.lead)
        squares = (on_boundary(poly, poly, discrete)[0] for poly in (above, below))
        return cls(G.field, *on_boundary(above, below, discrete), next(squares), next(squares), discrete)

    @cached_property
    def even(self) -> sp.Expr:
        return sp.cos(omega) if self.discrete else omega**2

    @cached_property
    def odd(self) -> sp.Expr:
        return sp.sin(omega) if self.discrete else omega

    @cached_property
    def place(self) -> sp.Expr:
        """The value of s or z at the frequency omega."""
        return sp.exp(sp.I * omega) if self.discrete else sp.I * omega

    def expr(self, poly: Polynomial) -> sp.Expr:
        """One of the polynomials as a function of omega."""
        return self.field.to_polynomial(poly, self.even)

    def roots(self, poly: Polynomial, premises: Premises, presuming: bool = False) -> list[Pole]:
        """The values of `even` at which a polynomial vanishes, by rising frequency, without 0 and pi."""
        if not self.discrete:
            return positive_roots(poly, self.field, premises, presuming)
        inside = real_roots(poly, self.field, premises)
        return [r for r in reversed(inside) if premises.sign(r.value + 1) > 0 and premises.sign(1 - r.value) > 0]

    def frequency(self, root: Pole, premises: Premises) -> sp.Expr:
        """The omega that belongs to one of `roots`."""
        return sp.acos(root.value) if self.discrete else positive_square_root(root.value, premises)

    @property
    def last(self) -> sp.Expr:
        """The highest frequency."""
        return sp.pi if self.discrete else sp.oo

    @property
    def is_all_pass(self) -> bool:
        """Whether the gain is 1 at every frequency."""
        return bool(self.top == self.bottom)

    @cached_property
    def slope(self) -> Polynomial:
        """What has the sign of the slope of |G| against the frequency."""
        x = self.top.ring.gens[0]
        change = self.top.diff(x) * self.bottom - self.top * self.bottom.diff(x)
        return -change if self.discrete else change

    def first_sign(self, poly: Polynomial, premises: Premises) -> int:
        """The sign of a polynomial just above the frequency 0."""
        x = poly.ring.gens[0]
        near = poly.compose(x, 1 - x) if self.discrete else poly
        return premises.sign(self.field.expr(near[min(near)])) if near else 0


def sign_of(expr: sp.Expr, premises: Premises) -> int:
    """`Premises.sign` for sums of angles, which have no normal form: what agrees in 60 digits counts as equal.

    With parameters, a sign that all samples share is taken for granted, since the other case may well be empty.
    """
    if expr.is_Rational or (expr.free_symbols and not expr.has(sp.atan, sp.atan2, sp.acos, ParametricRoot)):
        return premises.sign(expr)
    signs = set()
    for values in premises.facts.points(expr.free_symbols, 12) if expr.free_symbols else [{}]:
        terms = [Point(values, 80)(term).real for term in sp.Add.make_args(expr)]
        signs.add(0 if abs(sum(terms)) <= 1e-60 * max(map(abs, terms)) else 1 if sum(terms) > 0 else -1)
    if len(signs) != 1:
        return premises.sign(expr)
    (sign,) = signs
    if sign and expr.free_symbols:
        premises.positive(sign * expr)
    return sign


def size_of(value: sp.Expr, premises: Premises) -> sp.Expr:
    """The absolute value, without the bars."""
    return value if value is sp.oo else sign_of(value, premises) * value


def divided_out(poly: Polynomial, factor: Polynomial) -> tuple[int, Polynomial]:
    """How often a factor divides a polynomial, and what is left."""
    count = 0
    while poly and not poly % factor:
        count, poly = count + 1, poly.quo(factor)
    return count, poly


def positive_square_root(value: sp.Expr, premises: Premises) -> sp.Expr:
    """The tidiest form of the root of a value that is not negative."""
    if value.has(sp.CRootOf, ParametricRoot) or (value.is_number and value.has(sp.Function, sp.pi)):
        return sp.sqrt(value)
    nested = value.free_symbols and any(not power.exp.is_Integer for power in value.atoms(sp.Pow))
    root = sp.sqrt(value) if nested else square_root(value, premises.facts)
    if any(power.base.is_Add and power.base.is_number for power in root.atoms(sp.Pow)):
        return sp.sqrt(value)
    signs = NONNEGATIVE if nested else premises.facts.signs(root)
    return root if signs <= NONNEGATIVE else -root if signs <= NONPOSITIVE else sp.sqrt(value)


def value_at(root: Pole, top: Polynomial, bottom: Polynomial) -> sp.Expr | None:
    """A quotient of polynomials at a root, reduced by the root's own equation; None where `bottom` vanishes."""
    above, below = root.factor.at_root(top), root.factor.at_root(bottom)
    if not below or not above:
        return sp.S.Zero if below else None
    if root.is_explicit and (root.factor.degree == 1 or root.value.is_number):
        return root.of(above * below**-1)
    field = root.factor.field  # the inverse modulo a long factor is far longer than the quotient
    return field.to_polynomial(top, root.value) / field.to_polynomial(bottom, root.value)


def real_roots(poly: Polynomial, field: Field, premises: Premises) -> list[Pole]:
    """The distinct real roots, rising. Parameters may split this into cases, or put it `OutOfReach`."""
    found = (root for factor in _factors(poly, field, premises) for root in _real_roots_of(factor, premises))
    return _rising(list(found), premises)


def positive_roots(poly: Polynomial, field: Field, premises: Premises, presuming: bool = False) -> list[Pole]:
    """As `real_roots`. Descartes' rule of signs settles many a factor whose other roots are out of reach.

    Where it does not, `presuming` takes for granted that a cubic has only one real root.
    """
    found = []
    for factor in _factors(poly, field, premises):
        coefficients = [field.expr(c) for c in factor.poly.to_dense()]
        changes = None
        if factor.degree > 1 and any(c.free_symbols for c in coefficients):
            changes = _sign_changes(coefficients, premises)
            if presuming and factor.degree == 3 and changes not in (0, 1):
                changes = _with_one_real_root(coefficients, premises)
        if changes == 1 and factor.degree > 2:
            found.append(Pole(factor, "real", _only_positive_root(factor)))
        elif changes == 1:
            offset = positive_square_root(field.expr(factor.spread), premises)
            found.append(Pole(factor, "real", field.expr(factor.centre) + offset, offset))
        elif changes == 2 and factor.degree == 2:
            found += _real_roots_of(factor, premises)
        elif changes != 0:
            found += [root for root in _real_roots_of(factor, premises) if premises.sign(root.value) > 0]
    return _rising(found, premises)


def _only_positive_root(factor: Factor) -> sp.Expr:
    """Equal lags give (x + a)^n = c, which has a formula."""
    field, poly, x = factor.field, factor.poly, factor.poly.ring.gens[0]
    shift = poly.to_dense()[1] / factor.degree
    rest = (x + poly.ring.ground_new(shift)) ** factor.degree - poly
    if rest.is_ground and field.expr(shift).is_nonnegative:
        return sp.root(field.expr(rest.LC), factor.degree) - field.expr(shift)
    return RealRoot(0, *map(field.expr, poly.to_dense()))


def _factors(poly: Polynomial, field: Field, premises: Premises) -> list[Factor]:
    if poly.degree() < 1:
        return []
    premises.nonzero(field.expr(poly.LC))
    return factorize(poly, field, premises.facts)


def _sign_changes(coefficients: Sequence[sp.Expr], premises: Premises) -> int | None:
    """Only the sign of the last coefficient is worth a split into cases; None if another one matters."""
    known = [premises.facts.signs(c) - {0} for c in coefficients[:-1] if c != 0]
    if len(coefficients) == 3:
        return 1 if premises.sign(coefficients[2]) < 0 else 0 if premises.sign(coefficients[1]) >= 0 else 2
    if any(len(signs) != 1 for signs in known):
        return None
    signs = [*map(min, known), premises.sign(coefficients[-1])]
    return sum(a != b for a, b in pairwise(sign for sign in signs if sign))


def _with_one_real_root(cubic: Sequence[sp.Expr], premises: Premises) -> int | None:
    """How many positive roots a monic cubic has if its discriminant is negative; None if that cannot be."""
    _, b, c, d = cubic
    deficit = sp.expand(4 * c**3 + 4 * b**3 * d + 27 * d**2 - b**2 * c**2 - 18 * b * c * d)
    if not premises.facts.plus(sp.Gt(deficit, 0)).points(deficit.free_symbols, 1):
        return None
    count = int(premises.sign(d) < 0)
    premises.positive(deficit)
    return count


def _real_roots_of(factor: Factor, premises: Premises) -> list[Pole]:
    roots = roots_of(factor, premises)
    if not isinstance(roots[0].value, ParametricRoot):
        return [root for root in roots if root.kind == "real"]
    coefficients = roots[0].value.args[1:]
    if any(c.free_symbols for c in coefficients):
        names = ", ".join(sorted({str(x) for c in coefficients for x in c.free_symbols}))
        raise OutOfReach(
            f"I cannot do this, because it needs the real roots of a polynomial of degree {factor.degree} whose "
            f'coefficients hold {names}. Give values, as in assume="{names.partition(",")[0]} = 1".'
        )
    point = Point({}, 60)
    digits = numeric_roots([point(c) for c in coefficients], 60)
    count = sum(abs(root.imag) <= 1e-25 * abs(root) for root in digits)
    return [Pole(factor, "real", RealRoot(index, *coefficients)) for index in range(count)]


def _rising(roots: list[Pole], premises: Premises) -> list[Pole]:
    def compare(a: Pole, b: Pole) -> int:
        if a.factor is b.factor and a.factor.degree == 2:
            return premises.sign(a.offset)
        return premises.sign(a.value - b.value)

    point = Point({}, 80)
    if all(root.value.is_number for root in roots):
        roots.sort(key=lambda root: point(root.value).real)
    else:
        roots.sort(key=cmp_to_key(compare))
    return [replace(root, number=number) for number, root in enumerate(roots, 1)]
