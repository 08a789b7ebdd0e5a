"""A loop as a product of real factors, each with its own gain and its own continuous phase."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symctrl.algebra.criteria.stability import hurwitz_quantities
from symctrl.algebra.factors import Factor, factorize
from symctrl.algebra.field import tidy
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.loops.loop import Loop
from symctrl.algebra.loops.real_roots import OutOfReach, kind_by_digits
from symctrl.algebra.loops.signs import positive_square_root, sign_of
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole, roots_of
from symctrl.algebra.premises import Premises
from symctrl.algebra.rootof import NAMED_ROOTS
from symctrl.algebra.symbols import s, z

_LONG = 10**16  # numerator times denominator, beyond any that typed decimals lead to


@dataclass(frozen=True)
class Section:
    """A polynomial to a `power`, which is negative below the line. `sign` is that of its value at the frequency 0."""

    coefficients: tuple[sp.Expr, ...]
    power: int
    sign: int
    discrete: bool

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def expr(self) -> sp.Expr:
        return sp.Add(*(c * (z if self.discrete else s) ** n for n, c in enumerate(reversed(self.coefficients))))

    @cached_property
    def parts(self) -> tuple[sp.Expr, sp.Expr]:
        """The real and imaginary parts as functions of omega. On the circle, a quadratic is divided by z first."""
        rising = list(enumerate(reversed(self.coefficients)))
        if not self.discrete:
            terms = [c * (-1) ** (n // 2) * omega**n for n, c in rising]
            return sp.Add(*terms[::2]), sp.Add(*terms[1::2])
        shift = int(self.degree == 2)
        real, imaginary = (sp.Add(*(c * wave((n - shift) * omega) for n, c in rising)) for wave in (sp.cos, sp.sin))
        return real, imaginary

    @cached_property
    def gain(self) -> sp.Expr:
        """Of the polynomial alone, without its power."""
        real, imaginary = self.parts
        if self.degree == 1 and self.coefficients[1] == 0:
            return self.coefficients[0] * (1 if self.discrete else omega)
        if self.degree == 1 and self.discrete:
            a, b = self.coefficients
            return sp.sqrt(a**2 + b**2 + 2 * a * b * sp.cos(omega))
        return sp.Abs(real, evaluate=False) if imaginary == 0 else sp.sqrt(real**2 + imaginary**2)

    @cached_property
    def phase(self) -> sp.Expr:
        """Of the polynomial alone. It starts at 0, unless the polynomial vanishes there, and has no jumps of 2 pi."""
        if not self.sign:
            return sp.pi / 2 + omega / 2 * int(self.discrete)
        real, imaginary = (self.sign * part for part in self.parts)
        plain = not self.expr.has(*NAMED_ROOTS) and imaginary != 0
        if self.degree == 1 and not self.discrete:
            slope = imaginary / real
            return sp.atan(slope, evaluate=plain)
        if self.degree == 1 and self.coefficients[1] in (0, self.coefficients[0]):
            return omega if self.coefficients[1] == 0 else omega / 2
        if self.degree == 2 and imaginary == 0 and self.sign < 0 and not self.discrete:  # roots at a and -a
            return sp.S.Zero
        if self.degree == 3:  # a stable cubic turns through three quadrants, and a stable quartic through four
            return sp.pi / 2 + sp.atan2(-real, imaginary, evaluate=False)
        if self.degree == 4:
            return sp.pi + sp.atan2(-imaginary, -real, evaluate=False)
        return sp.atan2(imaginary, real, evaluate=False) + omega * int(self.discrete and self.degree == 2)


@dataclass(frozen=True, eq=False)
class Shape:
    """G = `scale` times the `factors`, which are irreducible. `sections` are those split as far as the phase needs.

    `sign` is that of the gain at low frequencies, where a negative gain counts as a phase of -180 degrees.
    """

    loop: Loop
    scale: sp.Expr
    scale_sign: int
    sign: int
    factors: tuple[Section, ...]
    sections: tuple[Section, ...]

    @cached_property
    def gain(self) -> sp.Expr:
        """|G| as a function of omega."""
        return sp.Mul(self.scale_sign, self.scale, *(factor.gain**factor.power for factor in self.factors))

    @cached_property
    def phase_terms(self) -> list[sp.Expr]:
        terms = [-sp.pi * int(self.sign < 0), *(section.power * section.phase for section in self.sections)]
        return [term for term in (*terms, -self.loop.delay * omega) if term != 0]

    @cached_property
    def phase(self) -> sp.Expr:
        """The unwrapped phase in radians, as a function of omega."""
        return sp.Add(*self.phase_terms)

    def phase_at(self, frequency: sp.Expr, real: sp.Expr, imaginary: sp.Expr) -> sp.Expr:
        """The phase in its shortest form, where the rational part is a positive multiple of real + j imaginary."""
        lag, own = self.loop.delay * frequency, self.phase + self.loop.delay * omega
        square = real == 0 or imaginary == 0
        if own.free_symbols - {omega} or not frequency.is_number or (_is_unwieldy(frequency) and not square):
            return _put(own, frequency) - lag
        slope = sp.S.Zero if square else tidy(imaginary / real)
        single = sp.pi / 2 if real == 0 else sp.atan(sp.expand(slope))
        point = Point({}, 60)
        guide = point.moved(omega, point(frequency) * (1 - point.mp.mpf(10) ** -40))(own).real
        single += sp.pi * int(point.mp.nint((guide - point(single).real) / point.mp.pi))
        return (single if square else min(single, _put(own, frequency), key=_length)) - lag


def _is_unwieldy(frequency: sp.Expr) -> bool:
    """Merging the angles there would take a number field that is slow to build, and would shorten nothing."""
    return frequency.has(*NAMED_ROOTS) or any(abs(n.p * n.q) > _LONG for n in frequency.atoms(sp.Rational))


def _length(angle: sp.Expr) -> tuple[bool, int]:
    return angle.has(*NAMED_ROOTS), angle.count_ops()


def _put(phase: sp.Expr, frequency: sp.Expr) -> sp.Expr:
    """sympy would search its tables for each angle of a named root."""
    if not frequency.has(*NAMED_ROOTS):
        return phase.xreplace({omega: frequency})
    angles = {
        angle: angle.func(*(part.xreplace({omega: frequency}) for part in angle.args), evaluate=False)
        for angle in phase.atoms(sp.atan, sp.atan2)
    }
    return phase.xreplace(angles | {omega: frequency})


def shape_of(loop: Loop, premises: Premises, real_roots: bool = False) -> Shape:
    """With `real_roots`, a quadratic whose roots are real is split too."""
    field, ratio = loop.field, loop.ratio
    pairs = [(factor, 1) for factor in factorize(ratio.top, field, premises.facts)]
    pairs += [(factor, -1) for factor in ratio.factors]
    scale, factors, sections = field.expr(ratio.top.LC), list[Section](), list[Section]()
    for factor, side in sorted(pairs, key=lambda pair: (-pair[1], pair[0].degree)):
        whole = _section(_as_written(factor, loop, premises), side * factor.multiplicity, loop, premises)
        scale /= whole.coefficients[0] ** whole.power
        factors.append(whole)
        splits = factor.degree > 2 or (real_roots and factor.degree == 2)
        sections += _split(factor, whole, loop, premises, real_roots) if splits else [whole]
    scale = tidy(scale)
    sections.sort(key=lambda section: bool(section.sign))
    return Shape(loop, scale, premises.sign(scale), premises.sign(loop.start[1]), tuple(factors), tuple(sections))


def _as_written(factor: Factor, loop: Loop, premises: Premises) -> list[sp.Expr]:
    """Monic, unless the denominator was not: 2s + 1 and Ts + 1 stay as they are."""
    coefficients = loop.coefficients(factor.poly)
    if factor.poly == loop.top.monic() and not all(c.is_Integer for c in coefficients):
        written = loop.coefficients(loop.top)
        if all(c.is_number for c in written) and premises.sign(written[0]) > 0:
            return written
    if loop.ratio.lead == loop.field.domain.one:
        return coefficients
    below = [sp.denom(c) for c in coefficients]
    common = sp.lcm_list(below) if not any(c.has(sp.Pow, sp.Function) and c.is_number for c in below) else sp.S.One
    if premises.facts.signs(common) != {1} or (common.is_Rational and common > 100):
        return coefficients
    return [tidy(c * common) for c in coefficients]


def _section(coefficients: list[sp.Expr], power: int, loop: Loop, premises: Premises) -> Section:
    static = sp.Add(*coefficients) if loop.discrete else coefficients[-1]
    return Section(tuple(coefficients), power, sign_of(static, premises), loop.discrete)


def _split(factor: Factor, whole: Section, loop: Loop, premises: Premises, needed: bool) -> Iterator[Section]:
    if factor.degree > 2 and any(c.free_symbols for c in whole.coefficients):
        if needed or loop.discrete or factor.degree > 4:
            raise OutOfReach(
                f"I cannot do this, because it needs the roots of {whole.expr}, and they have no short formula. "
                "Give G in factors, or give its parameters values with assume."
            )
        for quantity in hurwitz_quantities(loop.coefficients(factor.poly), False, premises.facts):
            if 1 not in premises.facts.signs(quantity):
                raise OutOfReach(f"The phase of {whole.expr} has no short formula. Give its parameters values.")
            premises.positive(quantity)
        yield whole
        return
    for root in roots_of(factor, premises):
        yield from _section_at(root, whole, loop, premises)


def _section_at(root: Pole, whole: Section, loop: Loop, premises: Premises) -> Iterator[Section]:
    """The real factor that a root of `whole` belongs to; none for the lower one of a pair."""
    point, value, kind = Point({}, 60), root.value, root.kind
    if kind == "unpaired":  # the coefficients hold pi or the like
        kind = kind_by_digits(value)
        value = sp.re(value, evaluate=False) if kind == "real" else value
    if kind == "real":
        yield _section([sp.S.One, -value], whole.power, loop, premises)
    elif kind == "upper" and whole.degree == 2:
        yield whole
    elif kind == "upper":
        place = point(value)
        on_axis = abs(place.real) < 1e-40 * abs(place)
        on_circle = loop.discrete and abs(abs(place) - 1) < 1e-40
        real = sp.S.Zero if on_axis else sp.re(value, evaluate=False)
        square = sp.S.One if on_circle else real**2 + sp.im(value, evaluate=False) ** 2
        yield Section((sp.S.One, -2 * real, square), whole.power, 1, loop.discrete)


def corner(section: Section, premises: Premises) -> sp.Expr:
    """The distance of a section's roots from the origin."""
    size = section.sign * section.coefficients[-1] / section.coefficients[0]
    return size if section.degree == 1 else positive_square_root(size, premises)
