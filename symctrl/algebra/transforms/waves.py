"""A signal in the real terms of a transform table: impulses, and delayed sums of t^n e^(at) cos(wt) and the like."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import TypeAlias

import sympy as sp

from symctrl import limits
from symctrl.algebra.facts import Facts
from symctrl.algebra.identity import is_zero
from symctrl.algebra.linear.lengths import modulus
from symctrl.algebra.time import Time, with_closed_steps
from symctrl.algebra.transforms.signals import (
    Impulses,
    NotASignal,
    add_sifted,
    linear,
    never_turns,
    switch_argument,
    switched,
)

_MOST_TERMS = 400


@dataclass(frozen=True)
class Shape:
    """t^power e^(rate t) wave(speed t), or k^power rate^k wave(speed k). `wave` names a function, or is empty."""

    power: sp.Expr
    rate: sp.Expr
    wave: str = ""
    speed: sp.Expr = sp.S.Zero

    @property
    def is_hyperbolic(self) -> bool:
        return self.wave.endswith("h")

    @property
    def plain(self) -> "Shape":
        """Without its power."""
        return replace(self, power=sp.S.Zero)

    @property
    def is_even(self) -> bool:
        """Whether the wave is cos or cosh."""
        return self.wave.startswith("cos")

    def expr(self, time: Time) -> sp.Expr:
        x = time.variable
        envelope = self.rate**x if time.discrete else sp.exp(self.rate * x)
        return x**self.power * envelope * (getattr(sp, self.wave)(self.speed * x) if self.wave else 1)


Terms: TypeAlias = dict[Shape, sp.Expr]


@dataclass(frozen=True)
class Piece:
    """What is switched on at `start`: `body` in the time of the problem, and `terms` in the time since."""

    start: sp.Expr
    body: sp.Expr
    terms: Terms


@dataclass(frozen=True)
class Impulse:
    start: sp.Expr
    order: int
    weight: sp.Expr

    def unit(self, time: Time) -> sp.Expr:
        if time.discrete:
            return sp.KroneckerDelta(time.variable, self.start)
        return sp.DiracDelta(time.variable - self.start, *[self.order] * bool(self.order))


def steady(time: Time) -> sp.Expr:
    """The rate of a constant."""
    return sp.S.One if time.discrete else sp.S.Zero


def step_at(start: sp.Expr, time: Time) -> sp.Expr:
    if start == 0:
        return sp.S.One
    return sp.Heaviside(time.variable - start, 1) if time.discrete else sp.Heaviside(time.variable - start)


def summed(terms: Terms, time: Time) -> sp.Expr:
    return sp.Add(*(c * shape.expr(time) for shape, c in terms.items()))


def sample(signal: sp.Expr, index: int, time: Time) -> sp.Expr:
    """A value of a causal sequence."""
    return with_closed_steps(signal).xreplace({time.variable: sp.Integer(index)}) if index >= 0 else sp.S.Zero


def with_steps(expr: sp.Expr, time: Time) -> sp.Expr:
    """Cases and absolute values as steps. A signal is zero where no case applies."""
    x = time.variable

    def stepped(part: sp.Expr) -> sp.Expr:
        if isinstance(part, sp.Abs):
            return part.args[0] * (2 * _indicator(sp.Ge(part.args[0], 0, evaluate=False), time) - 1)
        if isinstance(part, (sp.Max, sp.Min)):
            first, second = part.args[0], part.func(*part.args[1:])
            above = sp.Rel(first, second, ">=" if isinstance(part, sp.Max) else "<", evaluate=False)
            return second + (first - second) * _indicator(above, time)
        result, left = sp.S.Zero, sp.S.One
        for value, condition in part.args:
            inside = _indicator(condition, time)
            result, left = result + value * inside * left, left * (1 - inside)
        return result

    return expr.replace(lambda e: isinstance(e, (sp.Piecewise, sp.Abs, sp.Max, sp.Min)) and e.has(x), stepped)


def _indicator(condition: sp.Basic, time: Time) -> sp.Expr:
    if condition in (sp.true, sp.false):
        return sp.Integer(int(bool(condition)))
    if isinstance(condition, sp.And):
        return sp.Mul(*(_indicator(part, time) for part in condition.args))
    if isinstance(condition, sp.Or):
        return 1 - sp.Mul(*(1 - _indicator(part, time) for part in condition.args))
    if not condition.is_Relational:
        raise NotASignal
    slope, offset = linear(condition.lhs - condition.rhs, time.variable)
    if not slope.is_number or slope == 0:
        raise NotASignal
    bound, sign = -offset / slope, condition.rel_op
    if sign in ("==", "!="):
        here = sp.KroneckerDelta(time.variable, bound) if time.discrete else sp.S.Zero
        return here if sign == "==" else 1 - here
    later = (sign[0] == ">") == bool(slope > 0)
    if time.discrete:
        after_bound = later != sign.endswith("=")
        down, up = (sp.floor(bound), sp.ceiling(bound)) if bound.is_number else (bound, bound)
        bound = down + 1 if after_bound else up
    return step_at(bound, time) if later else 1 - step_at(bound, time)


def instants(expr: sp.Expr, time: Time) -> list[sp.Expr]:
    """The times at which the steps and impulses of a signal act."""
    arguments = map(switch_argument, expr.atoms(sp.Heaviside, sp.DiracDelta, sp.KroneckerDelta))
    lines = [linear(argument, time.variable) for argument in arguments if argument.has(time.variable)]
    return sorted({sp.expand(-offset / slope) for slope, offset in lines}, key=sp.default_sort_key)


def taken_apart(expr: sp.Expr, time: Time, facts: Facts) -> tuple[list[Impulse], list[Piece]]:
    x, pieces, weights = time.variable, [], Impulses()
    for (start, order), body in switched(expr, time, facts).items():
        if order is not None:
            add_sifted(weights, body, start, order, x)
        elif terms := real_terms(body.xreplace({x: x + start}), time, facts):
            pieces.append(Piece(start, body, terms))
    impulses = [Impulse(start, order, weight) for (start, order), weight in weights.items() if weight != 0]

    def order_in_time(part: Impulse | Piece) -> tuple[object, ...]:
        return (0, part.start) if part.start.is_number else (1, part.start.sort_key())

    return sorted(impulses, key=order_in_time), sorted(pieces, key=order_in_time)


def real_terms(expr: sp.Expr, time: Time, facts: Facts) -> Terms:
    """An expression without steps, multiplied out. Terms that cancel are left out."""
    found = _terms(expr, time)
    if any(shape.is_hyperbolic for shape in found):
        plain = _collected(term for item in found.items() for term in _as_exponentials(*item, time))
        is_listed = not time.discrete and all(shape.power.is_Integer and shape.power >= 0 for shape in found)
        # Keep cosh and sinh only where they hide no cancellation, as they would in cosh t - sinh t.
        if not is_listed or sum(c != 0 for c in plain.values()) < sum(1 + shape.is_hyperbolic for shape in found):
            found = plain
    return {shape: c for shape, c in found.items() if c != 0 and not (c.is_Add and is_zero(c, facts))}


def _collected(terms: Iterator[tuple[Shape, sp.Expr]]) -> Terms:
    result: Terms = {}
    for shape, c in terms:
        result[shape] = result.get(shape, sp.S.Zero) + c
    if len(result) > _MOST_TERMS:
        raise NotASignal
    return result


def _terms(expr: sp.Expr, time: Time) -> Terms:
    x, constant = time.variable, Shape(sp.S.Zero, steady(time))
    if not expr.has(x):
        return {constant: expr}
    if expr == x:
        return {replace(constant, power=sp.S.One): sp.S.One}
    if expr.is_Add:
        return _collected(item for term in expr.args for item in _terms(term, time).items())
    if expr.is_Mul:
        return _product([_terms(factor, time) for factor in expr.args], time)
    if isinstance(expr, (sp.sin, sp.cos, sp.sinh, sp.cosh)):
        return _wave_terms(expr, time)
    if isinstance(expr, sp.binomial) and expr.args[1].is_Integer and expr.args[1] < limits.ORDER:
        return _terms(sp.expand_func(expr), time)
    if isinstance(expr, sp.exp) or expr.is_Pow:
        base, exponent = expr.args if expr.is_Pow else expr.as_base_exp()
        return _power_terms(base, exponent, time)
    raise NotASignal


def _wave_terms(wave: sp.Expr, time: Time) -> Terms:
    """By the addition formulas."""
    speed, phase = linear(wave.args[0], time.variable)
    if speed.has(sp.I):  # it grows, which only its exponentials show
        return _terms(wave.rewrite(sp.exp), time)
    cosine, sine = (sp.cos, sp.sin) if isinstance(wave, (sp.sin, sp.cos)) else (sp.cosh, sp.sinh)
    sign = -1 if isinstance(wave, sp.cos) else 1
    shares = (cosine(phase), sign * sine(phase)) if wave.func is cosine else (sine(phase), cosine(phase))
    shapes = (Shape(sp.S.Zero, steady(time), function.__name__, speed) for function in (cosine, sine))
    return _collected(term for shape, c in zip(shapes, shares, strict=True) for term in _normal(shape, c, time))


def _power_terms(base: sp.Expr, exponent: sp.Expr, time: Time) -> Terms:
    x = time.variable
    if not base.has(x) and base != 0:
        slope, offset = linear(exponent, x)
        return {Shape(sp.S.Zero, base**slope if time.discrete else slope * sp.log(base)): base**offset}
    if exponent.has(x):
        raise NotASignal
    inner = {shape: c for shape, c in _terms(base, time).items() if c != 0}
    if exponent.is_Integer and exponent > 0:
        return _product([inner or {Shape(sp.S.Zero, steady(time)): sp.S.Zero}] * int(exponent), time)
    if len(inner) != 1 or next(iter(inner)).wave:
        raise NotASignal
    ((shape, c),) = inner.items()
    if not exponent.is_Integer and not never_turns(shape.rate, time):
        raise NotASignal
    return {
        Shape(shape.power * exponent, shape.rate**exponent if time.discrete else shape.rate * exponent): c**exponent
    }


def _normal(shape: Shape, c: sp.Expr, time: Time) -> Iterator[tuple[Shape, sp.Expr]]:
    """With a speed that is not negative, and without a wave that does not oscillate."""
    odd, turns = shape.wave.startswith("sin"), shape.speed / sp.pi
    if c == 0:
        return
    if time.discrete and turns.is_Rational and not shape.is_hyperbolic:  # samples cannot tell whole turns apart
        turns = (turns + 1) % 2 - 1
        shape = replace(shape, speed=turns * sp.pi)
    if shape.speed == 0 or (time.discrete and turns.is_Integer and not shape.is_hyperbolic):
        if not odd:
            yield Shape(shape.power, shape.rate * (-1) ** abs(turns)), c
    elif shape.speed.is_negative or (shape.speed.free_symbols and shape.speed.could_extract_minus_sign()):
        yield replace(shape, speed=-shape.speed), -c if odd else c
    else:
        yield shape, c


def _as_exponentials(shape: Shape, c: sp.Expr, time: Time) -> Iterator[tuple[Shape, sp.Expr]]:
    if not shape.is_hyperbolic:
        yield shape, c
        return
    for side in (1, -1):
        rate = shape.rate * sp.exp(side * shape.speed) if time.discrete else shape.rate + side * shape.speed
        yield Shape(shape.power, rate), c / 2 * (side if shape.wave == "sinh" else 1)


def _product(factors: list[Terms], time: Time) -> Terms:
    def both(left: Terms, right: Terms) -> Terms:
        return _collected(term for f, a in left.items() for g, b in right.items() for term in _times(f, g, a * b, time))

    return reduce(both, factors)


def _times(f: Shape, g: Shape, c: sp.Expr, time: Time) -> Iterator[tuple[Shape, sp.Expr]]:
    power, rate = f.power + g.power, f.rate * g.rate if time.discrete else f.rate + g.rate
    if not f.wave or not g.wave:
        yield Shape(power, rate, f.wave or g.wave, f.speed + g.speed), c
    elif f.is_hyperbolic or g.is_hyperbolic:
        f, g = (f, g) if f.is_hyperbolic else (g, f)
        yield from (term for part, share in _as_exponentials(f, c, time) for term in _times(part, g, share, time))
    else:
        wave = "cos" if f.wave == g.wave else "sin"
        yield from _normal(
            Shape(power, rate, wave, f.speed + g.speed), -c / 2 if f.wave == g.wave == "sin" else c / 2, time
        )
        sign = -1 if (f.wave, g.wave) == ("cos", "sin") else 1
        yield from _normal(Shape(power, rate, wave, f.speed - g.speed), sign * c / 2, time)


def lasting_terms(pieces: list[Piece], time: Time, facts: Facts) -> Terms:
    """What is left of a signal once every piece is switched on."""
    if len(pieces) > 1:
        try:
            return real_terms(sp.Add(*(piece.body for piece in pieces)), time, facts)
        except NotASignal:  # roots of t - a, which cancel with nothing
            pass
    return {shape: c for piece in pieces for shape, c in piece.terms.items()}


def growth(shape: Shape, time: Time, facts: Facts) -> sp.Expr:
    """The real part of a term's rightmost pole or, in discrete time, the modulus of its poles."""
    of_envelope = pole_growth(shape.rate, time, facts)
    return of_envelope + modulus(shape.speed, facts) if shape.is_hyperbolic else of_envelope


def pole_growth(pole: sp.Expr, time: Time, facts: Facts) -> sp.Expr:
    """Its real part or, in discrete time, its modulus."""
    if not pole.has(sp.I):
        return modulus(pole, facts) if time.discrete else pole
    real = {symbol: sp.Dummy(real=True) for symbol in pole.free_symbols}
    size = (sp.Abs if time.discrete else sp.re)(pole.xreplace(real))
    return size.xreplace({new: old for old, new in real.items()})
