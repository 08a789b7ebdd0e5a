"""The constants that make a formula, linear in them, equal to a target."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.field import Field, coefficient_field, is_rational_in
from symctrl.algebra.matrices import reduced
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.shapes import describe, is_matrix
from symctrl.algebra.transforms.signals import NotASignal, normal_form
from symctrl.checking.comparing.outcome import Setting
from symctrl.checking.comparing.shaping import shaped_like


@dataclass(frozen=True)
class Solved:
    """Values for all unknowns; only those in `fixed` have no other."""

    values: dict[sp.Symbol, sp.Expr]
    fixed: set[sp.Symbol]


class NotLinear(Exception):
    pass


def solve_ansatz(formula: Any, target: Any, unknowns: Collection[sp.Symbol], setting: Setting) -> Solved | None:
    """Constants that make the formula equal to the target, if there are any.

    In a matrix equation they may depend on time, as the coefficients of the Cayley-Hamilton method do.
    """
    formula = shaped_like(formula, target)
    if not all(isinstance(side, (sp.Expr, sp.MatrixBase)) for side in (formula, target)):
        raise NotLinear
    if describe(formula) != describe(target):
        return None
    names = sorted(unknowns, key=str)
    residuals = list(formula - target) if is_matrix(target) else [formula - target]
    if any(residual.diff(name).has(*names) for residual in residuals for name in names):
        raise NotLinear
    functions_of_time = is_matrix(target) and not formula.has(setting.time.variable)
    rows = []
    for equation in (one for residual in residuals for one in _equations(residual, setting, functions_of_time)):
        slopes = [equation.diff(name) for name in names]
        rows.append([*slopes, -equation.xreplace(dict.fromkeys(names, sp.S.Zero))])
    matrix = sp.Matrix(rows) if rows else sp.zeros(1, len(names) + 1)
    field = Field(matrix.values())
    echelon, pivots = reduced(field.matrix(matrix))
    if len(names) in pivots and all(generator.is_Symbol for generator in field.generators):
        return None
    solved = {names[pivot]: row for pivot, row in zip(pivots, echelon.to_list(), strict=False) if pivot < len(names)}
    if len(names) in pivots:  # perhaps only through a relation between functions that the field cannot see
        return _from_first_rows(matrix, names, field)
    values = {name: field.expr(solved[name][-1]) if name in solved else sp.S.Zero for name in names}
    return Solved(values, {name for name, row in solved.items() if sum(map(bool, row[:-1])) == 1})


def _from_first_rows(matrix: sp.Matrix, names: list[sp.Symbol], field: Field) -> Solved | None:
    """The solution of an independent set of the equations; the caller tests it on all."""
    independent = reduced(field.matrix(matrix[:, :-1].T))[1]
    echelon, pivots = reduced(field.matrix(matrix[list(independent), :]))
    solved = {names[pivot]: field.expr(row[-1]) for pivot, row in zip(pivots, echelon.to_list(), strict=False)}
    return Solved(dict.fromkeys(names, sp.S.Zero) | solved, set(names) if len(solved) == len(names) else set())


def _equations(residual: sp.Expr, setting: Setting, functions_of_time: bool) -> list[sp.Expr]:
    time = setting.time
    if residual.has(time.variable) and not functions_of_time:
        try:
            signal = normal_form(residual, time, setting.facts)
        except NotASignal:
            raise NotLinear from None
        return [*signal.impulses.values(), *(weight for piece in signal.pieces.values() for weight in piece.values())]
    variable = next((x for x in (time.frequency, *sp.symbols("s z x")) if residual.has(x)), None)
    if variable is None:
        return [residual]
    if not is_rational_in(residual, variable):
        raise NotLinear
    ratio = read_ratio(residual, variable, setting.facts, coefficient_field([residual], variable))
    return [ratio.field.expr(coefficient) for coefficient in ratio.top.values()]
