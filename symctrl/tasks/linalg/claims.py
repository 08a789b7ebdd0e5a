"""Properties of matrices that `verify()` tests in several tasks."""

from functools import reduce
from operator import mul

import sympy as sp

from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import say
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import equal, name
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.probe import Probe


def product_is(probe: Probe, value: sp.MatrixBase, *factors: sp.MatrixBase) -> bool:
    return probe.equal(lambda at: reduce(mul, map(at, factors)), value)


def is_charpoly(probe: Probe, polynomial: sp.Expr, A: sp.MatrixBase) -> bool:
    return probe.same(polynomial, lambda at: at.mp.det(at(s) * at.mp.eye(A.rows) - at(A)))


def is_nonnegative(probe: Probe, value: sp.Expr) -> bool:
    return probe.equal(value, lambda at: abs(at(value)))


def orthonormal_claim(probe: Probe, letter: str, matrix: sp.MatrixBase) -> Claim:
    holds = not matrix.cols or product_is(probe, sp.eye(matrix.cols), matrix.T, matrix)
    return Claim(say("{}.", equal(transposed(letter) * name(letter), name("I"))), holds)


def kernel_claim(probe: Probe, A: sp.MatrixBase, N: sp.MatrixBase) -> Claim:
    holds = A.cols - probe.rank(A) == N.cols
    if not N.cols:
        return Claim(say("Only the zero vector solves {}.", equal(name("A") * name("x"), 0)), holds)
    holds = holds and product_is(probe, sp.zeros(A.rows, N.cols), A, N) and probe.rank(N) == N.cols
    statement = "{} for each vector of the null space; they are independent, and none is missing."
    return Claim(say(statement, equal(name("A") * name("v"), 0)), holds)
