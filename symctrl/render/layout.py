"""From the display tree to boxes."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp

from symctrl.derivation import display as show
from symctrl.render.book import Book
from symctrl.render.boxes import (
    INTEGRAL_SIGN,
    LIMIT_SIGN,
    SUM_SIGN,
    Array,
    Atom,
    Box,
    Fence,
    Over,
    Row,
    Script,
    bracketed,
    is_row,
)
from symctrl.render.composing import (
    as_factor,
    call_box,
    name_box,
    negated,
    numeral_box,
    operator_box,
    product_box,
    raised,
    sum_box,
    with_commas,
)
from symctrl.render.notation import Notation
from symctrl.render.numerals import Rounder

_BRACKETS = {"square": ("[", "]"), "round": ("(", ")")}
_MOST_PRIMES = 3


@dataclass(slots=True)
class _Ready(show.Node):
    """A node that is laid out already."""

    box: Box


class Layout:
    """Lays out formulas in one notation. `lossy` says whether the last one was rounded."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.lossy = False
        self._rounded = bool(notation.decimals)
        self._decimals = notation.style.decimals if notation.decimals is None else notation.decimals
        self._rounder = Rounder(notation.digits)
        self._leaves: dict[tuple[Any, bool, bool], tuple[Box, bool]] = {}
        self._formulas: dict[int, tuple[Box, bool, show.Node]] = {}
        self._books = [Book(notation, decimals, self._ready, {}) for decimals in (False, True)]

    def formula(self, node: show.Node) -> Box:
        if id(node) not in self._formulas:  # prose is laid out once to measure it, and once to write it
            self.lossy = False
            self._formulas[id(node)] = self._box(node), self.lossy, node
        box, self.lossy, _ = self._formulas[id(node)]
        return box

    def _box(self, node: show.Node) -> Box:
        match node:
            case _Ready():
                return node.box
            case show.Leaf():
                return self._leaf(node.expr)
            case show.Numeral():
                return numeral_box(node.text)
            case show.Name():
                return self._name(node)
            case show.Words():
                return Atom("word", node.text)
            case show.Sum():
                return sum_box(map(self._box, node.terms))
            case show.Neg():
                return negated(as_factor(self._box(node.operand)))
            case show.Product():
                return product_box([self._box(factor) for factor in node.factors])
            case show.Fraction():
                return Over(self._box(node.top), self._box(node.bottom))
            case show.Power():
                return raised(self._box(node.base), self._box(node.exponent))
            case show.Group():
                return bracketed(self._box(node.inner))
            case show.Grid():
                left, right = ("|", "|") if node.bars else _BRACKETS[self.notation.brackets]
                return Array(left, tuple(tuple(map(self._box, row)) for row in node.rows), right, node.split)
            case show.Call():
                return call_box(node.function, [self._box(argument) for argument in node.arguments])
            case show.Infix():
                return self._infix(node)
        return self._wrapper(node)

    def _ready(self, node: show.Node) -> show.Node:
        return _Ready(self._box(node))

    def _wrapper(self, node: show.Node) -> Box:
        match node:
            case show.Alias():
                return self._box(node.shown)
            case show.Rounded(if_typed=True) if not self._decimals:
                return self._box(node.inner)
            case show.Rounded() | show.Exact():
                saved = self._rounded, self._decimals
                self._rounded = self._decimals = isinstance(node, show.Rounded)
                box = self._box(node.inner)
                self._rounded, self._decimals = saved
                return box
            case show.Put():
                return self._booked(node.expr, {node.symbol: node.replacement})
        return self._operator(node)

    def _operator(self, node: show.Node) -> Box:
        """The signs of calculus."""
        match node:
            case show.At():
                body, where = self._box(node.operand), self._box(show.equal(node.symbol, node.point))
                return Script(Fence("", bracketed(body) if is_row(body, "sum") else body, "|"), where)
            case show.Limit():
                body, where = self._box(node.operand), self._box(show.joined("→", node.symbol, node.point))
                sign = Script(LIMIT_SIGN, where)
                return Row("product", (sign, as_factor(body)))
            case show.Derivative():
                d, variable = (self._box(show.power(part, node.order)) for part in (show.Name("d"), node.symbol))
                below, body = Row("applied", (Atom("letter", "d"), variable)), self._box(node.operand)
                if isinstance(body, Atom) and body.kind == "letter":
                    return Over(Row("applied", (d, body)), below)
                return Row("applied", (Over(d, below), Fence("[", body, "]")))
            case show.Total():
                body = self._box(node.body)
                sign = Script(SUM_SIGN, self._box(node.below), None if node.above is None else self._box(node.above))
                return Row("product", (sign, as_factor(body)))
            case show.Integral():
                body, sign = self._box(node.body), Script(INTEGRAL_SIGN, self._box(node.low), self._box(node.high))
                measure = Row("applied", (Atom("function", "d"), self._leaf(node.symbol)))
                return Row("product", (sign, as_factor(body), measure))
        raise TypeError(f"no layout for {type(node).__name__}")

    def _leaf(self, expr: Any) -> Box:
        key = expr, self._rounded, self._decimals
        if key not in self._leaves:
            before, self.lossy = self.lossy, False
            self._leaves[key] = self._booked(expr, {}), self.lossy
            self.lossy = before
        box, lossy = self._leaves[key]
        self.lossy |= lossy
        return box

    def _booked(self, expr: Any, put: dict[sp.Symbol, show.Node]) -> Box:
        rounded = self._rounded or _has_named_root(expr)
        if rounded:
            expr = expr.applyfunc(self._rounder) if isinstance(expr, sp.MatrixBase) else self._rounder(expr)
        decimals = self._decimals or rounded
        book = Book(self.notation, decimals, self._ready, put) if put else self._books[decimals]
        book.lossy = False
        tree = book(expr)
        self.lossy |= book.lossy
        return self._box(tree)

    def _name(self, node: show.Name) -> Box:
        if isinstance(node, show.RootName):
            return name_box(self.notation.root_name(node.text))
        is_index = node.text == "k" and self.notation.style.discrete
        box = name_box(self.notation.index if is_index else node.text)
        if not node.primes and not node.arguments:
            return box
        if node.primes > _MOST_PRIMES:
            box = raised(box, bracketed(Atom("number", str(node.primes))))
        items = [box, *([Atom("mark", "'" * node.primes)] if 0 < node.primes <= _MOST_PRIMES else [])]
        if node.arguments:
            left, right = "[]" if node.indexed else "()"
            items.append(Fence(left, with_commas([self._box(argument) for argument in node.arguments]), right))
        return items[0] if len(items) == 1 else Row("applied", tuple(items))

    def _infix(self, node: show.Infix) -> Box:
        if node.parts[0] == show.Words(""):
            return Row("negative", (Atom("sign", node.operators[0]), as_factor(self._box(node.parts[1]))))
        before, items = self.lossy, []
        for operator, part in zip(("", *node.operators), node.parts, strict=True):
            self.lossy = False
            box = self._box(part)
            if operator in ("±", "∓"):
                box = as_factor(box)
            items += [operator_box("≈" if operator == "=" and self.lossy else operator), box]
            before |= self.lossy
        self.lossy = before
        return Row("sum" if node.operators[:1] in (("±",), ("∓",)) else "infix", tuple(items[1:]))


@lru_cache(maxsize=8192)
def _has_named_root(expr: sp.Basic) -> bool:
    return isinstance(expr, sp.CRootOf) or any(map(_has_named_root, expr.args))
