"""The kinds of values, and bringing a written one into the shape of another."""

from typing import Any

import sympy as sp

from symctrl.algebra.shapes import is_matrix, is_scalar
from symctrl.algebra.symbols import contains
from symctrl.algebra.walking import symbols_in
from symctrl.checking.comparing.outcome import (
    Setting,
)

# The identity matrix before its size is known; among scalars, the imaginary unit.
UNIT = sp.Dummy("I")


def is_condition(value: Any) -> bool:
    return isinstance(value, (bool, sp.logic.boolalg.Boolean)) and not isinstance(value, sp.Symbol)


def shaped_like(value: Any, other: Any) -> Any:
    """Give I and 0 their size, turn a vector, and take a 1 by 1 matrix for its entry."""
    value = sp.Integer(value) if type(value) is int else value
    if isinstance(other, tuple) and not isinstance(value, tuple) and not is_condition(value) and value is not None:
        value = tuple(value) if is_matrix(value) and 1 in value.shape and not any(map(is_matrix, other)) else (value,)
    if isinstance(value, tuple):
        if is_matrix(other) and not any(map(is_matrix, value)):
            return shaped_like(sp.ImmutableMatrix([value]), other)
        model = other[0] if isinstance(other, tuple) and other else None
        return tuple(turned_like(settled(item), model) for item in value)
    if is_matrix(other) and is_scalar(value):
        if value == 0:
            return sp.ImmutableMatrix.zeros(*other.shape)
        if other.is_square and value.has(UNIT) and value.xreplace({UNIT: sp.S.Zero}) == 0:
            return value.xreplace({UNIT: sp.S.One}) * sp.ImmutableMatrix.eye(other.rows)
        value = sp.ImmutableMatrix([value]) if other.shape == (1, 1) else value
    if is_matrix(value) and value.shape == (1, 1) and not is_matrix(other):
        value = value[0, 0]
    if not isinstance(value, (sp.Expr, sp.MatrixBase)):
        return value
    entries = value.values() if is_matrix(value) else [value]
    return value.xreplace({UNIT: sp.I}) if any(contains(entry, UNIT) for entry in entries) else value


def settled(value: Any) -> Any:
    """Where no other value says what shape is meant, I is the imaginary unit."""
    return shaped_like(value, value)


def turned_like(value: Any, other: Any) -> Any:
    """A row for a column, or the other way round."""
    is_turned = is_matrix(value) and is_matrix(other) and 1 in other.shape and value.T.shape == other.shape
    return value.T if is_turned else value


def same_kind(value: Any, other: Any, setting: Setting) -> bool:
    """Whether two values have one shape and depend on the same variables."""
    variables = {setting.time.variable, setting.time.frequency}
    shapes = [getattr(side, "shape", isinstance(side, tuple)) for side in (value, other)]
    return (
        shapes[0] == shapes[1]
        and not is_condition(other)
        and symbols_in(value) & variables == symbols_in(other) & variables
    )
