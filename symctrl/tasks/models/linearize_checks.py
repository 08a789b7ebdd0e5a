"""The check and the checkpoints of a linearization."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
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
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.models import new_model
from symctrl.tasks.models.linearize_spellings import NAMED_POINT, spellings
from symctrl.tasks.probe import Probe

_NEARLY = 0.02  # the share of its size by which a rounded matrix may be off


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
    column = sp.ImmutableMatrix(model.variables)  # the writer may name any point
    yield Checkpoint(
        NAMED_POINT, (NAMED_POINT,), column, needs=lambda *_: (), spellings=spellings(model), is_loose=True
    )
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
            needs=_Jacobian(key, raw, values, points[0], facts).needs if in_two_stages else None,
            mistakes=tuple(_mistakes(model, matrix, raw)),
            advice="Differentiate first, and put the operating point in afterwards.",
        )


@dataclass(frozen=True)
class _Jacobian:
    """One of the matrices: in `general`, and its `values` at the equilibria found, of which `point` is the first."""

    key: str
    general: sp.ImmutableMatrix
    values: Sequence[sp.ImmutableMatrix]
    point: Values
    facts: Facts

    def needs(self, matrix: Any, seen: Seen) -> Iterator[Need]:
        """The general Jacobian may go by the matrix's name, as long as the operating point is put in further down."""
        last = seen.coming(self.key)
        right = (*self.values, self.general) if last is not None and not last.has(*self.point) else tuple(self.values)
        if self._resembles(matrix, self._at_named_point(seen)) and not self._resembles(matrix, right):
            raise CannotTell("This is the Jacobian, but not at the problem's operating point.")
        yield Need(matrix, right, "It is not the Jacobian at the operating point.", among=True)

    def _at_named_point(self, seen: Seen) -> list[sp.ImmutableMatrix]:
        """What the words leave open may stay a letter, or be as at the operating point."""
        named = seen.written(NAMED_POINT)
        if named is None:
            return []
        there = self.general.xreplace(dict(zip(self.point, named, strict=True)))
        return list(filter(is_finite, (there, there.xreplace(self.point))))

    def _resembles(self, matrix: sp.MatrixBase, options: Sequence[sp.MatrixBase]) -> bool:
        alike = [option for option in options if option.shape == matrix.shape]
        points = map(Point, self.facts.points(symbols_in([matrix, alike]), 1)) if alike else ()
        return any(at.mp.norm(at(matrix) - at(one)) <= _NEARLY * at.mp.norm(at(one)) for at in points for one in alike)


def _mistakes(model: Nonlinear, matrix: sp.ImmutableMatrix, general: sp.ImmutableMatrix) -> Iterator[Mistake]:
    yield Mistake("This is the transpose: row i holds the derivatives of equation i.", lambda seen: matrix.T)
    if model.M is None and general.has(*model.variables):
        origin = general.xreplace(dict.fromkeys(model.variables, sp.S.Zero))
        yield Mistake("The operating point was not put in.", lambda seen: general)
        if is_finite(origin):
            yield Mistake("This belongs to the origin, not to the operating point.", lambda seen: origin)
