"""The check and the checkpoints of a linearization."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.models.equilibria import is_finite
from symctrl.algebra.models.linearization import (
    LETTERS,
    evaluated,
    is_rounded_equilibrium,
    jacobians,
    linear_model,
    placed,
)
from symctrl.algebra.models.nonlinear import Nonlinear
from symctrl.algebra.numeric import Point
from symctrl.algebra.samples import Values
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.models import new_model
from symctrl.tasks.probe import Probe


def verify(probe: Probe, results: Results, model: Nonlinear) -> Iterator[Claim]:
    linear = results["system"]
    points = [dict(zip(model.variables, column, strict=True)) for column in results["equilibria"]]
    places = new_model.sample_times(model.time)
    is_rounded = all(value is not None for value in model.at) and is_rounded_equilibrium(model, points[0], probe.facts)

    def rate(at: Point) -> Any:
        return at(model.f) if model.M is None else at.mp.inverse(at(model.M)) * at(model.f)

    def output(at: Point) -> Any:
        return at(sp.ImmutableMatrix(model.states) if model.g is None else model.g)

    def solves(point: Values) -> bool:
        fits = all(
            probe.same(point[own], value.xreplace(point), places)
            for own, value in zip(model.variables, model.at, strict=True)
            if value is not None
        )
        return fits and (is_rounded or probe.same(lambda at: rate(placed(at, point)), model.motion(point), places))

    def slopes(function: Any, variables: Sequence[sp.Symbol]) -> Any:
        def matrix(at: Point) -> Any:
            here, gap = placed(at, points[0]), at.mp.mpf(10) ** (-at.digits // 3)
            sides = ([function(here.moved(v, here(v) + side * gap)) for side in (1, -1)] for v in variables)
            return at.mp.matrix([list((above - below) / (2 * gap)) for above, below in sides]).T

        return matrix

    how = "within its rounding" if is_rounded else "in numbers"
    yield Claim(say(f"The operating point solves the equations, {how}."), all(map(solves, points)))
    functions, variables = {"f": rate, "g": output}, {"x": model.states, "u": model.inputs}
    holds = all(
        probe.same(matrix, slopes(functions[LETTERS[letter][0]], variables[LETTERS[letter][1]]), places)
        for letter, matrix in linear.matrices.items()
    )
    statement = say("The matrices agree with difference quotients of the nonlinear model.")
    yield Claim(statement, holds and new_model.is_consistent(results))


def checkpoints(results: Results, facts: Facts, model: Nonlinear) -> Iterator[Checkpoint]:
    points = [dict(zip(model.variables, column, strict=True)) for column in results["equilibria"]]
    general, others = jacobians(model, points[0]), []
    for point in points[1:]:
        with suppress(SymctrlError):
            others.append(linear_model(model, evaluated(model, general, point, facts), point))
    for index, x in enumerate(model.variables):
        first, *rest = (column[index] for column in results["equilibria"])
        names = tuple(f"{x.name}{mark}" for mark in ("_e", "_eq", "_0", "_ss"))
        if first != x:
            yield Checkpoint(f"point {index}", names, first, others=tuple(rest), advice="Put it into the equations.")
    for letter, sides in (("f", model.f if model.M is None else ()), ("g", model.g or ())):  # for ∂f2/∂x1
        for n, side in enumerate(sides, 1):
            yield Checkpoint(f"{letter}{n}", (f"{letter}{n}",), side, is_loose=True)
    for letter, matrix in results["system"].matrices.items():
        key = "system" if letter == "A" else letter  # the first result's key stands for an answer without a name
        values, raw = (matrix, *(other.matrices[letter] for other in others)), general.get(letter, matrix)
        in_two_stages = model.M is None and raw.has(*model.variables)
        yield Checkpoint(
            key,
            (letter, f"{letter}({model.time.variable})"),
            matrix,
            others=values[1:],
            needs=partial(_needs, key, values, raw, model) if in_two_stages else None,
            mistakes=tuple(_mistakes(model, matrix, raw)),
            advice="Differentiate first, and put the operating point in afterwards.",
        )


def _needs(
    key: str, values: Sequence[sp.MatrixBase], general: sp.MatrixBase, model: Nonlinear, matrix: Any, seen: Seen
) -> Iterator[Need]:
    """The Jacobian may go by the matrix's name, as long as the operating point is put in further down."""
    last = seen.coming(key)
    early = [general] if last is not None and not last.has(*model.variables) else []
    yield Need(matrix, (*values, *early), "It is not the Jacobian at the operating point.", among=True)


def _mistakes(model: Nonlinear, matrix: sp.ImmutableMatrix, general: sp.ImmutableMatrix) -> Iterator[Mistake]:
    yield Mistake("This is the transpose: row i holds the derivatives of equation i.", lambda seen: matrix.T)
    if model.M is None and general.has(*model.variables):
        origin = general.xreplace(dict.fromkeys(model.variables, sp.S.Zero))
        yield Mistake("The operating point was not put in.", lambda seen: general)
        if is_finite(origin):
            yield Mistake("This belongs to the origin, not to the operating point.", lambda seen: origin)
