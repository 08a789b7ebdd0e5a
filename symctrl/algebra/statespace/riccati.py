"""The stabilizing solution of an algebraic Riccati equation, in radicals where it has a short form.

In both times it comes from one matrix H, whose stable invariant subspace is spanned by [I; P].
"""

from dataclasses import dataclass
from functools import cached_property, reduce
from math import inf

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.factors import factorize, in_falling_order
from symctrl.algebra.field import Field, Polynomial
from symctrl.algebra.matrices import from_rows, identity, inverse, krylov, multiply, reduced
from symctrl.algebra.numeric import Point
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import polynomial_from
from symctrl.algebra.statespace import riccati_digits
from symctrl.algebra.statespace.gramian_digits import WORKING_DIGITS, as_floats
from symctrl.algebra.statespace.spectral_factor import (
    Half,
    OnTheBoundary,
    convolved,
    in_squares,
    in_unit_circle,
    roots_in_radicals,
    splitting_roots,
    stable_half,
)
from symctrl.algebra.statespace.tower import Surd, TooLong, Tower
from symctrl.algebra.symbols import s, z
from symctrl.errors import SymctrlError

_BUDGET = 25_000  # products of terms, after which radicals are given up
_LONGEST = 60  # terms in a row of P with parameters
_MOST_PARAMETERS = 12  # times the order
_HIGHEST_EXACT_ORDER = 6
_NOISE = 1e-45  # what the digits of P may leave in place of a zero


@dataclass(frozen=True)
class Riccati:
    """The equation of the cost x'Qx + 2 x'Nu + u'Ru along the system (A, B)."""

    A: sp.ImmutableMatrix
    B: sp.ImmutableMatrix
    Q: sp.ImmutableMatrix
    R: sp.ImmutableMatrix
    N: sp.ImmutableMatrix
    discrete: bool

    @property
    def order(self) -> int:
        return int(self.A.rows)

    @property
    def variable(self) -> sp.Symbol:
        return z if self.discrete else s

    @property
    def matrices(self) -> tuple[sp.ImmutableMatrix, ...]:
        return self.A, self.B, self.Q, self.R, self.N

    @cached_property
    def field(self) -> Field:
        return Field(entry for matrix in self.matrices for entry in matrix.values())

    @cached_property
    def has_parameters(self) -> bool:
        return any(matrix.free_symbols for matrix in self.matrices)

    def at(self, time: sp.Symbol, value: int) -> "Riccati":
        if not any(matrix.has(time) for matrix in self.matrices):
            return self
        A, B, Q, R, N = (matrix.xreplace({time: sp.Integer(value)}) for matrix in self.matrices)
        if any(matrix.has(sp.zoo, sp.nan) for matrix in (A, B, Q, R, N)):
            raise SymctrlError(f"A matrix has no value at {time} = {value}.")
        return Riccati(A, B, Q, R, N, self.discrete)

    def over(self, field: Field) -> list[DomainMatrix]:
        return [field.matrix(matrix) for matrix in self.matrices]


@dataclass(frozen=True)
class Radicals:
    """An exact solution as it was found. `halves` are in s, also in discrete time; `factors` are the closed loop's."""

    tower: Tower
    P: DomainMatrix
    halves: list[Half]
    factors: list[tuple[list[Surd], int]]

    @cached_property
    def coefficients(self) -> list[Surd]:
        """Those of the closed loop's polynomial."""
        return _expanded(self.factors, self.tower)


@dataclass(frozen=True)
class Stabilizing:
    """`closed` is A - BK and `charpoly` its polynomial. Without `radicals`, the numbers are Floats."""

    P: sp.ImmutableMatrix
    K: sp.ImmutableMatrix
    closed: sp.ImmutableMatrix
    charpoly: sp.Expr
    poles: tuple[sp.Expr, ...]
    radicals: Radicals | None = None


def stabilizing(equation: Riccati, premises: Premises, assured: bool) -> Stabilizing:
    """For a stabilizable pair. OnTheBoundary says that there is no such solution; `assured` that there is one."""
    try:
        if equation.has_parameters or _may_be_short(equation):
            return _in_radicals(equation, premises, assured)
    except TooLong:
        if equation.has_parameters:
            raise SymctrlError(
                "I cannot do this, because with these parameters the Riccati equation has no short solution in "
                'radicals. Give them values, as in assume="R = 1", and it is solved in numbers.'
            ) from None
    P, K, closed, coefficients, poles = riccati_digits.solve(equation.matrices, equation.discrete)
    return Stabilizing(P, K, closed, polynomial_from(coefficients, equation.variable), poles)


def _may_be_short(equation: Riccati) -> bool:
    entries = [entry for matrix in equation.matrices for entry in matrix.values()]
    if all(entry.is_Rational for entry in entries):
        return equation.order <= _HIGHEST_EXACT_ORDER
    if any(entry.has(sp.CRootOf, sp.Float) for entry in entries):
        return False
    surds = {atom for entry in entries for atom in entry.atoms(sp.Pow) if not atom.exp.is_Integer}
    is_transcendental = any(entry.has(sp.Function, sp.NumberSymbol) for entry in entries)
    if is_transcendental:
        return equation.order == 1 and not surds
    return equation.order + len(surds) <= (3 if equation.discrete else 4)


def _blocks(rows: list[list[DomainMatrix]]) -> DomainMatrix:
    return reduce(DomainMatrix.vstack, (reduce(DomainMatrix.hstack, (part.to_dense() for part in row)) for row in rows))


def multiplied(*matrices: DomainMatrix) -> DomainMatrix:
    return reduce(multiply, matrices)


def without_cross_term(
    A: DomainMatrix, B: DomainMatrix, Q: DomainMatrix, R: DomainMatrix, N: DomainMatrix
) -> tuple[DomainMatrix, DomainMatrix, DomainMatrix]:
    """A - B R^-1 N', B R^-1 B' and Q - N R^-1 N'."""
    weight = inverse(R)
    cross = multiply(weight, N.transpose())
    return A - multiply(B, cross), multiplied(B, weight, B.transpose()), Q - multiply(N, cross)


def hamiltonian(equation: Riccati, field: Field) -> DomainMatrix:
    """In discrete time, the Cayley transform of the symplectic pencil, which has the same stable subspace."""
    A, B, Q, R, N = equation.over(field)
    if not equation.discrete:
        F, G, W = without_cross_term(A, B, Q, R, N)
        return _blocks([[F, -G], [-W, -F.transpose()]])
    one = identity(equation.order, field.domain)
    zero, is_singular = one - one, R.rank() < R.shape[0]
    if is_singular:  # P - I solves an equation whose R can be inverted
        Q, R, N = Q + multiply(A.transpose(), A) - one, R + multiply(B.transpose(), B), N + multiply(A.transpose(), B)
    try:
        M, E = _pencil(*without_cross_term(A, B, Q, R, N))
        H = multiply(inverse(M + E), M - E)
    except ZeroDivisionError:
        raise OnTheBoundary from None
    return multiplied(_blocks([[one, zero], [one, one]]), H, _blocks([[one, zero], [-one, one]])) if is_singular else H


def _pencil(F: DomainMatrix, G: DomainMatrix, W: DomainMatrix) -> tuple[DomainMatrix, DomainMatrix]:
    """M and E of the discrete Hamiltonian system E w[k + 1] = M w[k]."""
    one = identity(F.shape[0], F.domain)
    zero = one - one
    return _blocks([[F, zero], [-W, one]]), _blocks([[one, G], [zero, F.transpose()]])


def system_matrix(equation: Riccati, field: Field) -> DomainMatrix | None:
    """The matrix of the Hamiltonian system. In discrete time it has one only where A and R are invertible."""
    if not equation.discrete:
        return hamiltonian(equation, field)
    try:
        M, E = _pencil(*without_cross_term(*equation.over(field)))
        return multiply(inverse(E), M)
    except ZeroDivisionError:
        return None


def gain(
    A: DomainMatrix, B: DomainMatrix, R: DomainMatrix, N: DomainMatrix, P: DomainMatrix, discrete: bool
) -> DomainMatrix:
    BP = multiply(B.transpose(), P)
    if discrete:
        return multiply(inverse(R + multiply(BP, B)), multiply(BP, A) + N.transpose())
    return multiply(inverse(R), BP + N.transpose())


def update_gain(equation: Riccati, solution: Stabilizing) -> sp.ImmutableMatrix:
    """P B (R + B^T P B)^-1, the gain of a discrete filter's measurement update."""
    if solution.radicals is None:
        return riccati_digits.update_gain(solution.P, equation.B, equation.R)
    tower = solution.radicals.tower
    _, B, _, R, _ = map(tower.lift_matrix, equation.over(tower.base))
    coupling = multiply(solution.radicals.P, B)
    return tower.to_matrix(multiply(coupling, inverse(R + multiply(B.transpose(), coupling))))


def tracking_gains(equation: Riccati, solution: Stabilizing) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    """The matrices that turn C^T Q r into the g of the costate P x - g, and into the v of the input -K x + v."""
    if solution.radicals is None:
        return _tracking_gains_in_numbers(equation, solution)
    tower, P = solution.radicals.tower, solution.radicals.P
    A, B, _, R, N = map(tower.lift_matrix, equation.over(tower.base))
    closed = (A - multiply(B, gain(A, B, R, N, P, equation.discrete))).transpose()
    to_g = inverse(identity(equation.order, tower) - closed if equation.discrete else -closed)
    weight = R + multiply(B.transpose(), multiply(P, B)) if equation.discrete else R
    return tower.to_matrix(to_g), tower.to_matrix(multiply(inverse(weight), multiply(B.transpose(), to_g)))


def _tracking_gains_in_numbers(
    equation: Riccati, solution: Stabilizing
) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    at = Point({}, WORKING_DIGITS)
    P, B, R = at(solution.P), at(equation.B), at(equation.R)
    to_g = at.mp.inverse(at.mp.eye(B.rows) * int(equation.discrete) - at(solution.closed).T)
    to_v = at.mp.inverse(R + B.T * P * B if equation.discrete else R) * B.T * to_g
    return as_floats(at.mp.chop(to_g, _NOISE)), as_floats(at.mp.chop(to_v, _NOISE))


def _in_w(H: DomainMatrix, field: Field) -> Polynomial:
    """det(sI - H) as a polynomial in w = s^2."""
    return field.ring(s).from_list(H.charpoly()[::2])


def mirrored(equation: Riccati) -> Polynomial:
    """The monic polynomial whose roots are the optimal poles and their mirror images, apart from infinite ones."""
    field = equation.field
    poly = _in_w(hamiltonian(equation, field), field)
    return in_z(poly, field) if equation.discrete else in_squares(poly)


def in_z(poly: Polynomial, field: Field) -> Polynomial:
    """A polynomial in w = s^2, with s = (z - 1)/(z + 1) and its denominators cleared."""
    x, degree = field.ring(z).gens[0], poly.degree()
    terms = (((x - 1) ** (2 * n) * (x + 1) ** (2 * (degree - n))).mul_ground(c) for (n,), c in poly.items())
    return sum(terms, x.ring.zero).monic()


def _in_radicals(equation: Riccati, premises: Premises, assured: bool) -> Stabilizing:
    field, x, order = equation.field, equation.variable, equation.order
    if len(field.generators) * order > _MOST_PARAMETERS and order > 2:
        raise TooLong
    H = hamiltonian(equation, field)
    factors = factorize(_in_w(H, field), field, premises.facts)
    if roots := splitting_roots(factors, premises.facts):
        field = field.extended(roots)
        H = hamiltonian(equation, field)
        factors = factorize(_in_w(H, field), field, premises.facts)
    tower = Tower(field, premises, _BUDGET * (4 if equation.has_parameters or order <= 2 else 1))
    halves = [stable_half(factor, tower, assured) for factor in sorted(factors, key=lambda factor: factor.degree)]
    stable = [(half.coefficients, half.factor.multiplicity) for half in halves]
    P = _graph_of_kernel(H, _expanded(stable, tower), tower)
    A, B, _, R, N = map(tower.lift_matrix, equation.over(field))
    K = gain(A, B, R, N, P, equation.discrete)
    if equation.discrete:
        stable = [(in_unit_circle(coefficients, tower), count) for coefficients, count in stable]
    closed, charpoly = A - multiply(B, K), polynomial_from(list(map(tower.expr, _expanded(stable, tower))), x)
    poles = [root for own, count in stable for root in roots_in_radicals(own, tower, x) * count]
    tower.budget = inf
    if equation.has_parameters and sum(entry.size for entry in P.to_list_flat()) > _LONGEST * order:
        raise TooLong
    return Stabilizing(
        tower.to_matrix(P),
        tower.to_matrix(K),
        tower.to_matrix(closed),
        charpoly,
        tuple(in_falling_order(poles, lambda pole: pole, premises.facts) if len(stable) > 1 else poles),
        Radicals(tower, P, halves, stable),
    )


def _expanded(factors: list[tuple[list[Surd], int]], tower: Tower) -> list[Surd]:
    return reduce(lambda a, b: convolved(a, b, tower), (own for own, count in factors for _ in range(count)))


def at_matrix(coefficients: list[Surd], H: DomainMatrix, tower: Tower) -> DomainMatrix:
    size = H.shape[0]
    powers = [power.to_list() for power in krylov(H, identity(size, H.domain), len(coefficients))][::-1]
    pairs = list(zip(coefficients, powers, strict=True))
    return from_rows(
        [[sum(c * tower.lift(power[i][j]) for c, power in pairs) for j in range(size)] for i in range(size)], tower
    )


def _graph_of_kernel(H: DomainMatrix, stable: list[Surd], tower: Tower) -> DomainMatrix:
    """The stable polynomial at H sends [I; P] to zero."""
    order = H.shape[0] // 2
    rows = [[*row[order:], *row[:order]] for row in at_matrix(stable, H, tower).to_list() if any(row)]
    rows.sort(key=lambda row: sum(entry.size for entry in row))
    for count in range(order, len(rows) + 1):  # the shortest rows that are enough
        echelon, pivots = reduced(from_rows(rows[:count], tower))
        if pivots == tuple(range(order)):
            return -echelon[:order, order:]
    raise OnTheBoundary
