"""Boxes put together, with the signs, dots and brackets that books set between them."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import cast

from symctrl.derivation.letters import GREEK
from symctrl.render.boxes import (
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
    sign_ahead,
)

_PLUS, _TIMES = Atom("operator", "+"), Atom("mark", "·")
_NAME = re.compile(r"([^\W\d_]+?)(?:_(.+)|([0-9]+))?$")
_WAVES = tuple(Atom("function", wave) for wave in ("sin", "cos", "tan", "sinh", "cosh", "tanh"))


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
    is_numbered = index.replace(",", "").isdigit()
    return Script(stem, Atom("number", index) if is_numbered else Atom("letter", GREEK.get(index, index)))


def numeral_box(text: str) -> Box:
    mantissa, _, exponent = text.lower().partition("e")
    if not exponent:
        return Atom("number", text)
    size = Atom("number", str(abs(int(exponent))))
    scale = Script(Atom("number", "10"), None, negated(size) if int(exponent) < 0 else size)
    return Row("product", (Atom("number", mantissa), _TIMES, scale))


def sum_box(terms: Iterable[Box]) -> Row:
    """A later term's own minus sign takes the place of the plus."""
    items: list[Box] = []
    for term in terms:
        first, *rest = term.items if isinstance(term, Row) and term.kind == "sum" else [term]
        if not items:
            items.append(first)
        elif isinstance(signed := sign_ahead(first), Row) and signed.kind == "negative":
            sign, size = signed.items
            items += [operator_box(cast(Atom, sign).text), size]
        else:
            items += [_PLUS, first]
        items += rest
    return Row("sum", tuple(items))


def as_factor(box: Box) -> Box:
    return bracketed(box) if is_row(box, "sum", "negative") else box


def negated(box: Box) -> Row:
    return Row("negative", (Atom("sign", "-"), box))


def product_box(factors: list[Box]) -> Box:
    """A leading minus sign goes ahead of the whole, unless it would meet another number: (-1)(2)."""
    first = factors[0]
    meets = any(is_number(leftmost(factor)) or is_row(factor, "negative") for factor in factors[1:])
    if isinstance(first, Row) and first.kind == "negative" and len(factors) > 1 and not meets:
        return Row("negative", (first.items[0], product_box([first.items[1], *factors[1:]])))
    items: list[Box] = []
    for count, factor in enumerate(factors, 1):
        would_take_in_more = count < len(factors) and is_row(factor, "product") and leftmost(factor) is SUM_SIGN
        follows_bracket = is_number(factor) and items and isinstance(items[-1], Fence)
        if is_row(factor, "sum", "negative", "infix") or follows_bracket or would_take_in_more:
            factor = bracketed(factor)
        if items and _needs_dot(items[-1], factor):
            items.append(_TIMES)
        items += factor.items if isinstance(factor, Row) and factor.kind == "product" else [factor]
    return Row("product", tuple(items))


def _needs_dot(left: Box, right: Box) -> bool:
    """Whether two factors side by side would look like one number, a mixed fraction or a doubled letter."""
    before, start = leftmost(left), leftmost(right)
    if left is _TIMES or before is LIMIT_SIGN:
        return False
    if isinstance(start, Over):
        return is_number(before) or isinstance(left, Over)
    return is_number(start) or (isinstance(right, Atom) and right == left)


def raised(base: Box, exponent: Box) -> Box:
    if isinstance(base, Script) and base.above is None and isinstance(base.base, Atom):
        return replace(base, above=exponent)
    if isinstance(base, Row) and base.kind == "applied" and base.items[0] in _WAVES and is_number(exponent):
        return Row("applied", (Script(base.items[0], None, exponent), *base.items[1:]))
    is_call = is_row(base, "applied") and not isinstance(leftmost(base), Over)
    simple = is_call or isinstance(base, (Atom, Fence, Array))
    decimal = isinstance(base, Atom) and "." in base.text and not is_number(exponent)
    return Script(base if simple and not decimal else bracketed(base), None, exponent)


def with_commas(boxes: list[Box]) -> Box:
    items = [item for box in boxes for item in (operator_box(","), box)][1:]
    return items[0] if len(items) == 1 else Row("infix", tuple(items))


def call_box(function: str, arguments: list[Box]) -> Box:
    body = with_commas(arguments)
    match function:
        case "sqrt":
            return Radical(body)
        case "exp":
            return Script(Atom("letter", "e"), None, body)
        case "abs":
            return Fence("|", body, "|")
        case "transpose":
            return raised(body, Atom("letter", "T"))
        case "factorial" | "prime" | "degrees":
            mark = Atom("mark", {"factorial": "!", "prime": "'", "degrees": "°"}[function])
            is_fraction = isinstance(body, Over) and function != "degrees"
            is_compound = is_fraction or is_row(body, "sum", "negative", "product")
            return Row("applied", (bracketed(body) if is_compound else body, mark))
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
        head = Script(head, None, negated(Atom("number", "1"))) if function.startswith("inverse") else head
    return Row("applied", (head, body if isinstance(body, Array) else bracketed(body)))
