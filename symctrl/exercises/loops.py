"""Open loops whose root loci have tidy landmarks, or whose error constants are whole."""

import sympy as sp

from symctrl.algebra.symbols import s
from symctrl.exercises import typed
from symctrl.exercises.declaration import Exercise, Givens, Level, root_levels
from symctrl.exercises.dice import Dice

# Poles at 0, -a and -b have a rational breakaway point when a^2 - ab + b^2 is a square.
_TIDY_GAPS = ((3, 8), (5, 8))
# From a zero at distances a and b from two poles, the branches meet the axis at the distance sqrt(ab).
_TIDY_DISTANCES = ((1, 4), (1, 9), (2, 8), (4, 9), (3, 12))


def _for_root_locus(dice: Dice, level: str) -> Givens:
    shift = dice.between(0, 3)
    first, top = s + shift, sp.S.One
    if level == "distinct":
        factors = [first, *(first + gap for gap in dice.pick([*_TIDY_GAPS, (2,), (4,), (6,), (8,)]))]
    elif level == "repeated":  # the breakaway point is a third of the way to the double pole
        other = first + dice.pick((3, 6))
        factors = [first, other, other] if dice.coin() else [first + 1, first + 1, other + 1]
    elif level == "complex":  # the branches depart at a multiple of 45 degrees
        sigma, omega = dice.between(1, 3), dice.between(1, 3)
        real = dice.pick(pole for pole in (sigma - omega, sigma, sigma + omega) if pole >= 0)
        factors = [s + real, (s + sigma) ** 2 + omega**2]
    else:
        near, far = dice.pick(_TIDY_DISTANCES)
        zero = dice.between(1, far - 1) if level == "unstable" else far + shift
        top, factors = s + zero, [s + zero - far, s + zero - near]
    return {"G": typed.fraction(top, factors, s)}


def _for_steady_state(dice: Dice, level: str) -> Givens:
    """The bounds on the gain and on the zero keep the closed loop stable."""
    a, b = sorted(dice.several(range(1, 7), 2))
    if level == "parabola":
        top, factors = dice.between(1, 3) * b * (s + a), [s, s, s + b]
    else:
        top, factors = sp.S(dice.between(1, a + b - 1) * a * b), [*[s] * (level == "ramp"), s + a, s + b]
    return {"G": typed.fraction(top, factors, s), "r": level}


EXERCISES = {
    "steady_state_error": Exercise(
        _for_steady_state,
        tuple(Level(name, f"A {name}") for name in ("step", "ramp", "parabola")),
        "The loop is closed by unit negative feedback. Find the steady-state error.",
        "error = …",
    ),
    "root_locus": Exercise(
        _for_root_locus,
        (*root_levels("poles"), Level("zero", "With a zero"), Level("unstable", "An unstable plant")),
        "Sketch the root locus for K > 0. Find its asymptotes, its breakaway points and the gains that are stable.",
        "centroid = …\nbreakaway = …\nstable for …",
    ),
}
