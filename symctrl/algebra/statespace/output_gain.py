"""Static output feedback: the closed loop's polynomial in the gains, and gains that give a wanted one."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count

import sympy as sp
from sympy.polys.rings import PolyRing

from symctrl.algebra.criteria.stability import bilinear
from symctrl.algebra.field import Element, Field, Polynomial
from symctrl.algebra.line import Cell, cells, union
from symctrl.algebra.matrices import from_rows, identity, multiply, reduced, scaled
from symctrl.algebra.premises import Premises
from symctrl.algebra.radicals import square_root
from symctrl.algebra.signs import NONNEGATIVE
from symctrl.algebra.statespace.polynomial_matrices import adjugate_in_ring, in_ring
from symctrl.algebra.systems import StateSpace
from symctrl.errors import SymctrlError

_TRIALS = (0, 1, -1, 2)  # values for a gain that the equations leave open
_MOST_TRIALS = 150
_MOST_GAINS_MULTIPLIED = 9  # the polynomial holds all minors of F


class NotFound(Exception):
    """The search found no gains, but did not cover them all."""


@dataclass(frozen=True, eq=False)
class OutputLoop:
    """`gains` is the matrix of unknowns in u = -F y, and `field` holds the model and the wanted polynomial."""

    model: StateSpace
    gains: sp.ImmutableMatrix
    field: Field

    @cached_property
    def ring(self) -> PolyRing:
        return PolyRing(list(self.gains), self.field.domain)

    @cached_property
    def coefficients(self) -> list[Polynomial]:
        """Those of det [sI - A, B; -FC, I + FD], the highest power first; the first is det(I + FD)."""
        if min(self.gains.shape) > 1 and len(self.gains) > _MOST_GAINS_MULTIPLIED:
            raise SymctrlError(
                f"With several inputs and several outputs, the limit is {_MOST_GAINS_MULTIPLIED} entries in F."
            )
        ring, domain = self.ring, self.ring.to_domain()
        A, B, C, D = (in_ring(self.field.matrix(matrix), ring) for matrix in self.model.matrices.values())
        width = self.gains.cols
        F = from_rows([ring.gens[start : start + width] for start in range(0, len(self.gains), width)], domain)
        adjugate, scale = adjugate_in_ring(multiply(F, D) + identity(self.gains.rows, domain))
        found = (scaled(A, scale) - multiply(B, multiply(adjugate, multiply(F, C)))).charpoly()
        return [scale, *(c.quo(scale**n) for n, c in enumerate(found[1:]))]

    @cached_property
    def is_determined(self) -> bool:
        """Whether a polynomial that is within reach surely has only one gain."""
        if not all(poly.is_linear for poly in self.coefficients):
            return False
        slopes = [[poly.coeff(letter) for letter in self.ring.gens] for poly in self.coefficients]
        return bool(from_rows(slopes, self.field.domain).rank() == len(self.gains))

    @cached_property
    def _hurwitz_factors(self) -> list[tuple[Polynomial, Polynomial]]:
        """Pairs whose products must be positive, by Lienard and Chipart: first the coefficients, then the minors."""
        own, ring = self.coefficients, self.ring
        if self.model.discrete:
            columns = [bilinear([sp.Integer(n == j) for n in range(len(own))]) for j in range(len(own))]
            rows = zip(*columns, strict=True)
            own = [sum((c * int(weight) for c, weight in zip(own, row, strict=True)), ring.zero) for row in rows]
        degree = len(own) - 1
        # In discrete time, the first has the sign of det(I + FD) wherever the loop is stable.
        sign = self.coefficients[0]
        pairs = [(c, sign) for c in (own if self.model.discrete else own[1:])]
        for size in range(degree - 1, 1, -2):
            places = [[2 * j - i + 1 for j in range(size)] for i in range(size)]
            rows_of_minor = [[own[n] if 0 <= n <= degree else ring.zero for n in row] for row in places]
            minor = (-from_rows(rows_of_minor, ring.to_domain())).charpoly()[-1]
            pairs.append((minor, sign if size % 2 else ring.one))
        return pairs

    def hurwitz_quantities(self) -> list[sp.Expr]:
        """What must be positive for stability. Nothing is factored or multiplied out, so it is always quick."""
        return [self.expr(poly) * self.expr(sign) for poly, sign in self._hurwitz_factors]

    def stable_range(self) -> sp.Basic | None:
        """For a single gain among rational numbers. Stability ends only where an outer coefficient or the largest
        Hurwitz determinant vanishes, so one sample of each interval between those decides.
        """
        if len(self.gains) > 1 or not self.field.domain.is_QQ:
            return None
        quantities = [poly * sign for poly, sign in self._hurwitz_factors]
        first_minor = len(self.coefficients) - (not self.model.discrete)
        critical = [self.coefficients[0], quantities[0], *quantities[first_minor - 1 : first_minor + 1]]
        line = cells(map(self.expr, critical), self.gains[0])
        if line is None:
            return None

        def is_stable(cell: Cell) -> bool:
            return not cell.is_point and all(poly(self.field.element(cell.sample)) > 0 for poly in quantities)

        return union([(cell, is_stable(cell)) for cell in line], self.gains[0])

    def expr(self, poly: Polynomial) -> sp.Expr:
        terms = (sp.Mul(self.field.expr(c), *map(sp.Pow, self.gains, powers)) for powers, c in poly.items())
        return sp.Add(*terms)

    def equations(self, wanted: Polynomial) -> list[Polynomial]:
        lead, *others = self.coefficients
        return [c - lead.mul_ground(target) for c, target in zip(others, wanted.to_dense()[1:], strict=True)]

    def solve(self, wanted: Polynomial, premises: Premises) -> sp.ImmutableMatrix | None:
        """Real gains, with those that are free set to zero; None if there are none."""
        values = _Search(self, premises).run(self.equations(wanted), {})
        return None if values is None else sp.ImmutableMatrix(*self.gains.shape, values)

    def contradiction(self, wanted: Polynomial) -> list[Element] | None:
        """Weights with which the equations add up to a constant other than zero."""
        equations = self.equations(wanted)
        monomials = _monomials(equations)
        rows = [[poly.get(powers, self.field.domain.zero) for powers in monomials] for poly in equations]
        matrix = from_rows(rows, self.field.domain)
        echelon, pivots = reduced(matrix.hstack(identity(len(rows), matrix.domain)))
        last = len(monomials) - 1
        return echelon.to_list()[pivots.index(last)][len(monomials) :] if last in pivots else None


class _Search:
    """For real gains that solve polynomial equations. `fixed` has a formula for each gain that is eliminated."""

    def __init__(self, loop: OutputLoop, premises: Premises) -> None:
        self.loop, self.premises, self.trials = loop, premises, count()
        self.ring, self.field, self.gains = loop.ring, loop.field, loop.gains

    def run(self, equations: list[Polynomial], fixed: dict[int, Polynomial]) -> list[sp.Expr] | None:
        """Linear equations are solved; where only products are left, one gain is tried at small whole numbers."""
        equations = self._independent(equations)
        if equations and equations[-1].is_ground:
            return None
        linear = next((poly for poly in equations if poly.is_linear), None)
        if linear is not None:
            index = next(n for n, letter in enumerate(self.ring.gens) if linear.diff(letter))
            letter = self.ring.gens[index]
            return self._with(index, letter - linear.quo_ground(linear.diff(letter).LC), equations, fixed)
        left = [n for n, letter in enumerate(self.ring.gens) if any(poly.diff(letter) for poly in equations)]
        if not left:
            return self._settled(fixed, {})
        if len(left) == 1:
            found = (self._settled(fixed, {left[0]: root}) for root in self._roots(equations, left[0]))
            return next(filter(None, found), None)
        if self.field.generators:  # squared gains go first, since a quadratic with parameters splits into cases
            left.sort(key=lambda n: -max(poly.degree(n) for poly in equations))
        for value in _TRIALS:
            if next(self.trials) > _MOST_TRIALS:
                break
            try:
                if values := self._with(left[0], self.ring(value), equations, fixed):
                    return values
            except NotFound:
                continue
        raise NotFound

    def _with(
        self, index: int, formula: Polynomial, equations: list[Polynomial], fixed: dict[int, Polynomial]
    ) -> list[sp.Expr] | None:
        letter = self.ring.gens[index]
        fixed = {n: poly.compose(letter, formula) for n, poly in fixed.items()} | {index: formula}
        return self.run([poly.compose(letter, formula) for poly in equations], fixed)

    def _independent(self, equations: list[Polynomial]) -> list[Polynomial]:
        """Row reduction with the products first, which uncovers the linear equations that they imply."""
        monomials, zero = _monomials(equations), self.field.domain.zero
        rows = [[poly.get(powers, zero) for powers in monomials] for poly in equations if poly]
        echelon = reduced(from_rows(rows, self.field.domain))[0].to_list() if rows else []
        return [self.ring.from_dict(dict(zip(monomials, row, strict=True))) for row in echelon if any(row)]

    def _roots(self, equations: list[Polynomial], index: int) -> list[sp.Expr]:
        ring = self.field.ring(self.gains[index])
        common = ring.zero
        for poly in equations:
            common = common.gcd(ring.from_dict({(powers[index],): c for powers, c in poly.items()}))
        if common.degree() == 2:
            _, b, c = self.field.coefficients(common.monic())
            spread = sp.expand(b**2 / 4 - c)
            if not self.premises.facts.signs(spread) <= NONNEGATIVE and self.premises.sign(spread) < 0:
                return []
            return [
                -b / 2 + sign * (square_root(spread, self.premises.facts) if spread != 0 else 0) for sign in (1, -1)
            ]
        line = cells([self.field.to_polynomial(common)], self.gains[index]) if common.degree() > 0 else []
        if line is None or (self.field.generators and not line):
            raise NotFound
        return [cell.low for cell in line if cell.is_point]

    def _settled(self, fixed: dict[int, Polynomial], roots: dict[int, sp.Expr]) -> list[sp.Expr] | None:
        """The loop must be well posed: I + FD is invertible."""
        free = [letter for n, letter in enumerate(self.gains) if n not in fixed and n not in roots]
        for value in _TRIALS if free else (0,):
            put = dict.fromkeys(free, sp.Integer(value)) | {self.gains[n]: root for n, root in roots.items()}
            values = [
                sp.S(self.loop.expr(fixed.get(n, letter)).xreplace(put)) for n, letter in enumerate(self.ring.gens)
            ]
            values = [sp.expand(one) for one in values] if roots else values
            lead = self.loop.expr(self.loop.coefficients[0]).xreplace(dict(zip(self.gains, values, strict=True)))
            if Field([lead]).element(lead):
                return values
        return None


def _monomials(polys: list[Polynomial]) -> list[tuple[int, ...]]:
    """By falling degree, ending with the constant."""
    constant = [poly.ring.zero_monom for poly in polys[:1]]
    return sorted({*constant, *(powers for poly in polys for powers in poly)}, key=lambda m: (sum(m), m), reverse=True)
