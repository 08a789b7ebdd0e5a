"""Showing a matrix whose entries have cases in time: one whole matrix for each interval."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.timevarying import pieces
from symctrl.algebra.timevarying.pieces import Piece
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Infix, Node, joined, node
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.signals import entry_of
from symctrl.tasks.showing import stated


def interval(x: sp.Expr, begin: sp.Expr, end: sp.Expr | None) -> Node:
    return joined("≥", x, begin) if end is None else Infix(tuple(map(node, (begin, x, end))), ("≤", "<"))


def by_intervals(motion: Motion, label: Node, value: Any, *formulas: Any) -> Iterator[Any]:
    """`label = formulas = value`."""
    found = _pieces(motion, value)
    if len(found) == 1:
        yield chain(label, *formulas, entry_of(found[0][1]))
        return
    if formulas:
        yield chain(label, *formulas)
    yield from for_each(motion.x, found, [chain(label, entry_of(matrix)) for _, matrix in found])


def stated_by_intervals(motion: Motion, label: Node, value: Any) -> list[Any]:
    """The same as a line of the answer."""
    found = _pieces(motion, value)
    lines = [stated(label, scalar_if_single(matrix)) for _, matrix in found]
    return lines if len(found) == 1 else for_each(motion.x, found, lines)


def for_each(x: sp.Symbol, found: Sequence[Piece], lines: Sequence[Any], end: sp.Expr | None = None) -> list[Any]:
    """Each piece's lines, under its interval."""
    spans = zip(found, pieces.ends(found, end), lines, strict=True)
    return [[say("For {}:", interval(x, begin, until)), own] for (begin, _), until, own in spans]


def _pieces(motion: Motion, value: Any) -> list[Piece]:
    matrix = as_matrix(value)
    return motion.pieces(matrix) if matrix.has(sp.Piecewise) else [(motion.start, matrix)]
