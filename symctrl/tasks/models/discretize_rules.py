"""Sampling by a rule of numerical integration: Euler's two, and Tustin's."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import coefficient_field, tidy
from symctrl.algebra.models.transfer import without_fractions
from symctrl.algebra.rational import Ratio, quotient, read_ratio
from symctrl.algebra.symbols import k, s, z
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.transforms.sampling import Fraction
from symctrl.derivation.blocks import Chain, Prose, chain, say
from symctrl.derivation.display import (
    Group,
    Name,
    Node,
    Put,
    equal,
    identity,
    name,
    node,
    over,
    signal_name,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.linalg.inverting import inverse_step
from symctrl.tasks.showing import MEDIUM, SMALL, polynomial
from symctrl.tasks.work import Work

NOT_PROPER = "The sampled function is not proper: its output would depend on future inputs."


@dataclass(frozen=True)
class Rule:
    """`weight` is the share of the derivative at the end of an interval; the rest is taken at its start."""

    title: str
    weight: sp.Expr

    def parts(self, T: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """What stands for s, above and below the line."""
        scale = self.weight.q
        return scale * (z - 1), T * (scale * self.weight * z + scale * (1 - self.weight))

    def shown(self, T: Node | sp.Expr) -> Node:
        scale = self.weight.q
        return over(times(scale, z - 1), times(T, scale * self.weight * z + scale * (1 - self.weight)))


RULES = {
    "tustin": Rule("Tustin's rule integrates by trapezoids", sp.S.Half),
    "euler": Rule("Euler's rule takes the forward difference", sp.S.Zero),
    "backward_euler": Rule("The backward rule takes the backward difference", sp.S.One),
}


def rule_step(rule: Rule, T: sp.Expr) -> Step:
    return step(
        say(f"{rule.title}. That comes to replacing {{}}.", s),
        chain(name("s"), rule.shown(name("T", T)), None if sp.Symbol("T") == T else rule.shown(T)),
    )


def substituted_function(work: Work, rule: Rule, G: Ratio, T: sp.Expr) -> Fraction:
    above, below = rule.parts(T)
    degree = max(G.top.degree(), G.bottom.degree())
    top, bottom = (
        sp.Add(*(G.field.expr(c * G.lead) * above**n * below ** (degree - n) for (n,), c in poly.items()))
        for poly in (G.top, G.bottom)
    )
    field = coefficient_field([top, bottom], z)
    ratio = read_ratio(quotient(top, bottom), z, work.facts, field).cancelled
    work.nonzero(field.expr(field.polynomial(bottom, z).LC))
    if ratio.top.degree() > ratio.bottom.degree():
        work.notes.append(NOT_PROPER)
    new_top, new_bottom = map(field.to_polynomial, without_fractions([ratio.top, ratio.bottom], field))
    result = Fraction(new_top, ((new_bottom, 1),))

    def build() -> Step:
        put = (Put(G.field.to_polynomial(p.mul_ground(G.lead)), s, rule.shown(T)) for p in (G.top, G.bottom))
        cleared = over(*(polynomial(field.polynomial(part, z), field) for part in (top, bottom)))
        heading = (
            say("Put that in, and multiply above and below by {}.", below**degree)
            if degree and below != 1
            else "Put that in."
        )
        return step(heading, chain(name("G_d", None, z), over(*put), cleared, over(result.top, result.bottom)))

    work.show(build)
    return result


def substituted_matrices(work: Work, rule: Rule, model: StateSpace, T: sp.Expr) -> StateSpace:
    unit, weight = sp.ImmutableMatrix.eye(model.A.rows), rule.weight
    left = (unit - weight * T * model.A).applyfunc(tidy)
    inverse = exact.inverted(left)
    if inverse is None:
        raise SymctrlError(f"A has the eigenvalue {1 / (weight * T)}, which this rule sends to infinity. Change T.")
    work.nonzero(exact.determinant(left))
    A = exact.matrix_product(inverse, unit + (1 - weight) * T * model.A)
    B = None if model.B is None else exact.matrix_product(inverse, T * model.B)
    C = None if model.C is None else exact.matrix_product(model.C, inverse)
    D = None if model.D is None else (model.D + weight * exact.matrix_product(model.C, B)).applyfunc(tidy)
    new = StateSpace(A, B, C, D, True, T)
    work.show(_matrix_steps, rule, model, new, left, inverse)
    return new


def _matrix_steps(
    rule: Rule, old: StateSpace, new: StateSpace, left: sp.ImmutableMatrix, inverse: sp.ImmutableMatrix
) -> Iterator[Step]:
    """`left` is the matrix M that multiplies the next state."""
    weight, T, M = rule.weight, name("T", new.sample_time), name("M", left)
    A, B, share = name("A", old.A), name("B", old.B), over(T, weight.q)
    now, later = (signal_name("x", None, k + n, True) for n in (0, 1))
    slopes = [Name("x", None, (node(k + n),), 1, True) for n, part in enumerate((1 - weight, weight)) if part]
    slope = equal(Name("x", primes=1), total([A * name("x"), 0 if old.B is None else B * name("u")]))
    yield step(
        say("For the state this is the following, with {}.", slope), chain(later, now + times(share, total(slopes)))
    )
    if weight:
        state = M * name("x") - share * B * name("u") if old.B is not None else M * name("x")
        heading = say(
            "The rule holds the next state on both sides. Collect it in {}, and take {} as the new state.", M, state
        )
        yield step(heading, chain(M, identity(old.A.rows) - share * A, left if old.A.rows <= MEDIUM else None))
        yield inverse_step(M, left, inverse)
    solving: Prose | str = "Solve for the next state."
    if T.meaning != sp.Symbol("T"):
        solving = say("Solve for the next state, with {}.", equal(name("T"), T.meaning))
    yield step(solving, _matrix_lines(weight, old, new, M, inverse))


def _matrix_lines(
    weight: sp.Expr, old: StateSpace, new: StateSpace, M: Name, inverse: sp.ImmutableMatrix
) -> Iterator[Chain]:
    A, B, C, D = (name(letter, getattr(old, letter)) for letter in "ABCD")
    T, unit, back = name("T", new.sample_time), identity(old.A.rows), M**-1 if weight else node(1)
    share = over(T, weight.q)
    if weight == 1:
        yield chain(name("A_d"), back, new.A)
    elif weight == 0:
        yield chain(name("A_d"), unit + share * A, new.A)
    else:
        factor = (unit.meaning + (1 - weight) * T.meaning * old.A).applyfunc(tidy)
        written = node(inverse) * factor if old.A.rows <= SMALL else None
        yield chain(name("A_d"), back * Group(unit + share * A), written, new.A)
    if old.B is not None:
        yield chain(name("B_d"), times(T, back, B), new.B)
    if old.C is not None:
        yield chain(name("C_d"), times(C, back), new.C)
    if old.D is not None:
        yield chain(name("D_d"), D + share * C * back * B if weight else D, new.D)
