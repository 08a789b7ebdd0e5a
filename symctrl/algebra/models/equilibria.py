"""The real solutions of a few nonlinear equations, by elimination, one equation at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from symctrl.algebra.field import factored
from symctrl.algebra.identity import is_zero
from symctrl.algebra.models.real_solutions import RealSolutions, kernels, polynomial_coefficients
from symctrl.algebra.premises import Premises
from symctrl.algebra.samples import Values
from symctrl.algebra.trigonometry import neat
from symctrl.errors import SymctrlError

_MOST_ROUNDS = 300  # of the search, which branches at every factor
_HIGHEST_DEGREE = 12  # of a resultant


@dataclass(frozen=True)
class Move:
    """One equation, and the value that it gives one unknown."""

    equation: sp.Expr
    unknown: sp.Symbol
    value: sp.Expr


@dataclass(frozen=True)
class Solution:
    """An unknown that is missing from `values` may be anything."""

    values: Values
    moves: tuple[Move, ...]


# One way to meet an equation: the equations that are then left, and the value that it gave, if any.
_Branch: TypeAlias = tuple[list[sp.Expr], Move | None]


def is_finite(expr: sp.Basic) -> bool:
    return not expr.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.AccumBounds)


class Solver:
    """What it divides by, or takes a root of, is recorded in the premises."""

    def __init__(self, unknowns: Sequence[sp.Symbol], premises: Premises) -> None:
        self.unknowns, self.premises = list(unknowns), premises
        self._rounds, self._solutions = 0, RealSolutions(premises)

    @property
    def has_angles(self) -> bool:
        """Whether an unknown was found as an angle, and so only within one turn."""
        return bool(self._solutions.periodic)

    def solve(self, equations: Sequence[sp.Expr]) -> list[Solution]:
        """No solution is a special case of another."""
        found: list[Solution] = []
        for solution in self._search(list(equations), ()):
            solves = all(self._vanishes(equation.xreplace(solution.values)) for equation in equations)
            if solves and not any(self._covers(other, solution) for other in found):
                found.append(solution)
        return [a for a in found if not any(b is not a and self._covers(b, a) for b in found)]

    def _vanishes(self, expr: sp.Expr) -> bool:
        facts = self.premises.granted
        return is_finite(expr) and is_zero(expr, facts) is not False

    def _covers(self, family: Solution, member: Solution) -> bool:
        gaps = (value.xreplace(member.values) - member.values.get(x, x) for x, value in family.values.items())
        return all(map(self._vanishes, gaps))

    def _search(self, equations: list[sp.Expr], moves: tuple[Move, ...]) -> Iterator[Solution]:
        self._rounds += 1
        if not all(map(is_finite, equations)):
            return
        left = []
        for equation in equations:
            if equation.has(*self.unknowns) and (equation := neat(equation)).has(*self.unknowns):
                left.append(equation)
            elif not self._vanishes(equation):
                if equation.free_symbols:
                    self.premises.nonzero(equation)
                return
        if not left:
            yield from _substituted_back(moves)
            return
        left.sort(key=self._difficulty)
        branches = next((found for n in range(len(left)) if (found := self._branches(left, n)) is not None), None)
        branches = self._eliminated(left) if branches is None else branches
        if branches is None or self._rounds > _MOST_ROUNDS:
            names = ", ".join(str(x) for x in self.unknowns if any(e.has(x) for e in left))
            raise SymctrlError(f"I cannot solve {left[0]} = 0 for the equilibria in closed form. Give {names} in at.")
        for rest, move in branches:
            put = {move.unknown: move.value} if move else {}
            yield from self._search([e.xreplace(put) for e in rest], (*moves, move) if move else moves)

    def _difficulty(self, equation: sp.Expr) -> tuple[int, bool, int]:
        """Angles come late, since only one turn of them is followed up."""
        waves = any(wave.has(*self.unknowns) for wave in equation.atoms(sp.sin, sp.cos, sp.tan))
        return len(equation.free_symbols & set(self.unknowns)), waves, sp.count_ops(equation)

    def _branches(self, equations: list[sp.Expr], index: int) -> list[_Branch] | None:
        """The ways to meet one equation, each with the equations that are then left."""
        equation, others = equations[index], [*equations[:index], *equations[index + 1 :]]
        branches: list[_Branch] = []
        factors = [factor for factor, count in factored(equation)[1].items() if count > 0]
        for factor in (factor for factor in factors if factor.has(*self.unknowns)):
            own = [x for x in self.unknowns if factor.has(x)]
            options = [(x, parts) for x in own if (parts := polynomial_coefficients(factor, x)) and len(parts) == 2]
            options.sort(key=lambda option: option[1][0].has(*self.unknowns))
            if options:
                x, (slope, rest) = options[0]
                if slope.has(*self.unknowns):
                    branches.append(([slope, rest, *others], None))
                else:
                    self.premises.nonzero(slope)
                branches.append((others, Move(equation, x, neat(-rest / slope))))
                continue
            moves = self._moves(equation, factor, own) if len(own) == 1 or not others else None
            if moves is None:
                return None
            branches += [(others, move) for move in moves]
        for factor in (factor for factor in factors if not factor.has(*self.unknowns)):
            self.premises.nonzero(factor)
        return branches

    def _moves(self, equation: sp.Expr, factor: sp.Expr, unknowns: Sequence[sp.Symbol]) -> list[Move] | None:
        """The zeros of a factor, in the first unknown for which it can be solved."""
        for x in unknowns:
            if (values := self._solutions.of(factor, x)) is not None:
                return [Move(equation, x, value) for value in values]
        return None

    def _eliminated(self, equations: list[sp.Expr]) -> list[_Branch] | None:
        """Where no equation can be solved by itself, a combination of two may be."""
        for x in self.unknowns:
            having = [sp.numer(sp.together(e)) for e in equations if e.has(x)]
            for kernel in sorted(kernels(having[0], x), key=sp.default_sort_key) if len(having) > 1 else ():
                w = sp.Dummy()
                pair = [e.xreplace({kernel: w}) for e in having[:2]]
                degrees = [len(polynomial_coefficients(e, w)) - 1 for e in pair]
                if any(e.has(x) for e in pair) or min(degrees) < 1 or degrees[0] * degrees[1] > _HIGHEST_DEGREE:
                    continue
                combined = neat(sp.resultant(*pair, w))
                if combined != 0 and combined not in equations:
                    return [([combined, *equations], None)]
        return None


def _substituted_back(moves: tuple[Move, ...]) -> Iterator[Solution]:
    """The solution, unless one of its values divides by zero."""
    values: Values = {}
    for move in reversed(moves):
        value = move.value.xreplace(values)
        if not is_finite(value):
            return
        values[move.unknown] = neat(value)
    yield Solution(values, moves)
