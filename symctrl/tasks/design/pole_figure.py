"""The figure of the poles that a design has moved."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.digits import context
from symctrl.algebra.numeric import Point
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Figure, say
from symctrl.derivation.drawing import Panel, Plot
from symctrl.tasks.figures.frame import figure, plane
from symctrl.tasks.figures.pole_zero import UNIT_CIRCLE, root_marks

_MARGIN = 0.12


def moved_poles(A: sp.MatrixBase, closed: Sequence[sp.MatrixBase], time: Time, what: str) -> Figure:
    """The eigenvalues of A beside those of one or two matrices that a design has led to."""

    def draw() -> Plot:
        groups = [_eigenvalues(matrix) for matrix in (A, *closed)]
        circle = [1, -1, 1j, -1j] if time.discrete else []
        x, y = plane([*(pole for group in groups for pole in group), *circle], _MARGIN)
        shapes: Any = ("dot", "pole", "zero")
        marks = tuple(mark for group, shape in zip(groups, shapes, strict=False) for mark in root_marks(group, shape))
        return Plot((Panel(x, y, (UNIT_CIRCLE,) * time.discrete, marks, equal=True),))

    return figure(say(f"The poles of the plant (dots), and those of {what}."), draw, [A, *closed], time, variables=())


def _eigenvalues(matrix: sp.MatrixBase) -> list[complex]:
    values = Point({}, 60)(matrix)
    roots = context(60).eig(values, right=False) if matrix.rows > 1 else [values[0, 0]]
    return [complex(round(float(root.real), 4), round(float(root.imag), 4)) for root in roots]
