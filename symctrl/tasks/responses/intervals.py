"""Showing a matrix whose entries have cases in time: one whole matrix for each interval."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.timevarying import pieces
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Infix, Node, joined, node
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.signals import entry_of
from symctrl.tasks.showing import stated


def interval(x: sp.Expr, begin: sp.Expr, end: sp.Expr | None) -> Node:
    return joined("≥", x, begin) if end is None else Infix(tuple(map(node, (begin, x, end))), ("≤", "<"))


def by_intervals(motion: Motion, label: Node, value: Any, *formulas: Any, answer: bool = False) -> Iterator[Any]:
    """`label = formulas = value`; with `answer`, as a line of the answer."""

    def line(matrix: sp.ImmutableMatrix, *working: Any) -> Any:
        return stated(label, scalar_if_single(matrix)) if answer else chain(label, *working, entry_of(matrix))

    matrix = as_matrix(value)
    found = motion.pieces(matrix) if matrix.has(sp.Piecewise) else [(motion.start, matrix)]
    if len(found) == 1:
        yield line(found[0][1], *formulas)
        return
    if formulas:
        yield chain(label, *formulas)
    for (begin, own), end in zip(found, pieces.ends(found), strict=True):
        yield [say("For {}:", interval(motion.x, begin, end)), line(own)]
