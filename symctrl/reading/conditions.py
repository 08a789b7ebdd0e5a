"""The meaning of relations and intervals, as sympy's conditions."""

import re
from collections.abc import Callable
from functools import partial

import sympy as sp

from symctrl.reading.source import Source
from symctrl.reading.syntax.tree import Tree

_Scalar = Callable[[Tree], sp.Expr]


def condition_of(tree: Tree, scalar: _Scalar, source: Source) -> sp.Basic:
    """`scalar` gives the value of a side."""
    tree = tree.bare
    if tree.kind in ("and", "or", "list"):
        return (sp.Or if tree.kind == "or" else sp.And)(*(condition_of(part, scalar, source) for part in tree.children))
    real = partial(_real, scalar, source)
    if tree.kind == "call" and tree.text in ("==", "!=") and len(tree.children) == 2:
        return _compared(real(tree.children[0]), real(tree.children[1]), tree.text)
    if tree.kind != "relation":
        raise source.error("a relation such as m > 0 is needed here.", tree.start, tree.end)
    signs = tree.text.split()
    if signs == ["in"]:
        return _within(real(tree.children[0]), tree.children[1], real)
    sides = list(map(real, tree.children))
    return sp.And(*map(_compared, sides, sides[1:], signs))


def refuse_missing_comma(tree: Tree, source: Source) -> None:
    """`m = 1 k = 2` would pass for the chain m = 1k = 2."""
    is_about_name = tree.kind == "relation" and tree.children[0].kind == "name"
    for side in tree.children[1:-1] if is_about_name else ():
        if re.search(r"[\w)]\s+[^\W\d]\w*$", source.text[side.start : side.end]):
            raise source.error("a comma is missing here or, for a product, a *.", side.start, side.end)


def _real(scalar: _Scalar, source: Source, side: Tree) -> sp.Expr:
    value = scalar(side)
    if value.has(sp.I) or (value.is_number and value.is_extended_real is False):
        raise source.error("complex numbers cannot be compared.", side.start, side.end)
    return value


def _compared(left: sp.Expr, right: sp.Expr, sign: str) -> sp.Basic:
    sign = "==" if sign in ("=", "~") else sign
    if left.is_infinite or right.is_infinite:
        left, right = (side if side.is_infinite else sp.S.Zero for side in (left, right))
    return sp.Rel(left, right, sign, evaluate=bool(left.is_number and right.is_number))


def _within(value: sp.Expr, interval: Tree, real: _Scalar) -> sp.Basic:
    if interval.kind == "or":
        return sp.Or(*(_within(value, part, real) for part in interval.children))
    low, high = map(real, interval.children)
    above, below = ">=" if interval.text[0] == "[" else ">", "<=" if interval.text[1] == "]" else "<"
    return sp.And(_compared(value, low, above), _compared(value, high, below))
