"""Problems on one matrix."""

import sympy as sp

from symctrl.exercises import spectra, typed
from symctrl.exercises.declaration import THIRD_ORDER, Exercise, Givens, Level, root_levels
from symctrl.exercises.dice import Dice, require

_LEVELS = (*root_levels("eigenvalues"), THIRD_ORDER)
_ORDERS = {"second_order": 2, "third_order": 3, "fourth_order": 4}
_SIZES = tuple(Level(name, f"{order} by {order}") for name, order in _ORDERS.items())


def _with_eigenvalues(dice: Dice, level: str) -> Givens:
    return {"A": typed.matrix(spectra.disguised(dice, spectra.jordan_form(dice, level))[0])}


def _for_powers(dice: Dice, level: str) -> Givens:
    values = (-3, -2, -1, 1, 2, 3, 4)
    if level == "singular":
        J = sp.diag(dice.pick(values), spectra.chain_block(0, dice.between(1, 2)))
    else:
        J = spectra.jordan_form(dice, level, values, spectra.TURNING_PAIRS)
    return {"A": typed.matrix(spectra.disguised(dice, J)[0])}


def _for_jordan(dice: Dice, level: str) -> Givens:
    values = range(-3, 5)
    if level == "chains":
        value = dice.pick(values)
        J = sp.diag(*(spectra.chain_block(value, size) for size in dice.pick([(3,), (2, 1)])))
    else:
        J = spectra.jordan_form(dice, level, values, order=2 if level == "complex" else dice.between(2, 3))
    return {"A": typed.matrix(spectra.disguised(dice, J)[0])} | ({"real": True} if level == "complex" else {})


def _eliminable(dice: Dice, order: int, pivots: tuple[int, ...]) -> sp.Matrix:
    """L U with whole factors."""
    L, U = (spectra.whole_matrix(dice, order, order, 2) for _ in range(2))
    diagonal = sp.diag(*(dice.pick(pivots) for _ in range(order)))
    A = (sp.eye(order) + L.lower_triangular(-1)) * (diagonal + U.upper_triangular(1))
    require(spectra.small(A) and list(A).count(0) < order and not (A.is_upper or A.is_lower))
    return A


def _for_elimination(dice: Dice, level: str) -> Givens:
    return {"A": typed.matrix(_eliminable(dice, _ORDERS[level], (-2, -1, 1, 2, 3)))}


def _for_inverse(dice: Dice, level: str) -> Givens:
    return {"A": typed.matrix(_eliminable(dice, _ORDERS[level], (-1, 1, 1, 2)))}


_ENTRIES = "[…, …; …, …]"
EXERCISES = {
    "det": Exercise(_for_elimination, _SIZES, "Find the determinant.", "det(A) = …"),
    "inverse": Exercise(_for_inverse, _SIZES, "Find the inverse.", f"A^-1 = {_ENTRIES}"),
    "lu": Exercise(_for_elimination, _SIZES, "Factor A = LU, with ones on the diagonal of L.", "L = […]\nU = […]"),
    "charpoly": Exercise(_with_eigenvalues, _LEVELS, "Find the characteristic polynomial.", "det(sI - A) = …"),
    "eigen": Exercise(
        _with_eigenvalues, _LEVELS, "Find the eigenvalues and their eigenvectors.", "λ1 = …, λ2 = …\nv1 = […; …]"
    ),
    "jordan": Exercise(
        _for_jordan,
        (
            *root_levels("eigenvalues")[:2],
            Level("complex", "Complex eigenvalues", "Find the real Jordan form J, and a matrix T with AT = TJ."),
            Level("chains", "A triple eigenvalue"),
        ),
        "Find the Jordan form J, and a matrix T with AT = TJ.",
        "J = […]\nT = […]",
    ),
    "resolvent": Exercise(_with_eigenvalues, _LEVELS, "Find the inverse of sI - A.", f"(sI - A)^-1 = {_ENTRIES}"),
    "expm": Exercise(_with_eigenvalues, _LEVELS, "Find the transition matrix.", f"e^(At) = {_ENTRIES}"),
    "matrix_power": Exercise(
        _for_powers,
        (*_LEVELS, Level("singular", "A zero eigenvalue")),
        "Find a formula for the k-th power of A.",
        f"A^k = {_ENTRIES}",
    ),
}
