"""The working of matrix arithmetic: one step for each operation, entry by entry."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra import exact
from symctrl.algebra.conjugates import for_real_symbols
from symctrl.algebra.field import Field, tidy
from symctrl.algebra.shapes import as_matrix, describe, is_matrix, scalar_if_single
from symctrl.algebra.trigonometry import without_unit_circle
from symctrl.derivation.blocks import Prose, chain, say
from symctrl.derivation.display import Alias, Derivative, Grid, Node, Product, Sum, grid, node, over, total
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.reading.size import excess, power_size
from symctrl.tasks.linalg.determinants import adjugate_working, cofactor_working
from symctrl.tasks.linalg.inverting import show_inverse, take_invertible
from symctrl.tasks.linalg.matrix_terms import Term
from symctrl.tasks.linalg.rows import show_rank
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.work import Work

_WIDEST = 9  # the most products that a row of a written-out matrix product holds


@dataclass(frozen=True)
class _Unit:
    """A multiple of I, whose order is not known yet."""

    scale: sp.Expr


def _tidied(value: Any) -> Any:
    return without_unit_circle(sp.ImmutableMatrix(value).applyfunc(tidy) if is_matrix(value) else tidy(value))


def _scalar(value: Any) -> Any:
    """A 1 by 1 matrix as its entry."""
    return scalar_if_single(value) if is_matrix(value) else value


def _entries(shape: tuple[int, int], entry: Callable[[int, int], Any]) -> Node | None:
    """A matrix of formulas, if it is small enough to read."""
    return (
        grid((entry(i, j) for i in range(shape[0]) for j in range(shape[1])), shape[1]) if max(shape) <= SMALL else None
    )


def _sized(value: Any) -> Any:
    if isinstance(value, _Unit):
        raise SymctrlError("The size of I is unclear here. Write eye(2), with its order.")
    return value


def _matrix(value: Any) -> sp.ImmutableMatrix:
    return as_matrix(_sized(value))


def _square(value: Any, what: str) -> sp.ImmutableMatrix:
    matrix = _matrix(value)
    if not matrix.is_square:
        raise SymctrlError(f"Only a square matrix has {what}, but the size here is {matrix.rows} by {matrix.cols}.")
    return matrix


class Calculator:
    """Works out a term from the inside, and tells `work` what to show."""

    def __init__(self, work: Work) -> None:
        self.work = work

    def result(self, term: Term) -> Any:
        return _sized(self._value(term))

    def _value(self, term: Term) -> Any:
        if term.kind in ("value", "identity"):
            return term.detail if term.kind == "value" else _Unit(sp.S.One)
        if term.kind == "sum":  # it takes its terms' signs itself
            return self._sum(term)
        operations: dict[str, Callable[..., Any]] = {
            "neg": self._neg,
            "product": self._product,
            "quotient": self._quotient,
            "power": self._power,
            "inverse": self._inverse,
            "transpose": self._transpose,
            "tr": self._tr,
            "det": self._det,
            "adj": self._adj,
            "rank": self._rank,
            "kron": self._kron,
            "derivative": self._derivative,
        }
        return operations[term.kind](term, *map(self._value, term.operands))

    def _show(self, heading: str | Prose, term: Term, written: Node | None, value: Any, *before: Any) -> Any:
        value = _tidied(value)
        small = not is_matrix(value) or max(value.shape) <= 2 * MEDIUM
        self.work.show(step, heading, before, chain(Alias(term.shown, value), written, value) if small else None)
        return value

    def _sum(self, term: Term) -> Any:
        negated = [operand.kind == "neg" for operand in term.operands]
        values = [_scalar(self._value(o.operands[0] if o.kind == "neg" else o)) for o in term.operands]
        if all(isinstance(value, _Unit) for value in values):
            return _Unit(sp.Add(*(-v.scale if minus else v.scale for v, minus in zip(values, negated, strict=True))))
        first = next(value for value in values if not isinstance(value, _Unit))
        shape = _matrix(first).shape
        parts = [sp.eye(shape[0]) * v.scale if isinstance(v, _Unit) else _matrix(v) for v in values]
        for part in parts:
            if part.shape != shape:
                raise SymctrlError(
                    f"The sizes do not fit: {describe(_scalar(part))} cannot be added to {describe(first)}. "
                    "A sum needs matrices of one shape; for a multiple of the identity, write I."
                )

        def entry(i: int, j: int) -> Node:
            return Sum(
                tuple(-node(p[i, j]) if minus else node(p[i, j]) for p, minus in zip(parts, negated, strict=True))
            )

        value = sp.ImmutableMatrix(*shape, lambda i, j: entry(i, j).value())
        heading = "Add"
        if any(negated):
            heading = "Subtract" if all(negated[1:]) else "Add and subtract"
        if not is_matrix(first):
            return self._show(f"{heading}.", term, entry(0, 0), value[0, 0])
        return self._show(f"{heading} entry by entry.", term, _entries(shape, entry), value)

    def _neg(self, term: Term, value: Any) -> Any:
        return _Unit(-value.scale) if isinstance(value, _Unit) else self._show("Change every sign.", term, None, -value)

    def _product(self, term: Term, left: Any, right: Any) -> Any:
        if is_matrix(left) and is_matrix(right) and left.cols == right.rows:
            return self._rows_by_columns(term, left, right, term.operands)
        left, right = _scalar(left), _scalar(right)
        if is_matrix(left) and is_matrix(right):
            raise SymctrlError(
                f"The sizes do not fit: {describe(left)} cannot be multiplied by {describe(right)}. The first needs "
                "as many columns as the second has rows."
            )
        has_unit = isinstance(left, _Unit) or isinstance(right, _Unit)
        left, right = (value.scale if isinstance(value, _Unit) else value for value in (left, right))
        if not is_matrix(left) and not is_matrix(right):
            written = Product((node(left), node(right)))
            return _Unit(left * right) if has_unit else self._show("Multiply.", term, written, left * right)
        scale, matrix = (right, left) if is_matrix(left) else (left, right)
        entries = _entries(matrix.shape, lambda i, j: Product((node(scale), node(matrix[i, j]))))
        return self._show(say("Multiply each entry by {}.", scale), term, entries, scale * matrix)

    def _rows_by_columns(
        self, term: Term, left: sp.ImmutableMatrix, right: sp.ImmutableMatrix, factors: tuple[Term, ...]
    ) -> Any:
        def entry(i: int, j: int) -> Node:
            pairs = zip(left[i, :], right[:, j], strict=True)
            return total(Product((node(a), node(b))) for a, b in pairs if left.cols <= 3 or a * b != 0)

        value, heading = exact.matrix_product(left, right), "Multiply each row of {} by each column of {}."
        prose = say(heading, *(factor.shown for factor in factors))
        if left.cols * right.cols <= _WIDEST and max(value.shape) <= SMALL:
            return self._show(prose, term, _entries(value.shape, entry), value)
        sample = [
            "Row 1 and column 1 give the first entry, and the others go the same way.",
            chain(entry(0, 0), value[0]),
        ]
        return self._show(prose, term, None, value, sample if left.cols <= MEDIUM else None)

    def _quotient(self, term: Term, top: Any, bottom: Any) -> Any:
        bottom = _scalar(_sized(bottom))
        if is_matrix(bottom):
            raise SymctrlError("One cannot divide by a matrix. Write its inverse, on the left or on the right.")
        if bottom == 0:
            raise SymctrlError("expr divides by zero.")
        take_invertible(self.work, bottom)
        if isinstance(top, _Unit):
            return _Unit(top.scale / bottom)
        if not is_matrix(top):
            return self._show("Divide.", term, over(top, bottom), top / bottom)
        return self._show(say("Divide each entry by {}.", bottom), term, None, top / bottom)

    def _power(self, term: Term, base: Any) -> Any:
        if isinstance(base, _Unit):
            return _Unit(base.scale**term.detail)
        matrix, (operand,) = _square(base, "powers"), term.operands
        for entry in matrix.values():
            if reason := excess(power_size(entry, sp.Integer(term.detail))):
                raise SymctrlError(f"I cannot raise this matrix to the power {term.detail}: {reason}")
        if term.detail == 0 or not is_matrix(base):
            return self._show("Raise it to the power.", term, None, base**term.detail)
        # By the binary digits of the exponent: square, and for a 1 multiply once more.
        value, current, exponent = matrix, operand, 1
        for digit in f"{term.detail:b}"[1:]:
            exponent *= 2
            factors, current = (current, current), Term("power", (operand,), exponent)
            value = self._rows_by_columns(current, value, value, factors)
            if digit == "1":
                exponent += 1
                factors, current = (current, operand), Term("power", (operand,), exponent)
                value = self._rows_by_columns(current, value, matrix, factors)
        return value

    def _inverse(self, term: Term, value: Any) -> Any:
        if isinstance(value, _Unit) and value.scale != 0:
            take_invertible(self.work, value.scale)
            return _Unit(1 / value.scale)
        matrix = _square(value, "an inverse")
        inverse = show_inverse(self.work, matrix, Alias(term.operands[0].shown, matrix))
        if inverse is None:
            raise SymctrlError("expr inverts a singular matrix: its determinant is zero, so it has no inverse.")
        return _tidied(inverse if is_matrix(value) else inverse[0, 0])

    def _transpose(self, term: Term, value: Any) -> Any:
        return self._show("Transpose: the rows become the columns.", term, None, value.T) if is_matrix(value) else value

    def _tr(self, term: Term, value: Any) -> Any:
        matrix = _square(value, "a trace")
        return self._show("The trace is the sum of the diagonal.", term, total(matrix.diagonal()), matrix.trace())

    def _det(self, term: Term, value: Any) -> Any:
        matrix = _square(value, "a determinant")
        if term.label == "bars" and matrix.rows == 1:
            raise SymctrlError("Bars mean a determinant here, but these hold a number. Work it out without them.")
        result = exact.determinant(matrix)
        label = Alias(term.shown, result)
        self.work.show(lambda: step("Find the determinant.", cofactor_working(label, matrix, result)))
        return _tidied(result)

    def _adj(self, term: Term, value: Any) -> Any:
        matrix = _square(value, "an adjugate")
        result = exact.adjugate_by_recursion(matrix)
        label = Alias(term.shown, result)
        self.work.show(lambda: step("Find the adjugate.", adjugate_working(label, matrix, result)))
        return _tidied(result)

    def _rank(self, term: Term, value: Any) -> Any:
        matrix = _matrix(value)
        label = Alias(term.operands[0].shown, matrix)
        return sp.Integer(len(show_rank(self.work, matrix, Field(matrix.values()), label).pivots))

    def _kron(self, term: Term, left: Any, right: Any) -> Any:
        left, right = _matrix(left), _matrix(right)
        if max(left.rows * right.rows, left.cols * right.cols) > limits.ORDER:
            raise SymctrlError(f"The Kronecker product is over the limit of order {limits.ORDER}.")
        second = Alias(term.operands[1].shown, right)
        blocks = Grid(tuple(tuple(Product((node(entry), second)) for entry in row) for row in left.tolist()))
        heading = "The Kronecker product has a block for each entry of {}: that entry times {}."
        prose = say(heading, term.operands[0].shown, second)
        return self._show(prose, term, blocks if max(left.shape) <= SMALL else None, blocks.value())

    def _derivative(self, term: Term, value: Any) -> Any:
        matrix = _matrix(value)
        entries = _entries(matrix.shape, lambda i, j: Derivative(node(matrix[i, j]), *term.detail))
        slope = for_real_symbols(sp.diff, value, *map(sp.S, term.detail))
        return self._show("Differentiate each entry.", term, entries if is_matrix(value) else None, slope)
