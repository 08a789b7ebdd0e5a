"""Seeded strategies that build a problem from its known answer."""

import sympy as sp
from hypothesis import settings
from hypothesis import strategies as st

seeded = settings(max_examples=25, derandomize=True, deadline=None, database=None)
small = st.integers(-3, 3)
halves = small.map(lambda n: sp.Rational(n, 2))
# (real part, imaginary part, multiplicity or block size)
roots = st.tuples(halves, st.sampled_from([0, 0, 1, 2]), st.integers(1, 2))


def polynomial_with(found, variable):
    factors = (((variable - a) ** 2 + b**2 if b else variable - a) ** n for a, b, n in found)
    return sp.expand(sp.Mul(*factors))


@st.composite
def matrices_with_known_blocks(draw):
    blocks = draw(
        st.lists(roots, min_size=1, max_size=3).filter(lambda b: sum((1 + bool(w)) * n for _, w, n in b) <= 6)
    )
    parts = []
    for sigma, omega, size in blocks:
        cell = sp.Matrix([[sigma, omega], [-omega, sigma]]) if omega else sp.Matrix([[sigma]])
        ones = sp.Matrix(size * cell.rows, size * cell.rows, lambda i, j, step=cell.rows: int(j == i + step))
        parts.append(sp.diag(*[cell] * size) + ones)
    J = sp.diag(*parts)
    lower, upper = (
        sp.Matrix(J.rows, J.rows, lambda i, j: draw(st.integers(-1, 1)) if i > j else int(i == j)) for _ in range(2)
    )
    T = lower * upper.T
    return T * J * T.inv(), blocks
