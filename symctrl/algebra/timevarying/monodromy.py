"""The eigenvalues and the logarithm of a matrix whose entries are values of exponentials and waves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symctrl.algebra.factors import Factor, factorize, in_falling_order
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, Polynomial, coefficients_in
from symctrl.algebra.numeric import Point
from symctrl.algebra.premises import Premises, relation
from symctrl.algebra.rational import product
from symctrl.algebra.signs import POSITIVE
from symctrl.algebra.symbols import s
from symctrl.algebra.timevarying.elementary import flat, is_plain, simplified, terms_of
from symctrl.algebra.timevarying.function_matrices import determinant
from symctrl.algebra.timevarying.structure import blocks
from symctrl.errors import SymctrlError

CLOSE = 1e-6  # numeric eigenvalues nearer to each other than this lose half their digits
_LONGEST_OPENED = 30  # operations in a number that is multiplied out to find its logarithm


@dataclass(frozen=True)
class RootGroup:
    """The roots of one factor: `centre` alone, `centre` ± `offset`, or with an `angle`, `centre` ± j `offset`."""

    factor: Factor
    centre: sp.Expr
    offset: sp.Expr = sp.S.Zero
    angle: sp.Expr | None = None

    @property
    def roots(self) -> list[sp.Expr]:
        if self.factor.degree == 1:
            return [self.centre]
        return [self.centre + side * self.offset * (1 if self.angle is None else sp.I) for side in (1, -1)]

    @property
    def constant(self) -> sp.Expr:
        """The product of a pair."""
        return simplified(self.factor.field.expr(self.factor.poly.coeff(1)))


def _logarithm(value: sp.Expr) -> sp.Expr:
    """Of a positive number: ln(2 e^a) is a + ln 2."""
    terms = terms_of(value) if value.count_ops() < _LONGEST_OPENED else {}
    if len(terms) == 1:
        ((powers, c),) = terms.items()
        if c.is_positive and all(base is sp.E or base.is_positive for base, _ in powers):
            return simplified(sp.log(c) + sp.Add(*(e * sp.log(base) for base, e in powers)))
    return sp.log(value)


@dataclass(frozen=True)
class Spectrum:
    """The characteristic polynomial of M, with its coefficients tidied before it is factored."""

    M: sp.ImmutableMatrix
    facts: Facts

    @cached_property
    def _block_coefficients(self) -> list[list[sp.Expr]]:
        """Those of the characteristic polynomial of each diagonal block."""
        shifted = (s * sp.eye(len(block)) - self.M.extract(block, block) for block in blocks(self.M))
        return [[simplified(c) for c in coefficients_in(flat(determinant(matrix)), s)] for matrix in shifted]

    @cached_property
    def _field(self) -> Field:
        return Field(c for own in self._block_coefficients for c in own)

    @cached_property
    def _block_polynomials(self) -> list[Polynomial]:
        ring = self._field.ring(s)
        return [ring.from_list(list(map(self._field.element, own))) for own in self._block_coefficients]

    @cached_property
    def charpoly(self) -> Polynomial:
        return product(self._block_polynomials, self._field.ring(s))

    @cached_property
    def coefficients(self) -> list[sp.Expr]:
        return [simplified(c) for c in self._field.coefficients(self.charpoly)]

    @cached_property
    def factors(self) -> list[Factor]:
        return factorize(self.charpoly, self._field, self.facts, self._block_polynomials)

    def projector(self, factor: Factor) -> sp.ImmutableMatrix:
        """Onto the factor's invariant subspace, along those of the others."""
        own = factor.poly**factor.multiplicity
        others = self.charpoly.quo(own)
        result = sp.ImmutableMatrix.zeros(*self.M.shape)
        for c in (others.gcdex(own)[0] * others % self.charpoly).to_dense():
            result = simplified(result * self.M + factor.field.expr(c) * sp.eye(self.M.rows))
        return result


def group_of(factor: Factor, premises: Premises) -> RootGroup:
    """For a linear or a quadratic factor. This may split into cases."""
    group = RootGroup(factor, simplified(factor.field.expr(factor.centre)))
    if factor.degree == 1:
        return group
    spread, angle = group.centre**2 - group.constant, None
    spread = min(simplified(spread), spread, key=sp.count_ops)
    if premises.facts.signs(group.constant) == POSITIVE:
        radius = simplified(sp.exp(_logarithm(group.constant) / 2))
        cosine = simplified(group.centre / radius)
        if isinstance(cosine, sp.cos) or isinstance(-cosine, sp.cos):
            angle = cosine.args[0] if isinstance(cosine, sp.cos) else sp.pi - (-cosine).args[0]
            angle = abs(angle - 2 * sp.pi * sp.floor(angle / (2 * sp.pi) + sp.S.Half)) if angle.is_number else angle
        elif cosine.is_number and is_plain(cosine) and abs(cosine) < 1:
            angle = sp.acos(cosine)
    if angle is None:
        if premises.sign(spread) >= 0:
            return RootGroup(factor, group.centre, sp.sqrt(spread))
        radius = sp.sqrt(group.constant)
        angle = sp.acos(simplified(group.centre / radius))
        return RootGroup(factor, group.centre, sp.sqrt(-spread), angle)
    return RootGroup(factor, group.centre, simplified(radius * sp.sin(angle)), angle)


def roots_of_groups(groups: Sequence[RootGroup], facts: Facts) -> tuple[sp.Expr, ...]:
    roots = [root for group in groups for root in group.roots for _ in range(group.factor.multiplicity)]
    return tuple(in_falling_order(roots, lambda root: root, facts))


@dataclass(frozen=True)
class Multipliers:
    """The eigenvalues of M, factor by factor and in order, and whether all lie inside the unit circle."""

    spectrum: Spectrum
    groups: Sequence[RootGroup]
    roots: tuple[sp.Expr, ...]
    stable: bool | sp.Basic

    @classmethod
    def of(cls, spectrum: Spectrum, premises: Premises) -> "Multipliers":
        """For factors of degree 2 at most. This may split into cases."""
        groups = [group_of(factor, premises) for factor in spectrum.factors]
        facts = premises.granted
        return cls(spectrum, groups, roots_of_groups(groups, facts), _all_inside(groups, facts))


def _inside_conditions(group: RootGroup, facts: Facts) -> list[sp.Rel]:
    """Together they say that the group's roots lie inside the unit circle."""

    def small(value: sp.Expr) -> list[sp.Rel]:
        signs = facts.signs(value)
        if len(signs) == 1 and 0 not in signs and not (growth := _logarithm(min(signs) * value)).has(sp.log):
            sign, core = facts.undecided_part(growth) if growth.free_symbols else (1, growth)
            return [relation(flat(sign * core), "<")]
        return [relation(flat(value - 1), "<"), relation(flat(value + 1), ">")]

    if group.factor.degree == 1:
        return small(group.centre)
    sides = (relation(flat(1 + side * 2 * group.centre + group.constant), ">") for side in (1, -1))
    return [*small(group.constant), *(sides if group.angle is None else ())]


def _all_inside(groups: Sequence[RootGroup], facts: Facts) -> bool | sp.Basic:
    """Whether all roots lie inside the unit circle or, with parameters, the condition for it."""
    conditions = [one for group in groups for one in _inside_conditions(group, facts)]
    if any(facts.holds(one) is False for one in conditions):
        return False
    undecided = [one for one in conditions if facts.holds(one) is None]
    if any(not one.free_symbols for one in undecided):
        raise SymctrlError("I cannot tell whether a multiplier lies on the unit circle or just beside it.")
    return sp.And(*undecided) if undecided else True


def circle_margin(roots: Sequence[sp.Expr]) -> float:
    """How near to the unit circle a root counts as on it: decimals are less sure than exact values."""
    return 1e-13 if any(root.has(sp.Float) for root in roots) else 1e-30


def stays_bounded(M: sp.ImmutableMatrix | None, roots: Sequence[sp.Expr]) -> bool | None:
    """Whether all solutions do; None where that would need the Jordan form, or values for the parameters."""
    if M is None or M.free_symbols:
        return None
    values, is_exact = list(map(Point({}, 60), roots)), not any(root.has(sp.Float) for root in roots)
    margin = circle_margin(roots)
    outer = [value for value in values if abs(value) - 1 > -margin]
    if any(abs(value) - 1 > (margin if is_exact else CLOSE) for value in outer):
        return False
    if any(abs(value) - 1 > margin for value in outer):
        return None
    if M.is_diagonal() or all(abs(a - b) > CLOSE for n, a in enumerate(outer) for b in outer[:n]):
        return True
    return False if is_exact and M.rows == 2 and roots[0] == roots[1] else None


@dataclass(frozen=True)
class Logarithm:
    """ln M, and M^x for a real exponent x. They are `plain` where they could be multiplied out.

    `logs` has each eigenvalue with its logarithm.
    """

    value: sp.ImmutableMatrix
    power: sp.ImmutableMatrix
    logs: tuple[tuple[sp.Expr, sp.Expr], ...]
    plain: bool


def principal_logarithm(
    spectrum: Spectrum, groups: Sequence[RootGroup], x: sp.Expr, premises: Premises
) -> Logarithm | None:
    """By the projectors of M, which must be invertible. None where a repeated pair has a Jordan block."""
    M, unit = spectrum.M, sp.ImmutableMatrix.eye(spectrum.M.rows)
    value, power, logs = 0 * unit, 0 * unit, list[tuple[sp.Expr, sp.Expr]]()

    def scalar(root: sp.Expr, sign: int) -> sp.Expr:
        logs.append((root, _logarithm(sign * root) + sp.I * sp.pi * int(sign < 0)))
        return logs[-1][1]

    for group in groups:
        E = spectrum.projector(group.factor) if len(groups) > 1 else unit
        N = simplified((M - group.centre * unit) * E)
        if group.factor.degree == 1:
            log, count = scalar(group.centre, premises.sign(group.centre)), group.factor.multiplicity
            L = simplified(sum((-((-N / group.centre) ** n) / n for n in range(1, count)), 0 * unit))
            value += log * E + L
            power += sp.exp(log * x) * sum(((L * x) ** n / sp.factorial(n) for n in range(1, count)), E)
        elif group.factor.multiplicity > 1 and any(simplified(N * N - (group.centre**2 - group.constant) * E)):
            return None
        elif group.angle is not None:
            growth, J = _logarithm(group.constant) / 2, N / group.offset
            logs += [
                (root, growth + side * sp.I * group.angle) for root, side in zip(group.roots, (1, -1), strict=True)
            ]
            value += growth * E + group.angle * J
            power += sp.exp(growth * x) * (sp.cos(group.angle * x) * E + sp.sin(group.angle * x) * J)
        else:
            alike = premises.sign(group.constant) > 0
            for root, side in zip(group.roots, (1, -1), strict=True):
                log, Z = scalar(root, premises.sign(group.centre) if alike else side), (E + side * N / group.offset) / 2
                value, power = value + log * Z, power + sp.exp(log * x) * Z
    roots = (p for group in groups for p in group.offset.atoms(sp.Pow) if not p.exp.is_Integer)
    return Logarithm(value, power, tuple(logs), all(is_plain(root.base) for root in roots))
