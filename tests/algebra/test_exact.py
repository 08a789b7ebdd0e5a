"""Exact linear algebra on expressions."""

import pytest
import sympy as sp

import symctrl
from symctrl.algebra import exact


def test_a_determinant_with_named_roots_is_not_multiplied_out():
    roots = symctrl.eigen("[0 1 0; 0 0 1; -1 -1 0]").result
    vandermonde = sp.Matrix(3, 3, lambda i, j: roots[j] ** i)
    assert complex(sp.N(exact.determinant(vandermonde) ** 2)) == pytest.approx(-31)  # the discriminant
