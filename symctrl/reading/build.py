"""The meaning of a syntax tree, as sympy objects."""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra.conjugates import with_explicit_j
from symctrl.algebra.exact import matrix_product
from symctrl.algebra.field import is_rational_in, tidy
from symctrl.algebra.rational import quotient
from symctrl.algebra.rootsum import SumOverRoots
from symctrl.algebra.shapes import as_matrix, describe, is_matrix
from symctrl.algebra.symbols import bound
from symctrl.errors import SymctrlError
from symctrl.reading import functions
from symctrl.reading.conditions import condition_of
from symctrl.reading.scope import Scope, spelling_key
from symctrl.reading.size import excess, is_too_large, power_size, size
from symctrl.reading.source import ReadError, Source
from symctrl.reading.syntax import vocabulary as known
from symctrl.reading.syntax.tree import Tree

_CONSTANTS = {name: sp.pi if name.lower() == "pi" else sp.oo for name in known.CONSTANTS}
_HANDLERS = {"±": "either", "∓": "either"}


class Builder:
    """Each kind of tree has a method of its name. With `as_written`, a quotient keeps a factor that would cancel."""

    def __init__(self, source: Source, scope: Scope, as_written: bool = False) -> None:
        self.source, self.scope, self.as_written = source, scope, as_written
        self.side: int | None = None

    def fail(self, reason: str, tree: Tree) -> ReadError:
        return self.source.error(reason, tree.start, tree.end)

    def value(self, tree: Tree) -> Any:
        """A scalar or a matrix."""
        handler: Callable[[Tree], Any] | None = getattr(self, "_" + _HANDLERS.get(tree.kind, tree.kind), None)
        if handler is None and tree.kind in ("integral", "series", "partial", "between"):
            raise self.fail("work this out first; a given cannot hold it.", tree)
        if handler is None:
            raise self.fail("a value is needed here, not a relation.", tree)
        try:
            result = handler(tree)
        except ReadError:
            raise
        except SymctrlError as error:
            raise self.fail(str(error), tree) from None
        self._refuse_if_unfit(result, tree)
        # Tasks tell a complex given by its j. Put in later, it would make sympy cancel what must stay as written.
        is_compound_number = isinstance(result, (sp.Pow, sp.Mul, sp.Function)) and result.is_number
        return with_explicit_j(result) if is_compound_number else result

    def _refuse_if_unfit(self, result: Any, tree: Tree) -> None:
        for entry in result.values() if is_matrix(result) else [result]:
            if entry is sp.zoo or entry is sp.nan:
                raise self.fail("this has no value: it divides by zero.", tree)
            if tree.children and (reason := excess(size(entry))):
                raise self.fail(reason, tree)

    def scalar(self, tree: Tree) -> sp.Expr:
        value = self.value(tree)
        if is_matrix(value) and value.shape != (1, 1):
            raise self.fail(f"a single value is needed here, but this is {describe(value)}.", tree)
        return value[0, 0] if is_matrix(value) else value

    def _operand(self, tree: Tree) -> Any:
        """A name in the scope may also stand for a list or a verdict, which sympy would not refuse to multiply."""
        value = self.value(tree)
        if not isinstance(value, (sp.Expr, sp.MatrixBase, int)):
            raise self.fail("this is neither a number nor a matrix, so I cannot calculate with it.", tree)
        return value

    def both_signs(self, tree: Tree) -> list[Any]:
        """The value, or the two values of a formula with ±."""
        results = []
        for self.side in (1, -1) if tree.has_two_signs else (None,):
            results.append(self.value(tree))
        self.side = None
        return results

    def condition(self, tree: Tree) -> sp.Basic:
        return condition_of(tree, self.scalar, self.source)

    def _number(self, tree: Tree) -> sp.Expr:
        mantissa, _, exponent = tree.text.lower().partition("e")
        if len(exponent) > 6 or len(mantissa) + abs(int(exponent or 0)) > limits.DIGITS:
            raise self.fail(f"this number is over the limit of {limits.DIGITS} digits.", tree)
        number = Fraction(tree.text)
        self.scope.names.decimals |= number.denominator != 1
        return sp.Rational(number.numerator, number.denominator)

    def _imaginary(self, tree: Tree) -> sp.Expr:
        return sp.I

    def _name(self, tree: Tree) -> Any:
        key = spelling_key(tree.text)
        if key in self.scope.values:
            return self.scope.values[key]
        if self.scope.is_imaginary(tree.text):
            return sp.I
        if key in ("nan", "NaN"):
            raise self.fail("this is a missing value, not a number.", tree)
        if re.fullmatch(r"i|j\d*", key) and key not in self.scope.variables:
            self.scope.names.note(f"{key} was read as a parameter. For an imaginary number, write {key[1:] or 1}j.")
        return _CONSTANTS[key] if key in _CONSTANTS else self.scope.names.symbol(tree.text)

    def _empty(self, tree: Tree) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix.zeros(1, 0)

    def _group(self, tree: Tree) -> Any:
        return self.value(tree.children[0])

    def _neg(self, tree: Tree) -> Any:
        return self._times(sp.S.NegativeOne, self._operand(tree.children[0]), tree)

    def _either(self, tree: Tree) -> Any:
        if self.side is None:
            raise self.fail("± gives two values, and one is needed here.", tree)
        return self.value(tree.children[0]) * (self.side if tree.kind == "±" else -self.side)

    def _degrees(self, tree: Tree) -> sp.Expr:
        return self.scalar(tree.children[0]) * sp.pi / 180

    def _sum(self, tree: Tree) -> Any:
        return self._added([self.value(term) for term in tree.children], tree)

    def _added(self, terms: list[Any], tree: Tree) -> Any:
        if not any(map(is_matrix, terms)):
            return sp.Add(*terms)
        if all(as_matrix(term).shape == (1, 1) for term in terms):
            terms = [as_matrix(term) for term in terms]
        for term, child in zip(terms, tree.children, strict=True):
            if describe(term) != describe(terms[0]):
                raise self.fail(f"{describe(term)} cannot be added to {describe(terms[0])}.", child)
        return sum(terms[1:], terms[0])

    def _product(self, tree: Tree) -> Any:
        factors = [self._operand(factor) for factor in tree.children]
        scalars = [factor for factor in factors if not is_matrix(factor)]
        if len(factors) - len(scalars) > 1:
            self._refuse_entrywise(tree)
        result = sp.Mul(*scalars, evaluate=not (self.as_written and any(factor.is_Mul for factor in scalars)))
        for matrix in filter(is_matrix, factors):
            result = self._times(result, matrix, tree)
        return result

    def _refuse_entrywise(self, tree: Tree) -> None:
        """Between scalars MATLAB's .* and .^ are the usual signs, but not between matrices."""
        for left, right in pairwise(tree.children):
            if (sign := self.source.text[left.end : right.start].strip()) in (".*", ".^"):
                raise self.fail(f"{sign} is entrywise, which I do not do for matrices. Write the entries out.", tree)

    def _times(self, left: Any, right: Any, tree: Tree) -> Any:
        if is_matrix(left) and is_matrix(right) and left.cols != right.rows:
            if (1, 1) not in (left.shape, right.shape):
                raise self.fail(f"{describe(left)} cannot be multiplied by {describe(right)}.", tree)
            return left[0, 0] * right if left.shape == (1, 1) else left * right[0, 0]
        return left * right

    def _divide(self, tree: Tree) -> Any:
        top, bottom = self._operand(tree.children[0]), self.scalar(tree.children[1])
        if bottom == 0:
            raise self.fail("this divides by zero.", tree.children[1])
        if self.as_written and not is_matrix(top) and top.free_symbols & bottom.free_symbols:
            return quotient(top, bottom)
        return top / bottom

    def _power(self, tree: Tree) -> Any:
        base, raised = self._operand(tree.children[0]), tree.children[1].bare
        if is_matrix(base) and raised.kind == "name" and raised.text == "T":
            return base.T
        exponent = self.scalar(raised)
        numbers = exponent.atoms(sp.Rational)
        if any(abs(n) > limits.EXPONENT or (n.q > limits.EXPONENT and exponent.is_number) for n in numbers):
            raise self.fail(f"this exponent is over the limit of {limits.EXPONENT}.", raised)
        whole = exponent.as_coeff_Add()[0]
        for entry in base.values() if is_matrix(base) else [base]:
            if whole.is_Rational and (reason := excess(power_size(entry, whole))):
                raise self.fail(reason, tree)
        return self._matrix_power(base, exponent, tree) if is_matrix(base) else base**exponent

    def _matrix_power(self, base: sp.MatrixBase, exponent: sp.Expr, tree: Tree) -> Any:
        if not exponent.is_Integer or abs(exponent) > limits.DEGREE:
            raise self.fail(f"a matrix can be raised only to a whole power, up to the limit of {limits.DEGREE}.", tree)
        self._refuse_entrywise(tree)
        factor = functions.invert(base) if exponent < 0 else functions.square(base)
        if exponent == 0:
            return sp.ImmutableMatrix.eye(factor.rows)
        return factor if abs(exponent) == 1 else matrix_product(*[factor] * abs(int(exponent)))

    def _prime(self, tree: Tree) -> Any:
        value = self.value(tree.children[0])
        if is_matrix(value):
            if value.has(sp.I) and "." not in self.source.text[tree.children[0].end : tree.end]:
                self.scope.names.note("A prime was read as the plain transpose, which conjugates nothing.")
            return value.T
        if tree.children[0].kind != "group":
            raise self.fail("a prime marks a transposed matrix, or a derivative in an equation.", tree)
        names = {symbol.name for symbol in getattr(value, "free_symbols", ())}
        if names & {"s", "z", "t", "k", *self.scope.variables}:
            raise self.fail("a prime marks a transposed matrix here. Write a derivative as in d/dt (t^2).", tree)
        return value

    def _derivative(self, tree: Tree) -> Any:
        return self.value(tree.children[0]).diff(sp.Symbol(tree.text[0]), len(tree.text))

    def _at(self, tree: Tree) -> Any:
        """A value at a point, after any common factor has been cancelled."""
        variable, point = map(self.scalar, tree.children[1].children)
        value = self.value(tree.children[0])
        if point is sp.oo and variable.is_Symbol and not is_matrix(value) and is_rational_in(value, variable):
            value, point = value.xreplace({variable: 1 / variable}), sp.S.Zero
        if not variable.is_Symbol or point.is_infinite:
            raise self.fail("I can only put a finite value in place of a name.", tree.children[1])
        return (value.applyfunc(tidy) if is_matrix(value) else tidy(value)).xreplace({variable: point})

    def _total(self, tree: Tree) -> Any:
        """A sum over the roots p of a polynomial."""
        left, right = map(self.scalar, tree.children[1].children)
        p, body = _root_letter(left - right), self.value(tree.children[0])
        if p is None:
            raise self.fail("the only sums that I know are over the roots p of a polynomial, as in q(p) = 0.", tree)

        def total(entry: sp.Expr) -> sp.Expr:
            return SumOverRoots(
                (left - right).xreplace({p: bound}), sp.Lambda(bound, entry.xreplace({p: bound})), bound
            )

        return body.applyfunc(total) if is_matrix(body) else total(body)

    def _call(self, tree: Tree) -> Any:
        name = tree.text.rstrip("'")
        primes = len(tree.text) - len(name)
        if name == "cases":
            return self._cases(tree)
        own = self.scope.functions.get(spelling_key(name))
        if name in known.REFUSED_FUNCTIONS and not own:
            raise self.fail(f"I do not know the function {name}. Give its result or, for a product, write a *.", tree)
        if name == "pow" and len(tree.children) == 2 and not own:
            return self._power(replace(tree, kind="power", text=""))
        children = [c for c in tree.children if not (name == "matrix" and c.kind == "relation")]  # dtype=float
        arguments = [self.value(child) for child in children]
        return own(*arguments, primes=primes) if own else self._built_in(name, arguments, primes, tree)

    def _built_in(self, name: str, arguments: list[Any], primes: int, tree: Tree) -> Any:
        if name in functions.SCALAR and name not in functions.MATRIX:
            arguments = [value[0, 0] if is_matrix(value) and value.shape == (1, 1) else value for value in arguments]
        on_matrix = any(map(is_matrix, arguments))
        function = functions.MATRIX.get(name) if on_matrix else functions.SCALAR.get(name, functions.MATRIX.get(name))
        if name in ("step", "impulse") and not on_matrix:
            return functions.switch(name, arguments, primes, bool(self.scope.time and self.scope.time.discrete))
        if function is None or (
            on_matrix and self.source.text.startswith(("abs", "Abs"), tree.start)
        ):  # but |A| is det
            raise self.fail(f"{name} cannot be applied to {describe(arguments[0])} here.", tree)
        try:
            return function(*arguments)
        except SymctrlError:
            raise
        except (TypeError, ValueError):
            raise self.fail(f"{name} does not take these arguments.", tree) from None

    def _cases(self, tree: Tree) -> Any:
        if not all(pair.kind == "list" and len(pair.children) == 2 for pair in tree.children):
            raise self.fail("each case needs a value and a condition, as in Piecewise((0, t < 1), (1, True)).", tree)
        pairs = [pair.children for pair in tree.children]
        values = [self.value(value) for value, _ in pairs]
        conditions = [sp.true if when.text == "True" else self.condition(when) for _, when in pairs]
        if not any(map(is_matrix, values)):
            return sp.Piecewise(*zip(values, conditions, strict=True), evaluate=False)
        matrices = list(map(as_matrix, values))
        if len({matrix.shape for matrix in matrices}) > 1:
            raise self.fail("the cases differ in size.", tree)
        entries = (
            own[0] if len(set(own)) == 1 else sp.Piecewise(*zip(own, conditions, strict=True), evaluate=False)
            for own in zip(*matrices, strict=True)
        )
        return sp.ImmutableMatrix(*matrices[0].shape, list(entries))

    def _list(self, tree: Tree) -> sp.ImmutableMatrix:
        return self._matrix(replace(tree, kind="matrix", text="", children=(replace(tree, kind="row", text=""),)))

    def _matrix(self, tree: Tree) -> sp.ImmutableMatrix:
        rows = [list(row.children) for row in tree.children]
        cells = [cell for row in rows for cell in row]
        if len(cells) > 1 and all(map(_is_row_literal, cells)):  # Python's nested lists
            rows = [[cell] for cell in cells]
        blocks = []
        for row in rows:
            values = [value for cell in row for value in self._cell(cell)]
            if not any(map(is_matrix, values)):
                blocks.append(sp.ImmutableMatrix(1, len(values), values))
                continue
            parts = [as_matrix(value) for value in values]
            if len({part.rows for part in parts}) > 1:
                raise self.fail("the blocks in this row differ in height.", row[0])
            blocks.append(sp.ImmutableMatrix.hstack(*parts))
        for index, (block, row) in enumerate(zip(blocks, rows, strict=True)):
            if block.cols != blocks[0].cols:
                raise self.fail(f"row {index + 1} has {block.cols} entries, but row 1 has {blocks[0].cols}.", row[0])
        height, width = sum(block.rows for block in blocks), blocks[0].cols
        if is_too_large(height, width):
            raise self.fail(f"this matrix is over the limit of order {limits.ORDER}.", tree)
        return sp.ImmutableMatrix(height, width, [entry for block in blocks for entry in block])

    def _cell(self, tree: Tree) -> list[Any]:
        return self.both_signs(tree) if self.side is None else [self.value(tree)]


def _is_row_literal(tree: Tree) -> bool:
    one_row = tree.kind == "matrix" and len(tree.children) == 1
    return one_row or tree.kind == "list" or (tree.kind == "group" and tree.text in ("[", "{"))


def _root_letter(poly: sp.Expr) -> sp.Symbol | None:
    """p, or the r that stands for the roots where p is a parameter."""
    letters = [x for x in sorted(poly.free_symbols, key=str) if x.name in ("p", "r", "rho") and poly.is_polynomial(x)]
    return max(letters, key=lambda x: (sp.LC(poly, x).is_number, sp.degree(poly, x)), default=None)
