"""Problems on rational functions, summed up from small whole residues."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.symbols import s, z
from symctrl.exercises import spectra, typed
from symctrl.exercises.declaration import Exercise, Givens, Level, root_levels
from symctrl.exercises.dice import Dice, require

_Fraction = tuple[sp.Expr, list[sp.Expr]]  # a numerator, and the factors of the denominator

_POLES = (0, *spectra.STABLE)
_HALF = sp.S.Half
_DISCRETE_POLES = (1, -1, 2, -2, 3, _HALF, -_HALF)


def _from_residues(
    dice: Dice,
    kind: str,
    x: sp.Symbol = s,
    poles: Sequence[Any] = _POLES,
    pairs: Sequence[tuple[Any, Any]] = spectra.STABLE_PAIRS,
    order: int = 0,
) -> _Fraction:
    """Of order 2 or 3 unless told otherwise. No residue is zero, so nothing cancels."""
    order = order or dice.between(2, 3)
    factors = [x - pole for pole in sorted(dice.several(poles, order), reverse=True)]
    tops = [sp.S(dice.nonzero(4)) for _ in factors]
    if kind == "repeated":
        twice = dice.between(0, order - 2)
        factors[twice + 1] = factors[twice]
    elif kind == "complex":
        sigma, omega = dice.pick(pairs)
        factors[-2:] = [(x - sigma) ** 2 + omega**2]
        tops[-2:] = [tops[-2] * (x - sigma) + dice.between(-2, 2) * omega]
    # The second of two equal factors stands for the term over their square.
    rests = [
        [other for j, other in enumerate(factors) if j > i or (j < i and other != factor)]
        for i, factor in enumerate(factors)
    ]
    top = sp.expand(sum(c * sp.Mul(*rest) for c, rest in zip(tops, rests, strict=True)))
    coefficients = sp.Poly(top, x).all_coeffs()
    require(coefficients[0] > 0 and all(c.is_Integer and abs(c) <= 30 for c in coefficients))
    return top, factors


def _as_text(fraction: _Fraction, x: sp.Symbol = s) -> str:
    """A quadratic is left for the student to factor, but a cubic is not."""
    top, factors = fraction
    bottom = sp.expand(sp.Mul(*factors))
    is_easy = sp.degree(bottom, x) == 2 and all(c.is_Integer for c in sp.Poly(bottom, x).all_coeffs())
    return typed.fraction(top, [bottom] if is_easy else factors, x)


def _in_s(dice: Dice, level: str) -> Givens:
    if level != "improper":
        return {"F": _as_text(_from_residues(dice, level))}
    top, factors = _from_residues(dice, "distinct", order=2)
    return {"F": _as_text((top + dice.between(1, 3) * sp.Mul(*factors), factors))}


def _in_z(dice: Dice, level: str) -> Givens:
    """It is F/z whose residues are whole; without the factor z, the signal starts a step later."""
    is_delayed = level == "delayed"
    kind, order = ("distinct", 2) if is_delayed else (level, 0)
    top, factors = _from_residues(dice, kind, z, _DISCRETE_POLES, spectra.TURNING_PAIRS, order)
    require(top.subs(z, 0) or not is_delayed)
    return {"F": _as_text((top if is_delayed else z * top, factors), z)}


def _signal(dice: Dice, level: str) -> Givens:
    first, second = (typed.exponential(rate) for rate in dice.several(_POLES, 2))
    wave = f"{dice.pick(('sin', 'cos'))}({typed.total([(dice.between(1, 5), 't')])})"
    shapes = {"distinct": [first], "repeated": [typed.power("t", dice.between(1, 3)), first], "complex": [first, wave]}
    return {"f": typed.total([(dice.between(1, 5), " ".join(shapes[level]).strip()), (dice.nonzero(5), second)])}


def _to_realize(dice: Dice, level: str) -> Givens:
    forms = {"distinct": "diagonal", "repeated": "jordan", "complex": "modal"}
    if level in forms:
        return {"G": _as_text(_from_residues(dice, level)), "form": forms[level]}
    top, factors = _from_residues(dice, dice.pick(forms), poles=spectra.STABLE[1:])
    bottom = sp.Mul(*factors)
    top += dice.between(1, 2) * bottom if level == "feedthrough" else 0
    return {"G": typed.fraction(top, [bottom], s), "form": "observable" if level == "observable" else "controllable"}


def _form(name: str, title: str, form: str) -> Level:
    return Level(name, title, f"Find A, B, C and D of a realization in {form} form.")


_POLE_LEVELS = (*root_levels("poles"), Level("improper", "Not strictly proper"))
EXERCISES = {
    "partial_fractions": Exercise(_in_s, _POLE_LEVELS, "Expand in real partial fractions.", "F(s) = …"),
    "laplace": Exercise(
        _signal,
        (Level("distinct", "Exponentials"), Level("repeated", "Powers of t"), Level("complex", "Oscillations")),
        "Find the Laplace transform.",
        "F(s) = …",
    ),
    "inverse_laplace": Exercise(_in_s, _POLE_LEVELS, "Find the signal that has this transform.", "f(t) = …"),
    "inverse_z": Exercise(
        _in_z,
        (*root_levels("poles"), Level("delayed", "No factor z above")),
        "Find the sequence that has this transform.",
        "f[k] = …",
    ),
    "realize": Exercise(
        _to_realize,
        (
            _form("controllable", "Controllable form", "controllable canonical"),
            _form("observable", "Observable form", "observable canonical"),
            _form("feedthrough", "With feedthrough", "controllable canonical"),
            _form("distinct", "Distinct poles: diagonal form", "diagonal"),
            _form("repeated", "Repeated poles: Jordan form", "Jordan"),
            _form("complex", "Complex poles: modal form", "real modal"),
        ),
        "",
        "A = […]\nB = […]\nC = […]\nD = …",
    ),
}
