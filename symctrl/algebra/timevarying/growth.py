"""How an elementary function behaves for large times: whether it dies out, stays bounded or grows."""

from dataclasses import dataclass, field
from functools import reduce
from typing import Literal, TypeAlias

import sympy as sp

from symctrl.algebra.field import coefficients_in, tidy
from symctrl.algebra.numeric import NoValue, Point, agree_at
from symctrl.algebra.premises import Premises
from symctrl.algebra.signs import NEGATIVE, POSITIVE, ZERO
from symctrl.algebra.timevarying.elementary import WAVES, NoClosedForm, flat, simplified

Trend: TypeAlias = Literal["dies out", "stays bounded", "grows"]
# (r, p, q) is e^(rt) t^p (ln t)^q, so tuples compare as the functions do. ln ln t is below each power of ln t.
_Scale: TypeAlias = tuple[sp.Expr, sp.Expr, sp.Expr]
_LOG: _Scale = (sp.S.Zero, sp.S.Zero, sp.S.One)
_LOG_LOG: _Scale = (sp.S.Zero, sp.S.Zero, sp.Rational(1, 10**9))
_LINEAR: _Scale = (sp.S.Zero, sp.S.One, sp.S.Zero)
_LINEAR_LOG: _Scale = (sp.S.Zero, sp.S.One, sp.S.One)
_LATE = 10**9  # a time after every switch


@dataclass(frozen=True)
class Asymptote:
    """e^E (amplitude + what tends to 0), where E is the sum of the scales, each times its weight in `exponent`.

    The amplitude is bounded, and holds time only in waves. An `exponent` of None belongs to a function that ends.
    """

    amplitude: sp.Expr
    exponent: dict[_Scale, sp.Expr] | None = field(default_factory=dict)

    def __mul__(self, other: "Asymptote") -> "Asymptote":
        if self.exponent is None or other.exponent is None:
            return _ENDED
        mine, theirs = self.exponent, other.exponent
        weights = ((scale, sp.expand(mine.get(scale, 0) + theirs.get(scale, 0))) for scale in {*mine, *theirs})
        return Asymptote(self.amplitude * other.amplitude, {scale: c for scale, c in weights if c != 0})

    def __pow__(self, power: sp.Expr) -> "Asymptote":
        if self.exponent is None:
            return self
        return Asymptote(self.amplitude**power, {scale: c * power for scale, c in self.exponent.items()})


_ENDED = Asymptote(sp.S.Zero, None)


class Growth:
    """Signs that depend on parameters split the problem into cases. What the rules miss raises `NoClosedForm`."""

    def __init__(self, t: sp.Symbol, premises: Premises) -> None:
        self.t, self.premises = t, premises

    def _unknown(self, expr: sp.Expr) -> NoClosedForm:
        return NoClosedForm(f"I cannot tell how {expr} behaves as {self.t} grows.")

    def trend(self, expr: sp.Expr) -> Trend:
        terms = (term for term in sp.Add.make_args(flat(expr)) if self._peak(self.asymptote(term), term) >= 0)
        return self.trend_of(self.asymptote(sp.Add(*terms)), expr)

    def trend_of(self, found: Asymptote, expr: sp.Expr) -> Trend:
        peak = self._peak(found, expr)
        if peak < 0 or (peak == 0 and found.amplitude == 0):
            return "dies out"
        if not self._lasts(found.amplitude):
            raise self._unknown(expr)
        return "grows" if peak else "stays bounded"

    def tends_to_infinity(self, expr: sp.Expr) -> bool:
        found = self.asymptote(expr)
        return self._peak(found, expr, -1) < 0 and self.premises.facts.signs(found.amplitude) == POSITIVE

    def _lasts(self, amplitude: sp.Expr) -> bool:
        """Waves that are not zero at one late sample come back near that value again and again."""
        self.premises.nonzero(sp.factor_terms(amplitude).as_independent(self.t, as_Add=False)[0] or sp.S.One)
        for values in self.premises.facts.points(amplitude.free_symbols - {self.t}, 1):
            if not all(agree_at(amplitude, 0, values | {self.t: sp.Integer(1000 + n)}) for n in range(12)):
                return True
        return False

    def _peak(self, found: Asymptote, expr: sp.Expr, side: int = 1) -> int:
        """Whether the exponent falls for good, is zero, or rises again and again; for `side` -1, the reverse."""
        if found.exponent is None:
            return -side
        for scale in sorted(found.exponent, reverse=True):
            weight = side * found.exponent[scale]
            sign = self._sign(self._highest(weight, expr) if weight.has(self.t) else weight)
            if sign:
                return sign
            if weight.has(self.t):
                raise self._unknown(expr)
        return 0

    def _sign(self, weight: sp.Expr) -> int:
        """That of ln(a^2)/2 is that of a^2 - 1."""
        if weight.free_symbols and weight.has(sp.log):
            parts = [term.as_coeff_Mul() for term in sp.Add.make_args(weight)]
            if all(isinstance(log, sp.log) for _, log in parts):
                unit = abs(reduce(sp.gcd, (c for c, _ in parts)))
                weight = tidy(sp.Mul(*(log.args[0] ** (c / unit) for c, log in parts)) - 1)
        return self.premises.sign(weight)

    def _highest(self, weight: sp.Expr, expr: sp.Expr) -> sp.Expr:
        """Of c + a cos(u) + b sin(u)."""
        constant, moving = weight.as_independent(self.t, as_Add=True)
        parts = [term.as_independent(self.t, as_Add=False) for term in sp.Add.make_args(moving)]
        if not all(isinstance(wave, WAVES) and wave.args == parts[0][1].args for _, wave in parts):
            raise self._unknown(expr)
        return constant + sp.sqrt(sum(weight.coeff(wave) ** 2 for wave in {wave for _, wave in parts}))

    def asymptote(self, expr: sp.Expr) -> Asymptote:
        t = self.t
        if not expr.has(t):
            return Asymptote(expr) if expr != 0 else _ENDED
        if expr == t:
            return Asymptote(sp.S.One, {_LOG: sp.S.One})
        if expr.is_Mul:
            return reduce(lambda a, b: a * b, map(self.asymptote, expr.args))
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Pow or isinstance(expr, sp.exp):
            return self._power(expr, *expr.as_base_exp())
        if isinstance(expr, sp.KroneckerDelta):
            return _ENDED
        if isinstance(expr, sp.Piecewise):
            return self._last_piece(expr)
        if isinstance(expr, (sp.cosh, sp.sinh, sp.tanh)):
            return self.asymptote(expr.rewrite(sp.exp))
        if isinstance(expr, sp.asinh) and self.tends_to_infinity(expr.args[0]):
            return self.asymptote(sp.log(expr.args[0]))
        if isinstance(expr, (sp.factorial, sp.gamma)):
            line = coefficients_in(sp.expand(expr.args[0] - int(isinstance(expr, sp.gamma))), t)
            if len(line) == 2 and line[0] == 1:  # Stirling's formula
                return Asymptote(
                    sp.sqrt(2 * sp.pi), {_LINEAR_LOG: sp.S.One, _LINEAR: -sp.S.One, _LOG: line[1] + sp.S.Half}
                )
        elif len(expr.args) == 1 or isinstance(expr, sp.Heaviside):
            return self._function(expr)
        raise self._unknown(expr)

    def _last_piece(self, expr: sp.Piecewise) -> Asymptote:
        try:
            return self.asymptote(next(value for value, holds in expr.args if Point({self.t: _LATE})(holds)))
        except (NoValue, StopIteration):
            raise self._unknown(expr) from None

    def _sum(self, expr: sp.Expr) -> Asymptote:
        top = _ENDED
        for found in (one for one in map(self.asymptote, expr.args) if one.exponent is not None):
            ratio = found * Asymptote(sp.S.One, top.exponent) ** sp.S.NegativeOne
            if top.exponent is None or self._peak(ratio, expr, -1) < 0:
                top = found
            elif (peak := self._peak(ratio, expr)) == 0:
                top = Asymptote(simplified(top.amplitude + found.amplitude), top.exponent)
            elif peak > 0:
                raise self._unknown(expr)
        return top

    def _steady(self, found: Asymptote, expr: sp.Expr) -> int:
        """The sign of an amplitude that keeps away from zero."""
        signs = self.premises.facts.signs(found.amplitude)
        if signs == ZERO or (found.amplitude.has(self.t) and signs not in (POSITIVE, NEGATIVE)):
            raise self._unknown(expr)
        return self.premises.sign(found.amplitude)

    def _power(self, expr: sp.Expr, base: sp.Expr, exponent: sp.Expr) -> Asymptote:
        if not exponent.has(self.t):
            found = self.asymptote(base)
            if not (exponent.is_Integer and exponent > 0):
                self._steady(found, expr)
            return found**exponent
        if base.has(self.t):
            raise self._unknown(expr)
        if base is sp.E:
            return self._exponential(exponent, sp.S.One, expr)
        sign = self.premises.sign(base)
        if not sign:
            return _ENDED
        return Asymptote(sp.Pow(sign, exponent)) * self._exponential(exponent, sp.log(sign * base), expr)

    def _exponential(self, exponent: sp.Expr, rate: sp.Expr, expr: sp.Expr) -> Asymptote:
        result = Asymptote(sp.S.One)
        for term in sp.Add.make_args(flat(exponent)):
            found = self.asymptote(term)
            peak = self._peak(found, expr)
            if peak > 0:
                scale, weight = self._as_scale(term, expr)
                result *= Asymptote(sp.S.One, {scale: rate * weight})
            elif peak == 0:
                result *= Asymptote(sp.exp(rate * found.amplitude))
        return result

    def _as_scale(self, term: sp.Expr, expr: sp.Expr) -> tuple[_Scale, sp.Expr]:
        t, scale, weight = self.t, [sp.S.Zero] * 3, sp.S.One
        for factor in sp.Mul.make_args(term):
            base, power = factor.as_base_exp()
            if not factor.has(t) or isinstance(factor, WAVES):
                weight *= factor
            elif base is sp.E and (power / t).is_number:
                scale[0] += power / t
            elif base in (t, sp.log(t)) and power.is_number:
                scale[1 if base == t else 2] += power
            else:
                raise self._unknown(expr)
        return (scale[0], scale[1], scale[2]), weight

    def _function(self, expr: sp.Expr) -> Asymptote:
        inner = self.asymptote(expr.args[0])
        peak = self._peak(inner, expr)
        if isinstance(expr, sp.Abs):
            return Asymptote(sp.Abs(inner.amplitude), inner.exponent)
        if isinstance(expr, sp.log) and peak and inner.exponent and self._steady(inner, expr):
            scale = max(inner.exponent)
            if scale in (_LOG, _LINEAR):
                return Asymptote(inner.exponent[scale], {_LOG_LOG if scale == _LOG else _LOG: sp.S.One})
        elif peak <= 0 and isinstance(expr, (*WAVES, sp.atan, sp.erf, sp.erfi, sp.log)):
            value = expr.func(inner.amplitude if peak == 0 else 0)
            if value == 0 and peak < 0:
                return Asymptote(inner.amplitude * expr.func(self.t).diff(self.t).xreplace({self.t: 0}), inner.exponent)
            if not isinstance(expr, sp.log) or (peak == 0 and self._steady(inner, expr)):
                return Asymptote(value)
        elif peak > 0 and isinstance(expr, WAVES):
            return Asymptote(expr)
        elif peak > 0 and isinstance(expr, (sp.atan, sp.erf, sp.Heaviside)):
            return self.asymptote(expr.func(self._steady(inner, expr) * sp.oo))
        raise self._unknown(expr)

    def accumulated(self, expr: sp.Expr, discrete: bool) -> Asymptote:
        """The size of the integral of |expr| up to t, or of its sum up to k - 1."""
        found = self.asymptote(expr.xreplace({self.t: self.t - 1}) if discrete else expr)
        if found.exponent is None:
            return Asymptote(sp.S.One) if expr != 0 else found
        if not self._lasts(found.amplitude) or any(weight.has(self.t) for weight in found.exponent.values()):
            raise self._unknown(expr)
        size, scale = Asymptote(sp.S.One, found.exponent), max(found.exponent, default=_LOG)
        if scale > _LOG:  # the integral of e^E is about e^E/E'
            if self._peak(size, expr) < 0:
                return Asymptote(sp.S.One)
            slope = {_LINEAR: -scale[0], _LOG: -scale[1] + int(not scale[0]), _LOG_LOG: -scale[2]}
            return size if discrete and scale >= _LINEAR else size * Asymptote(sp.S.One, slope)
        size *= Asymptote(sp.S.One, {_LOG: sp.S.One})
        assert size.exponent is not None
        if _LOG not in size.exponent:
            size *= Asymptote(sp.S.One, {_LOG_LOG: sp.S.One})
            if not size.exponent:
                raise self._unknown(expr)
        return size if self._peak(size, expr) > 0 else Asymptote(sp.S.One)
