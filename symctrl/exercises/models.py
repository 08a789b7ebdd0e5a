"""Problems on state-space models, set up where the answer is plain and then moved to other coordinates."""

from collections.abc import Callable

import sympy as sp

from symctrl.algebra.symbols import s
from symctrl.exercises import spectra, typed
from symctrl.exercises.declaration import THIRD_ORDER, Exercise, Givens, Level, root_levels
from symctrl.exercises.dice import Dice, require

_Pair = tuple[sp.Matrix, sp.Matrix]


def _typed(**matrices: sp.Matrix) -> Givens:
    return {name: typed.matrix(matrix) for name, matrix in matrices.items()}


def _perhaps_controllable(dice: Dice, level: str) -> _Pair:
    """Half of the time the input misses a mode."""
    J = spectra.jordan_form(dice, "distinct" if level == "parameter" else level, order=3 if level == "complex" else 0)
    A, T = spectra.disguised(dice, J)
    if level == "parameter":  # B is an eigenvector for two whole values of b
        require(all(entry and other % entry == 0 for entry, other in T.T.tolist()))
        return A, sp.Matrix([1, sp.Symbol("b")])
    B = T * sp.Matrix([*(dice.nonzero(2) for _ in range(J.rows - 1)), dice.pick((0, 1))])
    require(spectra.small(B, largest=3) and spectra.small(spectra.reachable(A, B), largest=40))
    return A, B


def _for_controllability(dice: Dice, level: str) -> Givens:
    A, B = _perhaps_controllable(dice, level)
    return _typed(A=A, B=B)


def _for_observability(dice: Dice, level: str) -> Givens:
    A, B = _perhaps_controllable(dice, level)
    return _typed(A=A.T, C=B.T)


def _companion(dice: Dice, J: sp.Matrix) -> _Pair:
    """A pair whose controllability matrix has a whole inverse, so that whole poles need whole gains."""
    order = J.rows
    last_row = [-c for c in reversed(J.charpoly().all_coeffs()[1:])]
    A, T = spectra.disguised(dice, sp.Matrix.vstack(sp.eye(order)[1:, :], sp.Matrix([last_row])))
    require(spectra.small(A, largest=6) and spectra.small(T[:, -1], largest=2))
    return A, T[:, -1]


def _to_place(dice: Dice, level: str) -> tuple[sp.Matrix, sp.Matrix, str]:
    order = 3 if level == "third_order" else 2
    A, B = _companion(dice, sp.diag(*dice.several(range(-2, 3), order)))
    first, second, *others = dice.several(spectra.STABLE[order - 2 :], order)
    sigma, omega = dice.pick(spectra.STABLE_PAIRS)
    pairs = {"repeated": [first, first], "complex": [sigma + omega * sp.I, sigma - omega * sp.I]}
    poles = pairs.get(level) or sorted([first, second, *others], reverse=True)
    require(sp.expand(sp.Mul(*(s - pole for pole in poles)) - A.charpoly().as_expr(s)))
    return A, B, typed.roots(poles)


def _for_place(dice: Dice, level: str) -> Givens:
    A, B, poles = _to_place(dice, level)
    return _typed(A=A, B=B) | {"poles": poles}


def _for_observer(dice: Dice, level: str) -> Givens:
    A, C, poles = _to_place(dice, level)
    return _typed(A=A.T, B=spectra.whole_matrix(dice, A.rows, 1, 1), C=C.T) | {"poles": poles}


def _minimal(dice: Dice, level: str) -> tuple[sp.Matrix, sp.Matrix, sp.Matrix]:
    J = spectra.jordan_form(dice, level, spectra.STABLE[1:], spectra.STABLE_PAIRS)
    A, _ = spectra.disguised(dice, J)
    B, C = spectra.whole_matrix(dice, J.rows, 1, 2), spectra.whole_matrix(dice, 1, J.rows, 2)
    require(spectra.reachable(A, B).det() and spectra.reachable(A.T, C.T).det())
    return A, B, C


def _model(dice: Dice, level: str) -> Givens:
    A, B, C = _minimal(dice, level)
    return _typed(A=A, B=B, C=C)


def _for_response(dice: Dice, level: str) -> Givens:
    A, B, C = _minimal(dice, level)
    require(all(entry.is_Integer for entry in A.inv() * B))  # the state in which a step leaves it
    x0 = spectra.whole_matrix(dice, A.rows, 1, 2)
    require(any(A * x0 + B))
    return _typed(A=A, B=B, C=C) | {"u": "step"} | _typed(x0=x0)


def _structure(make: Callable[[Dice, str], Givens], word: str) -> Exercise:
    parameter = Level("parameter", "With a parameter", f"For which b is the system {word}?")
    levels = (*root_levels("eigenvalues"), THIRD_ORDER, parameter)
    return Exercise(make, levels, f"Is the system {word}?", f"rank = …\nA conclusion: {word}, not {word}, or b != …")


_POLES = (*root_levels("poles"), THIRD_ORDER)
EXERCISES = {
    "transfer_function": Exercise(_model, _POLES, "Find the transfer function.", "G(s) = …"),
    "weighting": Exercise(_model, _POLES, "Find the impulse response.", "h(t) = …"),
    "response": Exercise(_for_response, _POLES[:3], "Find the output.", "y(t) = …"),
    "controllability": _structure(_for_controllability, "controllable"),
    "observability": _structure(_for_observability, "observable"),
    "place": Exercise(_for_place, _POLES, "Find the gain K of u = -Kx that gives these poles.", "K = […, …]"),
    "observer": Exercise(
        _for_observer, _POLES, "Find the observer gain L that gives A - LC these poles.", "L = […; …]"
    ),
}
