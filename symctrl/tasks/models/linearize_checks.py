"""The check and the checkpoints of a linearization."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from operator import itemgetter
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
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.models import new_model
from symctrl.tasks.models.linearize_spellings import NAMED_POINT, derivative_spellings, spellings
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
    general, elsewhere = jacobians(model, points[0]), []
    for point in points[1:]:
        with suppress(SymctrlError):
            elsewhere.append(linear_model(model, evaluated(model, general, point, facts), point))
    for index, x in enumerate(model.variables):
        first, *rest = (column[index] for column in results["equilibria"])
        names = tuple(f"{x.name}{mark}" for mark in ("_e", "_eq", "_0", "_ss"))
        if first != x:
            others = (*rest, *(value + turn for value in (first, *rest) for turn in _turns(model, index)))
            yield Checkpoint(f"point {index}", names, first, others=others, advice="Put it into the equations.")
    row = sp.ImmutableMatrix([model.variables])  # the writer may name any point
    yield Checkpoint(NAMED_POINT, (NAMED_POINT,), row, needs=lambda *_: (), spellings=spellings(model), is_loose=True)
    for letter, sides in (("f", model.f if model.M is None else ()), ("g", model.g or ())):  # for ∂f2/∂x1
        for n, side in enumerate(sides, 1):
            yield Checkpoint(f"{letter}{n}", (f"{letter}{n}",), side, is_loose=True)
    for letter, matrix in results["system"].matrices.items():
        key = "system" if letter == "A" else letter  # the first result's key stands for an answer without a name
        values, raw = (matrix, *(other.matrices[letter] for other in elsewhere)), general.get(letter, matrix)
        in_two_stages = model.M is None and raw.has(*model.variables)
        jacobian = _Jacobian(key, raw, values, points, facts)
        if in_two_stages:  # needs do not see the earlier values of their own checkpoint, so this one keeps them
            yield Checkpoint(f"{key}_before", (f"{key}_before",), matrix, parts=(key,), rules=(itemgetter(key),))
        if model.M is None and letter in general:
            own = "_".join(LETTERS[letter])  # loose, since the writer's f may be another than ours
            written = tuple(derivative_spellings(model, letter))
            yield Checkpoint(own, (own,), raw, needs=jacobian.derivative_needs, spellings=written, is_loose=True)
        yield Checkpoint(
            key,
            (letter, f"{letter}({model.time.variable})"),
            matrix,
            others=values[1:],
            needs=jacobian.needs if in_two_stages else None,
            mistakes=tuple(_mistakes(model, matrix, raw)),
            advice="Differentiate first, and put the operating point in afterwards.",
        )


def _turns(model: Nonlinear, index: int) -> tuple[sp.Expr, ...]:
    """An angle that was left open is listed for one period, and is as right in the next ones."""
    x = model.variables[index]
    is_angle = model.at[index] is None and not model.discrete and model.f.xreplace({x: x + 2 * sp.pi}) == model.f
    return (2 * sp.pi, -2 * sp.pi) * is_angle


@dataclass(frozen=True)
class _Jacobian:
    """One of the matrices: in `general`, and its `values` at the equilibria found, the `points`."""

    key: str
    general: sp.ImmutableMatrix
    values: Sequence[sp.ImmutableMatrix]
    points: Sequence[Values]
    facts: Facts

    def needs(self, matrix: Any, seen: Seen) -> Iterator[Need]:
        """The general Jacobian may go by the matrix's name, as long as the operating point is put in further down."""
        last = seen.coming(self.key)
        is_put_in = last is not None and not last.has(*self.points[0])
        right, there = (*self.values, *[self.general] * is_put_in), self._at_named_point(seen)
        if self._resembles(matrix, there) and not self._resembles(matrix, right):
            raise CannotTell("This is the Jacobian, but not at the problem's operating point.")
        self._require_named_point(matrix, there, seen)
        yield Need(matrix, right, "It is not the Jacobian at the operating point.", among=True)

    def derivative_needs(self, matrix: Any, seen: Seen) -> Iterator[Need]:
        there = self._at_named_point(seen)
        self._require_named_point(matrix, there, seen)
        yield Need(matrix, (self.general, *self.values, *there), "It is not the Jacobian.", among=True)

    def _require_named_point(self, matrix: Any, there: Sequence[sp.ImmutableMatrix], seen: Seen) -> None:
        """Once a point has had its matrix, the work may have left it without saying so."""
        if there and self._resembles(matrix, self.values):
            earlier = seen.written(f"{self.key}_before")
            stated = [matrix] if earlier is None else [matrix, as_matrix(earlier)]
            if not any(self._resembles(one, there) for one in stated):
                raise CannotTell("This is the Jacobian at an operating point, but not at the point named last.")

    def _at_named_point(self, seen: Seen) -> list[sp.ImmutableMatrix]:
        """What the words leave open may stay a letter, or be as at an equilibrium."""
        named = seen.written(NAMED_POINT)
        if named is None:
            return []
        there = self.general.xreplace(dict(zip(self.points[0], named, strict=True)))
        return list(filter(is_finite, (there, *map(there.xreplace, self.points))))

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
