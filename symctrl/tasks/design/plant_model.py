"""The plant of a design: its state-space model, its state equation, and the figure of its poles."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.digits import context
from symctrl.algebra.factors import Factor
from symctrl.algebra.models.transfer import RatioMatrix, tidy_function
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Figure, say
from symctrl.derivation.display import Name, Node, node
from symctrl.derivation.drawing import Panel, Plot
from symctrl.errors import SymctrlError
from symctrl.tasks.figures.frame import figure, plane
from symctrl.tasks.figures.pole_zero import UNIT_CIRCLE, root_marks
from symctrl.tasks.structure.side import Side
from symctrl.tasks.structure.state_models import require_real, state_model
from symctrl.tasks.work import Work


def plant(work: Work, system: System, *sides: Side) -> StateSpace:
    """A real model with the matrices of these sides. A transfer function is realized in the form of the first."""
    model = state_model(work, system, sides[0].adjective)
    for side in sides:
        if side.letter not in model.matrices:
            raise SymctrlError(f"{side.letter} is missing: this design needs the {side.signal} matrix.")
    require_real(model, "A design")
    return model


def modes_of(factors: Sequence[Factor]) -> str:
    """For a refusal."""
    return ", ".join(
        f"{f.poly.ring.symbols[0]} = {f.field.expr(f.root)}" if f.degree == 1 else f"the roots of {f.expr}"
        for f in factors
    )


def tidied(matrix: sp.MatrixBase) -> sp.ImmutableMatrix:
    """Each entry as one fraction in lowest terms."""
    return exact.multiple(sp.S.One, matrix) if len(matrix) else sp.ImmutableMatrix(matrix)


def now(letter: str, time: Time) -> Node:
    """x, or x[k]."""
    return Name(letter, None, (node(time.variable),), indexed=True) if time.discrete else Name(letter)


def advanced(letter: str, time: Time) -> Node:
    """x', or x[k + 1]."""
    return Name(letter, None, (node(time.variable + 1),), indexed=True) if time.discrete else Name(letter, primes=1)


def moved_poles(A: sp.MatrixBase, closed: Sequence[sp.MatrixBase], time: Time, what: str) -> Figure:
    """The eigenvalues of A beside those of one or two matrices that a design has led to."""

    def draw() -> Plot:
        groups = [_eigenvalues(matrix) for matrix in (A, *closed)]
        x, y = plane(
            [*(pole for group in groups for pole in group), *([1, -1, 1j, -1j] if time.discrete else [])], 0.12
        )
        shapes: Any = ("dot", "pole", "zero")
        marks = tuple(mark for group, shape in zip(groups, shapes, strict=False) for mark in root_marks(group, shape))
        return Plot((Panel(x, y, (UNIT_CIRCLE,) * time.discrete, marks, equal=True),))

    return figure(say(f"The poles of the plant (dots), and those of {what}."), draw, [A, *closed], time)


def _eigenvalues(matrix: sp.MatrixBase) -> list[complex]:
    values = Point({}, 60)(matrix)
    roots = context(60).eig(values, right=False) if matrix.rows > 1 else [values[0, 0]]
    return [complex(round(float(root.real), 4), round(float(root.imag), 4)) for root in roots]


def lowest_terms(ratios: RatioMatrix) -> Any:
    return scalar_if_single(sp.ImmutableMatrix(*ratios.shape, [tidy_function(e.cancelled) for e in ratios.entries]))
