"""The polynomial that a design aims at, from the poles that were asked for."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.stability import stable_condition
from symctrl.algebra.factors import factorize
from symctrl.algebra.field import Field, Polynomial, coefficient_field
from symctrl.algebra.numeric import Point
from symctrl.algebra.radicals import by_pythagoras
from symctrl.algebra.rational import polynomial_from, product
from symctrl.derivation.blocks import chain
from symctrl.derivation.display import Group, Name, Node, name, node, power, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.poles import Poles, read_poles
from symctrl.tasks import givens
from symctrl.tasks.declaration import Given
from symctrl.tasks.showing import minus, regions
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class Target:
    """`factors` are real and monic, by their coefficients. `poles` is empty where a polynomial was given."""

    factors: tuple[tuple[sp.Expr, ...], ...]
    poles: tuple[sp.Expr, ...]
    variable: sp.Symbol
    label: str

    @property
    def degree(self) -> int:
        return sum(len(factor) - 1 for factor in self.factors)

    @property
    def coefficients(self) -> sp.ImmutableMatrix:
        """What a field must hold."""
        return sp.ImmutableMatrix([c for factor in self.factors for c in factor])

    def parts(self, field: Field) -> list[Polynomial]:
        return [field.ring(self.variable).from_list([field.element(c) for c in factor]) for factor in self.factors]

    def polynomial(self, field: Field) -> Polynomial:
        return product(self.parts(field), field.ring(self.variable))

    @property
    def expr(self) -> sp.Expr:
        field = Field(self.coefficients)
        return field.to_polynomial(self.polynomial(field))

    @property
    def in_factors(self) -> Node:
        field = Field(self.coefficients)
        return times(*(power(field.to_polynomial(part), n) for part, n in Counter(self.parts(field)).items()))

    def name(self, letter: str) -> Name:
        return name(letter, self.expr, self.variable)


def poles_given(label: str, meaning: str, required: bool = True) -> Given:
    return givens.single(label, f"{meaning}: a list, a polynomial, or deadbeat", read_poles, required=required)


def target_of(work: Work, poles: Poles, order: int, label: str = "poles") -> Target:
    """`order` is the number of poles that the design has, which tells what a doubtful list means."""
    x = work.time.frequency
    if isinstance(poles, str):
        if not work.time.discrete:
            raise SymctrlError("A deadbeat design puts every pole at z = 0, so it needs a discrete-time system.")
        poles = (sp.S.Zero,) * order
    elif isinstance(poles, tuple) and len(poles) == order + 1 and poles[0] == 1 and not sp.Tuple(*poles).has(sp.I):
        work.notes.append(f"{label} has {order + 1} entries, so they were read as the coefficients of a polynomial.")
        poles = polynomial_from(poles, x)
    if isinstance(poles, tuple):
        givens.require_free_of(poles, x)
        target = Target(_real_factors(poles, label), poles, x, label)
    else:
        target = Target(_factors_of(work, poles, label), (), x, label)
    numbers = (factor for factor in target.factors if not sp.Tuple(*factor).free_symbols)
    if any(stable_condition(factor, work.time.discrete, work.facts) is False for factor in numbers):
        work.notes.append(
            f"Not all of the {label.replace('_', ' ')} that were asked for lie {regions(work.time.discrete).stable}."
        )
    return target


def _parts(pole: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The real and the imaginary part, for real parameters."""
    if not pole.has(sp.I):
        return pole, sp.S.Zero

    def by_euler(exponent: sp.Expr) -> sp.Expr:
        growth, angle = _parts(exponent)
        return sp.exp(growth) * (sp.cos(angle) + sp.I * sp.sin(angle))

    expanded = sp.expand(pole.replace(sp.exp, by_euler))
    real, rest = expanded.as_independent(sp.I, as_Add=True)
    imaginary = sp.expand(-sp.I * rest)
    if not imaginary.has(sp.I):
        return real, imaginary
    if not pole.is_number:
        raise SymctrlError(f"I cannot tell the real part of the pole {pole}. Write it as a + jb.")
    return sp.expand_complex(pole).as_real_imag()


def _real_factors(poles: tuple[sp.Expr, ...], label: str) -> tuple[tuple[sp.Expr, ...], ...]:
    left, factors = [(pole, *_parts(pole)) for pole in poles], list[tuple[sp.Expr, ...]]()
    while left:
        pole, real, imaginary = left.pop(0)
        if imaginary == 0:
            factors.append((sp.S.One, -real))
            continue
        mate = next((other for other in left if other[1:] == (real, sp.expand(-imaginary))), None)
        if mate is None:
            raise SymctrlError(
                f"In {label}, {str(pole).replace('I', 'j')} lacks its conjugate. A real gain gives complex poles only "
                "in conjugate pairs, such as -1±2j."
            )
        left.remove(mate)
        factors.append((sp.S.One, -2 * real, by_pythagoras(sp.expand(real**2 + imaginary**2))))
    return tuple(factors)


def _factors_of(work: Work, expr: sp.Expr, label: str) -> tuple[tuple[sp.Expr, ...], ...]:
    """With parameters, a polynomial keeps the factors that it was written with."""
    x = work.time.frequency
    expr = sp.expand(expr) if expr.has(sp.I) else expr
    if expr.has(sp.I):
        raise SymctrlError(f"The polynomial in {label} is complex: its complex roots must come in conjugate pairs.")
    field = coefficient_field([expr], x)
    whole = field.polynomial(expr, x)
    work.nonzero(field.expr(whole.LC))
    if field.generators:
        written = (factor.as_base_exp() for factor in sp.Mul.make_args(expr) if factor.has(x))
        parts = [field.polynomial(base, x).monic() for base, count in written for _ in range(count)]
    else:
        parts = [f.poly for f in factorize(whole.monic(), field, work.facts) for _ in range(f.multiplicity)]
    return tuple(tuple(field.coefficients(part)) for part in parts if part.degree() > 0)


def target_step(target: Target, letter: str) -> Step:
    label, x = target.name(letter), target.variable
    if not target.poles:
        return step("The wanted polynomial, with leading coefficient 1, is:", chain(label, target.expr))
    linear = (power(Group(minus(x, p)) if p != 0 else node(x), n) for p, n in Counter(target.poles).items())
    is_complex = any(pole.has(sp.I) for pole in target.poles)
    first = times(*linear) if is_complex and target.degree <= 4 else None
    return step(
        "Multiply out the polynomial that has the wanted poles as its roots.",
        chain(label, first, target.in_factors, target.expr),
    )


def polynomial_at(target: Target, at: Point) -> Any:
    """The polynomial in numbers, straight from the poles where those were given."""
    x = at(target.variable)
    if target.poles:
        return at.mp.fprod(x - at(pole) for pole in target.poles)
    return at.mp.fprod(at.mp.polyval([at(c) for c in factor], x) for factor in target.factors)
