"""Internal stability of a constant system: where its modes lie, and whether those on the boundary grow."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.criteria.routh import Counts, count_roots
from symctrl.algebra.criteria.stability import half_plane_array, root_counts
from symctrl.algebra.factors import Factor, factorize
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Polynomial
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transfer import ratios_of, transfer_matrix
from symctrl.algebra.premises import Branch, Premises, Undecided, relation
from symctrl.algebra.rational import quotient
from symctrl.algebra.signs import NEGATIVE, ZERO
from symctrl.algebra.systems import Equations, StateSpace, System, Transfer
from symctrl.algebra.trigonometry import neat
from symctrl.errors import SymctrlError

KINDS = ("asymptotic", "marginal", "unstable")


def unforced(system: System, facts: Facts) -> StateSpace | Equations:
    """The system without its input. A transfer matrix leaves its common denominator, with nothing cancelled."""
    if isinstance(system, StateSpace):
        return StateSpace(system.A, discrete=system.discrete)
    if isinstance(system, Transfer):
        factors = transfer_matrix(system, facts).common.factors
        P = sp.ImmutableMatrix([sp.Mul(*(factor.expr**factor.multiplicity for factor in factors))])
    else:
        P = system.P
    return Equations(P, sp.ImmutableMatrix.zeros(P.rows, 0), (), (), system.discrete)


class FreeMotion:
    """The transform of an unforced motion is adj(M)/det(M) times a vector, with M = sI - A or the equations' P."""

    def __init__(self, system: StateSpace | Equations, facts: Facts) -> None:
        self.facts, self.time = facts, system.time
        self.square = Square.of(system.A, self.time.frequency, facts) if isinstance(system, StateSpace) else None
        if isinstance(system, Equations):
            determinant = system.P[0, 0] if system.P.rows == 1 else exact.determinant(system.P)
            if determinant == 0:
                raise SymctrlError("The equations do not determine the outputs: their determinant is zero.")
            entries = [quotient(entry, determinant) for entry in exact.adjugate(system.P)]
            self._inverse = ratios_of(entries, system.P.shape, self.time.frequency, facts)
        self.field = self.square.field if self.square else self._inverse.field
        given = self.square.charpoly if self.square else self._inverse.common.bottom
        self.poly = given
        if any(isinstance(generator, (sp.sin, sp.cos)) for generator in self.field.generators):
            self.poly = given.ring.from_list([self.field.element(neat(c)) for c in self.field.coefficients(given)])
        known = self.square or self._inverse.common
        self.factors = known.factors if self.poly == given else factorize(self.poly, self.field, facts)

    @cached_property
    def adjugate(self) -> list[Polynomial]:
        return self.square.adjugate() if self.square else self._inverse.tops

    def obstacles(self, factor: Factor) -> list[sp.Expr]:
        """What must all be zero for a factor's roots to have no Jordan block larger than 1 by 1."""
        if factor.multiplicity == 1:
            return []
        divisor = factor.poly ** (factor.multiplicity - 1)
        found = dict.fromkeys(neat(c) for top in self.adjugate for c in self.field.coefficients(top % divisor))
        return [c for c in found if self.facts.signs(c) != ZERO]


@dataclass(frozen=True)
class Internal:
    """`counts` leaves out factors that were not needed. `growing` has a long Jordan block on the boundary."""

    kind: str
    motion: FreeMotion
    counts: dict[Factor, Counts]
    growing: Factor | None = None


def classify(system: StateSpace | Equations, premises: Premises) -> Internal:
    """This splits into cases where the parameters decide."""
    motion = FreeMotion(system, premises.facts)
    plain = ((f, root_counts(f.coefficients, system.discrete, premises.facts)) for f in motion.factors)
    counts = {factor: found for factor, found in plain if found}
    for factor in sorted(motion.factors, key=lambda f: f not in counts):
        if any(found.right for found in counts.values()):
            break
        found = counts.get(factor) or _counts_by_cases(factor.coefficients, system.discrete, premises)
        if found is None:
            return Internal("unstable", motion, counts)
        counts[factor] = found
        if found.axis and not found.right and _any_nonzero(motion.obstacles(factor), premises):
            return Internal("unstable", motion, counts, factor)
    if any(found.right for found in counts.values()):
        return Internal("unstable", motion, counts)
    boundary = [factor for factor in motion.factors if counts[factor].axis]
    if motion.field.generators:
        _keep_apart(boundary, motion, premises)
    return Internal("marginal" if boundary else "asymptotic", motion, counts)


def _keep_apart(boundary: list[Factor], motion: FreeMotion, premises: Premises) -> None:
    """Special values can make roots on the boundary meet, and those get cases of their own."""
    within = [f.norm(f.taylor(f.poly, 2)[1]) for f in boundary if f.degree > 1]
    between = (f.norm(f.at_root(g.poly)) for f, g in combinations(boundary, 2))
    for gap in [*within, *between]:
        if not _any_nonzero([neat(motion.field.expr(gap))], premises):
            raise SymctrlError(
                "I cannot do this, because two roots on the boundary are equal through a relation between the "
                "functions in the problem. Use numbers for them."
            )


def _counts_by_cases(coefficients: list[sp.Expr], discrete: bool, premises: Premises) -> Counts | None:
    """None as soon as one root of a monic polynomial is sure to be unstable."""
    array, lost = half_plane_array(coefficients, discrete, premises.facts)
    if any(premises.facts.signs(c) == NEGATIVE for c in array.coefficients) and not lost:
        return None
    signs = []
    ordinary = not lost and all(row.origin in ("given", "regular", "auxiliary") for row in array.rows)
    for entry in array.deciding:
        signs.append(premises.sign(entry))
        if ordinary and signs[-1] < 0:
            return None
    return count_roots(array.rows, signs).with_lost(lost)


def _any_nonzero(exprs: list[sp.Expr], premises: Premises) -> bool:
    unsure = [expr for expr in exprs if premises.facts.signs(expr) != ZERO]
    if not unsure or any(0 not in premises.facts.signs(expr) for expr in unsure):
        return bool(unsure)
    expr = min(unsure, key=sp.count_ops)
    if not expr.free_symbols:
        return premises.sign(expr) != 0
    core = sp.Mul(*(f.as_base_exp()[0] for f in sp.Mul.make_args(premises.facts.undecided_part(sp.numer(expr))[1])))
    solved, unsolved = premises.zeros(expr)
    raise Undecided(expr, [Branch(relation(core, "!=")), *solved], unsolved)
