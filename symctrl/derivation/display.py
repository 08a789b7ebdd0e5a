"""The display tree: formulas that sympy must not rearrange, with sympy objects as leaves.

Python's operators build it, so `node(2) * (s + 1)` is shown as 2(s + 1). Brackets are added
where they are needed when it is printed. `value()` is what a formula means, which lets a test
prove every equals sign.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import is_rational_in, tidy
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.algebra.transforms.signals import NotASignal, normal_form


class Unvalued(Exception):
    """The formula holds a name that stands for nothing definite."""


class Node:
    def value(self) -> Any:
        raise Unvalued

    def __add__(self, other: Any) -> "Node":
        return Sum((*(self.terms if isinstance(self, Sum) else [self]), node(other)))

    def __sub__(self, other: Any) -> "Node":
        return self + Neg(node(other))

    def __mul__(self, other: Any) -> "Node":
        return Product((*(self.factors if isinstance(self, Product) else [self]), node(other)))

    def __truediv__(self, other: Any) -> "Node":
        return Fraction(self, node(other))

    def __pow__(self, other: Any) -> "Node":
        return Power(self, node(other))

    def __neg__(self) -> "Node":
        return Neg(self)


@dataclass(frozen=True)
class Leaf(Node):
    expr: Any

    def value(self) -> Any:
        return self.expr


@dataclass(frozen=True)
class Name(Node):
    """A name such as `Phi` or `c_1`, perhaps with primes and arguments, and the value or formula it stands for."""

    text: str
    meaning: Any = None
    arguments: tuple[Node, ...] = ()
    primes: int = 0
    indexed: bool = False

    def value(self) -> Any:
        if self.meaning is None:
            raise Unvalued
        return self.meaning.value() if isinstance(self.meaning, Node) else self.meaning


class RootName(Name):
    """`p_1`, or `p` for any root. It is printed with another letter where a parameter has such a name."""


@dataclass(frozen=True)
class Words(Node):
    text: str


@dataclass(frozen=True)
class Numeral(Node):
    """A number with the digits that its writer gave it."""

    text: str

    def value(self) -> Any:
        return sp.Rational(self.text)


@dataclass(frozen=True)
class Sum(Node):
    terms: tuple[Node, ...]

    def value(self) -> Any:
        return reduce(lambda a, b: a + b, (term.value() for term in self.terms))


@dataclass(frozen=True)
class Neg(Node):
    operand: Node

    def value(self) -> Any:
        return -self.operand.value()


@dataclass(frozen=True)
class Product(Node):
    factors: tuple[Node, ...]

    def value(self) -> Any:
        return reduce(lambda a, b: a * b, (factor.value() for factor in self.factors))


@dataclass(frozen=True)
class Fraction(Node):
    top: Node
    bottom: Node

    def value(self) -> Any:
        return self.top.value() / self.bottom.value()


@dataclass(frozen=True)
class Power(Node):
    base: Node
    exponent: Node

    def value(self) -> Any:
        base, exponent = self.base.value(), self.exponent.value()
        if not isinstance(base, sp.MatrixBase):
            return base**exponent
        if not exponent.is_Integer:
            raise Unvalued
        return (base if exponent >= 0 else exact.inverted(base)) ** abs(exponent)


@dataclass(frozen=True)
class Group(Node):
    """Brackets that are shown even where they are not needed."""

    inner: Node

    def value(self) -> Any:
        return self.inner.value()


@dataclass(frozen=True)
class Grid(Node):
    """A matrix of formulas, or with `bars` its determinant. `split` rules off rows and columns."""

    rows: tuple[tuple[Node, ...], ...]
    bars: bool = False
    split: tuple[int, int] | None = None

    def value(self) -> Any:
        cells = [[cell.value() for cell in row] for row in self.rows]
        if any(isinstance(cell, sp.MatrixBase) for row in cells for cell in row):
            return sp.ImmutableMatrix.vstack(*(sp.ImmutableMatrix.hstack(*row) for row in cells))
        matrix = sp.ImmutableMatrix(cells)
        return exact.determinant(matrix) if self.bars else matrix


def _transform(time: Time, signal: sp.Expr) -> sp.Expr:
    if time.discrete and signal.has(CONTINUOUS.variable):  # it stands for its samples
        raise Unvalued
    try:
        return normal_form(signal, time, Facts()).transform()
    except NotASignal:
        raise Unvalued from None


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "laplace": partial(_transform, CONTINUOUS),
    "z_transform": partial(_transform, DISCRETE),
    "det": exact.determinant,
    "adj": exact.adjugate,
    "rank": lambda matrix: sp.Integer(exact.rank(matrix)),
    "tr": sp.trace,
    "transpose": sp.transpose,
    "Re": sp.re,
    "Im": sp.im,
    "abs": sp.Abs,
    **{name: getattr(sp, name) for name in ("sqrt", "exp", "cos", "sin", "cosh", "sinh", "factorial", "binomial")},
}


@dataclass(frozen=True)
class Call(Node):
    function: str
    arguments: tuple[Node, ...]

    def value(self) -> Any:
        values = [argument.value() for argument in self.arguments]
        if self.function not in _FUNCTIONS or (self.function == "exp" and isinstance(values[0], sp.MatrixBase)):
            raise Unvalued
        return _FUNCTIONS[self.function](*values)


@dataclass(frozen=True)
class Put(Node):
    """An expression with a formula written in place of one symbol, and nothing worked out."""

    expr: Any
    symbol: sp.Symbol
    replacement: Node

    def value(self) -> Any:
        return self.expr.xreplace({self.symbol: self.replacement.value()})


@dataclass(frozen=True)
class At(Node):
    """A formula at a point, after any common factor has been cancelled."""

    operand: Node
    symbol: sp.Symbol
    point: Node

    def value(self) -> Any:
        return tidy(self.operand.value()).xreplace({self.symbol: self.point.value()})


@dataclass(frozen=True)
class Limit(Node):
    operand: Node
    symbol: sp.Symbol
    point: Node

    def value(self) -> Any:
        """Known only for a rational function."""
        function, point = self.operand.value(), self.point.value()
        if not is_rational_in(function, self.symbol):
            raise Unvalued
        if point is sp.oo:
            function, point = function.xreplace({self.symbol: 1 / self.symbol}), sp.S.Zero
        return tidy(function).xreplace({self.symbol: point})


@dataclass(frozen=True)
class Derivative(Node):
    operand: Node
    symbol: sp.Symbol
    order: int = 1

    def value(self) -> Any:
        return self.operand.value().diff(self.symbol, self.order)


@dataclass(frozen=True)
class Total(Node):
    """A sum sign with its range, and the value of the whole."""

    body: Node
    below: Node
    above: Node | None = None
    meaning: Any = None

    def value(self) -> Any:
        if self.meaning is None:
            raise Unvalued
        return self.meaning


@dataclass(frozen=True)
class Integral(Node):
    body: Node
    symbol: sp.Symbol
    low: Node
    high: Node

    def value(self) -> Any:
        return sp.Integral(self.body.value(), (self.symbol, self.low.value(), self.high.value()))


@dataclass(frozen=True)
class Rounded(Node):
    """A formula whose numbers are shown as decimals; with `if_typed`, only to someone who typed decimals."""

    inner: Node
    if_typed: bool = False

    def value(self) -> Any:
        return self.inner.value()


@dataclass(frozen=True)
class Exact(Node):
    """A formula whose numbers are shown as fractions, even to someone who typed decimals."""

    inner: Node

    def value(self) -> Any:
        return self.inner.value()


@dataclass(frozen=True)
class Alias(Node):
    """A formula whose meaning is stated, because it cannot be worked out from what is shown."""

    shown: Node
    meaning: Any

    def value(self) -> Any:
        return self.meaning


@dataclass(frozen=True)
class Infix(Node):
    """Formulas with signs between them: relations, commas, `±`, `and`."""

    parts: tuple[Node, ...]
    operators: tuple[str, ...]


def node(value: Any) -> Node:
    if isinstance(value, Node):
        return value
    if isinstance(value, str):
        return Words(value)
    if isinstance(value, (tuple, list)):
        return listed(value)
    if isinstance(value, sp.MatrixBase):
        return Leaf(value.as_immutable())
    return Leaf(value if isinstance(value, sp.Basic) else sp.Integer(value))


def name(text: str, meaning: Any = None, *arguments: Any) -> Name:
    return Name(text, meaning, tuple(map(node, arguments)))


def signal_name(text: str, meaning: Any, argument: Any, discrete: bool) -> Name:
    """f(t), or f[k] in discrete time."""
    return Name(text, meaning, (node(argument),), indexed=discrete)


def call(function: str, *arguments: Any) -> Call:
    return Call(function, tuple(map(node, arguments)))


def total(terms: Iterable[Any]) -> Node:
    """A sum as written, without its zeros."""
    kept = [term for term in map(node, terms) if term != ZERO]
    return Sum(tuple(kept)) if len(kept) > 1 else kept[0] if kept else ZERO


def times(*factors: Any) -> Node:
    """A product as written, without factors of 1; a leading -1 becomes a sign."""
    kept = [factor for factor in map(node, factors) if factor != ONE]
    if ZERO in kept:
        return ZERO
    if len(kept) > 1 and kept[0] == node(-1):
        return Neg(times(*kept[1:]))
    return Product(tuple(kept)) if len(kept) > 1 else kept[0] if kept else ONE


def over(top: Any, bottom: Any) -> Node:
    return node(top) if node(bottom) == ONE or node(top) == ZERO else Fraction(node(top), node(bottom))


def power(base: Any, exponent: Any) -> Node:
    return ONE if exponent == 0 else node(base) if exponent == 1 else Power(node(base), node(exponent))


def grid(entries: Iterable[Any], width: int) -> Grid:
    cells = [node(entry) for entry in entries]
    return Grid(tuple(tuple(cells[start : start + width]) for start in range(0, len(cells), width)))


def bars(matrix: sp.MatrixBase) -> Grid:
    return Grid(grid(matrix, matrix.cols).rows, bars=True)


def joined(operator: str, *parts: Any) -> Infix:
    return Infix(tuple(map(node, parts)), (operator,) * (len(parts) - 1))


def listed(items: Iterable[Any]) -> Node:
    parts = list(items)
    return joined(",", *parts) if parts else Words("none")


def equal(*parts: Any) -> Infix:
    return joined("=", *parts)


def identity(order: int) -> Name:
    return Name("I", sp.ImmutableMatrix.eye(order))


ZERO, ONE = node(0), node(1)
ANY_ROOT = RootName("p")
DOTS = Words("…")
