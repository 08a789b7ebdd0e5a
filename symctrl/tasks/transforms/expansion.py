"""The working of a partial-fraction expansion, which the inverse transforms and others nest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from math import factorial
from typing import Any

import sympy as sp

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Polynomial
from symctrl.algebra.partial_fractions import (
    Term,
    ansatz_columns,
    cofactor,
    peel,
    terms_by_coefficients,
    terms_by_residues,
)
from symctrl.algebra.poles import Pole, roots_of
from symctrl.algebra.premises import Premises, Undecided
from symctrl.algebra.rational import Ratio, product
from symctrl.algebra.symbols import bound, free_symbol
from symctrl.derivation.blocks import Block, chain, say, table
from symctrl.derivation.display import (
    At,
    Derivative,
    Name,
    Node,
    Put,
    RootName,
    equal,
    listed,
    name,
    node,
    over,
    power,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks.showing import in_factors, in_root, polynomial

_WORKED_IN_FULL = 4  # with more factors, one of each kind is worked
# Degrees of the denominator.
_MOST_COMPARED = 6
_MOST_EQUATIONS = 8
_WRITTEN_OUT = 12


def usual_method(ratio: Ratio) -> str:
    """Cover-up for real poles; for a few complex ones, comparing coefficients avoids complex arithmetic."""
    degrees = {factor.degree for factor in ratio.factors}
    return "coefficients" if 2 in degrees and ratio.bottom.degree() <= _MOST_COMPARED else "residues"


@dataclass(frozen=True, eq=False)
class Expansion:
    """The partial fractions of a strictly proper function."""

    ratio: Ratio
    method: str

    @cached_property
    def terms(self) -> list[Term]:
        return terms_by_coefficients(self.ratio) if self.method == "coefficients" else terms_by_residues(self.ratio)

    @property
    def is_single_term(self) -> bool:
        """Whether the function is a partial fraction already."""
        factors = self.ratio.factors
        return len(factors) == 1 and self.ratio.top.degree() < factors[0].degree

    @property
    def fraction(self) -> Node:
        return over(polynomial(self.ratio.top, self.ratio.field), in_factors(self.ratio.factors))

    @property
    def shown(self) -> Node:
        return total(term_node(term) for term in self.terms)

    @cached_property
    def _constants(self) -> dict[Term, list[Name]]:
        """The unknowns of each term's numerator, the highest power first."""
        result: dict[Term, list[Name]] = {}
        field, number = self.ratio.field, 0
        stems = (str(x).rstrip("_0123456789") for x in field.generators)
        letter = free_symbol(("c", "r", "kappa", "rho", "nu"), stems)
        for term in self.terms:
            values = [term.top.get((n,), field.domain.zero) for n in reversed(range(term.factor.degree))]
            result[term] = [name(f"{letter}_{number + n}", field.expr(value)) for n, value in enumerate(values, 1)]
            number += len(values)
        return result

    def _unknown_top(self, term: Term, variable: Any) -> Node:
        constants = self._constants[term]
        return total(times(c, power(variable, len(constants) - n)) for n, c in enumerate(constants, 1))

    def steps(self, label: Node) -> Iterator[Step]:
        if self.is_single_term or not self.terms:
            return
        x, large = self.ratio.variable, self.ratio.bottom.degree() > _WRITTEN_OUT
        ansatz = total(over(self._unknown_top(term, x), power(term.factor.expr, term.power)) for term in self.terms)
        heading = "Each factor of the denominator gets a partial fraction"
        if any(factor.multiplicity > 1 for factor in self.ratio.factors):
            heading += ", and a repeated one gets one for each of its powers"
        yield step(heading + ".", chain(label, None if large else self.fraction, ansatz))
        yield self._coefficient_step() if self.method == "coefficients" else self._residue_step()
        yield step("Put the constants in.", chain(label, self.shown))

    def _listed_constants(self, terms: Sequence[Term]) -> Node:
        return listed(equal(c, c.meaning) for term in terms for c in self._constants[term])

    def _coefficient_step(self) -> Step:
        ratio, x = self.ratio, self.ratio.variable
        heading = say("Multiply through by the denominator, and compare the powers of {}.", x)
        if ratio.bottom.degree() > _MOST_EQUATIONS:
            return step(
                heading,
                f"That gives {ratio.bottom.degree()} linear equations, whose solution is:",
                chain(self._listed_constants(self.terms)),
            )
        products = []
        for term in self.terms:
            powers = [f.multiplicity - term.power * (f is term.factor) for f in ratio.factors]
            products.append(times(self._unknown_top(term, x), in_factors(ratio.factors, powers)))
        unknowns = [c for term in self.terms for c in self._constants[term]]
        columns, zero = [column[3] for column in ansatz_columns(ratio)], ratio.field.domain.zero
        rows = []
        for n in reversed(range(ratio.bottom.degree())):
            left = total(
                times(ratio.field.expr(poly.get((n,), zero)), c) for c, poly in zip(unknowns, columns, strict=True)
            )
            rows.append([node(x) ** n, equal(left, ratio.field.expr(ratio.top.get((n,), zero)))])
        return step(
            heading,
            chain(polynomial(ratio.top, ratio.field), total(products)),
            table(rows, stub=True),
            "The solution of these equations is:",
            chain(self._listed_constants(self.terms)),
        )

    def _residue_step(self) -> Step:
        factors = self.ratio.factors
        heading = "Cover up a factor, and evaluate the rest where that factor vanishes."
        if all(factor.degree == 1 and factor.multiplicity == 1 for factor in factors):
            heading = (
                "The poles are simple, so cover-up gives each constant: leave out its factor, and put in the pole."
            )
        kinds = [(factor.degree, factor.multiplicity > 1) for factor in factors]
        worked = [f for n, f in enumerate(factors) if len(factors) <= _WORKED_IN_FULL or kinds.index(kinds[n]) == n]
        worked = worked[:1] if self.ratio.bottom.degree() > _WRITTEN_OUT else worked
        rest = [term for term in self.terms if term.factor not in worked]
        return step(
            heading,
            [self._at_linear(factor) if factor.degree == 1 else self._at_irreducible(factor) for factor in worked],
            ["The others go the same way:", chain(self._listed_constants(rest))] if rest else None,
        )

    def _covered(self, factor: Factor, top: Polynomial) -> tuple[sp.Expr, Node]:
        """The function without one factor: as an expression, and as it is written."""
        field, others = self.ratio.field, [f for f in self.ratio.factors if f is not factor]
        below = [sp.Pow(f.expr, -f.multiplicity) for f in others]
        return sp.Mul(field.to_polynomial(top), *below), over(polynomial(top, field), in_factors(others))

    def _at_linear(self, factor: Factor) -> Iterator[Block]:
        field, x = self.ratio.field, self.ratio.variable
        point, (expr, shown) = node(field.expr(factor.root)), self._covered(factor, self.ratio.top)
        last, *lower = [self._constants[term][0] for term in reversed(self.terms) if term.factor is factor]
        if lower:
            yield say(
                "At the repeated pole {}, cover-up gives the highest power, and derivatives give the lower ones.", point
            )
        numbers = Put(expr, x, point) if self.ratio.bottom.degree() <= _MOST_EQUATIONS and expr.has(x) else None
        yield chain(last, At(shown, x, point) if expr.has(x) else None, numbers, last.meaning)
        derivatives = self._covered_derivatives(factor)
        for order, (constant, derivative) in enumerate(zip(lower, derivatives, strict=False), 1):
            scale = sp.Rational(1, factorial(order))
            worked = None if derivative is None else times(scale, At(derivative, x, point))
            yield chain(constant, times(scale, At(Derivative(shown, x, order), x, point)), worked, constant.meaning)

    def _covered_derivatives(self, factor: Factor) -> Iterator[Node | None]:
        """Those of the function without one factor, from the first on; None for one that is too long, or a constant."""
        top, bottom = self.ratio.top, cofactor(self.ratio, factor)
        others = [f for f in self.ratio.factors if f is not factor]
        x, radical = bottom.ring.gens[0], product([other.poly for other in others], bottom.ring)
        for order in count(1):
            top, bottom = top.diff(x) * radical - top * (bottom.diff(x) * radical).quo(bottom), bottom * radical
            below = in_factors(others, [other.multiplicity + order for other in others])
            is_shown = bottom.degree() <= _MOST_EQUATIONS and (others or top.degree() > 0)
            yield over(polynomial(top, self.ratio.field), below) if is_shown else None

    def _at_irreducible(self, factor: Factor) -> Iterator[Block]:
        field, x = self.ratio.field, self.ratio.variable
        terms = [term for term in reversed(self.terms) if term.factor is factor]
        pole = _some_root(factor, self.ratio)
        explicit = pole is not None and pole.is_complex and pole.is_explicit and pole.value.is_number
        p = node(pole.value) if pole and explicit else RootName("p", pole.value if pole else None)
        if explicit:
            yield say("{} vanishes at {}. Put that in, and compare real and imaginary parts.", factor.expr, equal(x, p))
        else:
            lower = field.to_polynomial(factor.poly.ring.gens[0] ** factor.degree - factor.poly, bound)
            yield say(
                "At a root {} of {}, use {} to remove high powers and denominators; then compare the powers of {}.",
                p,
                factor.expr,
                equal(power(p, factor.degree), lower),
                p,
            )
        for index, (term, (rest, top)) in enumerate(zip(terms, peel(self.ratio, factor), strict=True)):
            if index:
                yield say(
                    "Subtract the term just found, and cancel {}. What is left has the numerator {}.",
                    factor.expr,
                    polynomial(rest, field),
                )
            value = factor.at_root(top)
            result = node(pole.of(value)) if pole and explicit else Put(in_root(factor, value), bound, p)
            yield chain(self._unknown_top(term, p), At(self._covered(factor, rest)[1], x, p), result)
            yield chain(self._listed_constants([term]))


def _some_root(factor: Factor, ratio: Ratio) -> Pole | None:
    try:
        return roots_of(factor, Premises(ratio.facts))[0]
    except Undecided:
        return None


def term_node(term: Term, extra: Any = 1) -> Node:
    """A partial fraction with its sign ahead, its numerator multiplied by `extra`."""
    top = term.factor.field.to_polynomial(term.top)
    negative = bool(term.top) and term.factor.field.expr(term.top.LC).could_extract_minus_sign()
    top = sp.Add(*(-part for part in sp.Add.make_args(top))) if negative else top
    fraction = over(times(extra, top) if top.is_Add else top * extra, power(term.factor.expr, term.power))
    return -fraction if negative else fraction
