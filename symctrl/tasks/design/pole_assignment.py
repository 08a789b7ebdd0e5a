"""Pole assignment, once for state feedback and for observers."""

from dataclasses import dataclass

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.factors import factorize
from symctrl.algebra.field import Polynomial
from symctrl.algebra.linear.minors import rows_of
from symctrl.algebra.matrices import identity, inverse, multiply
from symctrl.algebra.rational import product
from symctrl.algebra.statespace import placement
from symctrl.algebra.statespace.reachable import Reachable
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import name
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.tasks.design import pole_assignment_steps as steps
from symctrl.tasks.design.plant_model import modes_of
from symctrl.tasks.design.pole_assignment_canonical_steps import canonical_steps
from symctrl.tasks.design.pole_assignment_pair import Pair, in_same_field
from symctrl.tasks.design.wanted_poles import Target, target_step
from symctrl.tasks.showing import SMALL
from symctrl.tasks.structure.side import Side
from symctrl.tasks.work import Work

METHODS = ("ackermann", "canonical", "coefficients")


@dataclass(frozen=True, eq=False)
class Assigned:
    """`K` is on the input side. `fixed` holds the hidden modes that were not among the poles asked for."""

    pair: Pair
    K: DomainMatrix
    target: Target
    fixed: sp.Expr
    charpoly: sp.Expr
    is_unique: bool

    @property
    def gain(self) -> sp.ImmutableMatrix:
        return self.pair.turned(self.K)

    @property
    def closed(self) -> sp.ImmutableMatrix:
        return self.pair.turned(self.pair.closed(self.K))


def usual_method(system: System, side: Side) -> str:
    if not isinstance(system, StateSpace):
        return "coefficients"
    matrix = system.matrices.get(side.letter)
    if matrix is not None and side.turned(matrix).cols > 1:
        return "canonical"
    return "coefficients" if system.A.rows < SMALL else "ackermann"


def _wanted_letter(side: Side) -> str:
    return "beta" if side.observing else "alpha"


def assign(work: Work, pair: Pair, found: Reachable, target: Target, method: str, why_hidden: str = "") -> Assigned:
    """`found` is what the pair can reach. `why_hidden` replaces the usual reason for a mode that cannot be moved."""
    field, letter = pair.field, _wanted_letter(pair.side)
    parts, fixed = _movable(work, found, target, pair.side, why_hidden)
    is_unique = found.is_controllable and pair.width == 1
    is_scalar = is_unique and pair.order == 1  # one equation for the pole, and no polynomials
    if not is_scalar:
        work.show(target_step, target, letter)
    if found.is_controllable:
        K = _gain(work, pair, parts, method, letter)
    elif found.rank:
        K = _gain_of_part(work, pair, found, parts, method)
    else:
        K = DomainMatrix.zeros((pair.width, pair.order), field.domain, fmt="dense")
    charpoly = field.to_polynomial(target.polynomial(field) * fixed)
    assigned = Assigned(pair, K, target, field.to_polynomial(fixed), charpoly, is_unique)
    if not is_scalar:
        work.show(steps.closed_step, pair, K, charpoly, target, assigned.fixed)
    return assigned


def _movable(
    work: Work, found: Reachable, target: Target, side: Side, why_hidden: str
) -> tuple[list[Polynomial], Polynomial]:
    """The factors that the gain must bring about, and the hidden modes that the list of poles leaves out."""
    field, hidden = found.field, found.hidden_polynomial
    parts, one = target.parts(field), hidden.ring.one
    reason = why_hidden or f"The system is not {side.adjective}"
    if target.degree == found.rank:
        return parts, hidden
    if target.degree != found.order:
        fewer = f" {reason}, so {found.rank} would do as well: those that can be moved." * (found.rank < found.order)
        raise SymctrlError(
            f"{target.label} gives {target.degree} pole{'s' * (target.degree != 1)}, but the design has "
            f"{found.order}. List a repeated pole as often as it occurs.{fewer}"
        )
    quotient, rest = divmod(target.polynomial(field), hidden)
    if rest:
        plural, them = ("s", "them") if hidden.degree() > 1 else ("", "it")
        raise SymctrlError(
            f"{reason}: no gain can move the un{side.adjective} mode{plural} at {modes_of(found.hidden_factors)}. "
            f"{target.label} must include {them}, or list only the {found.rank} that can be moved."
        )
    factors = factorize(quotient, field, work.facts) if found.rank else []
    return [factor.poly for factor in factors for _ in range(factor.multiplicity)], one


def _gain(work: Work, pair: Pair, parts: list[Polynomial], method: str, letter: str) -> DomainMatrix:
    wanted = product(parts, parts[0].ring)
    label = name(letter, pair.field.to_polynomial(wanted), pair.A.variable)
    if pair.order == pair.width == 1:
        K = placement.by_ackermann(pair.A, pair.B, wanted)[1]
        work.show(steps.scalar_step, pair, pair.field.expr(-wanted.coeff(1)), K)
        return K
    if method == "canonical":
        form = placement.Canonical.of(pair.A.matrix, pair.B)
        target = form.target(parts)
        K = multiply(form.gain(target), form.inverse)
        work.show(canonical_steps, pair, form, target, K, label)
        return K
    if pair.width > 1:
        return _through_one_input(work, pair, parts, method, letter)
    if method == "ackermann":
        row, K = placement.by_ackermann(pair.A, pair.B, wanted)
        work.show(steps.ackermann_steps, pair, wanted, row, K, letter)
        return K
    slopes = placement.coefficient_slopes(pair.A, pair.B)
    K = multiply(inverse(slopes), placement.coefficient_gaps(pair.A, wanted)).transpose()
    work.show(steps.coefficient_steps, pair, wanted, slopes, K, label)
    return K


def _gain_of_part(work: Work, pair: Pair, found: Reachable, parts: list[Polynomial], method: str) -> DomainMatrix:
    """The basis of the subspace is made a unit matrix in some rows, so those states serve as its coordinates."""
    side, letter = pair.side, f"{_wanted_letter(pair.side)}_1"
    selection = rows_of(identity(pair.order, pair.field.domain), found.minor.rows)
    basis = multiply(found.basis, inverse(multiply(selection, found.basis)))
    A = in_same_field(pair.A, multiply(selection, multiply(pair.A.matrix, basis)))
    part = Pair(A, multiply(selection, pair.B), side, (name("A_1"), name(f"{side.letter}_1")), f"{pair.gain_letter}_1")
    wanted = name(letter, pair.field.to_polynomial(product(parts, parts[0].ring)), pair.A.variable)
    work.show(steps.part_step, pair, part, found, (basis, selection), wanted)
    own = _gain(work, part, parts, method, letter)
    K = multiply(own, selection)
    formula = side.product(part.gain(own), pair.named("E", selection))
    work.show(lambda: step("The other states get no gain.", chain(pair.gain(K), formula, pair.turned(K))))
    return K


def _through_one_input(work: Work, pair: Pair, parts: list[Polynomial], method: str, letter: str) -> DomainMatrix:
    index, first = placement.single_input(pair.A.matrix, pair.B)
    side, unit = pair.side, identity(pair.width, pair.field.domain)[:, index]
    A = in_same_field(pair.A, pair.closed(first))
    letters = pair.letters[0] if first.is_zero_matrix else name("A_0"), name(f"{side.letter.lower()}_{index + 1}")
    single = Pair(A, pair.B[:, index], side, letters, f"{pair.gain_letter[0]}_s")
    work.show(steps.one_input_step, pair, single, index, first)
    own = _gain(work, single, parts, method, letter)
    K = first + multiply(unit, own)
    formula = side.product(pair.turned(unit), single.gain(own))
    formula = formula if first.is_zero_matrix else pair.named(f"{pair.gain_letter[0]}_0", first) + formula
    heading = f"That gain belongs to {side.signal} {index + 1}."
    work.show(lambda: step(heading, chain(pair.gain(K), formula, pair.turned(K))))
    return K
