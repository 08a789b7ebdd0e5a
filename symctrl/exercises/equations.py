"""Differential and difference equations, whose initial values are read off a solution with whole coefficients."""

import sympy as sp

from symctrl.exercises import spectra, typed
from symctrl.exercises.declaration import Exercise, Givens, Level, root_levels
from symctrl.exercises.dice import Dice, require


def _free_motion(dice: Dice, J: sp.Matrix) -> tuple[sp.Expr, sp.Expr]:
    """y(0) and y'(0), or y[0] and y[1], of a sum of the modes of J."""
    state, seen = sp.Matrix([dice.nonzero(3), dice.nonzero(3)]), sp.Matrix([[1, int(J.is_diagonal())]])
    return (seen * state)[0], (seen * J * state)[0]


def _parts(dice: Dice, J: sp.Matrix, rate: int, resonant: bool) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """The size of an input with this rate, and the two initial values."""
    first, second = _free_motion(dice, J)
    forced = dice.nonzero(3)
    if resonant:  # the forced part is t e^(rate t), or k rate^(k-1)
        size, second = forced * (2 * rate - J.trace()), second + forced
    else:
        size, first, second = forced * (rate * sp.eye(2) - J).det(), first + forced, second + forced * rate
    require(0 < size <= 20 and max(abs(first), abs(second)) <= 6)
    return size, first, second


def _differential(dice: Dice, level: str) -> Givens:
    resonant = level == "resonance"
    J = spectra.jordan_form(dice, "distinct" if resonant else level, spectra.STABLE, spectra.STABLE_PAIRS)
    rate = J[0, 0] if resonant else dice.pick((0, 0, 0, -1, -2, -3))
    size, value, slope = _parts(dice, J, rate, resonant)
    return {
        "equation": typed.total([(1, "y''"), (-J.trace(), "y'"), (J.det(), "y")]) + " = u",
        "initial": f"y(0) = {value}, y'(0) = {slope}",
        "u": typed.total([(size, typed.exponential(rate))]),
    }


def _difference(dice: Dice, level: str) -> Givens:
    resonant = level == "resonance"
    values = (-3, -2, -1, 2, 3, 4)
    J = sp.diag(1, dice.pick(values)) if resonant else spectra.jordan_form(dice, level, values, spectra.TURNING_PAIRS)
    size, first, second = _parts(dice, J, 1, resonant)
    return {
        "equation": typed.total([(1, "y[k+2]"), (-J.trace(), "y[k+1]"), (J.det(), "y[k]")]) + " = u[k]",
        "initial": f"y[0] = {first}, y[1] = {second}",
        "u": str(size),
    }


_LEVELS = (*root_levels("roots"), Level("resonance", "An input that meets a root"))
EXERCISES = {
    "solve_ode": Exercise(_differential, _LEVELS, "Solve the equation by the Laplace transform.", "y(t) = …"),
    "solve_difference": Exercise(_difference, _LEVELS, "Solve the equation by the Z transform.", "y[k] = …"),
}
