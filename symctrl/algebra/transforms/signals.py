"""The normal form of a signal: impulses, and delayed sums of t^n e^(pt) or k^n p^k."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.rootsum import written_out
from symctrl.algebra.signs import NONNEGATIVE, NONPOSITIVE, POSITIVE
from symctrl.algebra.time import Time

# (n, p) -> c stands for c t^n e^(pt), or for c k^n p^k. Equal keys may be written in different ways.
Exponentials: TypeAlias = dict[tuple[sp.Expr, sp.Expr], sp.Expr]
# (a, n) -> c stands for c times the n-th derivative of an impulse at a.
Impulses: TypeAlias = dict[tuple[sp.Expr, int], sp.Expr]

_SWITCHES = (sp.Heaviside, sp.DiracDelta, sp.KroneckerDelta)
_LONGEST_EXPANDED_STEP = 200
_MOST_TERMS = 5000


class NotASignal(ValueError):
    """The expression has no normal form of this kind."""


def delay_factor(start: sp.Expr, time: Time) -> sp.Expr:
    return time.frequency**-start if time.discrete else sp.exp(-start * time.frequency)


@dataclass
class Signal:
    """`pieces[a]` starts at time a and is written in the time since."""

    time: Time
    pieces: dict[sp.Expr, Exponentials] = field(default_factory=dict)
    impulses: Impulses = field(default_factory=dict)

    def transform(self) -> sp.Expr:
        """The Laplace or Z transform, term by term from the table."""
        x = self.time.frequency
        terms = [weight * x**order * delay_factor(start, self.time) for (start, order), weight in self.impulses.items()]
        for start, piece in self.pieces.items():
            terms += [
                c * self._pair(power, rate) * delay_factor(start, self.time) for (power, rate), c in piece.items()
            ]
        return sp.Add(*terms)

    def _pair(self, power: sp.Expr, rate: sp.Expr) -> sp.Expr:
        x = self.time.frequency
        if power.is_number and power <= -1:
            raise NotASignal
        if not self.time.discrete:
            return sp.gamma(power + 1) / (x - rate) ** (power + 1)
        if not power.is_Integer:
            raise NotASignal
        stirling = sp.functions.combinatorial.numbers.stirling
        return sp.Add(
            *(stirling(power, n) * sp.factorial(n) * rate**n * x / (x - rate) ** (n + 1) for n in range(power + 1))
        )


def normal_form(expr: sp.Expr, time: Time, facts: Facts) -> Signal:
    """Read an expression as a signal for t >= 0 or k >= 0."""
    signal, variable = Signal(time), time.variable
    for (start, order), body in switched(expr, time, facts).items():
        if order is not None:
            add_sifted(signal.impulses, body, start, order, variable)
            continue
        if time.discrete and start.is_Integer and 0 < start <= _LONGEST_EXPANDED_STEP:
            # A step is the constant 1 less its first samples, which makes the form unique.
            for instant in map(sp.Integer, range(start)):
                add_sifted(signal.impulses, -body, instant, 0, variable)
            start = sp.S.Zero
        piece = signal.pieces.setdefault(start, {})
        shifted = body if start == 0 else body.xreplace({variable: variable + start})
        for key, value in _exponentials(shifted, time).items():
            _add(piece, key, value)
    return signal


def add_sifted(impulses: Impulses, body: sp.Expr, instant: sp.Expr, order: int, variable: sp.Symbol) -> None:
    """Add a function times a derivative of an impulse, as impulses with constant weights."""
    for taken in range(order + 1):
        slope = body.diff(variable, taken) if taken else body
        weight = (-1) ** taken * sp.binomial(order, taken) * slope.xreplace({variable: instant})
        if weight.has(sp.zoo, sp.nan):
            raise NotASignal
        _add(impulses, (instant, order - taken), weight)


def _add(terms: dict[Any, sp.Expr], key: Any, value: sp.Expr) -> None:
    terms[key] = terms.get(key, sp.S.Zero) + value


# A step from a time on (order None), or an impulse at it.
_Switch: TypeAlias = tuple[sp.Expr, int | None]
_ALWAYS: _Switch = (sp.S.Zero, None)


def switched(expr: sp.Expr, time: Time, facts: Facts) -> dict[_Switch, sp.Expr]:
    """What multiplies each step, keyed by (start, None), and each impulse, keyed by (instant, order)."""
    if not expr.has(*_SWITCHES) or not expr.has(time.variable):
        return {_ALWAYS: expr}
    if isinstance(expr, _SWITCHES):
        return _switch(expr, time, facts)
    result: dict[_Switch, sp.Expr] = {}
    if expr.is_Add:
        for term in expr.args:
            for switch, body in switched(term, time, facts).items():
                _add(result, switch, body)
        return result
    if not (expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp < 10)):
        raise NotASignal
    result = {_ALWAYS: sp.S.One}
    for factor in expr.args if expr.is_Mul else [expr.base] * int(expr.exp):
        before, result = result, {}
        for second, right in switched(factor, time, facts).items():
            for first, left in before.items():
                both = _both(first, second, time, facts)
                if both is not None:
                    _add(result, both, left * right)
    return result


def switch_argument(switch: sp.Expr) -> sp.Expr:
    """What is zero at the instant of a step or an impulse."""
    return switch.args[0] - switch.args[1] if isinstance(switch, sp.KroneckerDelta) else switch.args[0]


def _switch(expr: sp.Expr, time: Time, facts: Facts) -> dict[_Switch, sp.Expr]:
    slope, offset = linear(switch_argument(expr), time.variable)
    if not slope.is_Rational or slope == 0 or (time.discrete and abs(slope) != 1):
        raise NotASignal
    start = sp.expand(-offset / slope)
    if time.discrete and start.is_number and not start.is_Integer:
        raise NotASignal
    past = facts.signs(-start) == POSITIVE
    if isinstance(expr, sp.Heaviside):
        if slope < 0 and time.discrete:
            start += 1
        step = _ALWAYS if past else (start, None)
        if slope > 0:
            return {step: sp.S.One}
        return {} if step == _ALWAYS else {_ALWAYS: sp.S.One, step: sp.S.NegativeOne}
    if isinstance(expr, sp.DiracDelta) == time.discrete:
        raise NotASignal
    order = int(expr.args[1]) if isinstance(expr, sp.DiracDelta) and len(expr.args) > 1 else 0
    return {} if past else {(start, order): 1 / (abs(slope) * slope**order)}


def _both(first: _Switch, second: _Switch, time: Time, facts: Facts) -> _Switch | None:
    """The product of two switches; None if it is zero."""
    if _ALWAYS in (first, second):
        return second if first == _ALWAYS else first
    if first[1] is None:
        first, second = second, first
    later = facts.signs(first[0] - second[0])
    if not (later <= NONNEGATIVE or later <= NONPOSITIVE):
        raise NotASignal
    if first[1] is None:
        return first if later <= NONNEGATIVE else second
    if len(later) > 1 or (0 in later and not time.discrete):
        raise NotASignal
    if second[1] is None:
        return first if later <= NONNEGATIVE else None
    return first if 0 in later else None


def linear(expr: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The slope and the offset of an expression that is linear in the variable."""
    offset, rest = expr.as_independent(variable, as_Add=True)
    slope, bare = rest.as_independent(variable, as_Add=False)
    if bare == variable:
        return slope, offset
    slope = expr.diff(variable)
    if slope.has(variable):
        raise NotASignal
    return slope, expr.xreplace({variable: sp.S.Zero})


def _exponentials(expr: sp.Expr, time: Time) -> Exponentials:
    variable, zero = time.variable, sp.S.Zero
    steady = sp.S.One if time.discrete else zero
    if not expr.has(variable):
        return {(zero, steady): expr}
    if expr == variable:
        return {(sp.S.One, steady): sp.S.One}
    if expr.is_Add:
        collected = defaultdict(list)
        for term in expr.args:
            for key, value in _exponentials(term, time).items():
                collected[key].append(value)
        return {key: sp.Add(*values) for key, values in collected.items()}
    if expr.is_Mul:
        return _product([_exponentials(factor, time) for factor in expr.args], time)
    if isinstance(expr, sp.exp):
        slope, offset = linear(expr.exp, variable)
        return {(zero, _turn(slope) if time.discrete else slope): _turn(offset)}
    if isinstance(expr, (sp.sin, sp.cos, sp.sinh, sp.cosh)):
        unit = sp.I if isinstance(expr, (sp.sin, sp.cos)) else sp.S.One
        slope, offset = linear(expr.args[0], variable)
        result: Exponentials = {}
        for side in (1, -1):
            scale = sp.S.Half if isinstance(expr, (sp.cos, sp.cosh)) else side / (2 * unit)
            rate = side * unit * slope
            _add(result, (zero, _turn(rate) if time.discrete else rate), scale * _turn(side * unit * offset))
        return result
    if isinstance(expr, sp.binomial) and expr.args[1].is_Integer and expr.args[1] < 100:
        return _exponentials(sp.expand_func(expr), time)
    if isinstance(expr, sp.RootSum):
        return _exponentials(written_out(expr), time)
    if expr.is_Pow:
        return _power(expr.base, expr.exp, time)
    raise NotASignal


def _turn(exponent: sp.Expr) -> sp.Expr:
    """e to a power, its imaginary part as a cosine and a sine."""
    if not exponent.has(sp.I):
        return sp.exp(exponent)
    exponent = sp.expand_mul(exponent)
    real, angle = exponent.coeff(sp.I, 0), exponent.coeff(sp.I)
    if real + sp.I * angle != exponent and sp.expand_mul(real + sp.I * angle - exponent) != 0:
        return sp.exp(exponent)
    if isinstance(angle, sp.arg) or isinstance(-angle, sp.arg):
        side = 1 if isinstance(angle, sp.arg) else -1
        root = (side * angle).args[0]
        return sp.exp(real) * (root / sp.Abs(root, evaluate=False)) ** side
    return sp.exp(real) * (sp.cos(angle) + sp.I * sp.sin(angle))


def never_turns(rate: sp.Expr, time: Time) -> bool:
    """Whether an exponential keeps its sign, so that its root is an exponential too. That of (-2)^k is none."""
    if not time.discrete:
        return not rate.has(sp.I)
    return bool(rate.xreplace({x: sp.Dummy(real=True) for x in rate.free_symbols}).is_nonnegative)


def _power(base: sp.Expr, exponent: sp.Expr, time: Time) -> Exponentials:
    variable = time.variable
    if not base.has(variable):
        slope, offset = linear(exponent, variable)
        if base == 0:
            raise NotASignal
        return {(sp.S.Zero, base**slope if time.discrete else slope * sp.log(base)): base**offset}
    if exponent.has(variable):
        raise NotASignal
    inner = {key: value for key, value in _exponentials(base, time).items() if value != 0}
    if exponent.is_Integer and exponent > 0:
        return _product([inner] * int(exponent), time)
    if len(inner) == 1:
        (((power, rate), value),) = inner.items()
        if exponent.is_Integer or never_turns(rate, time):
            return {(power * exponent, rate**exponent if time.discrete else rate * exponent): value**exponent}
    raise NotASignal


def _product(factors: list[Exponentials], time: Time) -> Exponentials:
    result = factors[0]
    for factor in factors[1:]:
        if len(result) * len(factor) > _MOST_TERMS:
            raise NotASignal
        before, result = result, {}
        for (power, rate), left in before.items():
            for (other_power, other_rate), right in factor.items():
                _add(
                    result,
                    (power + other_power, rate * other_rate if time.discrete else rate + other_rate),
                    left * right,
                )
    return result
