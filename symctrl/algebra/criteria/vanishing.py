"""Proofs that functions of the state vanish together only at the origin, or on the solution that rests there."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, TypeAlias

import sympy as sp

from symctrl.algebra.criteria.vicinity import Space
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import coefficients_in, factored
from symctrl.algebra.models.nonlinear import jacobian
from symctrl.algebra.samples import Values
from symctrl.algebra.signs import NONNEGATIVE, NONPOSITIVE, Signs
from symctrl.algebra.trigonometry import neat

# A set of states: all expressions of at least one member are zero.
Zeros: TypeAlias = tuple[tuple[sp.Expr, ...], ...]
_MOST_STEPS = 150
_LONGEST_EQUATION = 200


@dataclass(frozen=True)
class Deduction:
    """`left = right`, with how it was found: from a zero, by differentiating one, or at the next step."""

    how: Literal["case", "solved", "rate", "next"]
    left: sp.Expr
    right: sp.Expr = sp.S.Zero


def same_sign(factor: sp.Expr, space: Space, globally: bool) -> sp.Expr:
    """A simpler function that has the sign of a factor."""
    if isinstance(factor, (sp.tanh, sp.atan, sp.sinh, sp.sign, sp.erf)):
        return factor.args[0]
    if isinstance(factor, sp.log):
        return factor.args[0] - 1
    if isinstance(factor, (sp.sin, sp.tan, sp.asin)) and not globally and space.at_origin(factor.args[0]) == 0:
        return factor.args[0]
    return (factor + 1).args[0] if isinstance(factor + 1, sp.exp) else factor


@lru_cache(maxsize=512)
def on_half_lines(expr: sp.Expr, x: sp.Symbol, facts: Facts) -> tuple[Signs, ...]:
    """The signs of a function of one state, where that is positive and where it is negative."""
    r = sp.Dummy(positive=True)
    return tuple(facts.plus(x > 0).signs(expr.xreplace({x: side * r}).xreplace({r: x})) for side in (1, -1))


def _same_zeros(factor: sp.Expr, space: Space, globally: bool) -> tuple[sp.Expr, ...]:
    """Simpler functions that all vanish where a factor does."""
    states, facts = space.moving(factor), space.facts
    if len(states) == 1 and not factor.is_Symbol:
        (x,) = states
        if not any(0 in signs for signs in on_half_lines(factor, x, facts)):
            return (x,)
        lowest = None if globally else space.lowest_term(factor, x)
        if lowest is not None and 0 not in facts.signs(lowest.xreplace({x: sp.S.One})):
            return (x,)
    if isinstance(factor, sp.Abs) or factor.is_Pow:
        return (factor.args[0],)
    for wave in (factor + 1, 1 - factor):
        if isinstance(wave, sp.cosh) or (
            isinstance(wave, sp.cos) and not globally and space.at_origin(wave.args[0]) == 0
        ):
            return (wave.args[0],)
    terms = sp.Add.make_args(factor)
    if len(terms) > 1 and any(all(facts.signs(term) <= side for term in terms) for side in (NONNEGATIVE, NONPOSITIVE)):
        return terms
    return (same_sign(factor, space, globally),)


def only_origin(
    zeros: Zeros, space: Space, globally: bool, f: Sequence[sp.Expr] | None = None, discrete: bool = False
) -> list[Deduction] | None:
    """The deductions that leave only the origin; None where they are not found.

    With `f`, the state must also stay in the set as it moves. In continuous time it then stays in one member for
    some while, so the members can be taken one by one, and differentiated.
    """
    search, start = _Search(zeros, space, globally, f, discrete), {x: x for x in space.states}
    return search.among(zeros, _Known(start, (), tuple(space.states), len(space.states) + 1))


@dataclass(frozen=True)
class _Known:
    """Each state in those still free, the equations left, the latest step in discrete time, and the moves left."""

    point: Values
    equations: tuple[sp.Expr, ...]
    latest: tuple[sp.Expr, ...]
    moves: int


class _Search:
    def __init__(self, zeros: Zeros, space: Space, globally: bool, f: Sequence[sp.Expr] | None, discrete: bool) -> None:
        self.zeros, self.space, self.globally, self.f, self.discrete = zeros, space, globally, f, discrete
        self.steps = 0

    def among(self, options: Zeros, known: _Known) -> list[Deduction] | None:
        result = []
        for option in options:
            found = self._narrow(replace(known, equations=(*option, *known.equations)))
            if found is None:
                return None
            result += [Deduction("case", sp.Tuple(*option))] * (len(options) > 1 and bool(found)) + found
        return result

    def _narrow(self, known: _Known) -> list[Deduction] | None:
        self.steps += 1
        if not any(value != 0 for value in known.point.values()):
            return []
        placed = dict.fromkeys(neat(e.xreplace(known.point)) for e in known.equations)
        equations = sorted((e for e in placed if e != 0 and e.count_ops() < _LONGEST_EQUATION), key=sp.count_ops)
        if self.steps > _MOST_STEPS:
            return None
        choices = []
        for equation in equations:
            rest = replace(known, equations=tuple(e for e in equations if e is not equation))
            options = self._options(equation)
            if len(options) == 1 and len(options[0]) == 1 and (solved := self._solved(options[0][0])):
                return self._put(*solved, rest)
            if len(options) != 1 or len(options[0]) != 1 or options[0][0] not in (equation, -equation):
                choices.append((options, rest))
        if choices:
            return self.among(*min(choices, key=lambda choice: len(choice[0])))
        return self._move(replace(known, equations=tuple(equations), moves=known.moves - 1))

    def _options(self, equation: sp.Expr) -> Zeros:
        factors = (f for f, power in factored(equation)[1].items() if power > 0)
        vanishing = (f for f in factors if 0 in self.space.signs(f, self.globally))
        found = (_same_zeros(f, self.space, self.globally) if self.space.moving(f) else () for f in vanishing)
        return tuple(dict.fromkeys(found))

    def _solved(self, equation: sp.Expr) -> tuple[sp.Symbol, sp.Expr] | None:
        for x in reversed(self.space.moving(equation)):
            found = coefficients_in(sp.expand(equation), x)
            if len(found) == 2 and 0 not in self.space.signs(found[0], self.globally):
                return x, neat(-found[1] / found[0])
        return None

    def _rate(self, expr: sp.Expr, point: Values) -> sp.Expr:
        return neat((jacobian(sp.Matrix([expr]), self.space.states) * sp.Matrix(self.f))[0].xreplace(point))

    def _put(self, x: sp.Symbol, value: sp.Expr, known: _Known) -> list[Deduction] | None:
        point = {state: own.xreplace({x: value}) for state, own in known.point.items()}
        deductions, known = [Deduction("solved", x, value)], replace(known, point=point)
        if self.f is not None and not self.discrete and any(own != 0 for own in point.values()):
            rate = self._rate(x - value, point)
            deductions += [Deduction("rate", x - value, rate)] * (rate != 0)
            known = replace(known, equations=(*known.equations, rate))
        rest = self._narrow(known)
        return None if rest is None else deductions + rest

    def _move(self, known: _Known) -> list[Deduction] | None:
        if self.f is None or known.moves < 0 or not (self.discrete or known.equations):
            return None
        if self.discrete:
            before = {x: own.xreplace(known.point) for x, own in zip(self.space.states, known.latest, strict=True)}
            latest = tuple(neat(entry.xreplace(before)) for entry in self.f)
            moved = dict(zip(self.space.states, latest, strict=True))
            options = tuple(tuple(filter(None, (e.xreplace(moved) for e in option))) for option in self.zeros)
            deductions = [Deduction("next", sp.Tuple(*latest))]
            rest = self.among(options, replace(known, latest=latest))
        else:
            deductions = [Deduction("rate", e, self._rate(e, known.point)) for e in known.equations[:2]]
            rest = self._narrow(replace(known, equations=(*known.equations, *(one.right for one in deductions))))
        return None if rest is None else deductions + rest
