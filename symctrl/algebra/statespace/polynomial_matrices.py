"""Matrices whose entries are polynomials in unknown gains, or in the unknown entries of a solution."""

from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyRing

from symctrl.algebra.field import Polynomial
from symctrl.algebra.matrices import from_rows, identity, multiply, plus_diagonal


def in_ring(matrix: DomainMatrix, ring: PolyRing) -> DomainMatrix:
    """Each entry as a constant polynomial."""
    return from_rows([list(map(ring.ground_new, row)) for row in matrix.to_list()], ring.to_domain())


def adjugate_in_ring(matrix: DomainMatrix) -> tuple[DomainMatrix, Polynomial]:
    """The adjugate and the determinant of a matrix of polynomials, by Cayley-Hamilton."""
    *coefficients, determinant = (-matrix).charpoly()
    result = identity(matrix.shape[0], matrix.domain)
    for coefficient in coefficients[1:]:
        result = plus_diagonal(-multiply(matrix, result), coefficient)
    return result, determinant
