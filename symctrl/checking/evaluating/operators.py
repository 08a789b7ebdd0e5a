"""Transforms and functions of a matrix, worked out for a writer who only names them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.conjugates import conjugated
from symctrl.algebra.field import tidy
from symctrl.algebra.models.transition import transition_matrix
from symctrl.algebra.shapes import is_matrix
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.algebra.transforms.signals import NotASignal, normal_form
from symctrl.checking.comparing.outcome import Setting
from symctrl.errors import SymctrlError
from symctrl.reading import functions
from symctrl.tasks.transforms.nesting import inverse_transform


def at_matrix(poly: sp.Poly, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    result = 0 * matrix
    for coefficient in poly.all_coeffs():
        result = result * matrix + coefficient * sp.ImmutableMatrix.eye(matrix.rows)
    return result


def exponential(matrix: sp.MatrixBase, setting: Setting) -> Any:
    """Of a constant matrix, or of one times a time such as t, τ or t - τ."""
    t, matrix = CONTINUOUS.variable, functions.square(matrix)
    times = sorted((x for x in matrix.free_symbols if x == t or x.is_Dummy or x.name == "tau"), key=str)
    slope = matrix.diff(times[0]) if times else matrix
    if slope.has(*times):  # a constant matrix times a function of time
        slope = (matrix / next(entry for entry in matrix if entry != 0)).applyfunc(tidy)
    span = next((tidy(a / b) for a, b in zip(matrix, slope, strict=True) if b != 0), sp.S.One)
    if slope.has(*times) or any(map(tidy, matrix - slope * span)):
        raise SymctrlError("I can only take the exponential of a constant matrix, or of one times a function of t.")
    return transition_matrix(slope, CONTINUOUS, setting.facts).xreplace({t: span})


def length(vector: Any, primes: int) -> sp.Expr:
    if not is_matrix(vector) or 1 not in vector.shape or primes:
        raise SymctrlError("I can only take the length of a vector.")
    return sp.sqrt(tidy(sum(entry * conjugated(entry) for entry in vector)))


def _forward(time: Time, signal: Any, setting: Setting) -> Any:
    if is_matrix(signal):
        return signal.applyfunc(lambda entry: _forward(time, entry, setting))
    if time.discrete and signal.has(CONTINUOUS.frequency, CONTINUOUS.variable):
        signal = _samples(signal, setting)
    try:
        return normal_form(signal, time, setting.facts).transform()
    except NotASignal:
        raise SymctrlError("I cannot transform this signal.") from None


def _samples(function: sp.Expr, setting: Setting) -> sp.Expr:
    """The Z transform of a function of s, or of t, is that of its signal at the sampling instants."""
    if setting.sample_time is None:
        raise SymctrlError("I cannot take the Z transform of a function of s or t without a sample time.")
    signal = inverse_transform(function, CONTINUOUS, setting.facts) if function.has(CONTINUOUS.frequency) else function
    return signal.xreplace({CONTINUOUS.variable: DISCRETE.variable * setting.sample_time})


TRANSFORMS: dict[str, Callable[[Any, Setting], Any]] = {
    "laplace": partial(_forward, CONTINUOUS),
    "ztrans": partial(_forward, DISCRETE),
    "ilaplace": lambda F, setting: inverse_transform(F, CONTINUOUS, setting.facts),
    "iztrans": lambda F, setting: inverse_transform(F, DISCRETE, setting.facts),
}
