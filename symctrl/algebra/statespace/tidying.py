"""Matrices and transfer matrices as tidy expressions."""

from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.models.transfer import RatioMatrix, tidy_function
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.trigonometry import without_unit_circle


def tidied(matrix: sp.MatrixBase) -> sp.ImmutableMatrix:
    """Each entry as one fraction in lowest terms."""
    return exact.multiple(sp.S.One, matrix) if len(matrix) else sp.ImmutableMatrix(matrix)


def lowest_terms(ratios: RatioMatrix) -> Any:
    entries = [without_unit_circle(tidy_function(entry.cancelled)) for entry in ratios.entries]
    return scalar_if_single(sp.ImmutableMatrix(*ratios.shape, entries))
