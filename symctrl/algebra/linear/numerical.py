"""Matrix routines in mpmath, for checks that share no algebra with the methods."""

from typing import Any

import sympy as sp

from symctrl.algebra.digits import numeric_roots
from symctrl.algebra.linear.analytic import x
from symctrl.algebra.matrices import Square
from symctrl.algebra.numeric import NoValue, Point


def numeric_determinant(matrix: Any, at: Point) -> Any:
    """By full pivoting. mpmath's own fails on some singular matrices."""
    rows, result = matrix.tolist(), at.mp.one
    while rows:
        size, i, j = max((abs(entry), i, j) for i, row in enumerate(rows) for j, entry in enumerate(row))
        if not size:
            return at.mp.zero
        pivot = rows.pop(i)
        result *= (-1) ** (i + j) * pivot[j]
        rows = [[a - row[j] / pivot[j] * pivot[n] for n, a in enumerate(row) if n != j] for row in rows]
    return result


def numeric_adjugate(matrix: Any, at: Point) -> Any:
    """By the Faddeev-LeVerrier recursion, which needs no division by the determinant."""
    unit = result = at.mp.eye(matrix.rows)
    for index in range(1, matrix.rows):
        product = matrix * result
        result = product - unit * at.mp.fsum(product[n, n] for n in range(matrix.rows)) / index
    return result * (-1) ** (matrix.rows - 1)


def numeric_function(f: sp.Expr, A: Square, at: Point) -> Any:
    """f(A) by Newton's interpolation, with the nodes of a repeated eigenvalue set a tiny step apart."""
    fine = Point(at.values, at.digits * (1 + max(factor.multiplicity for factor in A.factors)))
    step, nodes, table = fine.mp.mpf(10) ** -at.digits, [], []
    for factor in A.factors:
        for root in numeric_roots([fine(c) for c in A.field.coefficients(factor.poly)], fine.digits):
            node = fine.mp.chop(root, step**2 * 10**20)
            for _ in range(factor.multiplicity):
                try:
                    value = fine.moved(x, node)(f)
                except NoValue:
                    value = fine.mp.nan
                if not fine.mp.isfinite(value):  # a removable singularity
                    node += step
                    value = fine.moved(x, node)(f)
                nodes.append(node)
                table.append(value)
                node += step
    matrix, unit = fine(A.given), fine.mp.eye(A.order)
    result, product = unit * table[0], unit
    for order in range(1, A.order):
        table = [(table[n + 1] - table[n]) / (nodes[n + order] - nodes[n]) for n in range(len(table) - 1)]
        product = product * (matrix - unit * nodes[order - 1])
        result += product * table[0]
    return at.mp.matrix(result.tolist())
