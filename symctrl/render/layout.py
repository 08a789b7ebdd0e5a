"""From the display tree to boxes: signs, brackets and names."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import sympy as sp

from symctrl.derivation import display as show
from symctrl.derivation.letters import GREEK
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
    Radical,
    Row,
    Script,
    bracketed,
    is_number,
    is_row,
    leftmost,
)
from symctrl.render.notation import Notation
from symctrl.render.numerals import Rounder

_MINUS, _PLUS, _TIMES = Atom("operator", "-"), Atom("operator", "+"), Atom("mark", "·")
_NAME = re.compile(r"([^\W\d_]+?)(?:_(.+)|([0-9]+))?$")


@dataclass(slots=True)
class _Ready(show.Node):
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
                return _numeral(node.text)
            case show.Name():
                return self._name(node)
            case show.Words():
                return Atom("word", node.text)
            case show.Sum():
                return self._sum(node)
            case show.Neg():
                inner = self._box(node.operand)
                return _negative(bracketed(inner) if is_row(inner, "sum", "negative") else inner)
            case show.Product():
                return _product([self._box(factor) for factor in node.factors])
            case show.Fraction():
                return Over(self._box(node.top), self._box(node.bottom))
            case show.Power():
                return _raised(self._box(node.base), self._box(node.exponent))
            case show.Group():
                return bracketed(self._box(node.inner))
            case show.Grid():
                left, right = "||" if node.bars else "[]" if self.notation.brackets == "square" else "()"
                return Array(left, tuple(tuple(map(self._box, row)) for row in node.rows), right, node.split)
            case show.Call():
                return _call(node.function, [self._box(argument) for argument in node.arguments])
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
            case show.At():
                body, where = self._box(node.operand), self._box(show.equal(node.symbol, node.point))
                return Script(Fence("", bracketed(body) if is_row(body, "sum") else body, "|"), where)
            case show.Limit():
                body, where = self._box(node.operand), self._box(show.joined("→", node.symbol, node.point))
                sign = Script(LIMIT_SIGN, where)
                return Row("product", (sign, bracketed(body) if is_row(body, "sum", "negative") else body))
            case show.Derivative():
                d, variable = (self._box(show.power(part, node.order)) for part in (show.Name("d"), node.symbol))
                below, body = Row("applied", (Atom("letter", "d"), variable)), self._box(node.operand)
                if isinstance(body, Atom) and body.kind == "letter":
                    return Over(Row("applied", (d, body)), below)
                return Row("applied", (Over(d, below), Fence("[", body, "]")))
            case show.Total():
                body = self._box(node.body)
                sign = Script(SUM_SIGN, self._box(node.below), None if node.above is None else self._box(node.above))
                return Row("product", (sign, bracketed(body) if is_row(body, "sum", "negative") else body))
            case show.Integral():
                body, sign = self._box(node.body), Script(INTEGRAL_SIGN, self._box(node.low), self._box(node.high))
                measure = Row("applied", (Atom("function", "d"), self._leaf(node.symbol)))
                return Row("product", (sign, bracketed(body) if is_row(body, "sum", "negative") else body, measure))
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
        is_index = node.text == "k" and self.notation.style.discrete
        box = name_box(self.notation.index if is_index else node.text)
        if node.primes > 3:
            box = _raised(box, bracketed(Atom("number", str(node.primes))))
        items = [box, *([Atom("mark", "'" * node.primes)] if 0 < node.primes <= 3 else [])]
        if node.arguments:
            left, right = "[]" if node.indexed else "()"
            items.append(Fence(left, _commas([self._box(argument) for argument in node.arguments]), right))
        return items[0] if len(items) == 1 else Row("applied", tuple(items))

    def _sum(self, node: show.Sum) -> Box:
        items: list[Box] = []
        for term in map(self._box, node.terms):
            first, *rest = term.items if isinstance(term, Row) and term.kind == "sum" else [term]
            if items and isinstance(first, Over) and isinstance(first.top, Row) and first.top.kind == "negative":
                first = Row("negative", (first.top.items[0], Over(first.top.items[1], first.bottom)))
            if not items:
                items.append(first)
            elif isinstance(first, Row) and first.kind == "negative":
                items += [Atom("operator", first.items[0].text), first.items[1]]  # type: ignore[union-attr]
            else:
                items += [_PLUS, first]
            items += rest
        return Row("sum", tuple(items))

    def _infix(self, node: show.Infix) -> Box:
        if node.parts[0] == show.Words(""):
            return Row("negative", (Atom("sign", node.operators[0]), self._box(node.parts[1])))
        before, items = self.lossy, []
        for operator, part in zip(("", *node.operators), node.parts, strict=True):
            self.lossy = False
            box = self._box(part)
            if operator in ("±", "∓") and is_row(box, "sum", "negative"):
                box = bracketed(box)
            items += [operator_box("≈" if operator == "=" and self.lossy else operator), box]
            before |= self.lossy
        self.lossy = before
        return Row("sum" if node.operators[:1] in (("±",), ("∓",)) else "infix", tuple(items[1:]))


@lru_cache(maxsize=8192)
def _has_named_root(expr: sp.Basic) -> bool:
    return isinstance(expr, sp.CRootOf) or any(map(_has_named_root, expr.args))


@lru_cache(maxsize=64)
def operator_box(operator: str) -> Atom:
    if operator.isalpha():
        return Atom("word", f" {operator} ")
    return Atom("mark", operator + " ") if operator in ",:" else Atom("operator", operator)


@lru_cache(maxsize=1024)
def name_box(text: str) -> Box:
    """`omega_n` and `a1` have an index, and Greek names are letters."""
    match = _NAME.match(text)
    if not match:
        return Atom("letter", text)
    stem, index = Atom("letter", GREEK.get(match[1], match[1])), match[2] or match[3]
    if not index:
        return stem
    return Script(
        stem, Atom("number", index) if index.replace(",", "").isdigit() else Atom("letter", GREEK.get(index, index))
    )


def _numeral(text: str) -> Box:
    mantissa, _, exponent = text.lower().partition("e")
    if not exponent:
        return Atom("number", text)
    size = Atom("number", str(abs(int(exponent))))
    scale = Script(Atom("number", "10"), None, _negative(size) if int(exponent) < 0 else size)
    return Row("product", (Atom("number", mantissa), _TIMES, scale))


def _negative(box: Box) -> Row:
    return Row("negative", (Atom("sign", "-"), box))


def _product(factors: list[Box]) -> Box:
    """A leading minus sign goes ahead of the whole, unless it would meet another number: (-1)(2)."""
    first = factors[0]
    meets = any(is_number(leftmost(factor)) or is_row(factor, "negative") for factor in factors[1:])
    if isinstance(first, Row) and first.kind == "negative" and len(factors) > 1 and not meets:
        return Row("negative", (first.items[0], _product([first.items[1], *factors[1:]])))
    items: list[Box] = []
    for factor in factors:
        if is_row(factor, "sum", "negative", "infix") or (is_number(factor) and items and isinstance(items[-1], Fence)):
            factor = bracketed(factor)
        start = leftmost(factor)
        if (
            items
            and items[-1] is not _TIMES
            and leftmost(items[-1]) is not LIMIT_SIGN
            and (
                is_number(start)
                or (isinstance(start, Over) and (is_number(leftmost(items[-1])) or isinstance(items[-1], Over)))
                or (isinstance(factor, Atom) and factor == items[-1])
            )
        ):
            items.append(_TIMES)
        items += factor.items if isinstance(factor, Row) and factor.kind == "product" else [factor]
    return Row("product", tuple(items))


def _raised(base: Box, exponent: Box) -> Box:
    if isinstance(base, Script) and base.above is None and isinstance(base.base, Atom):
        return replace(base, above=exponent)
    if (
        isinstance(base, Row)
        and base.kind == "applied"
        and base.items[0] in (Atom("function", "sin"), Atom("function", "cos"))
    ) and is_number(exponent):
        return Row("applied", (Script(base.items[0], None, exponent), *base.items[1:]))
    simple = isinstance(base, (Atom, Fence, Array)) or (
        is_row(base, "applied") and not isinstance(leftmost(base), Over)
    )
    decimal = isinstance(base, Atom) and "." in base.text and not is_number(exponent)
    return Script(base if simple and not decimal else bracketed(base), None, exponent)


def _commas(boxes: list[Box]) -> Box:
    items = [item for box in boxes for item in (operator_box(","), box)][1:]
    return items[0] if len(items) == 1 else Row("infix", tuple(items))


def _call(function: str, arguments: list[Box]) -> Box:
    body = _commas(arguments)
    match function:
        case "sqrt":
            return Radical(body)
        case "exp":
            return Script(Atom("letter", "e"), None, body)
        case "abs":
            return Fence("|", body, "|")
        case "transpose":
            return _raised(body, Atom("letter", "T"))
        case "factorial" | "prime" | "degrees":
            mark = Atom("mark", {"factorial": "!", "prime": "'", "degrees": "°"}[function])
            return Row("applied", (bracketed(body) if is_row(body, "sum", "negative", "product") else body, mark))
        case "cases":
            pairs = zip(arguments[::2], arguments[1::2], strict=True)
            otherwise = Atom("word", "otherwise")
            rows = [
                (v, otherwise if c == Atom("word", "yes") else Row("infix", (Atom("word", "if "), c))) for v, c in pairs
            ]
            return Array("{", tuple(rows), "")
        case "()" | "[]" | "(]" | "[)" | "][" | "]]" | "[[":
            return Fence(function[0], body, function[1])
    head: Box = Atom("function", function)
    if function in ("laplace", "inverse_laplace", "z_transform", "inverse_z"):
        head = Atom("letter", "ℒ" if "laplace" in function else "𝒵")
        head = Script(head, None, _negative(Atom("number", "1"))) if function.startswith("inverse") else head
    return Row("applied", (head, body if isinstance(body, Array) else bracketed(body)))
