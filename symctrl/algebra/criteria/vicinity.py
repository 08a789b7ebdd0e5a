"""Functions of the state near the origin: their signs, their Taylor polynomials, and rays on which they rise."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, product
from operator import ge

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import factored, tidy
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.signs import ANY, NONNEGATIVE, POSITIVE, ZERO, Signs
from symctrl.algebra.symbols import free_symbol

JUMPS = (sp.sign, sp.Heaviside, sp.Piecewise, sp.floor, sp.ceiling, sp.DiracDelta, sp.KroneckerDelta, sp.atan2)
_ENTIRE = (sp.sin, sp.cos, sp.exp, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.erf)
_MOST_DIRECTIONS = 250


class _Remainder(sp.Dummy):
    """A function of the state that is bounded near the origin."""


@dataclass(frozen=True)
class Clock:
    """A parameter that stands for a bounded function of time."""

    symbol: sp.Symbol
    meaning: sp.Expr
    low: sp.Expr
    high: sp.Expr


@dataclass(frozen=True)
class Ray:
    """The points `distance` times `direction`, and the lowest term that a function has on them."""

    direction: tuple[int, ...]
    distance: sp.Symbol
    term: sp.Expr


@dataclass(frozen=True, eq=False)
class Space:
    """The states, and what is known of the parameters.

    The clocks range over closed intervals. So what is continuous and positive for all their values stays above a
    bound that does not depend on time, as Lyapunov's theorems ask.
    """

    states: tuple[sp.Symbol, ...]
    facts: Facts
    clocks: tuple[Clock, ...] = ()
    _series: dict[tuple[sp.Expr, int, tuple[sp.Symbol, ...]], sp.Expr] = field(default_factory=dict)

    def moving(self, expr: sp.Expr) -> list[sp.Symbol]:
        return [x for x in self.states if expr.has(x)]

    def has_clock(self, expr: sp.Expr) -> bool:
        return any(expr.has(clock.symbol) for clock in self.clocks)

    def at_origin(self, expr: sp.Expr) -> sp.Expr:
        value = expr.xreplace(dict.fromkeys(self.states, sp.S.Zero))
        return sp.nan if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds) else tidy(value)

    def signs(self, factor: sp.Expr, globally: bool) -> Signs:
        """Everywhere; or else near the origin, where only a value other than zero tells."""
        signs = self.facts.signs(factor)
        if globally or len(signs) == 1 or factor.has(*JUMPS) or not self.is_defined(factor, False):
            return signs
        there = self.facts.signs(self.at_origin(factor))
        return signs if 0 in there else there

    def is_defined(self, expr: sp.Expr, globally: bool) -> bool:
        """Whether a function has a real value everywhere, or else near the origin."""

        def signs(part: sp.Expr) -> Signs:
            value = part if globally else self.at_origin(part)
            return ANY if value is sp.nan else self.facts.signs(value)

        for part in (part for part in sp.preorder_traversal(expr) if part.args and part.has(*self.states)):
            if part.is_Pow and not part.exp.is_Integer:
                nowhere_negative = part.exp.is_positive and self.facts.signs(part.base) <= NONNEGATIVE
                fine = nowhere_negative or signs(part.base) == POSITIVE
            elif part.is_Pow:
                below = factored(part.base)[1].items() if part.exp < 0 else ()
                fine = all(0 not in signs(f) for f, power in below if power > 0 and self.moving(f))
            elif isinstance(part, sp.log):
                fine = signs(part.args[0]) == POSITIVE
            elif isinstance(part, (sp.tan, sp.asin)):
                fine = not globally and signs(part.args[0]) == ZERO
            else:
                fine = not isinstance(part, sp.Function) or isinstance(part, (*_ENTIRE, *JUMPS, sp.Abs))
            if not fine:
                return False
        return True

    def is_bounded_in_time(self, expr: sp.Expr) -> bool:
        below = (f for f, power in factored(expr)[1].items() if power < 0 and self.has_clock(f))
        return all(0 not in self.signs(factor, False) for factor in below)

    def taylor(self, expr: sp.Expr, order: int) -> sp.Poly | None:
        """Exactly the function, as a polynomial in the states and then in remainders that are bounded near 0."""
        try:
            polynomial = sp.expand(self._expanded(expr, order))
        except NoValue:
            return None
        remainders = sorted(polynomial.atoms(_Remainder), key=lambda rest: rest.dummy_index)
        return sp.Poly(polynomial, *self.states, *remainders, domain=sp.EXRAW, expand=False)

    def _expanded(self, part: sp.Expr, order: int) -> sp.Expr:
        if part.is_Atom or not self.moving(part):
            return part
        if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer and part.exp > 0):
            return part.func(*(self._expanded(argument, order) for argument in part.args))
        if (key := (part, order, self.states)) not in self._series:
            self._series[key] = self._composed(part, order)
        return self._series[key]

    def _composed(self, part: sp.Expr, order: int) -> sp.Expr:
        if any(self.moving(other) for other in part.args[1:]) or not self.is_defined(part, False):
            raise NoValue
        inner, start, y = part.args[0], self.at_origin(part.args[0]), sp.Dummy()
        if isinstance(part, (sp.Abs, sp.sign)) and start == 0:
            return _Remainder() * (self._expanded(inner, order) if isinstance(part, sp.Abs) else 1)
        if part.has(sp.Abs, *JUMPS) or (part.is_Pow and 0 in self.facts.signs(start)):
            raise NoValue
        slopes, step = [part.func(y, *part.args[1:])], self._cut(self._expanded(inner, order) - start, order)
        while len(slopes) < order:
            slopes.append(slopes[-1].diff(y) / len(slopes))
        result = _Remainder()
        for slope in reversed(slopes):
            result = self._cut(slope.xreplace({y: start}) + step * result, order)
        return result

    def _cut(self, polynomial: sp.Expr, order: int) -> sp.Expr:
        """High terms join the remainder of a monomial that divides them."""
        terms = sp.Poly(sp.expand(polynomial), *self.states, domain=sp.EXRAW).terms()
        loose = [powers for powers, c in terms if sum(powers) >= order or c.has(_Remainder)]
        lowest = (a for a in loose if not any(a != b and all(map(ge, a, b)) for b in loose))
        kept = [*((powers, c) for powers, c in terms if powers not in loose), *((a, _Remainder()) for a in lowest)]
        return sp.Add(*(c * sp.Mul(*map(sp.Pow, self.states, powers)) for powers, c in kept))

    def lowest_term(self, expr: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
        """Of a function of one state; None if the first orders do not show it."""
        line = replace(self, states=(x,))
        for order in (3, 8):
            poly = line.taylor(expr, order)
            if poly is None or poly.is_zero:
                return None
            degree = min(powers[0] for powers in poly.monoms())
            lowest = [(powers, c) for powers, c in poly.terms() if powers[0] == degree]
            if len(lowest) == 1 and not any(lowest[0][0][1:]):
                return lowest[0][1] * x**degree
        return None

    def _lines(self) -> Iterator[tuple[int, ...]]:
        steps = (0, 1, -1, 2, -2, 5, -5) if len(self.states) < 3 else (0, 1, -1)
        found = islice(product(steps, repeat=len(self.states)), 1, 3**7)
        axes = (tuple(sign * (x == y) for y in self.states) for x in self.states for sign in (1, -1))
        return islice(dict.fromkeys([*axes, *sorted(found, key=lambda d: sum(map(abs, d)))]), _MOST_DIRECTIONS)

    def _along(self, expr: sp.Expr, direction: Sequence[int], r: sp.Expr) -> sp.Expr:
        return expr.xreplace({x: step * r for x, step in zip(self.states, direction, strict=True)})

    def _sampled(self, expr: sp.Expr) -> Iterator[tuple[tuple[int, ...], float]]:
        for values in self.facts.points(expr.free_symbols - set(self.states), 1):
            for direction in self._lines():
                place = {x: sp.Rational(step, 10**6) for x, step in zip(self.states, direction, strict=True)}
                try:
                    yield direction, float(Point(values | place, 80)(expr).real)
                except NoValue:
                    continue

    def rising_direction(self, expr: sp.Expr) -> Ray | None:
        """A ray on which a function is positive near the origin."""
        r = sp.Dummy("r", positive=True)
        for direction in islice((direction for direction, value in self._sampled(expr) if value > 1e-70), 6):
            term = self.lowest_term(self._along(expr, direction, r), r)
            if term is not None and self.facts.signs(term.xreplace({r: sp.S.One})) == POSITIVE:
                distance = free_symbol(("r", "rho", "h"), {*self.states, *expr.free_symbols})
                return Ray(direction, distance, term.xreplace({r: distance}))
        return None

    def level_direction(self, expr: sp.Expr) -> tuple[int, ...] | None:
        """A line through the origin on which a function is zero."""
        level = (direction for direction, value in self._sampled(expr) if abs(value) < 1e-70)
        return next((d for d in islice(level, 4) if tidy(self._along(expr, d, sp.Dummy())) == 0), None)
