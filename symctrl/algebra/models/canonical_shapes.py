"""Whether a model has the shape of a canonical form."""

from itertools import accumulate

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.linear.jordan import jordan_pattern
from symctrl.algebra.models.canonical import reordered
from symctrl.algebra.systems import StateSpace, dual

USUAL_LAYOUT = {"controllable": "last", "observable": "first"}


def _is_shifting(model: StateSpace) -> bool:
    """Whether each state that no input reaches directly is the integral of a later one: companion form."""
    A, B = model.A, model.matrices["B"]
    free = [i for i in range(A.rows) if not any(B[i, :])]
    targets = [next((j for j in range(A.rows) if A[i, j] == 1), -1) for i in free]
    shifts = all(j > i and sum(entry != 0 for entry in A[i, :]) == 1 for i, j in zip(free, targets, strict=True))
    driven = [i for i in range(A.rows) if i not in free]
    return shifts and len(set(targets)) == len(free) and len(driven) <= B.cols and all(1 in B[i, :] for i in driven)


def has_form(model: StateSpace, form: str, layout: str | None) -> bool:
    """With `layout` None, either layout will do."""
    A = model.A
    if form in USUAL_LAYOUT:
        seen = model if form == "controllable" else dual(model)
        layouts = {"last": seen, "first": reordered(seen, list(reversed(range(A.rows))))}
        return any(_is_shifting(one) for key, one in layouts.items() if layout in (None, key))
    if form == "markov":
        C = model.matrices["C"]
        if C.rows == 1:
            return sp.eye(A.rows)[:1, :] == C and A[:-1, :] == sp.eye(A.rows)[1:, :]
        # With several outputs, each state is an output or one of its derivatives, in any order.
        blocks = accumulate([C, *[A] * (A.rows - 1)], exact.matrix_product)
        rows = [row for block in blocks for row in block.tolist()]
        return all(unit in rows for unit in sp.eye(A.rows).tolist())
    if form == "modal":
        return not A.has(sp.I) and any(jordan_pattern(m) == m for m in (A, A.T))
    return A.is_diagonal() or (form == "jordan" and any(m.is_upper and jordan_pattern(m) == m for m in (A, A.T)))
