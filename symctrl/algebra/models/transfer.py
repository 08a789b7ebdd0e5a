"""Transfer matrices in polynomial form, from each way of giving a system."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, Polynomial, coefficient_field, is_rational_in
from symctrl.algebra.matrices import Square, from_rows, multiply, scaled
from symctrl.algebra.numeric import Point
from symctrl.algebra.rational import Ratio, polynomial_lcm, quotient, read_ratio
from symctrl.algebra.systems import Equations, StateSpace, System, Transfer
from symctrl.errors import SymctrlError


@dataclass(frozen=True, eq=False)
class RatioMatrix:
    """Rational functions over one field, row by row, with nothing cancelled."""

    entries: tuple[Ratio, ...]
    shape: tuple[int, int]

    @property
    def field(self) -> Field:
        return self.entries[0].field

    @property
    def is_scalar(self) -> bool:
        return self.shape == (1, 1)

    @property
    def transposed(self) -> "RatioMatrix":
        height, width = self.shape
        return RatioMatrix(
            tuple(self.entries[i * width + j] for j in range(width) for i in range(height)), (width, height)
        )

    @property
    def cancelled(self) -> "RatioMatrix":
        return RatioMatrix(tuple(entry.cancelled for entry in self.entries), self.shape)

    def row(self, index: int) -> "RatioMatrix":
        width = self.shape[1]
        return RatioMatrix(self.entries[index * width : (index + 1) * width], (1, width))

    @cached_property
    def common(self) -> Ratio:
        """One over the least common denominator."""
        first = self.entries[0]
        bottom = reduce(polynomial_lcm, (entry.bottom for entry in self.entries))
        if bottom == first.bottom:
            return first.with_top(bottom.ring.one)
        return Ratio(self.field, bottom.ring.one, bottom, first.facts)

    @cached_property
    def tops(self) -> list[Polynomial]:
        """The numerators over the least common denominator."""
        return [entry.top * self.common.bottom.quo(entry.bottom) for entry in self.entries]

    def matrix(self, elements: Sequence[object]) -> DomainMatrix:
        width = self.shape[1]
        return from_rows(
            [elements[start : start + width] for start in range(0, len(elements), width)], self.field.domain
        )

    def split_further(self) -> "RatioMatrix":
        field = self.common.split_further().field
        if field is self.field:
            return self
        x = self.common.variable
        moved = ([field.polynomial(self.field.to_polynomial(p), x) for p in (e.top, e.bottom)] for e in self.entries)
        return RatioMatrix(tuple(Ratio(field, top, bottom, self.common.facts) for top, bottom in moved), self.shape)


def ratios_of(exprs: Sequence[sp.Expr], shape: tuple[int, int], variable: sp.Symbol, facts: Facts) -> RatioMatrix:
    if not all(is_rational_in(expr, variable) for expr in exprs):
        raise SymctrlError(
            f"G must be a ratio of polynomials in {variable}. A delay or a root has no model of finite order."
        )
    if len(exprs) == 1:
        return RatioMatrix((read_ratio(exprs[0], variable, facts),), shape)
    field = coefficient_field(exprs, variable)
    return RatioMatrix(tuple(read_ratio(expr, variable, facts, field) for expr in exprs), shape)


def transfer_matrix(system: System, facts: Facts) -> RatioMatrix:
    x = system.time.frequency
    if isinstance(system, Transfer):
        return ratios_of(list(system.G), system.G.shape, x, facts)
    if isinstance(system, Equations):
        top, bottom = solved_equations(system)
        return ratios_of([quotient(entry, bottom) for entry in top], top.shape, x, facts)
    return of_state_space(square_of(system, facts), system)


def solved_equations(system: Equations) -> tuple[sp.ImmutableMatrix, sp.Expr]:
    """adj(P) Q and det(P)."""
    if not system.inputs:
        raise SymctrlError("The equation has no input. Call it u, as in y' + 2y = u.")
    determinant = exact.determinant(system.P)
    if determinant == 0:
        raise SymctrlError("The equations do not determine the outputs: their determinant is zero.")
    if system.P.rows == 1:
        return system.Q, system.P[0, 0]
    return exact.matrix_product(exact.adjugate(system.P), system.Q), determinant


def square_of(model: StateSpace, facts: Facts) -> Square:
    return Square.of(model.A, model.time.frequency, facts, list(model.matrices.values()))


def of_state_space(A: Square, model: StateSpace) -> RatioMatrix:
    """C adj(sI - A) B / det(sI - A) + D, for a model that has all four matrices."""
    assert model.B is not None and model.C is not None and model.D is not None
    B, C, D = (A.field.matrix(matrix) for matrix in (model.B, model.C, model.D))
    columns = [B]
    for coefficient in A.charpoly.to_dense()[1:-1]:
        columns.append(multiply(A.matrix, columns[-1]) + scaled(B, coefficient))
    tops = A.adjugate([multiply(C, column) for column in columns])
    entries = (
        Ratio(A.field, top + A.charpoly.mul_ground(d), A.charpoly, A.facts)
        for top, d in zip(tops, D.to_list_flat(), strict=True)
    )
    return RatioMatrix(tuple(entries), model.D.shape)


def without_fractions(polys: Sequence[Polynomial], field: Field) -> list[Polynomial]:
    """Polynomials times one common factor that clears their parameters from below the line."""
    if not field.generators:
        return list(polys)
    below = (c.denom for poly in polys for c in poly.values() if not c.denom.is_ground)
    scale = field.domain.field(reduce(lambda a, b: a.lcm(b), below, field.domain.field.ring.one))
    return [poly.mul_ground(scale) for poly in polys]


def tidy_function(ratio: Ratio) -> sp.Expr:
    """A rational function as a book would leave it: 1/(m s^2 + c s + k) rather than with a monic denominator."""
    top, bottom = map(ratio.field.to_polynomial, without_fractions([ratio.top, ratio.bottom], ratio.field))
    return top / bottom


def with_outputs(model: StateSpace) -> StateSpace:
    """A model with no B has every state as an input, and one with no C every state as an output."""
    unit = sp.ImmutableMatrix.eye(model.A.rows)
    B, C = (unit if matrix is None else matrix for matrix in (model.B, model.C))
    return replace(model, B=B, C=C, D=sp.ImmutableMatrix.zeros(C.rows, B.cols) if model.D is None else model.D)


def response_at(system: System) -> Callable[[Point], Any]:
    """The transfer matrix in numbers, straight from the system's definition."""
    x = system.time.frequency
    if isinstance(system, Transfer):
        return lambda at: at(system.G)
    if isinstance(system, Equations):
        return lambda at: at.mp.inverse(at(system.P)) * at(system.Q)
    model = with_outputs(system)
    return lambda at: (
        at(model.C) * at.mp.inverse(at(x) * at.mp.eye(model.A.rows) - at(model.A)) * at(model.B) + at(model.D)
    )


def signal_names(system: System, shape: tuple[int, int]) -> tuple[Sequence[str], Sequence[str]]:
    """Those of the outputs and of the inputs, for a transfer matrix of this shape."""
    if isinstance(system, Equations):
        return system.outputs, system.inputs
    outputs, inputs = (
        [letter] if count == 1 else [f"{letter}{n + 1}" for n in range(count)]
        for letter, count in zip("yu", shape, strict=True)
    )
    return outputs, inputs


def as_functions(G: RatioMatrix) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(*G.shape, [tidy_function(entry) for entry in G.entries])


def functions_of(system: System, facts: Facts | None = None) -> sp.ImmutableMatrix:
    """The transfer matrix as expressions, which may hold delays."""
    if isinstance(system, Transfer):
        return system.G
    complete = with_outputs(system) if isinstance(system, StateSpace) else system
    return as_functions(transfer_matrix(complete, facts or Facts()))
